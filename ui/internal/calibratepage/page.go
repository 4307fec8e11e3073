//go:build !nogui

// Package calibratepage is the Calibrate page: it leads the user through the
// empty room, spots and a training walk, and shows how good the result is.
package calibratepage

import (
	"time"

	"fyne.io/fyne/v2"

	"shadowfix/app/calibrate"
	"shadowfix/app/live"
	"shadowfix/app/project"
	"shadowfix/internal/render/mapdraw"
	"shadowfix/site"
	"shadowfix/ui/internal/kit"
	"shadowfix/ui/internal/mapview"
)

const frameInterval = 100 * time.Millisecond

type page struct {
	env    *kit.Env
	view   *mapview.Map
	plan   *mapdraw.Plan
	banner *banner
	tabs   *kit.Tabs
	// draw and tap belong to the tab in view. Either may be nil.
	draw func(*mapdraw.Scene)
	tap  func(mapview.Pointer)

	// task is what is being recorded, or nil. onTask is told when that changes.
	task   *task
	onTask []func()
	// fast runs a simulator ahead of the clock while recording.
	fast bool
	// devices lists what the session hears that is no node.
	devices func() []string
}

// Status says whether the project has a baseline and training.
func Status(project *project.Project) kit.Status {
	baselines, training := len(recordings(project, site.Baseline)), len(recordings(project, site.Training))
	switch {
	case baselines > 0 && training > 0:
		return kit.Status{Done: true, Text: "Baseline and training"}
	case baselines > 0:
		return kit.Status{Done: true, Text: "Baseline recorded"}
	case training > 0:
		return kit.Status{Done: true, Text: "Training, no baseline"}
	}
	return kit.Status{Text: "No baseline yet"}
}

// recordings returns the finished ones of a role, oldest first.
func recordings(project *project.Project, role site.Role) []project.Recording {
	all, _ := calibrate.FinishedRecordings(project, role) // a fault shows as soon as anything is recorded
	return all
}

// New makes the page.
func New(env *kit.Env) fyne.CanvasObject {
	p := &page{env: env, view: mapview.New(), tabs: kit.NewTabs(env)}
	p.banner = newBanner(p.stop)
	p.view.OnTap = func(at mapview.Pointer) {
		if p.tap != nil {
			p.tap(at)
		}
	}
	env.OnSession(func(session *live.Session) {
		if p.devices = func() []string { return nil }; session != nil {
			p.devices = calibrate.WatchDevices(session)
		}
	})
	p.tabs.Add("Baseline", p.newBaselineTab)
	p.tabs.Add("Spots", p.newSpotsTab)
	p.tabs.Add("Walk", p.newWalkTab)
	p.tabs.Add("Review", p.newReviewTab)
	env.OnPlan(func(plan *mapdraw.Plan) { p.plan = plan; p.redraw() })
	env.OnChange(p.redraw)
	env.Every(frameInterval, func() {
		if p.task != nil {
			p.banner.show(p.task.guide.Cue())
			p.redraw()
		}
	})
	stage := kit.Edges(p.banner.content, nil, nil, nil, p.view)
	p.whenTaskChanges(func() {
		kit.SetVisible(p.banner.content, p.task != nil)
		stage.Refresh()
		if p.task != nil && env.Shown() {
			env.Window.Canvas().Focus(p.banner.stop) // the button that had the keyboard is now disabled
		}
	})
	return kit.Frame("Calibrate", "Teach Shadowfix the empty room and, for the trained methods, what a person does to it.", kit.Beside(stage, p.tabs))
}

// own gives a tab the map for as long as it is in view.
func (p *page) own(env *kit.Env, draw func(*mapdraw.Scene), tap func(mapview.Pointer)) {
	env.OnShow(func() {
		p.draw, p.tap = draw, tap
		p.redraw()
	})
}

func (p *page) redraw() {
	scene := &p.view.Scene
	scene.Reset()
	scene.Layout, scene.Plan = p.env.Project.Layout(), p.plan
	if p.draw != nil {
		p.draw(scene)
	}
	if shot := p.env.Live.Snapshot(); p.task != nil && shot != nil {
		scene.Origin = shot.Origin
		scene.Truth = append(scene.Truth, shot.Truth...)
	}
	p.view.Redraw()
}
