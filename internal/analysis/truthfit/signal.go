package truthfit

import (
	"context"
	"math"
	"math/cmplx"

	"shadowfix/internal/analysis/linkstat"
	"shadowfix/site"
)

// bin is the step of the time series, in seconds.
const bin = 0.025

// maxLinks bounds memory; a few hundred links fix the offset as well as all.
const maxLinks = 400

// maxBands bounds a link's histograms.
const maxBands = 64

// histogram counts a channel's readings in steps of half a dB below 0 dBm.
type histogram [256]uint32

// median is what the channel reads most of the time, that is with nobody on it.
func (h *histogram) median(reads int) float64 {
	below := 0
	for i, n := range h {
		if below += int(n); 2*below >= reads {
			return -float64(i) / 2
		}
	}
	return 0
}

// likeness runs from 1 for a read like the channel's usual ones to 0 for one far from them.
func likeness(c *linkstat.Channel, fromMedian float64, phasor complex128) float64 {
	const decibels = 6
	like := 1.0
	if site.Known(fromMedian) {
		like = math.Exp(-fromMedian * fromMedian / (decibels * decibels))
	}
	if length := cmplx.Abs(c.Phasor); phasor != 0 && length*c.Phases > 0.3*float64(c.Reads) {
		like *= (1 + real(phasor*cmplx.Conj(c.Phasor))/length) / 2
	}
	return like
}

// signal is one link's rate, over time, of readings that look as usual. A body
// lowers it whether it weakens the link, turns its phase or silences it.
type signal struct {
	site.Segment
	series []float32
}

// signals returns the links' series over span, less their means, in two passes over the readings.
func signals(ctx context.Context, readings site.Stream, layout site.Layout, span site.Span) ([]signal, error) {
	index := site.NewIndex(layout.Nodes)
	pass := func(f func(ends [2]int, r site.Reading)) error {
		return readings.EachPossible(ctx, func(r site.Reading) {
			tx, rx := index.Find(r.Tx), index.Find(r.Rx)
			if span.Contains(r.T) && tx >= 0 && rx >= 0 && layout.Nodes[tx].Placed() && layout.Nodes[rx].Placed() {
				f([2]int{tx, rx}, r)
			}
		})
	}
	stats := linkstat.Keyed[[2]int]{Table: linkstat.Table{Turns: 2}, MaxLinks: maxLinks, MaxBands: maxBands}
	var histograms []histogram
	err := pass(func(ends [2]int, r site.Reading) {
		if _, channel, ok := stats.Add(ends, r); ok && site.Known(r.RSSI) {
			h := linkstat.At(&histograms, channel)
			h[min(int(-2*r.RSSI+0.5), len(h)-1)]++
		}
	})
	if err != nil {
		return nil, err
	}
	links, medians := make([]signal, len(stats.Keys)), make([]float64, len(stats.Channels))
	for i, ends := range stats.Keys {
		links[i] = signal{site.Segment{A: layout.Nodes[ends[0]].Point(), B: layout.Nodes[ends[1]].Point()}, make([]float32, int(span.Duration()/bin)+2)}
	}
	for i := range histograms {
		medians[i] = histograms[i].median(stats.Channels[i].Reads)
	}
	err = pass(func(ends [2]int, r site.Reading) {
		if link, channel, ok := stats.Find(ends, r.Band()); ok {
			whole, part := math.Modf((r.T - span.From) / bin)
			like := likeness(&stats.Channels[channel], r.RSSI-medians[channel], stats.Phasor(r))
			links[link].series[int(whole)] += float32(like * (1 - part))
			links[link].series[int(whole)+1] += float32(like * part)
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
