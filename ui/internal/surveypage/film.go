//go:build !nogui

package surveypage

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"

	"shadowfix/app/camera"
	"shadowfix/assets"
	"shadowfix/ui/internal/kit"
	"shadowfix/vision/survey"
)

type film struct {
	env            *kit.Env
	capture        *capture
	view           *markerMap
	list           *markerList
	origin         *kit.Entry
	verdict        *kit.Notice
	restart, sizes *kit.Button
	// stage holds the map, and above it the picture while the camera is on.
	stage   *fyne.Container
	picture fyne.CanvasObject
}

func (p *page) newFilmStep(env *kit.Env) fyne.CanvasObject {
	f := &film{env: env, origin: kit.NewEntry(""), verdict: kit.NewNotice(kit.Info, "")}
	f.capture = newCapture(env, "Start filming", layout.NewSpacer(), f.begin)
	f.view = newMarkerMap(env, kit.Empty(assets.SurveyIcon, "Walk round the room with any camera",
		"Move slowly, keep two or more markers in each picture, and see each marker from several sides. "+
			"Catch the floor markers together with the walls. Then drop the video or the photos on this window, or film with a webcam. No picture is stored."))
	f.view.alone = true
	f.list = newMarkerList(f.view)
	f.picture = f.capture.view()
	f.picture.Hide()
	f.stage = container.NewGridWithColumns(1, f.picture, f.view.content)
	f.capture.chooser.OnDrop = func() {
		if f.capture.finish == nil {
			f.begin()
		}
	}
	f.sizes = kit.NewButton("Other sizes…", nil, f.askSizes)
	f.origin.OnDone = f.setOrigin
	f.restart = kit.NewButton("New survey…", theme.ViewRefreshIcon(), f.askRestart)
	env.OnShow(func() {
		m, _ := camera.MarkersOf(env.Project) // filming reports a fault
		f.origin.Set(strconv.Itoa(m.Origin))
	})
	onSurvey(env, f.show)
	top := kit.Inset(container.NewVBox(f.capture.chooser.Content, kit.Fields(kit.Field{Label: "Origin marker", Input: f.origin}), f.capture.controls()), 6, 10)
	onward := container.NewVBox(container.NewGridWithColumns(2, f.sizes, f.restart), p.next(alignStep, "scale and align"))
	return step(kit.Edges(nil, kit.Inset(container.NewVBox(f.capture.outcome(), f.verdict), 4, 6), nil, nil, f.stage), kit.Edges(top, nil, nil, nil, kit.Inset(f.list.List, 0, 8)), onward)
}

func (f *film) begin() {
	f.showPicture(true)
	f.capture.start(func(ctx context.Context, filming camera.Filming) error {
		return camera.FilmSurvey(ctx, f.env.Project, filming)
	}, func(error) {
		f.capture.picture.Clear()
		f.capture.note.Hide()
		f.showPicture(false)
	})
}

func (f *film) showPicture(on bool) {
	kit.SetVisible(f.picture, on)
	kit.SetEnabled(f.origin, !on)
	kit.SetEnabled(f.sizes, !on)
	kit.SetEnabled(f.restart, !on && f.view.survey.Views > 0)
	f.stage.Refresh()
	f.show(f.view.survey)
}

func (f *film) show(s *camera.Surveyed) {
	f.view.set(s)
	filming := f.picture.Visible()
	kit.SetEnabled(f.restart, !filming && s.Views > 0)
	rows := make([]row, len(s.Map.Markers))
	for i, k := range s.Map.Markers {
		rows[i] = row{k.ID, fmt.Sprintf("Marker %d", k.ID), string(k.Status()), kit.Bad}
		switch k.Status() {
		case survey.Good:
			rows[i].detail, rows[i].level = goodMarker(s.Map, k)
		case survey.NeedsViews:
			rows[i].level = kit.Warning
		}
	}
	// What needs doing comes first.
	slices.SortStableFunc(rows, func(a, b row) int { return cmp.Compare(b.level, a.level) })
	f.list.set(rows)
	switch advice := s.Map.Advice(); {
	case s.Problem != "":
		f.verdict.Set(kit.Warning, s.Problem)
	case len(rows) == 0 || filming:
		f.verdict.Set(kit.Info, "")
	case s.Err != nil && s.Map.StandIn:
		f.verdict.SetError(s.Err)
	case advice != nil:
		f.verdict.Set(kit.Warning, s.Summary()+"\n"+strings.Join(advice, "\n"))
	default:
		f.verdict.Set(kit.Good, strings.Join(append([]string{s.Summary()}, s.Map.Notes()...), " "))
	}
}

// goodMarker says how well a marker is known, and what is odd about it.
func goodMarker(m survey.Map, k survey.Marker) (string, kit.Level) {
	known := "± " + centimetres(m.Sigma(k))
	if k.ID == m.Origin {
		known = "origin"
	}
	switch {
	case k.Nudge > 0:
		return known + ", moved", kit.Warning
	case k.Resized:
		return fmt.Sprintf("%s, size %.3f m", known, k.Size), kit.Warning
	}
	return fmt.Sprintf("%s, %d views", known, k.Views), kit.Info
}

func (f *film) setOrigin(text string) {
	m, err := camera.MarkersOf(f.env.Project)
	if err == nil {
		m.Origin, err = whole("origin marker", text)
	}
	if err == nil {
		err = camera.SetMarkers(f.env.Project, m)
	}
	if f.capture.notice.SetError(err); err == nil {
		solveAgain(f.env)
	}
}

func (f *film) askSizes() {
	m, err := camera.MarkersOf(f.env.Project)
	if f.env.Error("Could not read the markers", err) {
		return
	}
	sizes, ignore := kit.NewEntry(m.Sizes), kit.NewEntry(m.Ignore)
	f.env.Show(&kit.Dialog{Title: "Markers of other sizes", Confirm: "Solve again", Focus: sizes,
		Body: container.NewVBox(kit.Fields(kit.Field{Label: "Sizes by id (m)", Input: sizes}, kit.Field{Label: "Ids to ignore", Input: ignore}),
			kit.Hint("Write sizes as 29=0.076 30-44=0.1175, and ids as 7,248-249. A size that is not given here is measured from the pictures.")),
		OnConfirm: func() error {
			m.Sizes, m.Ignore = strings.TrimSpace(sizes.Text), strings.TrimSpace(ignore.Text)
			err := camera.SetMarkers(f.env.Project, m)
			if err == nil {
				solveAgain(f.env)
			}
			return err
		}})
}

func (f *film) askRestart() {
	f.env.Confirm("Start a new survey?", "The views so far are forgotten. Nodes, bindings, tapes and anchors stay, so the new survey shows which nodes have moved. It needs the origin, or any three markers that have stayed in place.", "Start anew", func() {
		f.env.Go(func(context.Context) error { return camera.NewSurvey(f.env.Project) }, f.capture.notice.SetError)
	})
}
