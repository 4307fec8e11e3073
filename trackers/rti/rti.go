// Package rti is radio tomographic imaging (Wilson and Patwari, 2010 and 2011):
// rti images how far links are from the empty room, and vrti how much they
// vary. A Kalman filter follows the image's peak.
package rti

import (
	"context"
	"errors"
	"slices"

	"shadowfix/site"
	"shadowfix/trackers"
)

var imageParams = []trackers.Param{
	trackers.Interval(0.25),
	{Name: "pixel", Help: "side of a pixel", Unit: "m", Min: 0.03, Max: 2, Default: 0.15},
	{Name: "ellipse", Help: "excess path within which a body shadows a link", Unit: "m", Min: 0.01, Max: 2, Default: 0.15},
	{Name: "correlation", Help: "distance over which pixels are alike", Unit: "m", Min: 0.05, Max: 10, Default: 1},
	{Name: "regularisation", Help: "noise of a link against its signal; more gives a smoother image", Min: 0.001, Max: 100, Default: 1.5},
	{Name: "acceleration", Help: "how abruptly the person changes pace", Unit: "m/s²", Min: 0.01, Max: 20, Default: 0.8},
	{Name: "confirm", Help: "how long signs must last to be a person", Unit: "s", Min: 0, Max: 30, Default: 0.8},
	{Name: "hold", Help: "how long the person stays after the last sign of them", Unit: "s", Min: 0.5, Max: 600, Default: 3},
}

// Attenuation is the method rti.
var Attenuation = trackers.Method{
	Name: "rti", Summary: "radio tomography of each link's change from the empty room",
	Needs: trackers.Needs{Baseline: true}, Rank: 50,
	Params: append(slices.Clone(imageParams),
		trackers.Param{Name: "window", Help: "time over which a link's change is averaged", Unit: "s", Min: 0.01, Max: 30, Default: 0.5},
		trackers.Param{Name: "threshold", Help: "change beyond its noise that the strongest links must show for someone to be there", Unit: "dB", Min: 0, Max: 30, Default: 1},
	),
	New: func(ctx context.Context, s trackers.Setup) (trackers.Tracker, error) {
		if s.Baseline == nil {
			return nil, errors.New("rti needs a baseline: record the empty room")
		}
		t := newTracker(s)
		change, err := learnChange(ctx, s.Baseline, t.pairs, s.Params.Real("window"))
		if err != nil {
			return nil, err
		}
		// Where most links are seldom read, a sign must outlast any one reading.
		if t.measure = change; change.sluggish() {
			t.confirm = max(t.confirm, forgetAfter+1)
		}
		return t, nil
	},
}

// Variance is the method vrti.
var Variance = trackers.Method{
	Name: "vrti", Summary: "radio tomography of each link's variance; needs no baseline, and sees only a person who moves",
	Rank: 30,
	Params: append(slices.Clone(imageParams),
		trackers.Param{Name: "window", Help: "time over which a link's variance is taken", Unit: "s", Min: 0.05, Max: 30, Default: 1},
		trackers.Param{Name: "threshold", Help: "deviation beyond the usual that the strongest links must show for someone to be there", Unit: "dB", Min: 0, Max: 30, Default: 1},
	),
	New: func(_ context.Context, s trackers.Setup) (trackers.Tracker, error) {
		t := newTracker(s)
		t.measure = &variation{window: s.Params.Real("window"), last: site.Unknown}
		return t, nil
	},
}

// measure turns RSSI into one value for each pair of nodes.
type measure interface {
	observe(pair, channel int, t, rssi float64)
	// values sets each pair's value at t, in dB, and the part of it that noise cannot explain.
	values(t float64, value, excess []float64)
}

// fullShadow is the value, in dB, at which a link is drawn as fully shadowed.
const fullShadow = 6.0

type tracker struct {
	params  trackers.Values
	floor   site.Rect
	pairs   *pairs
	measure measure
	imager  *imager
	filter  kalman
	confirm float64

	value, excess, sorted []float64
	// rebuildAt is when pairs that are newly heard may next join the image.
	rebuildAt, rebuildWait float64
	// lastSign is when the person last showed, and lastQuiet when nobody did.
	lastSign, lastQuiet float64
	result              [1]site.Estimate
}

func newTracker(s trackers.Setup) *tracker {
	return &tracker{
		params: s.Params, floor: s.Layout.Floor(), pairs: newPairs(s.Layout),
		imager: newImager(s.Layout.Floor(), s.Params), filter: kalman{acceleration: s.Params.Real("acceleration")},
		confirm: s.Params.Real("confirm"), rebuildAt: site.Unknown, rebuildWait: 0.2, lastSign: site.Unknown, lastQuiet: site.Unknown,
	}
}

func (t *tracker) Observe(r site.Reading) {
	if pair, channel, ok := t.pairs.add(r); ok {
		t.measure.observe(pair, channel, r.T, r.RSSI)
	}
}

func (t *tracker) Update(now float64) []site.Estimate {
	segments := t.pairs.segments
	if len(segments) > len(t.imager.weights) && !(now < t.rebuildAt) {
		t.imager.build(segments)
		t.rebuildAt, t.rebuildWait = now+t.rebuildWait, min(2*t.rebuildWait, 60)
	}
	for len(t.value) < len(segments) {
		t.value, t.excess = append(t.value, 0), append(t.excess, 0)
	}
	t.measure.values(now, t.value, t.excess)
	t.imager.solve(t.value)
	threshold, there := t.params.Real("threshold"), now-t.lastSign <= t.params.Real("hold")
	if !there {
		t.filter.forget()
	} else {
		threshold *= 0.75 // less keeps a person than finds one
	}
	if t.strongest() <= threshold || !site.Known(t.lastQuiet) {
		t.lastQuiet = now
	}
	if now > t.lastQuiet && (there || now-t.lastQuiet > t.confirm) {
		t.lastSign = now
		t.filter.follow(now, t.imager)
	} else if !there {
		return nil
	}
	t.result[0] = site.Estimate{Target: "1", Point: t.floor.Clamp(t.filter.at), Sigma: t.filter.sigma(now)}
	return t.result[:]
}

// strongest returns the mean excess of the pairs that one person would shadow:
// the highest twentieth, and at least two. A lone restless link is not a person.
func (t *tracker) strongest() (mean float64) {
	t.sorted = append(t.sorted[:0], t.excess...)
	slices.Sort(t.sorted)
	n := max(len(t.sorted)/20, 2)
	for _, v := range t.sorted[max(len(t.sorted)-n, 0):] {
		mean += max(v, 0) / float64(n)
	}
	return mean
}

func (t *tracker) Image() site.Field {
	return site.Field{Grid: t.imager.grid, Values: t.imager.image, Name: "Shadowing", Unit: "dB", High: max(slices.Max(t.imager.image), fullShadow/2)}
}

func (t *tracker) Shadows(dst []site.Shadow) []site.Shadow {
	for i, excess := range t.excess {
		dst = append(dst, site.Shadow{Segment: t.pairs.segments[i], Depth: min(max(excess/fullShadow, 0), 1)})
	}
	return dst
}
