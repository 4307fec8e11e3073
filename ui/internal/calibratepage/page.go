//go:build !nogui

// Package calibratepage is the Calibrate page: it leads the user through the
// empty room, spots, a training walk and the walk test, and shows how good the result is.
package calibratepage

import (
	"time"

	"fyne.io/fyne/v2"

	"shadowfix/app/calibrate"
	"shadowfix/app/live"
	"shadowfix/app/project"
	"shadowfix/app/study"
	"shadowfix/internal/render/mapdraw"
	"shadowfix/site"
	"shadowfix/ui/internal/cueview"
	"shadowfix/ui/internal/kit"
	"shadowfix/ui/internal/mapview"
)

const frameInterval = 100 * time.Millisecond

type page struct {
	// mine is the session that this page connected, or was allowed to pause.
	mine *live.Session

	env    *kit.Env
	view   *mapview.Map
	plan   *mapdraw.Plan
	banner *cueview.Banner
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

// Status says whether the project has a sound baseline, training and a walk test.
func Status(project *project.Project) kit.Status {
	baseline, _ := calibrate.BaselineOf(project) // the page itself shows a fault
	test, _ := study.WalkTestOf(project)
	training := len(recordings(project, site.Training))
	switch {
	case baseline != nil && baseline.Verdict.Moved:
		return kit.Status{Text: "Baseline disturbed"}
	case baseline != nil && len(baseline.Faults()) > 0:
		return kit.Status{Text: "Baseline out of date"}
	case baseline != nil && test != nil && test.Passed():
		return kit.Status{Done: true, Text: "Walk test passed"}
	case test != nil && test.Outdated == "" && !test.Passed():
		return kit.Status{Text: "Walk test failed"}
	case baseline != nil && training > 0:
		return kit.Status{Done: true, Text: "Baseline and training"}
	case baseline != nil:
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
	p.banner = cueview.NewBanner(p.stop)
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
	p.tabs.Tighten()
	p.tabs.Add("Baseline", p.newBaselineTab)
	p.tabs.Add("Spots", p.newSpotsTab)
	p.tabs.Add("Walk", p.newWalkTab)
	p.tabs.Add("Review", p.newReviewTab)
	p.tabs.Add(testTabName, p.newTestTab)
	env.OnPlan(func(plan *mapdraw.Plan) { p.plan = plan; p.redraw() })
	env.OnChange(p.redraw)
	env.Every(frameInterval, func() {
		if p.task != nil {
			p.banner.Show(p.task.guide.Cue())
			p.redraw()
		}
	})
	stage := kit.Edges(p.banner.Content, nil, nil, nil, kit.Beside(p.view, p.tabs))
	p.whenTaskChanges(func() {
		kit.SetVisible(p.banner.Content, p.task != nil)
		stage.Refresh()
		if p.task != nil && env.Shown() {
			env.Window.Canvas().Focus(p.banner.Stop) // the button that had the keyboard is now disabled
		}
	})
	return kit.Frame("Calibrate", "Teach Shadowfix the empty room and what a person does to it, then prove that it works.", stage)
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
