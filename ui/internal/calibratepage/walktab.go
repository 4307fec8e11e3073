//go:build !nogui

package calibratepage

import (
	"context"
	"fmt"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"shadowfix/app/calibrate"
	"shadowfix/app/project"
	"shadowfix/internal/render/mapdraw"
	"shadowfix/site"
	"shadowfix/ui/internal/kit"
	"shadowfix/ui/internal/mapview"
)

// Where a walk's truth comes from.
const (
	fromClicks    = "Clicks on the map"
	fromCamera    = "The camera"
	fromSimulator = "The simulator"
)

var truthHints = map[string]string{
	fromClicks:    "Click where the walker is each time they start, turn, stop or set off. Between clicks they go straight, at a steady pace.",
	fromCamera:    "Switch the camera on in the Live page's Camera tab first, and wear the hat with its marker.",
	fromSimulator: "A simulated person walks from spot to spot.",
}

type walkTab struct {
	*page
	walks []calibrate.Walk

	source       *kit.Select
	list         *kit.Select
	outcome      *kit.Notice
	hint         *widget.Label
	undo, delete *kit.Button
}

func (p *page) newWalkTab(env *kit.Env) fyne.CanvasObject {
	t := &walkTab{page: p, outcome: kit.NewNotice(kit.Info, ""), hint: kit.Hint("")}
	sources := []string{fromClicks, fromCamera}
	if len(calibrate.FastReaders(env.Project)) > 0 {
		sources = []string{fromSimulator, fromClicks}
	}
	t.source = kit.NewSelect(sources, sources[0], func(string) { t.update() })
	t.list = kit.NewSelect(nil, "", func(string) { p.redraw() })
	t.list.PlaceHolder = "None yet"
	t.undo = kit.NewButton("Undo the last click", theme.ContentUndoIcon(), t.unmark)
	t.delete = kit.NewButton("Delete", theme.DeleteIcon(), t.remove)
	row, _ := p.startRow(env, kit.Primary("Record a walk", theme.MediaRecordIcon(), t.record), func() bool { return true })
	p.whenTaskChanges(t.update)
	kit.Watch(env, calibrate.Walks, t.show)
	env.Handle(kit.Undo, t.unmark)
	p.own(env, t.drawWalks, func(at mapview.Pointer) {
		if p.task != nil {
			p.task.guide.Mark(at.Point)
		}
	})
	return kit.Column(
		kit.Section("Training walk", kit.Paragraph("The quick way: walk slowly over the whole floor for a few minutes, alone in the room."),
			kit.Fields(kit.Field{Label: "Truth from", Input: t.source}), t.hint, row, t.undo, t.outcome),
		kit.Section("Recorded walks", kit.Edges(nil, nil, nil, kit.Inset(t.delete, 0, 4), t.list)),
		p.options(env, true),
	)
}

func (t *walkTab) show(walks []calibrate.Walk, err error) {
	if err != nil {
		t.outcome.SetError(err)
	}
	names, newest := make([]string, len(walks)), ""
	for i, w := range walks {
		names[i], newest = w.Name, w.Name
	}
	t.walks = walks
	t.list.Set(names, newest)
	t.update()
	t.redraw()
}

func (t *walkTab) update() {
	kit.SetText(t.hint, truthHints[t.source.Selected])
	kit.SetEnabled(t.source, t.task == nil)
	kit.SetEnabled(t.delete, t.task == nil && len(t.walks) > 0)
	kit.SetVisible(t.undo, t.task != nil && t.task.tab == "Walk" && t.source.Selected == fromClicks)
}

func (t *walkTab) record() {
	byClicks := t.source.Selected == fromClicks
	var walk project.Recording
	t.start(t.outcome, func(ctx context.Context, g *calibrate.Guide) error {
		spots, err := calibrate.Spots(t.env.Project)
		if err != nil {
			return err
		}
		route := make([]site.Point, len(spots))
		for i, s := range spots {
			route[i] = s.Point
		}
		walk, err = g.RecordWalk(ctx, byClicks, route)
		return err
	}, func() {
		if walk.Readings > 0 {
			t.outcome.Set(kit.Good, fmt.Sprintf("Kept “%s”, %s long. Review shows what to expect of it.", walk.Name, kit.Duration(walk.Span.Duration())))
		}
	})
}

func (t *walkTab) unmark() {
	if t.task != nil {
		t.task.guide.Unmark()
	}
}

func (t *walkTab) remove() {
	if i := t.list.SelectedIndex(); i >= 0 {
		walk := t.walks[i].Recording
		t.env.Confirm("Delete “"+walk.Name+"”?", "Its readings and its truth are deleted for good.", "Delete", func() {
			t.env.Go(func(context.Context) error { return t.env.Project.Delete(walk) }, t.outcome.SetError)
		})
	}
}

func (t *walkTab) drawWalks(scene *mapdraw.Scene) {
	for _, w := range t.walks {
		path := mapdraw.Path{Points: w.Path, Ink: mapdraw.Muted, Width: 1}
		if t.task == nil && w.Name == t.list.Selected {
			path.Ink, path.Width = mapdraw.Good, 2
		}
		scene.Paths = append(scene.Paths, path)
	}
	if t.task == nil {
		return
	}
	var clicked []site.Point
	for _, row := range t.task.guide.Waypoints() {
		clicked = append(clicked, row.Point)
		scene.Marks = append(scene.Marks, mapdraw.Mark{Point: row.Point, Size: 4})
	}
	scene.Paths = append(scene.Paths, mapdraw.Path{Points: clicked})
}
