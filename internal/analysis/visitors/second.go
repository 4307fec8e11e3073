// Package visitors turns tracks into what staff ask about: how many were in,
// where they stayed and for how long, and where they went next.
//
// Tracks are sampled once a second. A second is either known, with the people
// who were there, or absent, and absent time never counts as an empty room.
// The package reads no clock, file or network.
package visitors

import (
	"math"

	"shadowfix/site"
)

const (
	// maxPeople bounds one second, far above what any method can tell apart.
	maxPeople = 1000
	// maxCoordinate is in metres. It leaves room for a national grid.
	maxCoordinate = 1e8
	maxSigma      = 25.5
	// latestTime is in seconds, and within what a calendar can show.
	latestTime = 2e11
)

// Person is someone at one second.
type Person struct {
	// ID stands for the tracker's target, whose name, perhaps a device's address, is not kept.
	ID uint32
	site.Point
	Sigma float64
}

// Second is everyone who was there at a whole second. Whoever is handed one
// may use People only during the call.
type Second struct {
	T      int64
	People []Person
}

// Sampler turns a tracker's updates into seconds. An update holds until the
// next one, unless that is so late that readings must have stopped.
type Sampler struct {
	emit    func(Second)
	longest float64 // the longest time between updates that is not a gap
	last    float64
	people  []Person
	targets map[string]target
	issued  uint32
}

type target struct {
	id   uint32
	seen float64
}

// NewSampler returns a sampler for a method that updates every interval seconds.
func NewSampler(interval float64, emit func(Second)) *Sampler {
	return &Sampler{emit: emit, longest: max(1.5*interval, 1), last: site.Unknown, targets: map[string]target{}}
}

// Add takes the next update, and emits the seconds before it.
func (s *Sampler) Add(u site.Update) {
	if !(math.Abs(u.T) < latestTime) {
		return
	}
	if u.T-s.last <= s.longest {
		for t := math.Ceil(s.last); t < u.T; t++ {
			s.emit(Second{int64(t), s.people})
		}
	}
	s.last, s.people = u.T, s.people[:0]
	for _, e := range u.People[:min(len(u.People), maxPeople)] {
		if math.Abs(e.X) < maxCoordinate && math.Abs(e.Y) < maxCoordinate {
			s.people = append(s.people, s.person(e))
		}
	}
	if len(s.targets) > 2*len(s.people)+64 {
		for name, t := range s.targets {
			if math.Abs(s.last-t.seen) > longestOutage {
				delete(s.targets, name)
			}
		}
	}
}

// person rounds as a Strip does, so that stored tracks count as fresh ones do.
func (s *Sampler) person(e site.Estimate) Person {
	t, known := s.targets[e.Target]
	if !known {
		s.issued++
		t.id = s.issued
	}
	s.targets[e.Target] = target{t.id, s.last}
	p := Person{ID: t.id, Point: site.Point{X: math.Round(e.X*100) / 100, Y: math.Round(e.Y*100) / 100}}
	if e.Sigma > 0 {
		p.Sigma = math.Round(min(e.Sigma, maxSigma)*10) / 10
	}
	return p
}
