// Package linkstat holds the statistics of links over a stretch of readings,
// usually a baseline: the level, phase and noise of each channel, and the gaps
// between a link's reads.
package linkstat

import (
	"math"

	"shadowfix/site"
)

// Moments is a mean and variance, kept by Welford's method. The zero value has no samples.
type Moments struct {
	// Squares is the sum of the N samples' squared deviations from Mean.
	N, Mean, Squares float64
}

// MomentsOf returns the moments of values. The mean of none is unknown.
func MomentsOf(values []float32) Moments {
	m := Moments{N: float64(len(values))}
	for _, v := range values {
		m.Mean += float64(v)
	}
	m.Mean /= m.N
	for _, v := range values {
		m.Squares += (float64(v) - m.Mean) * (float64(v) - m.Mean)
	}
	return m
}

// Add takes a sample, unless it is unknown.
func (m *Moments) Add(v float64) {
	if site.Known(v) {
		m.N++
		step := v - m.Mean
		m.Mean += step / m.N
		m.Squares += step * (v - m.Mean)
	}
}

// Deviation returns the samples' standard deviation, and 0 for none.
func (m Moments) Deviation() float64 { return math.Sqrt(m.Squares / max(m.N, 1)) }

// Pooled is a variance within groups whose means differ, as a link's channels do.
type Pooled struct{ Squares, Freedom float64 }

// Add takes one more group.
func (p *Pooled) Add(m Moments) { p.Squares, p.Freedom = p.Squares+m.Squares, p.Freedom+max(m.N-1, 0) }

// Variance returns the unbiased estimate, and 0 if no group has two samples.
func (p Pooled) Variance() float64 { return p.Squares / max(p.Freedom, 1) }

// Gaps is the intervals between a link's reads, on any clock. Set Last to the start.
type Gaps struct {
	Moments
	Last    float64
	longest float64
}

// Read notes a read.
func (g *Gaps) Read(at float64) {
	g.Add(at - g.Last)
	g.Last, g.longest = at, max(g.longest, at-g.Last)
}

// Longest returns the longest gap, counting the one from the last read to end.
func (g Gaps) Longest(end float64) float64 { return max(g.longest, end-g.Last) }
