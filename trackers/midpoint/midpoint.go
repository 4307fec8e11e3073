// Package midpoint is the geometric midpoint method for sparse networks, and
// the geometric filter (Talampas and Low) that its paper compares it with. Both
// work from the links whose RSSI is restless, and need no baseline.
package midpoint

import (
	"context"
	"math"

	"shadowfix/site"
	"shadowfix/trackers"
)

func params(threshold, nearest float64, more ...trackers.Param) []trackers.Param {
	return append([]trackers.Param{
		trackers.Interval(0.1),
		{Name: "window", Help: "samples over which a link's variance is taken", Kind: trackers.Whole, Min: 2, Max: 200, Default: 16},
		{Name: "threshold", Help: "scaled variance above which a link triggers", Min: 0.01, Max: 1, Default: threshold},
		{Name: "floor", Help: "least range by which variance is scaled, so that noise triggers nothing", Unit: "dB²", Min: 0, Max: 1000, Default: 10},
		{Name: "nearest", Help: "least distance in the weight 1/d; a small one makes the estimate stick", Unit: "m", Min: 0.001, Max: 10, Default: nearest},
		{Name: "hold", Help: "how long the person stays after the last link triggered", Unit: "s", Min: 0, Max: 600, Default: 5},
	}, more...)
}

// Method is midpoint.
var Method = trackers.Method{
	Name: "midpoint", Summary: "midpoints of the restless links' segments; for sparse networks and a person who moves",
	Rank: 20, Params: params(0.3, 1),
	New: func(_ context.Context, s trackers.Setup) (trackers.Tracker, error) {
		return newTracker(s, &midpoints{}), nil
	},
}

// Filter is geofilter. As the yardstick it keeps the published threshold and weights.
var Filter = trackers.Method{
	Name: "geofilter", Summary: "crossings of the restless links; the yardstick for midpoint",
	Rank: 10,
	Params: params(0.4, 0.05,
		trackers.Param{Name: "radius", Help: "links and crossings further than this from the last estimate are ignored", Unit: "m", Min: 0.1, Max: 50, Default: 2}),
	New: func(_ context.Context, s trackers.Setup) (trackers.Tracker, error) {
		return newTracker(s, &crossings{radius: s.Params.Real("radius")}), nil
	},
}

// locator turns triggered links into candidate places.
type locator interface {
	// candidates appends the places, weighed by all but distance. Last is unknown at first.
	candidates(dst []candidate, links []trackers.LinkInfo, triggered []trigger, last site.Point) []candidate
}

type candidate struct {
	site.Point
	weight float64
}

const (
	// Of every linksPerStray links, one may trigger with nobody there. A person
	// who has been found is kept on a third of that.
	linksPerStray = 20
	// lostAfter is the time, in seconds, after which the last estimate is no guide to the next.
	lostAfter = 5.0
	// leastSigma is what a sparse network leaves unknown even when its links agree, in metres.
	leastSigma = 0.7
)

type tracker struct {
	links         *trackers.Links
	detector      detector
	locator       locator
	floor         site.Rect
	hold, nearest float64

	triggered  []trigger
	candidates []candidate
	// lastSign is when enough links last triggered, and located when they last gave a place.
	lastSign, located float64
	result            [1]site.Estimate
}

func newTracker(s trackers.Setup, l locator) *tracker {
	return &tracker{
		links: trackers.NewLinks(s.Layout), locator: l, floor: s.Layout.Floor(), hold: s.Params.Real("hold"), nearest: s.Params.Real("nearest"), lastSign: site.Unknown, located: site.Unknown,
		detector: detector{window: s.Params.Whole("window"), threshold: s.Params.Real("threshold"), floor: s.Params.Real("floor")},
	}
}

func (t *tracker) Observe(r site.Reading) {
	if !site.Known(r.RSSI) {
		return
	}
	if link, channel, ok := t.links.Add(r); ok {
		t.detector.observe(link, channel, r.T, r.RSSI)
	}
}

func (t *tracker) Update(now float64) []site.Estimate {
	t.triggered = t.detector.triggered(t.triggered[:0], now)
	strays := len(t.links.Links) / linksPerStray
	if site.Known(t.located) {
		strays /= 3
	}
	if len(t.triggered) > strays {
		t.lastSign = now
		t.locate(now)
	}
	if !(now-t.lastSign <= t.hold) {
		t.located = site.Unknown
	}
	if !site.Known(t.located) {
		return nil
	}
	return t.result[:]
}

// locate moves the estimate, if the triggered links offer a place.
func (t *tracker) locate(now float64) {
	last := site.Point{X: site.Unknown, Y: site.Unknown}
	if now-t.located <= lostAfter {
		last = t.result[0].Point
	}
	if t.candidates = t.locator.candidates(t.candidates[:0], t.links.Links, t.triggered, last); len(t.candidates) > 0 {
		t.located, t.result[0] = now, t.estimate(last)
	}
}

// estimate is equations 20 to 22: the mean of the candidates, weighed by 1/d from the last estimate.
func (t *tracker) estimate(last site.Point) site.Estimate {
	var sum site.Point
	var weights, squares float64
	for _, c := range t.candidates {
		if last.Known() {
			c.weight /= max(c.Dist(last), t.nearest)
		}
		offset := c.Sub(t.candidates[0].Point)
		sum, squares, weights = sum.Add(offset.Scale(c.weight)), squares+c.weight*offset.Dot(offset), weights+c.weight
	}
	mean := sum.Scale(1 / weights)
	spread := max(squares/weights-mean.Dot(mean), 0)
	return site.Estimate{Target: "1", Point: t.floor.Clamp(t.candidates[0].Add(mean)), Sigma: math.Sqrt(leastSigma*leastSigma + spread)}
}

func (t *tracker) Shadows(dst []site.Shadow) []site.Shadow {
	first := len(dst)
	for _, link := range t.links.Links {
		dst = append(dst, site.Shadow{Segment: link.Segment})
	}
	for _, trigger := range t.triggered {
		dst[first+trigger.link].Depth = trigger.level
	}
	return dst
}
