//go:build !nogui

package calibratepage

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"shadowfix/app/calibrate"
	"shadowfix/app/project"
	"shadowfix/internal/analysis/fingerprint"
	"shadowfix/internal/render/mapdraw"
	"shadowfix/site"
	"shadowfix/ui/internal/kit"
	"shadowfix/ui/internal/mapview"
)

// mapNames and mapHints are in the order of app.FingerprintMaps.
var (
	mapNames = []string{"Leave-one-out error", "Gain from a spot", "Fingerprint", "Uncertainty"}
	mapHints = []string{
		"How far off each place is put by the others alone. Tracking, which also has that place and follows people over time, usually does better.",
		"Where the training is thinnest and the errors about it are largest.",
		"What one link or access point reads with a person at each place. Click the map to choose the nearest.",
		"How far that may be off, as a standard deviation. Click the map to choose the nearest.",
	}
)

type reviewTab struct {
	*page
	prints *calibrate.Fingerprints
	// picture is the map that is chosen, or nil until it is ready.
	picture  *mapdraw.Scene
	painting kit.Newest[*mapdraw.Scene]

	work          *kit.Task
	problem       *kit.Notice
	summary, hint *widget.Label
	which, stream *kit.Select
	add           *kit.Button
	found, none   *fyne.Container
}

func (p *page) newReviewTab(env *kit.Env) fyne.CanvasObject {
	t := &reviewTab{page: p, work: kit.NewTask(env), problem: kit.NewNotice(kit.Info, ""), summary: kit.Paragraph(""), hint: kit.Hint("")}
	t.which = kit.NewSelect(mapNames, mapNames[0], func(string) { t.paint() })
	t.stream = kit.NewSelect(nil, "", func(string) { t.paint() })
	t.add = kit.NewButton("Add that spot", theme.ContentAddIcon(), t.addNext)
	t.found = container.NewVBox(
		kit.Section("What to expect", t.summary, t.add),
		kit.Section("Heat map", kit.Fields(kit.Field{Label: "Show", Input: t.which}, kit.Field{Label: "Of", Input: t.stream}), t.hint,
			kit.NewButton("Save the picture…", theme.DocumentSaveIcon(), t.save)),
	)
	t.none = container.NewGridWithColumns(2,
		kit.NewButton("Record spots", nil, func() { p.tabs.Select("Spots") }),
		kit.NewButton("Take a walk", nil, func() { p.tabs.Select("Walk") }),
	)
	t.found.Hide()
	t.none.Hide()
	env.OnChange(t.load)
	p.own(env, t.drawPicture, t.tapped)
	// The bar comes with any change to the project, so it goes last, where it moves no control from under the pointer.
	return kit.Column(t.problem, t.none, t.found, t.work)
}

func (t *reviewTab) load() {
	var prints *calibrate.Fingerprints
	t.work.Start("Judging the training", func(ctx context.Context, progress site.Progress) (err error) {
		settings, _ := calibrate.Calibrating.Get(t.env.Project)
		prints, err = calibrate.LoadFingerprints(ctx, t.env.Project, project.TrackOptions{Device: settings.Device}, progress)
		return err
	}, func(err error) {
		t.prints, t.picture = prints, nil
		kit.SetVisible(t.found, err == nil)
		kit.SetVisible(t.none, err != nil)
		switch {
		case errors.Is(err, context.Canceled):
			t.problem.Set(kit.Info, "Cancelled. The training is judged again when the project next changes.")
		case errors.Is(err, calibrate.ErrNoTraining):
			t.problem.Set(kit.Info, kit.Sentence(err.Error()))
		case err != nil:
			t.problem.Set(kit.Warning, kit.Sentence(err.Error()))
		default:
			t.describe()
		}
		t.paint()
	})
}

func (t *reviewTab) describe() {
	var notices []string
	for _, n := range t.prints.Notices {
		notices = append(notices, n.Text)
	}
	t.problem.Set(kit.Warning, strings.Join(notices, "\n"))
	kit.SetText(t.summary, strings.Join(t.prints.Summary(), " "))
	kit.SetVisible(t.add, t.prints.Next.Known())
	names := t.prints.StreamNames()
	t.stream.Set(names, names[max(slices.Index(names, t.stream.Selected), 0)])
}

// paint makes the chosen map in the background.
func (t *reviewTab) paint() {
	if t.painting.Drop(); t.prints == nil {
		t.redraw()
		return
	}
	prints, which, stream := t.prints, calibrate.FingerprintMaps[t.which.SelectedIndex()], t.stream.SelectedIndex()
	kit.SetText(t.hint, mapHints[t.which.SelectedIndex()])
	kit.SetEnabled(t.stream, which.OfStream())
	t.painting.Load(t.env, func(context.Context) (*mapdraw.Scene, error) { return prints.Scene(which, stream) }, func(picture *mapdraw.Scene, err error) {
		if t.picture = picture; err != nil {
			t.problem.SetError(err)
		}
		t.redraw()
	})
}

func (t *reviewTab) drawPicture(scene *mapdraw.Scene) {
	if from := t.picture; from != nil {
		scene.Field, scene.Origin, scene.Caption = from.Field, from.Origin, from.Caption
		scene.HideNodeLabels, scene.HideZoneLabels = from.HideNodeLabels, from.HideZoneLabels
		scene.Marks, scene.Paths, scene.Selected = append(scene.Marks, from.Marks...), append(scene.Paths, from.Paths...), append(scene.Selected, from.Selected...)
	}
}

func (t *reviewTab) tapped(at mapview.Pointer) {
	if t.prints == nil || !calibrate.FingerprintMaps[t.which.SelectedIndex()].OfStream() {
		return
	}
	away := func(s fingerprint.Stream) float64 {
		if !s.A.Known() {
			return site.MaxSide
		}
		return s.Dist(at.Point)
	}
	nearest := slices.MinFunc(t.prints.Streams, func(a, b fingerprint.Stream) int { return cmp.Compare(away(a), away(b)) })
	t.stream.SetSelected(nearest.Name)
}

func (t *reviewTab) addNext() {
	next := t.prints.Next
	t.env.Go(func(context.Context) error { return calibrate.AddSpot(t.env.Project, next) }, func(err error) {
		if !t.env.Error("Could not add the spot", err) {
			t.env.Notify(fmt.Sprintf("Added a spot at %.2f, %.2f", next.X, next.Y))
			t.tabs.Select("Spots")
		}
	})
}

func (t *reviewTab) save() {
	if picture := t.picture; picture != nil {
		t.env.Save("Save the heat map", "fingerprints.png", func(_ context.Context, path string, _ site.Progress) error {
			return calibrate.SaveFingerprintMap(t.env.Project, path, *picture)
		})
	}
}
