//go:build !nogui

package ui

import (
	"shadowfix/app/live"
	"shadowfix/site"
	"shadowfix/ui/internal/kit"
)

// indicateSession keeps the shared session in the status bar, since it goes on
// behind every page.
func indicateSession(env *kit.Env) {
	shot, recording := env.Live.Snapshot(), ""
	level, text := kit.Info, ""
	if shot != nil {
		level, text = describeSession(shot)
		if r := shot.Recording; r != nil && r.Active {
			recording = "Recording " + kit.Duration(r.Seconds)
		}
	}
	env.Indicate("session", level, text)
	env.Indicate("recording", kit.Bad, recording)
}

func describeSession(shot *live.Snapshot) (kit.Level, string) {
	origin := string(shot.Origin)
	switch {
	case shot.Showing == live.NoReadings:
		return kit.Info, origin + ": connecting"
	case shot.Showing == live.Stopped:
		return kit.Warning, origin + ": no readings"
	case shot.Showing == live.Ended:
		return kit.Info, origin + ": ended"
	case shot.Origin == site.Live:
		return kit.Good, "Live: connected"
	}
	return kit.Info, origin + ": running"
}
