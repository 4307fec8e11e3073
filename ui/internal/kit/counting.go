//go:build !nogui

package kit

import (
	"slices"

	"shadowfix/app/live"
)

// Counting reports whether ending the session would leave a room uncounted. The
// demo and a simulation of the site are only a look, and a room that is not set up counts nothing.
func (l *Live) Counting() bool {
	if !l.Running() || !l.session.Counts() || l.Demo {
		return false
	}
	shot := l.session.Status()
	idle := []live.Showing{live.NoReadings, live.NotTracking, live.Unplaced, live.Strangers, live.NoBaseline, live.CannotTrack}
	return !slices.Contains(idle, shot.Showing) && !slices.ContainsFunc(shot.Readers, func(r live.ReaderStatus) bool { return r.Name == live.SimulatedSite })
}

// AskToStop goes on at once unless the room is being counted. Otherwise it asks,
// and calls either then or cancelled, which may be nil. Why begins the question, as in "Closing the project".
func (l *Live) AskToStop(why string, then, cancelled func()) {
	if !l.Counting() {
		then()
		return
	}
	d := &Dialog{
		Title: "Stop counting?", Body: Paragraph(why + " stops the counting. Until it starts again, no visitor is counted and no alert is raised."),
		Confirm: "Stop counting", Dismiss: "Keep counting", Danger: true, OnDismiss: cancelled,
	}
	d.OnConfirm = func() error {
		d.Close()
		then()
		return nil
	}
	l.env.Show(d)
}
