//go:build !nogui

// Package surveypage is the Survey page: a guided path from printing markers
// to nodes that are filmed into place.
package surveypage

import (
	"fmt"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"shadowfix/app/camera"
	"shadowfix/app/project"
	"shadowfix/ui/internal/cameraview"
	"shadowfix/ui/internal/kit"
	"shadowfix/vision"
)

// The steps, by their names on the screen.
const (
	printStep     = "1  Print"
	calibrateStep = "2  Calibrate the camera"
	filmStep      = "3  Film the room"
	alignStep     = "4  Scale and align"
	bindStep      = "5  Bind and place"
)

// Status says what the survey still needs.
func Status(project *project.Project) kit.Status {
	_, status := nextStep(project)
	return status
}

// nextStep returns the step to go on with, and the sidebar's words for it.
func nextStep(project *project.Project) (step string, status kit.Status) {
	s, _ := camera.SurveyOf(project) // the page itself shows a fault
	lenses, _ := camera.Lenses(project, camera.Chosen(project).Name)
	switch placed := len(s.Map.Placed()); {
	case camera.CheckVision() != nil:
		return printStep, kit.Status{Text: "Not in this build"}
	case placed == 0 && len(lenses) == 0:
		return printStep, kit.Status{Text: "Not surveyed yet"}
	case placed == 0:
		return filmStep, kit.Status{Text: "Ready to film"}
	case len(s.Placements) == 0:
		return bindStep, kit.Status{Text: kit.Count(len(s.Unbound()), "marker") + " to bind"}
	case s.Pending() > 0:
		return bindStep, kit.Status{Text: kit.Count(s.Pending(), "node") + " to place"}
	}
	return bindStep, kit.Status{Done: true, Text: kit.Count(len(s.Placements), "node") + " surveyed"}
}

// IsFilm reports whether files that were dropped on the window are for a
// survey: a video, a folder of pictures or several photos. One photo is a plan.
func IsFilm(paths []string) bool {
	return camera.CheckVision() == nil && vision.HoldsPictures(paths) && (len(paths) > 1 || !vision.IsPhoto(paths[0]))
}

type page struct{ tabs *kit.Tabs }

// New makes the page.
func New(env *kit.Env) fyne.CanvasObject {
	const title, about = "Survey", "Film printed markers once, in place of measuring every node by tape."
	if missing := cameraview.Missing(); missing != nil {
		return kit.Frame(title, about, missing)
	}
	p := &page{kit.NewTabs(env)}
	p.tabs.Add(printStep, p.newPrintStep)
	p.tabs.Add(calibrateStep, p.newCalibrateStep)
	p.tabs.Add(filmStep, p.newFilmStep)
	p.tabs.Add(alignStep, p.newAlignStep)
	p.tabs.Add(bindStep, p.newBindStep)
	// The steps that use a camera take what is dropped on them, and the others pass it on.
	env.OnDrop(func(paths []string) bool {
		if !vision.HoldsPictures(paths) || p.tabs.Selected() == filmStep {
			return false
		}
		p.tabs.Select(filmStep)
		return env.Drop(paths)
	})
	step, _ := nextStep(env.Project)
	p.tabs.Select(step)
	return kit.Frame(title, about, p.tabs)
}

// step lays a step out: its view, and beside it a panel above the way onward.
func step(view, panel, onward fyne.CanvasObject) fyne.CanvasObject {
	return kit.Beside(view, kit.Edges(nil, kit.Inset(onward, 8, 10), nil, nil, panel))
}

func (p *page) next(name, label string) *kit.Button {
	return kit.NewButton("Next: "+label, theme.NavigateNextIcon(), func() { p.tabs.Select(name) })
}

// onSurvey calls show with the project's survey whenever it may have changed.
func onSurvey(env *kit.Env, show func(*camera.Surveyed)) {
	kit.Watch(env, camera.SurveyOf, func(s camera.Surveyed, err error) {
		if !env.Error("Could not read the survey", err) {
			show(&s)
		}
	})
}

func centimetres(metres float64) string { return fmt.Sprintf("%.1f cm", 100*metres) }
