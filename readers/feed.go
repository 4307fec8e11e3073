package readers

import (
	"fmt"
	"maps"
	"slices"
	"sync"
	"time"

	"shadowfix/site"
)

const (
	// MaxMessage is the size, in bytes, of the largest message or line that a source takes.
	MaxMessage = 1 << 20
	// maxRate is in readings a second. The fastest RFID reader gives about 1,100.
	maxRate = 500_000
	// maxWarnings keeps a device that reports ever new faults from filling memory.
	maxWarnings = 64
)

// Feed is a source's side of a Sink: it keeps the source's health, so that one
// part can be changed at a time. It is safe for use by several goroutines.
type Feed struct {
	sink Sink

	mu       sync.Mutex
	health   Health
	warnings map[string]string
	second   time.Time
	count    int
}

// NewFeed tells sink that the source is connecting to what detail names.
func NewFeed(sink Sink, detail string) *Feed {
	f := &Feed{sink: sink, warnings: map[string]string{}}
	f.change(func() { f.health = Health{State: Connecting, Detail: detail} })
	return f
}

func (f *Feed) change(edit func()) {
	f.mu.Lock()
	defer f.mu.Unlock()
	edit()
	h := f.health
	for _, about := range slices.Sorted(maps.Keys(f.warnings)) {
		h.Warnings = append(h.Warnings, f.warnings[about])
	}
	f.sink.Health(h)
}

// Connected names the device, and drops the warnings of the connection before.
func (f *Feed) Connected(detail string) {
	f.change(func() {
		f.health.State, f.health.Detail = Connected, detail
		clear(f.warnings)
	})
}

// Lost says why there is no connection. It suits Reconnect.
func (f *Feed) Lost(cause error) {
	f.change(func() {
		if f.health.Detail = cause.Error(); f.health.State != Connecting {
			f.health.State = Reconnecting
		}
	})
}

// Warn sets the warning about one subject. Empty text withdraws it.
func (f *Feed) Warn(about, text string) {
	f.change(func() {
		if delete(f.warnings, about); text != "" && len(f.warnings) < maxWarnings {
			f.warnings[about] = text
		}
	})
}

// Skip counts a malformed message.
func (f *Feed) Skip(cause error) {
	f.change(func() {
		f.health.Skipped++
		f.warnings["skipped"] = fmt.Sprintf("The last message skipped: %.300s.", cause.Error())
	})
}

// Deliver passes on the readings of one message, unless they come faster than the limit.
func (f *Feed) Deliver(batch []site.Reading) {
	if len(batch) == 0 {
		return
	}
	f.mu.Lock()
	if time.Since(f.second) >= time.Second {
		f.second, f.count = time.Now(), 0
	}
	f.count += len(batch)
	over := f.count > maxRate
	f.mu.Unlock()
	if over {
		f.Skip(fmt.Errorf("it came past the limit of %d readings a second", maxRate))
		return
	}
	f.sink.Readings(batch)
}

// Now returns the time with which live readings are stamped.
func Now() float64 { return site.Seconds(time.Now()) }
