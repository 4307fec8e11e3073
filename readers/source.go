// Package readers says where readings come from. Live, replayed and simulated
// readings all arrive through Source; each kind has a package below this one.
package readers

import (
	"context"

	"shadowfix/site"
)

// Source is one reader, or something that stands in for one.
type Source interface {
	// Origin says whether the readings are live, replayed or simulated.
	Origin() site.Origin
	// Run delivers readings until ctx ends, or they do, and then returns nil
	// with every goroutine stopped. A live source stamps readings in seconds
	// since 1970 on this machine's clock, outlasts lost connections (see
	// Reconnect), and counts and skips malformed messages. An error means that
	// trying again cannot help.
	Run(ctx context.Context, sink Sink) error
}

// Sink takes what a source delivers. It is safe for use by several goroutines.
type Sink interface {
	// Readings takes a batch, which the source may reuse afterwards. It blocks
	// rather than lose any.
	Readings(batch []site.Reading)
	// Health replaces what the source last said of itself. A source that leaves
	// Connected and comes back has a gap marked in the recording.
	Health(h Health)
}

// TruthSource is a source that knows where people really are, as a simulator does.
// Its truth goes to the screen and the recording, never to a tracker.
type TruthSource interface {
	// TruthAt returns who is there at the time of a reading already delivered.
	// It is safe to call while the source runs.
	TruthAt(t float64) []site.TruthRow
}

// State is how a source's connection stands.
type State string

// The states of a source.
const (
	Connecting   State = "connecting"
	Connected    State = "connected"
	Reconnecting State = "reconnecting"
	Ended        State = "ended"
	Failed       State = "failed"
)

// Health is what a source says of itself, in words for the user.
type Health struct {
	State State
	// Detail names the device when connected, and otherwise the cause.
	Detail string
	// Warnings are faults that do not stop it, such as an unplugged antenna.
	Warnings []string
	// Skipped counts the malformed messages since Run began.
	Skipped int64
}

// Steerable is a source whose people take directions, so that a simulated room can
// be calibrated as a real one is. It is safe to call while the source runs.
type Steerable interface {
	// Clear makes everyone leave.
	Clear()
	// Walk leaves one person in the room, who walks to p and stays there.
	Walk(p site.Point)
	// Resume returns to the scene's own people.
	Resume()
}
