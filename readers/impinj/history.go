package impinj

import (
	"context"
	"fmt"
	"time"

	"shadowfix/readers/logfile"
	"shadowfix/site"
)

const (
	// longestLag is how old, in seconds, a read may be on arrival.
	longestLag = 5.0
	// askEvery is how often the reader's clock is read while its events seem old.
	askEvery = time.Second
	// historyNews is how long the user is told of old reads after the last.
	historyNews = time.Minute
)

// history tells the reads that a reader has kept from earlier from those made now, by the reader's own clock.
type history struct {
	// start is the reader's time when the connection was made, or unknown.
	start float64
	// time is what its clock said at asked.
	time  float64
	asked time.Time

	dropped, told int
	last          time.Time
}

func newHistory(s status) history {
	return history{start: s.seconds(), time: s.seconds(), asked: time.Now()}
}

func (s status) seconds() float64 {
	if t, ok := logfile.ParseTime(s.Time); ok {
		return t
	}
	return site.Unknown
}

func (h *history) holds(t float64) bool {
	return t < h.start || t < h.time+time.Since(h.asked).Seconds()-longestLag
}

// old reports whether a read with that stamp is history.
func (c *connection) old(ctx context.Context, t float64) bool {
	h := &c.history
	if h.holds(t) && time.Since(h.asked) > askEvery {
		// The reader's clock may have been set back.
		if state, err := get[status](ctx, c, "status"); err == nil && site.Known(state.seconds()) {
			h.start, h.time = min(h.start, state.seconds()), state.seconds()
		} else {
			h.time += time.Since(h.asked).Seconds()
		}
		h.asked = time.Now()
	}
	if !h.holds(t) {
		return false
	}
	h.dropped, h.last = h.dropped+1, time.Now()
	return true
}

// news returns the warning about old reads, if it has changed.
func (h *history) news() (text string, changed bool) {
	if h.dropped > 0 && time.Since(h.last) > historyNews {
		h.dropped = 0
	}
	if changed, h.told = h.dropped != h.told, h.dropped; changed && h.dropped > 0 {
		text = fmt.Sprintf("Old reads that the reader had kept, and that were left out: %d.", h.dropped)
	}
	return text, changed
}
