//go:build !nogui

// Package analyse is the Analyse page: recordings, replay, scores, figures and sweeps.
package analyse

import (
	"fmt"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"shadowfix/app/project"
	"shadowfix/app/study"
	"shadowfix/internal/analysis/evaluation"
	"shadowfix/site"
	"shadowfix/ui/internal/kit"
)

// The tabs.
const (
	tabRecordings = "Recordings"
	tabReplay     = "Replay"
	tabScores     = "Scores"
	tabFigures    = "Figures"
	tabSweep      = "Sweep"
)

// page is what the tabs share.
type page struct {
	env        *kit.Env
	tabs       *kit.Tabs
	comparison *comparison

	// recordings are newest first, and chosen is one of them unless there are none.
	recordings []project.Recording
	chosen     project.Recording
	// study is of the chosen recording, or nil. failure is why it could not be made.
	study *study.Evaluation
	// pooled is the whole of which study is the first part.
	pooled  *study.Study
	look    evaluation.Look
	failure error

	loaded                           bool
	onRecordings, onStudy, onMethods []func()
}

// New makes the page.
func New(e *kit.Env) fyne.CanvasObject {
	p := &page{env: e, tabs: kit.NewTabs(e)}
	p.comparison = newComparison(p)
	p.tabs.Add(tabRecordings, p.newRecordings)
	p.tabs.Add(tabReplay, p.newReplay)
	p.tabs.Add(tabScores, p.newScores)
	p.tabs.Add(tabFigures, p.newFigures)
	p.tabs.Add(tabSweep, p.newSweep)
	kit.Watch(e, (*project.Project).Recordings, p.setRecordings)
	return kit.Frame("Analyse", "Replay recordings, score methods against truth, and export figures.", p.tabs, p.actions()...)
}

// Status says how many runs can be scored.
func Status(proj *project.Project) kit.Status {
	all, _ := proj.Recordings() // a fault shows on the page
	runs := slices.DeleteFunc(all, func(r project.Recording) bool { return r.Role != site.Run })
	switch total, scored := len(runs), len(slices.DeleteFunc(runs, func(r project.Recording) bool { return !r.HasTruth })); {
	case total == 0:
		return kit.Status{Text: "No runs yet"}
	case scored == 0:
		return kit.Status{Text: kit.Count(total, "run") + ", no truth"}
	default:
		return kit.Status{Done: true, Text: kit.Count(scored, "run") + " with truth"}
	}
}

func (p *page) setRecordings(all []project.Recording, err error) {
	if p.env.Error("Could not list the recordings", err) {
		return
	}
	slices.Reverse(all)
	// Scores depend on the baselines and the training too. Printing makes
	// unknown spans compare equal.
	stale := fmt.Sprint(all) != fmt.Sprint(p.recordings) || p.failure != nil
	p.recordings, p.loaded = all, true
	before := p.chosen
	p.chosen = project.Recording{}
	for _, fits := range []func(project.Recording) bool{
		func(r project.Recording) bool { return r.ID == before.ID },
		func(r project.Recording) bool { return r.Role == site.Run && r.HasTruth },
		func(r project.Recording) bool { return r.Role == site.Run },
		func(project.Recording) bool { return true },
	} {
		if i := slices.IndexFunc(all, fits); i >= 0 {
			p.chosen = all[i]
			break
		}
	}
	tell(p.onRecordings)
	if stale {
		p.comparison.reset(p.chosen.ID != before.ID)
	}
}

func (p *page) choose(r project.Recording) {
	if r.ID != p.chosen.ID {
		p.chosen = r
		p.comparison.reset(true)
	}
}

func (p *page) setStudy(s *study.Study, failure error) {
	p.study, p.pooled, p.failure = nil, nil, failure
	if s != nil {
		p.study, p.pooled = s.Parts[0], s.WithLook(p.look)
	}
	tell(p.onStudy)
}

func (p *page) setLook(look evaluation.Look) {
	p.look = look
	p.setStudy(p.pooled, p.failure)
}

func tell(listeners []func()) {
	for _, f := range listeners {
		f()
	}
}

// watch calls f when a tab is first shown, and after each change of a kind: at
// once if the tab is in view, and otherwise when it next is.
func watch(e *kit.Env, listeners *[]func(), f func()) {
	stale := true
	catchUp := func() {
		if stale && e.Shown() {
			stale = false
			f()
		}
	}
	*listeners = append(*listeners, func() {
		stale = true
		catchUp()
	})
	e.OnShow(catchUp)
}

// studyView makes a tab of content, beside the choice of methods. Until there
// is a study to show, or one with scores if it needs them, it says why not.
func (p *page) studyView(e *kit.Env, needsScores bool, content fyne.CanvasObject, show func(*study.Evaluation)) fyne.CanvasObject {
	main, side := container.NewStack(), container.NewStack()
	e.OnShow(func() {
		kit.SetContent(side, p.comparison.panel)
		p.comparison.setWanted(true)
	})
	e.OnHide(func() {
		side.Objects = nil
		p.comparison.setWanted(false)
	})
	watch(e, &p.onStudy, func() {
		view := p.instead(needsScores)
		if view == nil {
			view = content
			show(p.study)
		}
		main.Objects = []fyne.CanvasObject{view}
		main.Refresh()
	})
	return p.unlessEmpty(e, kit.Beside(main, side))
}

// instead returns what to show in place of a study, or nil.
func (p *page) instead(needsScores bool) fyne.CanvasObject {
	switch {
	case p.failure != nil:
		return kit.Empty(theme.WarningIcon(), "This recording cannot be tracked", kit.Sentence(p.failure.Error()),
			kit.NewButton("Go to Calibrate", nil, func() { p.env.GoTo("Calibrate") }), kit.NewButton("Go to Site", nil, func() { p.env.GoTo("Site") }))
	case p.study == nil && p.comparison.busy:
		return kit.Empty(theme.HistoryIcon(), "Tracking", "The result appears here when the methods have been through the recording.")
	case p.study == nil:
		return kit.Empty(theme.MediaPlayIcon(), "Not tracked yet", "Tick the methods to lay side by side.", kit.Primary("Compare", nil, p.comparison.run))
	case !needsScores || len(p.pooled.Runs) > 0:
		return nil
	case p.study.Truth == nil:
		return kit.Empty(theme.InfoIcon(), "No truth to score against", "This recording does not say where people really were. It can still be replayed.",
			kit.Primary("Add truth…", nil, p.addTruth))
	}
	return kit.Empty(theme.WarningIcon(), "Nothing can be scored", kit.Sentence(p.study.Err().Error()), kit.Primary("Check truth…", nil, p.checkTruth),
		kit.NewButton("Replace the truth…", nil, p.addTruth))
}

// unlessEmpty shows content only while the project has a recording.
func (p *page) unlessEmpty(e *kit.Env, content fyne.CanvasObject) fyne.CanvasObject {
	empty := kit.Empty(theme.MediaVideoIcon(), "No recordings yet", "Record a run on the Live page, or import one. With truth beside it, every method can be scored on it.",
		kit.Primary("Import…", nil, func() { p.env.Import() }), kit.NewButton("Import a data set…", nil, p.importDataSet),
		kit.NewButton("Go to Live", nil, func() { p.env.GoTo("Live") }))
	watch(e, &p.onRecordings, func() {
		kit.SetVisible(content, len(p.recordings) > 0)
		kit.SetVisible(empty, p.loaded && len(p.recordings) == 0)
	})
	return container.NewStack(content, empty)
}
