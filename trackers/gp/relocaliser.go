package gp

import (
	"math"
	"math/rand/v2"
	"slices"

	"shadowfix/site"
)

const (
	// relocaliserMemory is the time, in seconds, over which old evidence fades.
	relocaliserMemory = 3.0
	// lostBy is how much better, in log-likelihood, somewhere else must explain
	// the recent evidence than anywhere in sight of the estimate and within lostReach metres.
	lostBy, lostReach = 4.0, 1.5
)

// relocaliser scores the whole floor, coarsely, against the last few seconds of
// evidence. Particles look only where they are, and cannot tell that they are lost.
type relocaliser struct {
	grid   site.Grid
	open   []site.Point
	scores []float64 // for each of open
	best   float64
}

func newRelocaliser(s *settings) relocaliser {
	return relocaliser{grid: s.coarse, open: s.open, scores: make([]float64, len(s.open))}
}

func (l *relocaliser) watch(s *settings, heard []evidence, prior offset, dt float64) {
	fade := math.Exp(-dt / relocaliserMemory)
	for i := range l.scores {
		l.scores[i] = fade*l.scores[i] + s.likelihood.weigh(s.cell(l.open[i]), heard, prior).logLikelihood
	}
	l.best = slices.Max(l.scores)
}

func (l *relocaliser) lost(at site.Point, walls *walls) bool {
	reach := max(lostReach, l.grid.CellSize().Norm())
	for i, score := range l.scores {
		if score > l.best-lostBy && l.open[i].Dist(at) <= reach && !walls.blocked(at, l.open[i]) {
			return false
		}
	}
	return true
}

// suggest draws one of the cells that explain the evidence about as well as the best.
func (l *relocaliser) suggest(r *rand.Rand) site.Rect {
	for {
		if i := r.IntN(len(l.scores)); !(l.scores[i] < l.best-lostBy/2) {
			centre, half := l.open[i], l.grid.CellSize().Scale(0.5)
			return site.Rect{Min: centre.Sub(half), Max: centre.Add(half)}
		}
	}
}
