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
	env     *kit.Env
	capture *capture
	view    *markerMap
	list    *markerList
	origin  *kit.Entry
	verdict *kit.Notice
	restart *kit.Button
	// stage holds the map, and above it the picture while the camera is on.
	stage   *fyne.Container
	picture fyne.CanvasObject
}

func (p *page) newFilmStep(env *kit.Env) fyne.CanvasObject {
	f := &film{env: env, origin: kit.NewEntry(""), verdict: kit.NewNotice(kit.Info, "")}
	f.capture = newCapture(env, "Start filming", layout.NewSpacer(), f.begin)
	f.view = newMarkerMap(env, kit.Empty(assets.SurveyIcon, "Walk round the room with the camera",
		"Move slowly, keep two or more markers in each picture, and see each marker from several sides. "+
			"Catch the floor markers together with the walls. The markers appear here as you film. No picture is stored."))
	f.view.alone = true
	f.list = newMarkerList(f.view)
	f.picture = f.capture.view()
	f.picture.Hide()
	f.stage = container.NewGridWithColumns(1, f.picture, f.view.content)
	f.origin.OnDone = f.setOrigin
	f.restart = kit.NewButton("New survey…", theme.ViewRefreshIcon(), f.askRestart)
	env.OnShow(func() {
		m, _ := camera.MarkersOf(env.Project) // filming reports a fault
		f.origin.Set(strconv.Itoa(m.Origin))
	})
	onSurvey(env, f.show)
	top := kit.Inset(container.NewVBox(kit.Heading("Camera"), f.capture.chooser.Content, kit.Fields(kit.Field{Label: "Origin marker", Input: f.origin}), f.capture.controls()), 6, 10)
	onward := container.NewVBox(f.restart, p.next(alignStep, "scale and align"))
	return step(kit.Edges(nil, kit.Inset(f.verdict, 4, 6), nil, nil, f.stage), kit.Edges(top, nil, nil, nil, kit.Inset(f.list.List, 0, 8)), onward)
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
			rows[i].detail, rows[i].level = fmt.Sprintf("± %s, %d views", centimetres(s.Map.Sigma(k)), k.Views), kit.Info
			if k.ID == s.Map.Origin {
				rows[i].detail = fmt.Sprintf("origin, %d views", k.Views)
			}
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
	case advice != nil:
		f.verdict.Set(kit.Warning, s.Summary()+" "+strings.Join(advice, " "))
	default:
		f.verdict.Set(kit.Good, s.Summary())
	}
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

func (f *film) askRestart() {
	f.env.Confirm("Start a new survey?", "The views so far are forgotten. Nodes, bindings, tapes and anchors stay, so the new survey shows which nodes have moved.", "Start anew", func() {
		f.env.Go(func(context.Context) error { return camera.NewSurvey(f.env.Project) }, f.capture.notice.SetError)
	})
}
