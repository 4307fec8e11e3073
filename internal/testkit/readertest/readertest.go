// Package readertest runs a source in a test and waits for what it delivers.
package readertest

import (
	"context"
	"fmt"
	"math"
	"net/url"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"shadowfix/internal/testkit/expect"
	"shadowfix/readers"
	"shadowfix/site"
)

const patience = time.Minute

// Open opens a URL as the application does.
func Open(scheme readers.Scheme, text string) (readers.Source, error) {
	u, err := url.Parse(text)
	if err != nil {
		return nil, err
	}
	return scheme.Source(u)
}

// Refuses checks that each URL is refused with an error that holds its text.
func Refuses(tb testing.TB, scheme readers.Scheme, because map[string]string) {
	tb.Helper()
	for text, cause := range because {
		if _, err := Open(scheme, text); err == nil || !strings.Contains(err.Error(), cause) {
			tb.Errorf("%s gave the error %v, want one with %q", text, err, cause)
		}
	}
}

// Run is a running source, and its sink.
type Run struct {
	tb     testing.TB
	cancel context.CancelFunc
	done   chan struct{}
	err    error

	mu       sync.Mutex
	readings []site.Reading
	health   readers.Health
}

// Start runs a URL until the test ends.
func Start(tb testing.TB, scheme readers.Scheme, text string) *Run {
	tb.Helper()
	source, err := Open(scheme, text)
	if err != nil {
		tb.Fatal(err)
	}
	return StartSource(tb, source)
}

// StartSource runs a source until the test ends.
func StartSource(tb testing.TB, source readers.Source) *Run {
	ctx, cancel := context.WithCancel(context.Background())
	r := &Run{tb: tb, cancel: cancel, done: make(chan struct{})}
	go func() {
		defer close(r.done)
		r.err = source.Run(ctx, r)
	}()
	tb.Cleanup(func() { cancel(); <-r.done })
	return r
}

// Readings implements readers.Sink.
func (r *Run) Readings(batch []site.Reading) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.readings = append(r.readings, batch...)
}

// Health implements readers.Sink.
func (r *Run) Health(h readers.Health) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.health = h
}

func (r *Run) await(what string, reached func() bool) {
	r.tb.Helper()
	var count int
	var health readers.Health
	if !expect.Within(patience, func() bool {
		r.mu.Lock()
		ok := reached()
		count, health = len(r.readings), r.health
		r.mu.Unlock()
		select {
		case <-r.done:
			if !ok {
				r.tb.Fatalf("the source ended with %v before %s", r.err, what)
			}
		default:
		}
		return ok
	}) {
		r.tb.Fatalf("waited in vain for %s: %d readings, health %+v", what, count, health)
	}
}

// Take waits for the next n readings. Each must have been stamped by this machine's clock.
func (r *Run) Take(n int) (taken []site.Reading) {
	r.tb.Helper()
	r.await(fmt.Sprint(n, " readings"), func() bool {
		if len(r.readings) < n {
			return false
		}
		taken, r.readings = r.readings[:n:n], r.readings[n:]
		return true
	})
	if i := slices.IndexFunc(taken, func(x site.Reading) bool { return !(math.Abs(x.T-readers.Now()) < 2*patience.Seconds()) }); i >= 0 {
		r.tb.Errorf("%+v is not on this machine's clock", taken[i])
	}
	return taken
}

// Untaken counts the readings that have come and have not been taken.
func (r *Run) Untaken() int {
	r.mu.Lock()
	defer r.mu.Unlock()
	return len(r.readings)
}

// Expect waits for the next readings, each spelled "tx rx rssi phase MHz".
func (r *Run) Expect(want ...string) []site.Reading {
	r.tb.Helper()
	taken := r.Take(len(want))
	for i, x := range taken {
		if got := fmt.Sprintf("%s %s %v %.4g %v", x.Tx, x.Rx, x.RSSI, x.Phase, x.FreqMHz); got != want[i] {
			r.tb.Errorf("reading %d is %q, want %q", i+1, got, want[i])
		}
	}
	return taken
}

// Await waits until the source is in a state, with text in its detail or a warning.
func (r *Run) Await(state readers.State, text string) (h readers.Health) {
	r.tb.Helper()
	r.await(fmt.Sprintf("%s with %q", state, text), func() bool {
		h = r.health
		return h.State == state && strings.Contains(h.Detail+strings.Join(h.Warnings, ""), text)
	})
	return h
}

// Skipped checks the count of malformed messages so far.
func (r *Run) Skipped(want int64) {
	r.tb.Helper()
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.health.Skipped != want {
		r.tb.Errorf("%d messages were skipped, want %d: %v", r.health.Skipped, want, r.health.Warnings)
	}
}

// Stop ends the source, which must return no error.
func (r *Run) Stop() {
	r.tb.Helper()
	r.cancel()
	if <-r.done; r.err != nil {
		r.tb.Errorf("the source ended with %v", r.err)
	}
}

// Fails waits for the source to give up with an error that holds text, and returns that.
func (r *Run) Fails(text string) string {
	r.tb.Helper()
	select {
	case <-r.done:
	case <-time.After(patience):
		r.tb.Fatalf("the source did not give up with %q", text)
	}
	if r.err == nil || !strings.Contains(r.err.Error(), text) {
		r.tb.Fatalf("the source ended with %v, want an error with %q", r.err, text)
	}
	return r.err.Error()
}
