package gp

import (
	"math"
	"slices"

	"shadowfix/site"
	"shadowfix/trackers"
)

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
	h.flush(f.weights)
	if math.IsInf(f.odometer.To, -1) {
		f.blendBackwards(h.settled)
	}
	h.straighten(f.interval)
	return h.settled
}

func (h *history) flush(weights []float64) {
	for _, g := range h.recent {
		h.settle(g, weights)
	}
	h.recent = nil
}

// blendBackwards follows the device again from its last update to its first, with
// the offsets as they were known at the end, and moves path halfway to that.
func (f *filter) blendBackwards(path []smoothed) {
	slices.Reverse(f.backlog.updates)
	f.history = newHistory(f.settings)
	f.rerun(f.backlog.updates, f.history)
	f.history.flush(f.weights)
	for _, s := range f.history.settled {
		i, found := slices.BinarySearchFunc(path, s.update, func(s smoothed, update int) int { return s.update - update })
		if found && !f.walls.blocked(path[i].Point, s.Point) {
			path[i].Point = path[i].Lerp(s.Point, 0.5)
		}
	}
}

// straighten fits a line to each stretch of the path. Few ancestors are left after
// the lag, and their mean wanders as one particle does.
func (h *history) straighten(interval float64) {
	const stretch, longest = 3.0, 9.0 // metres, and seconds
	path, span := h.settled, max(int(longest/interval), 1)
	if len(path) <= span {
		return
	}
	track, pace := make([]site.Update, len(path)), 0.0
	for i, s := range path {
		track[i] = site.Update{T: float64(s.update) * interval, People: []site.Estimate{{Point: s.Point}}}
		if i >= span {
			pace += s.Dist(path[i-span].Point) / longest / float64(len(path)-span)
		}
	}
	for i, u := range trackers.SmoothPaths(track, min(stretch/pace, longest), 1) {
		if at := h.walls.floor.NearestOnFloor(u.People[0].Point); !h.walls.blocked(path[i].Point, at) {
			path[i].Point = at
		}
	}
}
