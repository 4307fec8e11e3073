package follow

import (
	"context"
	"math"

	"shadowfix/site"
	"shadowfix/vision/geom"
)

// bin is the step of the time series, in seconds.
const bin = 0.025

// maxLinks bounds memory; a few hundred links fix the offset as well as all.
const maxLinks = 400

// usual is what a link reads on one channel most of the time, that is with
// nobody on it.
type usual struct {
	// rssi counts readings in steps of half a dB below 0 dBm.
	rssi   [256]uint32
	median float64
	// phase is the sum of unit vectors at twice the phase, since many readers add π at random.
	phase site.Point
	reads int
}

func (u *usual) add(r site.Reading) {
	u.reads++
	if site.Known(r.RSSI) {
		u.rssi[min(int(-2*r.RSSI+0.5), len(u.rssi)-1)]++
	}
	if site.Known(r.Phase) {
		u.phase = u.phase.Add(doubled(r.Phase))
	}
}

func doubled(phase float64) site.Point {
	sin, cos := math.Sincos(2 * phase)
	return site.Point{X: cos, Y: sin}
}

func (u *usual) settle() {
	below := 0
	for i, n := range u.rssi {
		if below += int(n); 2*below >= u.reads {
			u.median = -float64(i) / 2
			return
		}
	}
}

// likeness runs from 1 for a reading like the usual to 0 for one far from it.
func (u *usual) likeness(r site.Reading) float64 {
	const decibels = 6
	like := 1.0
	if site.Known(r.RSSI) {
		like = math.Exp(-geom.Square((r.RSSI - u.median) / decibels))
	}
	if length := u.phase.Norm(); site.Known(r.Phase) && length > 0.3*float64(u.reads) {
		like *= (1 + doubled(r.Phase).Dot(u.phase)/length) / 2
	}
	return like
}

// clarity is how clear one link was over time: its rate of readings that look
// as usual. A body lowers it whether it weakens the link, turns its phase or
// silences it.
type clarity struct {
	site.Segment
	bands  map[site.Band]*usual
	series []float32
}

// clarities returns the links' series over span, less their means, in two passes over the readings.
func clarities(ctx context.Context, readings site.Stream, layout site.Layout, span site.Span) ([]*clarity, error) {
	index, byEnds := site.NewIndex(layout.Nodes), map[[2]int]*clarity{}
	var links []*clarity
	pass := func(f func(*clarity, site.Reading)) error {
		return readings(func(batch []site.Reading) error {
			for _, r := range batch {
				ends := [2]int{index.Find(r.Tx), index.Find(r.Rx)}
				if !span.Contains(r.T) || !r.Possible() || ends[0] < 0 || ends[1] < 0 {
					continue
				}
				link := byEnds[ends]
				if a, b := layout.Nodes[ends[0]], layout.Nodes[ends[1]]; link == nil && len(links) < maxLinks && a.Placed() && b.Placed() {
					link = &clarity{site.Segment{A: a.Point(), B: b.Point()}, map[site.Band]*usual{}, make([]float32, int(span.Duration()/bin)+2)}
					byEnds[ends], links = link, append(links, link)
				}
				if link != nil {
					f(link, r)
				}
			}
			return ctx.Err()
		})
	}
	const maxBands = 64
	err := pass(func(link *clarity, r site.Reading) {
		if link.bands[r.Band()] == nil && len(link.bands) < maxBands {
			link.bands[r.Band()] = &usual{}
		}
		if u := link.bands[r.Band()]; u != nil {
			u.add(r)
		}
	})
	if err != nil {
		return nil, err
	}
	for _, link := range links {
		for _, u := range link.bands {
			u.settle()
		}
	}
	err = pass(func(link *clarity, r site.Reading) {
		if u := link.bands[r.Band()]; u != nil {
			whole, part := math.Modf((r.T - span.From) / bin)
			like := u.likeness(r)
			link.series[int(whole)] += float32(like * (1 - part))
			link.series[int(whole)+1] += float32(like * part)
		}
	})
	for _, link := range links {
		centre(link.series)
	}
	return links, err
}

// centre turns a series into its relative departure from its mean.
func centre(series []float32) {
	var mean float32
	for _, v := range series {
		mean += v / float32(len(series))
	}
	for i := 0; mean > 0 && i < len(series); i++ {
		series[i] = series[i]/mean - 1
	}
}
