package sim

import (
	"context"
	"fmt"
	"math"
	"net/url"
	"strconv"
	"sync"
	"time"

	"shadowfix/readers"
	"shadowfix/site"
)

// Scheme is sim:SCENE.
var Scheme = readers.Scheme{
	Name: "sim", Title: "Simulated room", Example: "sim:gallery",
	Options: []readers.Option{
		readers.SpeedOption,
		{Name: "people", Help: "this many people wander, in place of the scene's own; 0 is the empty room"},
		{Name: "seed", Help: "decides the noise and where wanderers go", Default: "1"},
	},
	Open: func(u *url.URL) (readers.Source, error) {
		scene, err := Load(readers.Path(u))
		if err != nil {
			return nil, err
		}
		return Open(scene, u)
	},
}

// Open returns the source for a scene with the options of a sim: URL.
func Open(scene Scene, u *url.URL) (*Source, error) {
	speed, err := readers.Speed(u)
	if err != nil {
		return nil, err
	}
	query, seed := u.Query(), uint64(1)
	if text := query.Get("seed"); text != "" {
		if seed, err = strconv.ParseUint(text, 10, 64); err != nil {
			return nil, fmt.Errorf("seed must be a whole number, not %q", text)
		}
	}
	if text := query.Get("people"); text != "" {
		n, err := strconv.Atoi(text)
		if err != nil || n < 0 || n > MaxPeople {
			return nil, fmt.Errorf("people must be a whole number from 0 to %d, not %q", MaxPeople, text)
		}
		scene = scene.WithWanderers(n)
	}
	return NewSource(scene, speed, seed), scene.Validate()
}

// WithWanderers returns the scene with n people who wander. The first of them
// carry the devices of the scene's own people.
func (s Scene) WithWanderers(n int) Scene {
	people := make([]Person, n)
	for i := range min(n, len(s.People)) {
		people[i].Device, people[i].Speed = s.People[i].Device, s.People[i].Speed
	}
	return s.WithPeople(people...)
}

// Source plays a scene for ever, stamped from the moment that it starts.
type Source struct {
	take  Take
	speed float64

	mu         sync.Mutex
	start, now float64 // now is in the scene's time
	// occupancies are who was in the room from which time, the latest last.
	occupancies []occupancy
	// directed gives the people of the last direction, and is nil while the scene has its own.
	directed func() []*walker
}

type occupancy struct {
	from    float64
	walkers []*walker
}

// NewSource returns a source that runs speed times as fast as the clock; an
// infinite speed is as fast as the sink takes it.
func NewSource(scene Scene, speed float64, seed uint64) *Source {
	take := scene.Take(math.Inf(1), seed)
	return &Source{take: take, speed: speed, occupancies: []occupancy{{0, take.walkers}}}
}

// Origin implements readers.Source.
func (s *Source) Origin() site.Origin { return site.Simulated }

// Run implements readers.Source.
func (s *Source) Run(ctx context.Context, sink readers.Sink) error {
	began := time.Now()
	s.mu.Lock()
	// The scene starts over, and the last direction still holds.
	s.start, s.now, s.occupancies = site.Seconds(began), 0, []occupancy{{}}
	s.occupancies[0].walkers = s.people()
	s.mu.Unlock()
	sink.Health(readers.Health{State: readers.Connected, Detail: "simulator"})
	r, step := s.take.generator(), min(0.025*max(s.speed, 1), 0.1)
	var batch []site.Reading
	for t := step; readers.Sleep(ctx, time.Until(began.Add(time.Duration(t/s.speed*float64(time.Second))))); t += step {
		s.mu.Lock()
		s.now = t
		walkers := s.occupancies[len(s.occupancies)-1].walkers
		s.mu.Unlock()
		batch = r.until(batch[:0], t, walkers)
		for i := range batch {
			batch[i].T += s.start
		}
		if len(batch) > 0 {
			sink.Readings(batch)
		}
	}
	return nil
}

// TruthAt implements readers.TruthSource.
func (s *Source) TruthAt(t float64) []site.TruthRow {
	s.mu.Lock()
	defer s.mu.Unlock()
	i := len(s.occupancies) - 1
	for i > 0 && s.occupancies[i].from > t-s.start {
		i--
	}
	rows := truthAt(nil, s.occupancies[i].walkers, t-s.start)
	for i := range rows {
		rows[i].T = t
	}
	return rows
}

// Clear implements readers.Steerable.
func (s *Source) Clear() { s.direct(func() []*walker { return nil }) }

// Resume implements readers.Steerable.
func (s *Source) Resume() { s.direct(nil) }

// Emptied reports whether the last direction has left nobody in the room.
func (s *Source) Emptied() bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.directed != nil && len(s.occupancies[len(s.occupancies)-1].walkers) == 0
}

// Walk implements readers.Steerable.
func (s *Source) Walk(p site.Point) {
	s.direct(func() []*walker {
		from := p
		if here := bodiesAt(nil, s.occupancies[len(s.occupancies)-1].walkers, s.now); len(here) > 0 {
			from = here[0].Point
		}
		person := Person{Enter: s.now, Speed: 1, Path: [][]float64{{from.X, from.Y}, {p.X, p.Y, maxDuration}}}
		if own := s.take.scene.People; len(own) > 0 {
			person.Device = own[0].Device
		}
		return newWalkers([]Person{person}, s.take.layout, s.take.seed)
	})
}

func (s *Source) direct(walkers func() []*walker) {
	const remembered = 8
	s.mu.Lock()
	defer s.mu.Unlock()
	s.directed = walkers
	s.occupancies = append(s.occupancies[max(len(s.occupancies)-remembered, 0):], occupancy{s.now, s.people()})
}

// people returns who should be in the room from now on. The caller holds s.mu.
func (s *Source) people() []*walker {
	if s.directed == nil {
		return s.take.walkers
	}
	return s.directed()
}
