package phase

import (
	"context"
	"math"
	"strconv"

	"shadowfix/site"
	"shadowfix/trackers"
)

const (
	// lostRatio is how many times better than every particle some cell must
	// match, for lostAfter seconds, before the particles are drawn anew.
	lostRatio = 2.0
	lostAfter = 0.4
	// settleFor is how long, in seconds, the room must show no body before it is taken as empty.
	settleFor = 2.0
)

// evidence is how plainly the links show a body.
type evidence int

const (
	none evidence = iota
	// faint is the shadow of one tag, which could as well be a fault of the
	// tag's. It keeps a person, but starts none.
	faint
	plain
)

type tracker struct {
	layout   site.Layout
	detector *detector
	grid     *cylinders
	filter   *filter

	interval, linger, smoothing float64
	// byStrength is false if blocked links cannot be told by their RSSI.
	byStrength bool
	coast      bool

	// people holds the person being followed, if any, and visits counts them.
	people []site.Estimate
	visits int
	// now is the time of the last update. unseen and lostFor are the seconds for
	// which there has been no shadow, and a better match than the particles'.
	now, unseen, lostFor float64
	// began is the time of the first update after the last break in the readings.
	began float64
	image []float64
}

func newTracker(ctx context.Context, setup trackers.Setup) (trackers.Tracker, error) {
	b, err := learn(ctx, setup)
	if err != nil {
		return nil, err
	}
	grid, err := newCylinders(ctx, b, setup)
	if err != nil {
		return nil, err
	}
	p := setup.Params
	t := &tracker{
		layout: setup.Layout, detector: newDetector(b, p), grid: grid, filter: newFilter(grid, setup),
		interval: p.Real("interval"), linger: p.Real("linger"), smoothing: p.Real("smoothing"), coast: p.On("coast"), now: math.Inf(-1),
	}
	for _, u := range b.stats.Links {
		t.byStrength = t.byStrength || u.RSSI.N > 0 && p.Real("fade") > 0
	}
	return t, nil
}

// Observe implements trackers.Tracker.
func (t *tracker) Observe(r site.Reading) {
	t.detector.observe(r, len(t.people) == 0 && t.unseen >= settleFor)
}

// Update implements trackers.Tracker.
func (t *tracker) Update(now float64) []site.Estimate {
	// After a break in the readings, the person could be anywhere or anyone.
	if now-t.now > 1.5*t.interval {
		t.people, t.began = t.people[:0], now
	}
	t.now = now
	t.detector.measure(now)
	seen, best := t.look()
	switch {
	case len(t.people) > 0:
		t.follow(seen, best)
	case seen == plain:
		t.visits++
		t.people, t.lostFor = append(t.people, site.Estimate{Target: strconv.Itoa(t.visits)}), 0
		t.filter.scatter(&t.detector.states)
		t.people[0].Point, t.people[0].Sigma = t.filter.estimate()
	}
	return t.people
}

// look searches the floor for a body, and keeps the time for which there has been none.
func (t *tracker) look() (seen evidence, similarity float64) {
	m := &t.detector.states
	if m.blocked.common(m.known) > 0 {
		var cell int
		cell, similarity = t.grid.best(m)
		seen = t.evidenceAt(cell)
	}
	if seen != plain {
		t.detector.addUnexplained(t.interval)
	}
	if t.unseen += t.interval; seen != none {
		t.unseen = 0
	}
	return seen, similarity
}

// evidenceAt judges a body in a cell. Where RSSI is used, it must block most of
// the links that it should, and only the tags that it weakens count: a knocked
// tag or a warming reader moves phase alone.
func (t *tracker) evidenceAt(cell int) evidence {
	m, expected := &t.detector.states, t.grid.expected(cell)
	shadowed := m.blocked
	if (t.byStrength || !t.detector.adapt) && 2*expected.common(m.blocked) < expected.common(m.known) {
		return none
	}
	if t.byStrength {
		shadowed = m.weakened
	} else if !t.detector.adapt {
		// With one threshold for all, a few links miss their reads by chance in every window.
		shadowed = m.shifted
	}
	seen, firstTag := none, 0
	for i := range t.detector.watched {
		if !expected.has(i) || !shadowed.has(i) {
			continue
		}
		if tag := t.detector.Links.Links[i].Tx; seen == none {
			seen, firstTag = faint, tag
		} else if tag != firstTag {
			return plain
		}
	}
	return seen
}

// follow takes the filter through one step.
func (t *tracker) follow(seen evidence, best float64) {
	if t.unseen > t.linger {
		t.people = t.people[:0]
		return
	}
	m := &t.detector.states
	t.filter.predict(t.interval)
	if seen == none && t.coast {
		t.filter.coast(t.interval)
	} else if t.lostFor += t.interval; best < lostRatio*t.filter.weigh(m) || seen != plain {
		t.lostFor = 0
	}
	if t.lostFor >= lostAfter && seen == plain {
		t.filter.scatter(m)
		t.lostFor = 0
	}
	t.people[0].Point, t.people[0].Sigma = t.filter.estimate()
	t.filter.resample()
}

// Smooth implements trackers.Smoother.
func (t *tracker) Smooth(track []site.Update) []site.Update {
	track = trackers.SmoothPaths(track, t.smoothing, 2)
	for _, u := range track {
		for i, e := range u.People {
			u.People[i].Point = t.grid.Area.Clamp(e.Point)
		}
	}
	return track
}

// Image implements trackers.Imager, with the paper's figure 6 on a bounded scale.
func (t *tracker) Image() site.Field {
	if t.image == nil {
		t.image = make([]float64, t.grid.Len())
	}
	for cell := range t.image {
		hits, misses := t.detector.compare(t.grid.expected(cell))
		t.image[cell] = 100 * float64(hits) / float64(hits+misses+1)
	}
	return site.Field{Grid: t.grid.Grid, Values: t.image, Name: "Match with the blocked links", Unit: "%", High: 100}
}

// Shadows implements trackers.Shadower.
func (t *tracker) Shadows(dst []site.Shadow) []site.Shadow {
	for i := range t.detector.watched {
		l := &t.detector.watched[i]
		if s := l.trusted(l.state); s != unknown {
			shadow := site.Shadow{Segment: t.detector.Links.Links[i].Segment}
			if s > clean {
				shadow.Depth = 1
			}
			dst = append(dst, shadow)
		}
	}
	return dst
}
