package survey

import (
	"context"
	"math"
)

// While the map is rough, residuals are judged on these scales, in standard
// deviations of a sighting; one is some hundredths of a pixel.
const (
	roughScale = 60
	// roughLimit is the residual past which a sighting disagrees with the rough map.
	roughLimit = 600
	// roughNoise weighs the priors until the noise can be measured.
	roughNoise = 10
)

// grow places every view and marker that is connected to seed, the best
// supported view first, and adjusts the whole each time that it has grown by half.
func (g *graph) grow(ctx context.Context, seed *vertex, report func(done float64)) error {
	g.placeMarker(seed)
	for placed, adjustAt := 0, 4; ; {
		view := g.nextView()
		if view == nil {
			return nil
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		view.resolve(roughScale)
		// A view that half of its markers contradict may hold the other sheet of
		// an id that occurs twice. It waits for more of the map.
		if view.tried != view.known && 2*view.agreeing() <= view.known {
			view.tried = view.known
			continue
		}
		g.placeView(view)
		if placed++; placed >= adjustAt {
			adjustAt += adjustAt / 2
			report(float64(placed) / float64(len(g.views)))
			g.adjust(ctx, seed, roughScale, 7)
			g.freeAspects(ctx, seed, roughScale)
		}
	}
}

func (g *graph) placeMarker(m *vertex) {
	m.placed = true
	g.order = append(g.order, m)
	for _, e := range m.edges {
		e.view.known++
	}
}

// placeView takes a view into the map, with the markers that it is first to see.
func (g *graph) placeView(view *vertex) {
	view.placed = true
	for _, e := range view.edges {
		m := e.marker
		// A marker is thought over again each time that its views have doubled.
		if m.known++; m.known&(m.known-1) == 0 && m != g.order[0] {
			m.resolve(roughScale)
		}
		if !m.placed {
			g.placeMarker(m)
		}
	}
}

func (v *vertex) agreeing() (count int) {
	for _, e := range v.neighbours() {
		if e.squared() < roughLimit*roughLimit {
			count++
		}
	}
	return count
}

// nextView returns the unplaced view with most placed markers. Among views
// that have one, it takes that whose two poses differ most in fit.
func (g *graph) nextView() (best *vertex) {
	most := 0.0
	for _, v := range g.views {
		support := float64(v.known)
		switch {
		// A view of one marker says nothing about where it is.
		case v.placed || v.known == 0 || len(v.edges) < 2:
			continue
		case v.tried == v.known:
			support = 0.5
		case v.known == 1 && most < 2:
			both := v.neighbours()[0].poses(1)
			gap := both[1].Cost - both[0].Cost
			if both[0].R.Angle(both[1].R) < 0.05 {
				gap = 30 // both starts led to one pose
			}
			support += math.Atan(gap/30) / 2
		}
		if support > most {
			best, most = v, support
		}
	}
	return best
}

// seed returns the most often seen marker among those connected to origin. The
// origin itself may have been seen only from afar.
func (g *graph) seed(origin *vertex) *vertex {
	best, most := origin, 0
	reached := map[*vertex]bool{origin: true}
	for queue := []*vertex{origin}; len(queue) > 0; queue = queue[1:] {
		m, links := queue[0], 0
		for _, e := range m.edges {
			links += len(e.view.edges) - 1
			if reached[e.view] {
				continue
			}
			reached[e.view] = true
			for _, beside := range e.view.edges {
				if !reached[beside.marker] {
					reached[beside.marker] = true
					queue = append(queue, beside.marker)
				}
			}
		}
		if links > most && !m.twice {
			best, most = m, links
		}
	}
	return best
}
