package mqtt

import (
	"slices"

	"shadowfix/site"
)

// Times are in seconds.
const (
	// prompt is the most by which a fresh event's lag may exceed its sender's usual one.
	prompt = 2.0
	// holdFor is how long a later event is held, to see what follows it.
	holdFor = 0.5
	// overtaken is by how much less the lag of what follows must be, to show it up as old.
	overtaken = 1.0
	// mostHeld bounds the messages that are held.
	mostHeld = 1 << 16
)

// origin is who sent an RFID reader's event, and its lag: our clock on arrival less its stamp.
// The lag of any other message is unknown.
type origin struct {
	sender sender
	lag    float64
}

// backlog leaves out the old events that an RFID reader sends when it reaches
// its broker again. Over MQTT its clock cannot be asked, and a lag may be only
// a wrong clock. But old events come faster than they were made, so their lag keeps falling.
type backlog struct {
	lags map[sender]*lags
	// held is in the order of arrival, which messages of other senders keep too.
	held    []heldMessage
	dropped int
}

// lags are a sender's usual one, which is 0 until another is believed, and its latest.
type lags struct{ usual, latest float64 }

type heldMessage struct {
	readings []site.Reading
	lags     *lags // nil unless it is in doubt
	lag, due float64
}

// add takes the readings of a message.
func (b *backlog) add(readings []site.Reading, from origin, now float64) {
	if len(readings) == 0 {
		return
	}
	m := heldMessage{readings: slices.Clone(readings), lag: from.lag}
	if site.Known(from.lag) {
		if b.lags == nil || len(b.lags) > maxSenders {
			b.lags = map[sender]*lags{}
		}
		l := b.lags[from.sender]
		if l == nil {
			l = &lags{}
			b.lags[from.sender] = l
		}
		if l.latest, l.usual = from.lag, min(l.usual, from.lag); from.lag > l.usual+prompt {
			m.lags, m.due = l, now+holdFor
		}
	}
	b.held = append(b.held, m)
}

// release delivers what has waited long enough and is not old. Nothing waits for a clock that was set back.
func (b *backlog) release(now float64, deliver func([]site.Reading)) {
	for ; len(b.held) > 0 && (b.held[0].due <= now || b.held[0].due > now+prompt || len(b.held) > mostHeld); b.held = b.held[1:] {
		m := b.held[0]
		if m.lags != nil && m.lag > m.lags.latest+overtaken {
			b.dropped += len(m.readings)
			continue
		}
		if m.lags != nil {
			m.lags.usual = m.lag
		}
		deliver(m.readings)
	}
}
