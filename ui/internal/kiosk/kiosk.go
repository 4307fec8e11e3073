//go:build !nogui

// Package kiosk fills the screen with how many are in, to be read across a room.
package kiosk

import (
	"context"
	"fmt"
	"slices"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"shadowfix/app/live"
	"shadowfix/app/visits"
	"shadowfix/assets"
	"shadowfix/internal/render/mapdraw"
	"shadowfix/site"
	"shadowfix/ui/internal/kit"
	"shadowfix/ui/internal/mapview"
)

const (
	frameInterval = 100 * time.Millisecond
	// Nobody is there to press a button, so a reader that failed is tried again.
	retryInterval = 15 * time.Second
	todayInterval = 15 * time.Second
)

type kiosk struct {
	env      *kit.Env
	settings visits.Settings

	view                  *mapview.Map
	banner                *kit.Surface
	headline, advice      *sign
	count, caption, today *sign
	footnote              *sign
	tone                  live.Tone
	drawn                 bool
}

// Open connects, tracks and takes over the screen, until Escape.
func Open(env *kit.Env) { env.TakeOver(true, build) }

func build(env *kit.Env, leave func()) fyne.CanvasObject {
	k := &kiosk{
		env: env, view: mapview.New(), banner: kit.NewSurface(assets.ColourCard, 0),
		headline: newSign(true), advice: newSign(false), count: newSign(true), caption: newSign(false), today: newSign(false), footnote: newSign(false),
	}
	k.view.HideButtons, k.view.Scene.HideNodes = true, true
	env.OnPlan(func(plan *mapdraw.Plan) { k.view.Scene.Plan = plan; k.view.Redraw() })
	env.OnChange(func() {
		// Settings that cannot be read leave the defaults; the Visitors page says why.
		k.settings, _ = visits.SettingsOf(env.Project)
	})
	k.connect()
	env.Every(frameInterval, k.frame)
	env.Every(todayInterval, k.countToday)
	env.Every(retryInterval, func() {
		if s := env.Live.Session(); s == nil || !env.Live.Running() && s.Err() != nil {
			k.connect()
		}
	})
	exit := kit.NewButton("Leave (Esc)", nil, leave)
	exit.Importance = widget.LowImportance
	return container.New(shares{
		{0, 0, 1, 0.19}, {0, 0.005, 1, 0.125}, {0, 0.12, 1, 0.175},
		{0, 0.17, 0.42, 0.74}, {0, 0.68, 0.42, 0.77}, {0, 0.83, 0.42, 0.89},
		{0.42, 0.19, 1, 0.95}, {0.1, 0.957, 0.9, 0.993}, {0, 0.95, 0.1, 1},
	}, k.banner, k.headline, k.advice, k.count, k.caption, k.today, k.view, k.footnote, container.NewCenter(exit))
}

// connect leaves a failure to the banner, which shows that there is no session.
func (k *kiosk) connect() { _ = Count(k.env) }

func (k *kiosk) frame() {
	shot := k.env.Live.Snapshot()
	idle := shot == nil
	if idle {
		shot = live.NotCounting(k.env.Project.Layout())
	}
	banner := shot.Banner()
	if idle {
		banner.Advice = "This room has no working sensors set up. Ask whoever set it up to look at the Readers page."
	}
	k.showBanner(banner, shot.Origin)
	colour, caption := theme.ColorNameForeground, "people in the room"
	switch {
	case !shot.Counted():
		colour, caption = theme.ColorNameDisabled, "count unknown"
	case shot.Capacity > 0:
		caption = fmt.Sprintf("in the room, of %d allowed", shot.Capacity)
	case len(shot.People) == 1:
		caption = "person in the room"
	}
	if banner.Tone == live.Alarm && shot.Counted() {
		colour = theme.ColorNameError
	}
	k.count.set(CountOf(shot), colour)
	k.caption.set(caption, colour)
	k.footnote.set(banner.Footnote, theme.ColorNameWarning)
	k.showPeople(shot)
}

func (k *kiosk) showBanner(state live.Banner, origin site.Origin) {
	ground, ink := assets.ColourCard, theme.ColorNameForeground
	switch state.Tone {
	case live.Alarm:
		ground, ink = theme.ColorNameError, theme.ColorNameForegroundOnError
	case live.Warning:
		ground, ink = theme.ColorNameWarning, theme.ColorNameForegroundOnWarning
	}
	if state.Tone != k.tone {
		k.banner.SetColour(ground)
	}
	if k.tone = state.Tone; state.Headline == "" {
		state.Headline = k.env.Project.Name()
	}
	if state.Advice == "" {
		state.Advice = time.Now().In(k.settings.Zone()).Format("Monday 2 January, 15:04")
	}
	if origin != "" && origin != site.Live {
		state.Headline += " (" + string(origin) + ")"
	}
	k.headline.set(state.Headline, ink)
	k.advice.set(state.Advice, ink)
}

func (k *kiosk) showPeople(shot *live.Snapshot) {
	// A target's name may be the address of somebody's phone.
	people := slices.Clone(shot.People)
	for i := range people {
		people[i].Target = ""
	}
	scene, enlarge := &k.view.Scene, max(float64(int(k.view.Size().Height/32))/10, 1)
	origin, caption := shot.Origin, ""
	if !shot.Counted() {
		// An empty map under a badge that says Live would pass for an empty room.
		origin, caption = "", "No data"
	}
	if k.drawn && slices.Equal(people, scene.People) && scene.Origin == origin && enlarge == k.view.Enlarge {
		return
	}
	scene.Layout, scene.People, scene.Origin, scene.Caption = shot.Layout, people, origin, caption
	k.view.Enlarge, k.view.Time, k.drawn = enlarge, shot.T, true
	k.view.Redraw()
}

func (k *kiosk) countToday() {
	session := k.env.Live.Session()
	if session == nil {
		return
	}
	project, today, text := k.env.Project, k.settings.Day(time.Now()), ""
	k.env.Go(func(ctx context.Context) error {
		query := visits.Query{Origin: session.Origin(), Days: visits.Days{First: today, Last: today}, Every: 24 * time.Hour}
		report, err := visits.Count(ctx, project, project.Layout(), query, nil)
		if err == nil && report.Total.Known > 0 {
			text = kit.Count(report.Total.Arrivals, "visitor") + " so far today"
		}
		return err
	}, func(error) { k.today.set(text, theme.ColorNameDisabled) })
}
