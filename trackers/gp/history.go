package gp

import "shadowfix/site"

// lag is how many seconds of hindsight smoothing uses. Later readings say
// little more, and by then the particles share few ancestors.
const lag, maxLagUpdates = 12.0, 120

// history is a fixed-lag smoother. It keeps where each particle's ancestors
// were, and takes their mean under the weights of lag seconds later.
type history struct {
	walls *walls
	depth int
	// recent holds the latest updates, oldest first.
	recent  []generation
	spare   []site.Point
	settled []smoothed
}

type generation struct {
	update    int
	ancestors []site.Point // for each particle of the present
	// sigma is the filter's own, as it was at the time.
	sigma float64
}

type smoothed struct {
	update int
	site.Point
	sigma float64
}

func newHistory(s *settings) *history {
	return &history{walls: s.walls, depth: min(int(lag/s.interval)+1, maxLagUpdates), spare: make([]site.Point, s.particles)}
}

func (h *history) record(update int, cloud []particle, weights []float64, sigma float64) {
	var points []site.Point
	if len(h.recent) == h.depth {
		h.settle(h.recent[0], weights)
		points, h.recent = h.recent[0].ancestors[:0], h.recent[1:]
	}
	for _, p := range cloud {
		points = append(points, p.Point)
	}
	h.recent = append(h.recent, generation{update, points, sigma})
}

// descend follows a resampling, in which particle i became a copy of parents[i].
func (h *history) descend(parents []int32) {
	for k := range h.recent {
		g := &h.recent[k]
		for i, parent := range parents {
			h.spare[i] = g.ancestors[parent]
		}
		g.ancestors, h.spare = h.spare, g.ancestors
	}
}

// settle takes the spread to be at least half the filter's, since ancestors are
// fewer, and closer together, than the places where the device may have been.
func (h *history) settle(g generation, weights []float64) {
	at, sigma := h.walls.centre(weights, func(i int) site.Point { return g.ancestors[i] })
	h.settled = append(h.settled, smoothed{g.update, at, max(sigma, g.sigma/2)})
}

// finish returns the device's whole smoothed path.
func (f *filter) finish() []smoothed {
	h := f.history
	for _, g := range h.recent {
		h.settle(g, f.weights)
	}
	h.recent = nil
	return h.settled
}
