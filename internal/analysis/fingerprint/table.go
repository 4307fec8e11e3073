package fingerprint

import (
	"math"
	"slices"

	"shadowfix/site"
)

// Table holds each stream's mean at each place, for nearest-neighbour search.
type Table struct {
	Streams []Stream
	Points  []site.Point
	// Means is indexed by place, then stream.
	Means   [][]float64
	Notices []site.Notice
}

// Table returns the set's means. Where an access point was not heard it takes
// its weakest mean, and where a link was not, the empty room's level.
func (s Set) Table() *Table {
	t := &Table{Streams: s.Streams, Points: s.Points(), Means: make([][]float64, len(s.Places)), Notices: s.Notices}
	for i := range t.Means {
		t.Means[i] = make([]float64, len(s.Streams))
	}
	for stream := range s.Streams {
		unheard := 0.0
		for i, p := range s.Places {
			t.Means[i][stream] = p.Mean(stream)
			if s.Carried && t.Means[i][stream] < unheard {
				unheard = t.Means[i][stream]
			}
		}
		for _, means := range t.Means {
			if !site.Known(means[stream]) {
				means[stream] = unheard
			}
		}
	}
	return t
}

// Locate returns the mean of the k places whose fingerprints are nearest to
// observed, weighted by 1 / distance in dB, and their RMS distance from it in
// metres. Streams that are unknown in observed are left out, and so are the
// places for which skip, if not nil, is true.
func (t *Table) Locate(observed []float64, k int, skip func(place int) bool) (at site.Point, spread float64) {
	type neighbour struct {
		site.Point
		squares float64
	}
	nearest := make([]neighbour, 0, 16)
	for i, means := range t.Means {
		if skip != nil && skip(i) {
			continue
		}
		squares := 0.0
		for stream, v := range observed {
			if site.Known(v) {
				squares += (v - means[stream]) * (v - means[stream])
			}
		}
		rank := len(nearest)
		for rank > 0 && nearest[rank-1].squares > squares {
			rank--
		}
		if rank < k {
			nearest = slices.Insert(nearest[:min(len(nearest), k-1)], rank, neighbour{t.Points[i], squares})
		}
	}
	weight := func(n neighbour) float64 { return 1 / (math.Sqrt(n.squares) + 1e-6) }
	total := 0.0
	for _, n := range nearest {
		at, total = at.Add(n.Scale(weight(n))), total+weight(n)
	}
	at = at.Scale(1 / total)
	for _, n := range nearest {
		spread += weight(n) / total * n.Sub(at).Dot(n.Sub(at))
	}
	return at, math.Sqrt(spread)
}
