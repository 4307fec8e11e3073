//go:build !nogui

package kiosk

import (
	"strconv"

	"shadowfix/app/live"
	"shadowfix/ui/internal/kit"
)

// LevelOf returns the window's level for a banner's tone.
func LevelOf(tone live.Tone) kit.Level {
	return map[live.Tone]kit.Level{live.Calm: kit.Good, live.Info: kit.Info, live.Warning: kit.Warning, live.Alarm: kit.Bad}[tone]
}

// CountOf returns the number of people, or a question mark.
func CountOf(shot *live.Snapshot) string {
	if !shot.Counted() {
		return "?"
	}
	return strconv.Itoa(len(shot.People))
}

// Count has the shared session track, and connects the project's readers if it is not running.
func Count(env *kit.Env) error {
	if !env.Live.Running() {
		return env.Live.Connect()
	}
	if env.Live.Snapshot().Showing != live.NotTracking {
		return nil
	}
	options, err := live.SavedMethod.Get(env.Project)
	env.Live.Session().Track(options)
	return err
}
