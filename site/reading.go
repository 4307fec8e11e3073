package site

import "context"

// Link is a sender and a receiver. In RFID, Tx is the tag's EPC and Rx the
// antenna. A carried device is the end that is no node of the site.
type Link struct{ Tx, Rx string }

// Reading is one read of a link, as the reader sent it. Start from NewReading:
// zero is a value like any other, and what was not measured must be unknown.
type Reading struct {
	T      float64
	Tx, Rx string
	// RSSI is in dBm, Phase in radians and Doppler in Hz.
	RSSI, Phase, FreqMHz, Doppler float64
	// Channel is the reader's own number for a channel whose frequency is
	// unknown. Zero means none.
	Channel int
}

// NewReading returns a reading of which only the time and the link are known.
func NewReading(t float64, tx, rx string) Reading {
	return Reading{T: t, Tx: tx, Rx: rx, RSSI: Unknown, Phase: Unknown, FreqMHz: Unknown, Doppler: Unknown}
}

// Link returns the reading's two ends.
func (r Reading) Link() Link { return Link{r.Tx, r.Rx} }

// Band tells channels apart: kHz if positive, else a negated channel number,
// or 0 when neither is known.
type Band int32

// Band returns the channel that the reading was taken on.
func (r Reading) Band() Band {
	if r.FreqMHz > 0 && r.FreqMHz < 1e6 {
		return Band(r.FreqMHz*1000 + 0.5)
	}
	return Band(-r.Channel)
}

// Possible reports whether a receiver could have measured r. Some logs hold
// values such as +42 dBm, or 127 for "not heard".
func (r Reading) Possible() bool {
	return Known(r.T) && !(r.RSSI > 0) && !(r.RSSI < -150)
}

// Stream passes readings to each, a batch at a time, and stops at the first
// error. A batch is valid only during the call. A stream can be run again, and
// by several goroutines at once. Streams out of a project are in time order.
type Stream func(each func([]Reading) error) error

// StreamOf returns a stream of readings held in memory.
func StreamOf(readings []Reading) Stream {
	return func(each func([]Reading) error) error { return each(readings) }
}

// Each calls f for every reading.
func (s Stream) Each(f func(Reading)) error {
	return s(func(batch []Reading) error {
		for _, r := range batch {
			f(r)
		}
		return nil
	})
}

// EachPossible calls f for every reading that is Possible, until ctx ends.
func (s Stream) EachPossible(ctx context.Context, f func(Reading)) error {
	return s(func(batch []Reading) error {
		for _, r := range batch {
			if r.Possible() {
				f(r)
			}
		}
		return ctx.Err()
	})
}

// All gathers the whole stream in memory.
func (s Stream) All() ([]Reading, error) {
	var all []Reading
	err := s(func(batch []Reading) error {
		all = append(all, batch...)
		return nil
	})
	return all, err
}

// Odometry is how far a carried device moved and turned since the step before.
type Odometry struct{ T, Distance, Turn float64 }

// Origin says whether readings are of a real room, now. Every view and report shows it.
type Origin string

// The origins of readings.
const (
	Live      Origin = "Live"
	Replay    Origin = "Replay"
	Simulated Origin = "Simulated"
)

// Role says what a recording is for.
type Role string

// The roles of a recording.
const (
	// Baseline is the empty room.
	Baseline Role = "baseline"
	// Training has truth: a person standing at one spot after another, or walking.
	Training Role = "training"
	// Run is what gets tracked.
	Run Role = "run"
)

// Roles lists every role.
var Roles = []Role{Baseline, Training, Run}
