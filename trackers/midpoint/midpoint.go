// Package midpoint is the geometric midpoint method for sparse networks, and
// the geometric filter (Talampas and Low) that its paper compares it with. Both
// work from the links whose RSSI is restless, and need no baseline.
package midpoint

import (
	"cmp"
	"context"
	"maps"
	"math"

	"shadowfix/site"
	"shadowfix/trackers"
)

func params(threshold, nearest float64, more ...trackers.Param) []trackers.Param {
	return append([]trackers.Param{
		trackers.Interval(0.1),
		{Name: "window", Help: "samples over which a link's variance is taken", Kind: trackers.Whole, Min: 2, Max: 200, Default: 16},
		{Name: "detrend", Help: "take each channel's running mean out of its samples; off, only the steps between channels", Kind: trackers.Switch, Default: 1},
		{Name: "threshold", Help: "scaled variance above which a link triggers", Min: 0.01, Max: 1, Default: threshold},
		{Name: "floor", Help: "least range by which variance is scaled, so that noise triggers nothing; 0 is no floor of any kind", Unit: "dB²", Min: 0, Max: 1000, Default: 10},
		{Name: "noise_floor", Help: "least range, in multiples of a link's least variance", Min: 0, Max: 100, Default: 12},
		{Name: "strays", Help: "share of the links that may trigger with nobody there", Min: 0, Max: 0.5, Default: 0.05},
		{Name: "nearest", Help: "least distance in the weight 1/d; a small one makes the estimate stick", Unit: "m", Min: 0.001, Max: 10, Default: nearest},
		{Name: "hold", Help: "how long the person stays after the last link triggered", Unit: "s", Min: 0, Max: 600, Default: 5},
		{Name: "forget", Help: "time after which the last estimate is no guide to the next; 0 is never", Unit: "s", Min: 0, Max: 600, Default: 5},
	}, more...)
}

// paper is the published method. Its window is c + 1 samples, for c = 16. Both
// methods get the same values, so that only their geometry is compared.
func paper(summary string, more trackers.Values) []trackers.Preset {
	values := trackers.Values{"window": 17, "detrend": 0, "threshold": 0.4, "noise_floor": 0, "strays": 0, "nearest": 0.05, "hold": 600, "forget": 0}
	maps.Copy(values, more)
	return []trackers.Preset{{Name: "paper", Summary: summary, Values: values}}
}

// Method is midpoint.
var Method = trackers.Method{
	Name: "midpoint", Summary: "midpoints of the restless links' segments; for sparse networks and a person who moves",
	Rank: 20, Params: params(0.3, 1), Presets: paper("midpoint as it was published", nil),
	New: func(_ context.Context, s trackers.Setup) (trackers.Tracker, error) {
		return newTracker(s, &midpoints{}), nil
	},
}

// Filter is geofilter. As the yardstick it keeps the published threshold and weights.
var Filter = trackers.Method{
	Name: "geofilter", Summary: "crossings of the restless links; the yardstick for midpoint",
	Rank: 10,
	Params: params(0.4, 0.05,
		trackers.Param{Name: "radius", Help: "links and crossings further than this from the last estimate are ignored", Unit: "m", Min: 0.1, Max: 50, Default: 2},
		trackers.Param{Name: "shadowing", Help: "weigh a crossing by its links' fall in RSSI, not by their variance", Kind: trackers.Switch, Default: 0}),
	Presets: paper("geofilter as the midpoint paper describes it", trackers.Values{"shadowing": 1}),
	New: func(_ context.Context, s trackers.Setup) (trackers.Tracker, error) {
		return newTracker(s, &crossings{radius: s.Params.Real("radius"), byShadowing: s.Params.On("shadowing")}), nil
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

// leastSigma is what a sparse network leaves unknown even when its links agree, in metres.
const leastSigma = 0.7

type tracker struct {
	links          *trackers.Links
	detector       detector
	locator        locator
	floor          site.Rect
	hold, nearest  float64
	forget, strays float64

	triggered  []trigger
	candidates []candidate
	// lastSign is when enough links last triggered, and located when they last gave a place.
	lastSign, located float64
	result            [1]site.Estimate
}

func newTracker(s trackers.Setup, l locator) *tracker {
	p := s.Params
	t := &tracker{
		links: trackers.NewLinks(s.Layout), locator: l, floor: s.Layout.Floor(), lastSign: site.Unknown, located: site.Unknown,
		hold: p.Real("hold"), nearest: p.Real("nearest"), forget: cmp.Or(p.Real("forget"), math.Inf(1)), strays: p.Real("strays"),
		detector: detector{window: p.Whole("window"), threshold: p.Real("threshold"), floor: p.Real("floor"), keepTrend: !p.On("detrend")},
	}
	if t.detector.floor > 0 {
		t.detector.noiseFloor = p.Real("noise_floor")
	}
	return t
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
	strays := int(t.strays*float64(len(t.links.Links)) + 1e-9)
	if site.Known(t.located) { // a person who has been found is kept on less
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
	if now-t.located <= t.forget {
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
