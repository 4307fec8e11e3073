//go:build !nogui

package alertsview

import (
	"context"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"shadowfix/app/visits"
	"shadowfix/internal/render/mapdraw"
	"shadowfix/ui/internal/kit"
	"shadowfix/ui/internal/mapview"
)

const (
	// stepInterval plays at twice the speed of life.
	stepInterval = 500 * time.Millisecond
	trailSeconds = 8
)

// player shows one incident on the map.
type player struct {
	env     *kit.Env
	replay  visits.Replay
	zone    *time.Location
	plan    *mapdraw.Plan
	view    *mapview.Map
	slider  *widget.Slider
	button  *kit.Button
	playing bool
}

func openReplay(env *kit.Env, incident visits.Incident, zone *time.Location) {
	kit.Load(env, func(context.Context) (visits.Replay, error) { return visits.ReplayOf(env.Project, incident) }, func(replay visits.Replay, err error) {
		if !env.Error("Could not replay the incident", err) {
			env.TakeOver(false, func(env *kit.Env, leave func()) fyne.CanvasObject { return newPlayer(env, replay, zone, leave) })
		}
	})
}

func newPlayer(env *kit.Env, replay visits.Replay, zone *time.Location, leave func()) fyne.CanvasObject {
	last := min(replay.To-1, time.Now().Unix())
	if n := len(replay.Seconds); n > 0 {
		last = replay.Seconds[n-1].T
	}
	p := &player{env: env, replay: replay, zone: zone, view: mapview.New(), slider: widget.NewSlider(0, float64(max(last-replay.From, 1)))}
	p.slider.OnChanged = func(float64) { p.draw() }
	p.button = kit.NewButton("", nil, func() {
		if p.slider.Value == p.slider.Max {
			p.slider.SetValue(0)
		}
		p.play(!p.playing)
	})
	p.play(true)
	p.draw()
	env.OnPlan(func(plan *mapdraw.Plan) { p.plan = plan; p.draw() })
	env.Every(stepInterval, func() {
		if p.playing {
			p.slider.SetValue(p.slider.Value + 1)
			p.play(p.slider.Value < p.slider.Max)
		}
	})
	controls := kit.Inset(kit.Edges(nil, nil, kit.Width(100, p.button), nil, p.slider), 6, 10)
	about := replay.Incident.Text + ", " + time.Unix(replay.Incident.From, 0).In(zone).Format("Monday 2 January, 15:04:05")
	return kit.Frame("Incident", about, kit.Edges(nil, controls, nil, nil, p.view), kit.NewButton("Close", theme.CancelIcon(), leave))
}

func (p *player) play(on bool) {
	if p.playing = on; on {
		p.button.Set("Pause", theme.MediaPauseIcon(), widget.MediumImportance)
	} else {
		p.button.Set("Play", theme.MediaPlayIcon(), widget.HighImportance)
	}
}

func (p *player) draw() {
	at := p.replay.From + int64(p.slider.Value)
	p.view.Scene = mapdraw.Scene{Layout: p.env.Project.Layout(), Plan: p.plan, Caption: time.Unix(at, 0).In(p.zone).Format(time.TimeOnly)}
	if !p.replay.Draw(&p.view.Scene, at-trailSeconds, at) {
		p.view.Scene.Caption += ": no data"
	}
	p.view.Time = float64(at)
	p.view.Redraw()
}
