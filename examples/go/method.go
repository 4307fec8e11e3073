package main

import (
	"context"
	"math"

	"shadowfix/site"
	"shadowfix/trackers"
)

var method = trackers.Method{
	Name: "votes", Summary: "each link that has changed votes for the cells along it",
	Needs: trackers.Needs{Baseline: true},
	Params: []trackers.Param{
		trackers.Interval(0.25),
		{Name: "threshold", Help: "change at which a link votes", Unit: "dB", Min: 0, Max: 20, Default: 2},
	},
	New: newVotes,
}

type votes struct {
	links     *trackers.Links
	grid      site.Grid
	threshold float64
	// empty is each channel's mean RSSI in the baseline, and change its recent distance from that.
	empty, change []float64
}

func newVotes(ctx context.Context, setup trackers.Setup) (trackers.Tracker, error) {
	v := &votes{links: trackers.NewLinks(setup.Layout), grid: site.NewGrid(setup.Layout.Floor(), 0.15, 10_000), threshold: setup.Params.Real("threshold")}
	var reads []float64
	err := setup.Baseline.EachPossible(ctx, func(r site.Reading) {
		if !site.Known(r.RSSI) {
			return
		}
		if _, c, ok := v.links.Add(r); ok {
			if c == len(reads) {
				reads, v.empty = append(reads, 0), append(v.empty, 0)
			}
			reads[c]++
			v.empty[c] += (r.RSSI - v.empty[c]) / reads[c]
		}
	})
	v.change = make([]float64, len(v.empty))
	return v, err
}

func (v *votes) Observe(r site.Reading) {
	if _, c, ok := v.links.Add(r); ok && c < len(v.empty) && site.Known(r.RSSI) {
		v.change[c] += (math.Abs(r.RSSI-v.empty[c]) - v.change[c]) / 2
	}
}

func (v *votes) Update(float64) []site.Estimate {
	const body = 0.25 // m
	var best site.Point
	most := 0.0
	for cell := range v.grid.Len() {
		at, sum, crossing := v.grid.Centre(cell), 0.0, 0.0
		for c, change := range v.change {
			if v.links.Links[v.links.Channels[c].Link].Dist(at) < body {
				sum, crossing = sum+change-v.threshold, crossing+1
			}
		}
		// Without the division, the cells beside an antenna would always win.
		if sum /= crossing + 2; sum > most {
			best, most = at, sum
		}
	}
	if most == 0 {
		return nil
	}
	return []site.Estimate{{Target: "1", Point: best, Sigma: 2 * body}}
}
