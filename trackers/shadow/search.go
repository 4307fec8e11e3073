package shadow

import (
	"math"

	"shadowfix/site"
)

// search looks for newcomers. For each cell of the floor it keeps the odds that
// someone is there beyond those who are already followed.
type search struct {
	grid       site.Grid
	cloud      *cloud
	odds, next []float64
	effects    []effect
	sums       []float32
}

const (
	// arrivals is the prior odds, each second, of a newcomer anywhere.
	arrivals = 0.02
	// promising is the odds at which a newcomer is put on trial.
	promising = 5.0
	// searchWork bounds the cells times the observations a second, and searchMemory the cells times the nodes.
	searchWork   = 1e7
	searchMemory = 2e6
)

func newSearch(r *room, step float64) *search {
	perSecond := min(r.rate, float64(len(r.paths))/step)
	cells := clamp(min(searchWork/perSecond, searchMemory/float64(len(r.nodes))), 200, 20_000)
	s := &search{grid: site.NewGrid(r.floor, searchCell.at(r.clarity()), int(cells)), cloud: newCloud(r.nodes)}
	n := s.grid.Len()
	for i := range s.cloud.reset(n) {
		s.cloud.points[i] = s.grid.Centre(i)
	}
	s.odds, s.next, s.effects, s.sums = make([]float64, n), make([]float64, n), make([]effect, n), make([]float32, n)
	return s
}

// look updates the odds by a frame, and returns the likeliest cell and the sum of the odds.
func (s *search) look(f *frame, rest []effect, temper, dt float64) (best int, total float64) {
	s.spread(dt)
	clear(s.sums)
	absent := 0.0
	for i := range f.observations {
		o := &f.observations[i]
		o.response.effects(s.effects, s.cloud)
		o.addLikelihood(s.sums, s.effects, rest[i])
		absent += o.likelihood(effect{rest[i].gain, rest[i].phase, max(rest[i].variance, o.noise-o.floor)})
	}
	for i, sum := range s.sums {
		s.odds[i] *= math.Exp(clamp(temper*(float64(sum)-absent), -20, 200))
		total += s.odds[i]
		if s.odds[i] > s.odds[best] {
			best = i
		}
	}
	if limit := 100 * promising; total > limit {
		for i := range s.odds {
			s.odds[i] *= limit / total
		}
	}
	return best, total
}

// spread lets the odds wander to neighbouring cells and fade, and adds the arrivals.
func (s *search) spread(dt float64) {
	cols, size := s.grid.Cols, s.grid.CellSize()
	leave := min(0.15*dt/(size.X*size.Y), 0.8)
	keep, born := math.Exp(-dt), arrivals*min(dt, 1)/float64(len(s.odds))
	for row := range s.grid.Rows {
		here := s.odds[row*cols:][:cols]
		below, above := s.odds[max(row-1, 0)*cols:], s.odds[min(row+1, s.grid.Rows-1)*cols:]
		for col, odds := range here {
			around := here[max(col-1, 0)] + here[min(col+1, cols-1)] + below[col] + above[col]
			s.next[row*cols+col] = keep*((1-leave)*odds+leave*around/4) + born
		}
	}
	s.odds, s.next = s.next, s.odds
}

// newcomerReach is how far, in metres, a newcomer's particles lie from the likeliest cell.
const newcomerReach = 1.5

// draw returns n particles by the odds round a cell, and clears all odds, as
// the newcomer may account for them.
func (s *search) draw(best, n int, m *motion) []particle {
	total := 0.0
	for i, at := range s.cloud.points {
		if at.Dist(s.cloud.points[best]) > newcomerReach {
			s.odds[i] = 0
		}
		total += s.odds[i]
	}
	particles := make([]particle, n)
	cell, reached := 0, s.odds[0]
	for i := range particles {
		for reached < (float64(i)+0.5)/float64(n)*total && cell < len(s.odds)-1 {
			cell++
			reached += s.odds[cell]
		}
		particles[i] = m.start(s.cloud.points[cell], s.grid.CellSize().X*0.7)
	}
	clear(s.odds)
	return particles
}
