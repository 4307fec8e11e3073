//go:build !nogui

// Package livepage is the Live page: the map of the shared session, the choice
// of what to watch and how to track it, and recording.
package livepage

import (
	"slices"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"shadowfix/app/live"
	"shadowfix/app/project"
	"shadowfix/internal/render/mapdraw"
	"shadowfix/site"
	"shadowfix/ui/internal/kit"
	"shadowfix/ui/internal/mapview"
)

// textInterval is slower than the map's frames, since nobody reads that fast.
const textInterval = 250 * time.Millisecond

type page struct {
	env    *kit.Env
	view   *mapview.Map
	source *sourceBar

	plan   *mapdraw.Plan
	layers layers
	people easing
	// drawn is the snapshot on the screen, and stale says that the map must be drawn even for the same one.
	drawn *live.Snapshot
	stale bool
}

// Status says whether there is something to watch.
func Status(proj *project.Project) kit.Status {
	readers, _ := live.Readers(proj)
	recordings, _ := proj.Recordings()
	layout := proj.Layout()
	runs := len(slices.DeleteFunc(recordings, func(r project.Recording) bool { return r.Role != site.Run }))
	switch {
	case runs > 0:
		return kit.Status{Done: true, Text: kit.Count(runs, "run") + " recorded"}
	case len(layout.Mounted().Nodes) == len(layout.Mounted().Unplaced()):
		return kit.Status{Text: "Needs nodes"}
	case len(readers) == 0:
		return kit.Status{Text: "Needs a reader"}
	}
	return kit.Status{Text: "Ready to watch"}
}

// New makes the page, with further tabs for tools.
func New(env *kit.Env, tools ...kit.LiveTool) fyne.CanvasObject {
	p := &page{env: env, view: mapview.New(), layers: savedLayers()}
	p.source = newSourceBar(env)
	mapped := container.NewStack(p.view, newReason(env, p.source).content)
	stage := container.NewStack(mapped)

	tabs := kit.NewTabs(env)
	tabs.Add("Now", p.newNowTab)
	tabs.Add("Method", newMethodTab)
	for _, tool := range tools {
		tabs.Add(tool.Name, func(env *kit.Env) fyne.CanvasObject {
			view, panel := tool.New(env)
			if view != nil {
				env.OnShow(func() { kit.SetContent(stage, view) })
				env.OnHide(func() { kit.SetContent(stage, mapped) })
			}
			return panel
		})
	}
	env.OnPlan(func(plan *mapdraw.Plan) { p.plan, p.stale = plan, true })
	env.OnSession(func(*live.Session) { p.stale, p.people = true, easing{} })
	env.Every(kit.FrameInterval, p.frame)

	body := kit.Beside(kit.Edges(p.source.content, nil, nil, nil, stage), tabs)
	return kit.Frame("Live", "Where people are, as the readings come in.", body, newRecordButton(env))
}

// frame pulls the newest snapshot, and draws it unless the picture would be the same.
func (p *page) frame() {
	shot := p.env.Live.Snapshot()
	if shot == nil {
		shot = &live.Snapshot{Layout: p.env.Project.Layout()}
	}
	moving := p.people.follow(shot.People, time.Now())
	if !p.stale && !moving && samePicture(p.drawn, shot) {
		return
	}
	p.drawn, p.stale = shot, false
	p.compose(&p.view.Scene, shot)
	p.view.Time = shot.T
	p.view.Redraw()
}

func samePicture(a, b *live.Snapshot) bool {
	return a != nil && a.Showing == b.Showing && a.Method == b.Method && (a.T == b.T || !a.Counted()) && slices.Equal(a.Truth, b.Truth)
}
