package midpoint

import (
	"math"
	"slices"

	"shadowfix/site"
	"shadowfix/trackers"
)

// sameCut is the distance, in metres, within which two crossings are one.
const sameCut = 1e-3

// midpoints offers, for each triggered link, the midpoint of its segment nearest the last estimate.
type midpoints struct {
	// of holds each link's midpoints, as shares of the way along it. They are
	// worked out when a link first triggers, and again when new links are heard.
	of [][]float64
}

func (m *midpoints) candidates(dst []candidate, links []trackers.LinkInfo, triggered []trigger, last site.Point) []candidate {
	if len(m.of) != len(links) {
		m.of = make([][]float64, len(links))
	}
	for _, t := range triggered {
		link := links[t.link].Segment
		if m.of[t.link] == nil {
			m.of[t.link] = segmentMidpoints(link, links)
		}
		foot := 0.5
		if last.Known() {
			foot = link.Project(last)
		}
		dst = append(dst, candidate{link.At(closest(m.of[t.link], foot)), 1})
	}
	return dst
}

// segmentMidpoints is algorithm 2: it cuts a link where others cross it.
func segmentMidpoints(link site.Segment, others []trackers.LinkInfo) (midpoints []float64) {
	cuts := []float64{1}
	for _, other := range others {
		if f, ok := link.Crossing(other.Segment); ok {
			cuts = append(cuts, f)
		}
	}
	slices.Sort(cuts)
	from := 0.0
	for _, to := range cuts {
		if (to-from)*link.Length() > sameCut {
			midpoints, from = append(midpoints, (from+to)/2), to
		}
	}
	return midpoints
}

func closest(sorted []float64, v float64) float64 {
	i, _ := slices.BinarySearch(sorted, v)
	below, above := sorted[max(i-1, 0)], sorted[min(i, len(sorted)-1)]
	if math.Abs(v-below) <= math.Abs(above-v) {
		return below
	}
	return above
}

// crossings offers the points where triggered links cross near the last
// estimate, weighed by how restless or how shadowed both are.
type crossings struct {
	radius      float64
	byShadowing bool
	near        []trigger
}

func (c *crossings) weight(t trigger) float64 {
	const least = 0.01 // dB, so that links that have gained strength still give a place
	if c.byShadowing {
		return max(t.fall, least)
	}
	return t.level
}

func (c *crossings) candidates(dst []candidate, links []trackers.LinkInfo, triggered []trigger, last site.Point) []candidate {
	c.near = c.near[:0]
	for _, t := range triggered {
		if !(links[t.link].Dist(last) > c.radius) {
			c.near = append(c.near, t)
		}
	}
	for i, a := range c.near {
		link := links[a.link].Segment
		for _, b := range c.near[:i] {
			f, ok := link.Crossing(links[b.link].Segment)
			// Links that only share a node say nothing about where the person is.
			inside := ok && min(f, 1-f)*link.Length() > sameCut
			if p := link.At(f); inside && !(p.Dist(last) > c.radius) {
				dst = append(dst, candidate{p, c.weight(a) + c.weight(b)})
			}
		}
	}
	return dst
}
