//go:build !nogui

package calibratepage

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"shadowfix/app/calibrate"
	"shadowfix/internal/render/mapdraw"
	"shadowfix/site"
	"shadowfix/ui/internal/kit"
	"shadowfix/ui/internal/mapview"
)

// typicalStay is about how many seconds a spot takes to record.
const typicalStay = 13

type spotsTab struct {
	*page
	spots []calibrate.Spot
	// chosen is a position in spots, or -1. wanted is where to choose one once they are loaded again.
	chosen int
	wanted site.Point

	summary                     *widget.Label
	outcome                     *kit.Notice
	list                        *kit.Select
	start, one, delete, propose *kit.Button
	updateStart                 func()
}

func (p *page) newSpotsTab(env *kit.Env) fyne.CanvasObject {
	t := &spotsTab{page: p, chosen: -1, summary: kit.Paragraph(""), outcome: kit.NewNotice(kit.Info, "")}
	t.list = kit.NewSelect(nil, "", func(label string) { t.choose(slices.Index(t.list.Options, label)) })
	t.list.PlaceHolder = "No spots"
	t.start = kit.Primary("Record the spots", theme.MediaRecordIcon(), func() { t.record(calibrate.ToDo(t.spots)) })
	t.one = kit.NewButton("Record", nil, func() { t.record([]int{t.chosen}) })
	t.delete = kit.NewButton("Delete", theme.DeleteIcon(), t.remove)
	t.propose = kit.NewButton("Propose spots again…", nil, t.askSpacing)
	var row fyne.CanvasObject
	row, t.updateStart = p.startRow(env, t.start, func() bool { return len(calibrate.ToDo(t.spots)) > 0 })
	p.whenTaskChanges(t.update)
	kit.Watch(env, calibrate.Spots, t.show)
	p.own(env, t.drawSpots, t.tapped)
	return kit.Column(
		kit.Section("Fingerprints", t.summary, row, t.outcome),
		kit.Section("One spot", t.list, container.NewGridWithColumns(2, t.one, t.delete),
			kit.Hint("Click a spot to choose it, or free floor to add one."), t.propose),
		p.options(env, true),
	)
}

func (t *spotsTab) show(spots []calibrate.Spot, err error) {
	if t.spots = spots; err != nil {
		t.outcome.SetError(err)
	}
	t.choose(calibrate.NearestSpot(spots, t.wanted))
}

func (t *spotsTab) choose(i int) {
	if t.chosen = i; i >= 0 {
		t.wanted = t.spots[i].Point
	}
	t.update()
	t.redraw()
}

func (t *spotsTab) update() {
	labels, chosen, verb := make([]string, len(t.spots)), "", "Record"
	for i, s := range t.spots {
		labels[i] = fmt.Sprintf("%d at %.2f, %.2f: %s", i+1, s.X, s.Y, s.State())
	}
	if t.chosen >= 0 {
		if chosen = labels[t.chosen]; len(t.spots[t.chosen].Recordings) > 0 {
			verb = "Redo"
		}
	}
	t.list.Set(labels, chosen)
	t.one.Set(verb, nil, widget.MediumImportance)
	kit.SetEnabled(t.one, t.task == nil && t.chosen >= 0)
	kit.SetEnabled(t.delete, t.task == nil && t.chosen >= 0)
	kit.SetEnabled(t.propose, t.task == nil)

	left, label := len(calibrate.ToDo(t.spots)), "Record the spots"
	if left > 0 && left < len(t.spots) {
		label = fmt.Sprintf("Resume at spot %d", calibrate.ToDo(t.spots)[0]+1)
	}
	t.start.Set(label, theme.MediaRecordIcon(), widget.HighImportance)
	t.updateStart()
	kit.SetText(t.summary, t.describe(left))
}

func (t *spotsTab) describe(left int) string {
	switch {
	case len(t.spots) == 0:
		return "There are no spots. Give the site an area or nodes on the Site page, then propose some."
	case left == 0:
		return fmt.Sprintf("Recorded: %d of %d spots. Review shows what to expect of them.", len(t.spots), len(t.spots))
	}
	settings, _ := calibrate.Calibrating.Get(t.env.Project)
	minutes := int(math.Ceil(float64(left) * (settings.Countdown + typicalStay) / 60))
	return fmt.Sprintf("Stand on each spot in turn, alone in the room. Recorded: %d of %d spots, with about %s to go.", len(t.spots)-left, len(t.spots), kit.Count(minutes, "minute"))
}

func (t *spotsTab) record(which []int) {
	spots, finished := t.spots, 0
	t.page.start(t.outcome, func(ctx context.Context, g *calibrate.Guide) (err error) {
		finished, err = g.RecordSpots(ctx, spots, which)
		return err
	}, func() {
		if finished < len(which) {
			t.outcome.Set(kit.Info, "Stopped after "+kit.Count(finished, "spot")+". What was finished is kept.")
		} else {
			t.outcome.Set(kit.Good, kit.Count(finished, "spot")+" recorded.")
		}
	})
}

// change edits the plan in the background.
func (t *spotsTab) change(edit func() error) {
	t.env.Go(func(context.Context) error { return edit() }, func(err error) {
		t.outcome.SetError(err)
		t.env.Changed()
	})
}

func (t *spotsTab) remove() {
	spot := t.spots[t.chosen]
	remove := func() { t.change(func() error { return calibrate.DeleteSpot(t.env.Project, spot) }) }
	if len(spot.Recordings) == 0 {
		remove()
		return
	}
	t.env.Confirm(fmt.Sprintf("Delete spot %d?", t.chosen+1), "What was recorded there is deleted for good.", "Delete", remove)
}

func (t *spotsTab) askSpacing() {
	t.env.Ask("Propose spots", "Metres apart", kit.Metres(calibrate.DefaultSpacing(t.env.Project)), "Propose", func(text string) error {
		spacing, err := kit.Number("spacing", text)
		if err != nil {
			return err
		}
		return calibrate.ProposeSpots(t.env.Project, spacing)
	})
}

func (t *spotsTab) tapped(at mapview.Pointer) {
	if i := calibrate.NearestSpot(t.spots, at.Point); i >= 0 && t.spots[i].Dist(at.Point) < max(at.Reach, 0.3) {
		t.choose(i)
	} else if t.task == nil {
		place := site.Point{X: math.Round(at.X*20) / 20, Y: math.Round(at.Y*20) / 20}
		t.wanted = place
		t.change(func() error { return calibrate.AddSpot(t.env.Project, place) })
	}
}

func (t *spotsTab) drawSpots(scene *mapdraw.Scene) {
	var route []site.Point
	for i, s := range t.spots {
		mark := mapdraw.Mark{Point: s.Point, Label: strconv.Itoa(i + 1), Shape: mapdraw.Ring, Ink: mapdraw.Plain}
		switch {
		case s.Done:
			mark.Shape, mark.Ink = mapdraw.Dot, mapdraw.Good
		case len(s.Recordings) > 0:
			mark.Shape, mark.Ink = mapdraw.Cross, mapdraw.Warning
		}
		if !s.Done {
			route = append(route, s.Point)
		}
		scene.Marks = append(scene.Marks, mark)
	}
	scene.HideNodeLabels, scene.HideZoneLabels = true, true
	scene.Paths = append(scene.Paths, mapdraw.Path{Points: route, Ink: mapdraw.Muted, Dashed: true, Width: 1})
	if t.task != nil {
		scene.Marks = append(scene.Marks, mapdraw.Mark{Point: t.task.guide.Cue().At, Shape: mapdraw.Ring, Ink: mapdraw.Bad, Size: 22, Sigma: 0.4})
	} else if t.chosen >= 0 {
		scene.Marks = append(scene.Marks, mapdraw.Mark{Point: t.spots[t.chosen].Point, Shape: mapdraw.Ring, Size: 11})
	}
}
