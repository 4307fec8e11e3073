//go:build !nogui

// Package alertsview is the window's side of alerts: their sound, the rules, and the incidents.
package alertsview

import (
	"context"
	"os"
	"slices"
	"time"

	"shadowfix/app/live"
	"shadowfix/app/serve"
	"shadowfix/app/visits"
	"shadowfix/internal/render/chime"
	"shadowfix/internal/render/words"
	"shadowfix/ui/internal/kiosk"
	"shadowfix/ui/internal/kit"
)

const (
	lookInterval = 250 * time.Millisecond
	// An alert sounds when it is raised, and again every ringEvery for ringFor.
	ringEvery, ringFor = 15 * time.Second, 2 * time.Minute
	// longestStatus is in characters, and leaves the status bar room for the rest.
	longestStatus = 34
)

// watcher tells of alerts and bad health, whichever page is shown.
type watcher struct {
	env          *kit.Env
	ongoing      []visits.Incident
	raised, rung time.Time
}

// Watch sounds the shared session's alerts, posts them to the webhook, and keeps the room's banner in the status bar.
func Watch(env *kit.Env) {
	env.OnSession(func(s *live.Session) {
		if s != nil {
			serve.PostAlerts(s, func() string {
				sharing, _ := serve.Sharing(s.Project()) // without it the room has the project's name
				return sharing.RoomName(s.Project())
			})
		}
	})
	env.Every(lookInterval, (&watcher{env: env}).look)
}

func (w *watcher) look() {
	shot := &live.Snapshot{Health: live.HealthOf()}
	if session := w.env.Live.Session(); session != nil {
		shot = session.Status()
	}
	banner, fault := shot.Banner(), ""
	if banner.Tone != live.Warning && banner.Tone != live.Alarm {
		banner.Headline = ""
	} else if banner.Headline != shot.Health.Headline {
		fault = shot.Health.Headline
	}
	w.env.Indicate("banner", kiosk.LevelOf(banner.Tone), words.Head(banner.Headline, longestStatus))
	w.env.Indicate("health", kit.Warning, words.Head(fault, longestStatus))
	if now := time.Now(); w.rings(shot.Alerts, now) {
		w.rung = now
		w.env.Go(func(ctx context.Context) error {
			chime.Alarm.Play(ctx, os.Stderr)
			return nil
		}, nil)
	}
}

// rings takes the incidents that are going on, and reports whether to sound.
func (w *watcher) rings(ongoing []visits.Incident, now time.Time) bool {
	fresh := slices.ContainsFunc(ongoing, func(i visits.Incident) bool {
		return !slices.ContainsFunc(w.ongoing, func(o visits.Incident) bool { return o.From == i.From && o.Rule == i.Rule && o.Zone == i.Zone })
	})
	if w.ongoing = ongoing; fresh {
		w.raised = now
	}
	return fresh || len(ongoing) > 0 && now.Sub(w.raised) < ringFor && now.Sub(w.rung) >= ringEvery
}
