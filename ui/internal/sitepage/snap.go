//go:build !nogui

package sitepage

import (
	"math"
	"slices"

	"shadowfix/site"
	"shadowfix/ui/internal/mapview"
)

func rounded(p site.Point, step float64) site.Point {
	round := func(v float64) float64 { return math.Round(math.Round(v/step)*step*1e6)/1e6 + 0 }
	return site.Point{X: round(p.X), Y: round(p.Y)}
}

// snap returns the place that the pointer means: a corner within reach, or a point
// on a line, of the site or else of a DXF, or else a round number that suits the
// zoom. Shift leaves it as it is.
func snap(d draft, at mapview.Pointer) site.Point {
	if at.Shift || !at.Known() {
		return rounded(at.Point, 0.001)
	}
	l, lines := d.layout, d.plan.Lines()
	if !l.Area.Empty() && len(l.Outline) == 0 {
		l.Outline = l.Area.Corners()
	}
	edges := slices.Concat(l.Barriers(), l.Doors)
	var corners []site.Point
	for _, edge := range edges {
		corners = append(corners, edge.A, edge.B)
	}
	for _, z := range l.Zones {
		corners = append(corners, z.Outline...)
	}
	if i := nearestCorner(corners, at); i >= 0 {
		return corners[i]
	}
	if corner, ok := lines.Corner(at.Point, at.Reach); ok {
		return rounded(corner, 1e-4)
	}
	step := 0.01
	for _, coarser := range []float64{0.05, 0.1, 0.5, 1} {
		if coarser <= at.Reach {
			step = coarser
		}
	}
	p := rounded(at.Point, step)
	for _, edges := range [][]site.Segment{edges, lines.Near(at.Point, at.Reach/1.5)} {
		if i := nearest(len(edges), at.Reach/1.5, func(i int) float64 { return edges[i].Dist(at.Point) }); i >= 0 {
			return rounded(edges[i].At(edges[i].Project(p)), 0.001)
		}
	}
	return p
}

func nearestCorner(corners []site.Point, at mapview.Pointer) int {
	return nearest(len(corners), at.Reach, func(i int) float64 { return corners[i].Dist(at.Point) })
}

// shapeUnder returns the closed line of a DXF that a click would take whole, or
// nil. At a corner, and with Shift, a click starts a shape by hand.
func (p *page) shapeUnder(at mapview.Pointer) (shape site.Polygon) {
	d := p.history.present
	switch {
	case len(p.clicks) > 0 || at.Shift || !at.Known():
	case p.tool == outlineTool:
		shape = d.plan.RoomAt(at.Point)
	case p.tool == obstacleTool:
		shape = d.plan.ObstacleAt(at.Point, d.layout)
	}
	if shape == nil {
		return nil
	}
	// A thin pillar is all within reach of its corners.
	if _, atCorner := d.plan.Lines().Corner(at.Point, min(at.Reach, math.Sqrt(shape.Area())/4)); atCorner {
		return nil
	}
	return shape
}
