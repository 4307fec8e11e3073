package fingerprint

import (
	"math"

	"shadowfix/site"
)

// leaders groups points in one pass: each joins the nearest leader within the
// radius, or becomes a leader. Unlike a grid, it never cuts a spot in two.
type leaders struct {
	radius float64
	points []site.Point
	cells  map[[2]int][]int

	last   site.Point // most points repeat the one before
	joined int
}

func newLeaders(radius float64) *leaders {
	return &leaders{radius: radius, cells: map[[2]int][]int{}, last: site.Point{X: site.Unknown}}
}

// join returns the number of p's group. A new group gets the next number.
func (l *leaders) join(p site.Point) int {
	if p == l.last {
		return l.joined
	}
	col, row := int(math.Floor(p.X/l.radius)), int(math.Floor(p.Y/l.radius))
	best, nearest := -1, l.radius
	for k := range 9 {
		for _, i := range l.cells[[2]int{col + k%3 - 1, row + k/3 - 1}] {
			if d := p.Dist(l.points[i]); d < nearest {
				best, nearest = i, d
			}
		}
	}
	if best < 0 {
		best = len(l.points)
		l.points = append(l.points, p)
		l.cells[[2]int{col, row}] = append(l.cells[[2]int{col, row}], best)
	}
	l.last, l.joined = p, best
	return best
}
