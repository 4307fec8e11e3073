//go:build !nogui

package kiosk

import (
	"fmt"
	"strconv"

	"shadowfix/app/live"
	"shadowfix/app/visits"
	"shadowfix/site"
	"shadowfix/ui/internal/kit"
)

// State is the room at this moment, in the words of staff.
type State struct {
	Level kit.Level
	// Count is the number of people, or a question mark.
	Count string
	// Headline is what needs attention, in a few words, and Advice says more.
	// Both are empty when all is well.
	Headline, Advice string
}

// StateOf describes a snapshot, which is nil while nothing is connected. It
// never repeats the snapshot's own reasons, which are written for surveyors.
func StateOf(shot *live.Snapshot, settings visits.Settings) State {
	const getHelp = "Ask whoever set this room up to look at the Live page."
	unknown := func(level kit.Level, headline, advice string) State { return State{level, "?", headline, advice} }
	switch {
	case shot == nil:
		return unknown(kit.Warning, "Not counting", "No sensors are connected.")
	case shot.Showing == live.NoReadings:
		return unknown(kit.Warning, "Waiting for the sensors", "If this lasts, check that they are switched on.")
	case shot.Showing == live.Stopped:
		return unknown(kit.Warning, "No signal from the sensors", "Check their power and cables. Counting resumes by itself.")
	case shot.Showing == live.Ended && shot.Origin == site.Replay:
		return unknown(kit.Info, "The replay has ended", "")
	case shot.Showing == live.Ended:
		return unknown(kit.Warning, "No signal from the sensors", getHelp)
	case shot.Showing == live.Preparing:
		return unknown(kit.Info, "Getting ready", "Counting starts in a moment.")
	case !shot.Counted():
		return unknown(kit.Warning, "This room is not ready to count", getHelp)
	}
	n := len(shot.People)
	if settings.Over(n) {
		return State{kit.Bad, strconv.Itoa(n), "Over capacity", fmt.Sprintf("%s too many. Let nobody else in.", kit.Count(n-settings.Capacity, "person/people"))}
	}
	return State{Level: kit.Good, Count: strconv.Itoa(n)}
}

// Caveat returns what staff should know before they trust the count, or nothing.
func Caveat(session *live.Session, shot *live.Snapshot) string {
	switch {
	case session == nil:
		return ""
	case session.KeepingProblem() != nil:
		return kit.Sentence(session.KeepingProblem().Error())
	}
	return shot.CountCaveat()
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
