package serial

import (
	"bytes"
	"fmt"

	"shadowfix/readers"
	"shadowfix/readers/logfile"
	"shadowfix/site"
)

const (
	// garbled is how many lines in a row must fail before the speed is suspected.
	// An ESP32 prints fewer as it starts.
	garbled = 100
	// describeEvery is the seconds between looks at how a kit stands.
	describeEvery = 1.0
)

// listener takes the lines of a port for as long as it is open.
type listener struct {
	*source
	decoder *logfile.Lines
	feed    *readers.Feed

	clock              readers.DeviceClock
	batch              []site.Reading
	failures, restarts int
	// described is when a kit's health was last looked at, and detail and warning what was said of it.
	described       float64
	detail, warning string
}

func (l *listener) take(line []byte) error {
	if len(line) == 0 {
		return nil
	}
	var err error
	switch now := l.now(); {
	case bytes.HasPrefix(line, []byte(faultPrefix)):
		l.detail = ""
		l.feed.Warn("program", fmt.Sprintf("The board's program failed with %.200q, and restarts.", line[len(faultPrefix):]))
	case bytes.HasPrefix(line, []byte("MicroPython v")):
		l.detail = ""
		l.feed.Warn("program", "The board has MicroPython, but is not running the kit's program. Copy main.py to it, and reset it.")
	case bytes.HasPrefix(line, []byte(kitPrefix)):
		err = l.takeReport(line[len(kitPrefix):], now)
	default:
		if l.batch, err = l.decoder.Decode(l.batch[:0], line); err == nil && len(l.batch) > 0 {
			if restarts := l.decoder.Restarts(); restarts != l.restarts {
				l.restarts, l.clock = restarts, readers.DeviceClock{}
			}
			l.clock.Restamp(l.batch, now)
			l.deliver(l.batch)
		}
	}
	if err != nil {
		if l.failures++; l.failures == garbled {
			l.feed.Warn("baud", fmt.Sprintf("No line can be read. Does the device send at %d baud?", l.baud))
		}
		l.feed.Skip(err)
	}
	return nil
}

func (l *listener) deliver(batch []site.Reading) {
	if l.failures >= garbled {
		l.feed.Warn("baud", "")
	}
	l.failures = 0
	l.feed.Deliver(batch)
}

func (l *listener) takeReport(text []byte, now float64) error {
	r, err := parseReport(text)
	if err != nil {
		return err
	}
	l.kit.note(r, now)
	if l.described == 0 {
		l.described = now
	}
	// The first look waits, since a board that has just started hears nobody yet.
	if since := now - l.described; since >= describeEvery || since < 0 {
		l.described = now
		if detail, warning := l.kit.condition(now); detail != l.detail || warning != l.warning {
			l.detail, l.warning = detail, warning
			l.feed.Connected(detail + ", on " + l.device)
			l.feed.Warn("kit", warning)
		}
	}
	// The clock is set by when the report was sent, which is later than its readings.
	l.batch = append(append(l.batch[:0], site.Reading{T: r.sent}), r.heard...)
	l.clock.Restamp(l.batch, now)
	l.deliver(l.batch[1:])
	return nil
}
