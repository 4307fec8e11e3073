// Package replay plays recorded readings as a reader would send them, with
// their own times.
package replay

import (
	"context"
	"errors"
	"math"
	"net/url"
	"os"
	"sync"
	"time"

	"shadowfix/readers"
	"shadowfix/readers/logfile"
	"shadowfix/site"
)

// Scheme is replay:FILE.
var Scheme = readers.Scheme{
	Name: "replay", Title: "File of readings, played back", Example: "replay:walk.csv?speed=2",
	Options: []readers.Option{readers.SpeedOption},
	Open:    open,
}

const (
	// slice is how much of the clock's time one batch may cover.
	slice = 20 * time.Millisecond
	// longestPause is how long, in the recording's seconds, a silence is sat through.
	longestPause = 10.0
)

// Source plays a stream.
type Source struct {
	readings site.Stream
	truth    *site.Truth
	speed    float64
	// simulated says that the file was marked as the simulator's.
	simulated bool

	mu    sync.Mutex
	clock site.Clock
}

// New returns a source that runs speed times as fast as the clock; an infinite
// speed is as fast as the sink takes it. Truth may be nil.
func New(readings site.Stream, truth *site.Truth, clock site.Clock, speed float64) *Source {
	return &Source{readings: readings, truth: truth, clock: clock, speed: speed}
}

func open(u *url.URL) (readers.Source, error) {
	speed, err := readers.Speed(u)
	if err != nil {
		return nil, err
	}
	path := readers.Path(u)
	info, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	// A pipe can be read only once.
	s := &Source{speed: speed, simulated: info.Mode().IsRegular() && logfile.Look(path, logfile.Options{}).Simulated}
	s.readings = func(each func([]site.Reading) error) error {
		summary, err := logfile.Readings(path, logfile.Options{}, each)
		s.mu.Lock()
		defer s.mu.Unlock()
		s.clock = summary.Clock
		return err
	}
	return s, nil
}

// Origin implements readers.Source.
func (s *Source) Origin() site.Origin {
	if s.simulated {
		return site.Simulated
	}
	return site.Replay
}

// TruthAt implements readers.TruthSource.
func (s *Source) TruthAt(t float64) []site.TruthRow { return s.truth.Present(nil, t) }

// Clock says how the recording spells its times. A file's is known once it has been played.
func (s *Source) Clock() site.Clock {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.clock
}

// Run implements readers.Source.
func (s *Source) Run(ctx context.Context, sink readers.Sink) error {
	sink.Health(readers.Health{State: readers.Connected, Detail: "playing"})
	p := pace{speed: s.speed, due: time.Now(), latest: site.Unknown}
	err := s.readings(func(batch []site.Reading) error {
		for len(batch) > 0 {
			n := p.next(batch)
			if !readers.Sleep(ctx, time.Until(p.due)) {
				return ctx.Err()
			}
			sink.Readings(batch[:n])
			batch = batch[n:]
		}
		return nil
	})
	if errors.Is(err, ctx.Err()) {
		return nil
	}
	return err
}

// pace turns the recording's times into the clock's.
type pace struct {
	speed, latest float64
	due           time.Time
}

// next returns how many readings go out together, and moves due to their time.
func (p *pace) next(batch []site.Reading) int {
	// After the sink held us up, go on from here in place of racing to catch up.
	if now := time.Now(); now.Sub(p.due) > time.Second {
		p.due = now
	}
	var covered time.Duration
	for i, r := range batch {
		step := r.T - p.latest
		if math.IsNaN(step) || step < -longestPause {
			p.latest = r.T
		}
		if !(step > 0) {
			continue
		}
		wait := time.Duration(min(step, longestPause) / p.speed * float64(time.Second))
		if i > 0 {
			if covered += wait; covered > slice {
				return i
			}
		}
		p.latest, p.due = r.T, p.due.Add(wait)
	}
	return len(batch)
}
