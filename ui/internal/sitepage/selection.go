//go:build !nogui

package sitepage

import (
	"math"
	"slices"

	"shadowfix/site"
	"shadowfix/ui/internal/kit"
	"shadowfix/ui/internal/mapview"
)

// part is a kind of thing in a layout.
type part int

const (
	nothing part = iota
	nodes
	wall
	zone
	area
)

// whole stands for all the corners of a thing.
const whole = -1

// selection is some nodes, or one wall, one zone or the area.
type selection struct {
	part part
	// indexes are places in the layout's list of that part.
	indexes []int
}

func one(p part, index int) selection { return selection{p, []int{index}} }

// only returns the index of the one selected thing, if it is of that part.
func (s selection) only(p part) (index int, ok bool) {
	if s.part != p || len(s.indexes) != 1 {
		return 0, false
	}
	return s.indexes[0], true
}

func (s selection) has(other selection) bool {
	return s.part == other.part && s.part != nothing && slices.Contains(s.indexes, other.indexes[0])
}

// toggled returns s with a node added, or taken out if it was in.
func (s selection) toggled(node int) selection {
	if s.part != nodes {
		return one(nodes, node)
	}
	rest := slices.DeleteFunc(slices.Clone(s.indexes), func(i int) bool { return i == node })
	switch len(rest) {
	case len(s.indexes):
		rest = append(rest, node)
	case 0:
		return selection{}
	}
	return selection{nodes, rest}
}

// within returns s if all of it exists in l, and otherwise nothing.
func (s selection) within(l site.Layout) selection {
	count := map[part]int{nodes: len(l.Nodes), wall: len(l.Walls), zone: len(l.Zones)}[s.part]
	if s.part == area && !l.Area.Empty() {
		count = 1
	}
	if len(s.indexes) == 0 || slices.Max(s.indexes) >= count {
		return selection{}
	}
	return s
}

func (s selection) name(l site.Layout) string {
	switch {
	case s.part == wall:
		return "a wall"
	case s.part == zone:
		return l.Zones[s.indexes[0]].Name
	case s.part == area:
		return "the area"
	case len(s.indexes) == 1:
		return l.Nodes[s.indexes[0]].ID
	}
	return kit.Count(len(s.indexes), "node")
}

func cornersOf(r site.Rect) site.Polygon {
	return site.Polygon{r.Min, {X: r.Max.X, Y: r.Min.Y}, r.Max, {X: r.Min.X, Y: r.Max.Y}}
}

// corners returns the points by which a wall, a zone or the area is reshaped.
func (s selection) corners(l site.Layout) site.Polygon {
	switch s.part {
	case wall:
		return site.Polygon{l.Walls[s.indexes[0]].A, l.Walls[s.indexes[0]].B}
	case zone:
		return l.Zones[s.indexes[0]].Outline
	case area:
		return cornersOf(l.Area)
	}
	return nil
}

// move shifts one corner of the selection, or the whole of it.
func (s selection) move(l *site.Layout, corner int, by site.Point) {
	shift := func(p site.Point) site.Point { return rounded(p.Add(by), 1e-6) }
	corners := slices.Clone(s.corners(*l))
	for i := range corners {
		if corner == whole || corner == i {
			corners[i] = shift(corners[i])
		}
	}
	switch s.part {
	case nodes:
		for _, i := range s.indexes {
			n := &l.Nodes[i]
			to := shift(n.Point())
			n.X, n.Y, n.Sigma = to.X, to.Y, 0
		}
	case wall:
		l.Walls[s.indexes[0]] = site.Segment{A: corners[0], B: corners[1]}
	case zone:
		l.Zones[s.indexes[0]].Outline = corners
	case area:
		corner = max(corner, 0)
		if moved := site.Bounds(corners[corner], corners[(corner+2)%4]); !moved.Empty() {
			l.Area = moved
		}
	}
}

func (s selection) remove(l *site.Layout) {
	for _, i := range slices.Backward(slices.Sorted(slices.Values(s.indexes))) {
		switch s.part {
		case nodes:
			l.Nodes = slices.Delete(l.Nodes, i, i+1)
		case wall:
			l.Walls = slices.Delete(l.Walls, i, i+1)
		case zone:
			l.Zones = slices.Delete(l.Zones, i, i+1)
		case area:
			l.Area = site.Rect{}
		}
	}
}

// nearest returns which of count things is nearest and within reach, or -1.
func nearest(count int, reach float64, distance func(i int) float64) int {
	best := -1
	for i := range count {
		if d := distance(i); d <= reach {
			best, reach = i, d
		}
	}
	return best
}

// hit returns what lies under the pointer. Small things come before large ones.
func hit(l site.Layout, at mapview.Pointer) selection {
	if i := nearest(len(l.Nodes), at.Reach, func(i int) float64 { return l.Nodes[i].Point().Dist(at.Point) }); i >= 0 {
		return one(nodes, i)
	}
	if i := nearest(len(l.Walls), at.Reach/1.5, func(i int) float64 { return l.Walls[i].Dist(at.Point) }); i >= 0 {
		return one(wall, i)
	}
	for i, z := range slices.Backward(l.Zones) {
		if z.Outline.Contains(at.Point) {
			return one(zone, i)
		}
	}
	if !l.Area.Empty() && cornersOf(l.Area).EdgeDist(at.Point) < at.Reach {
		return one(area, 0)
	}
	return selection{}
}

func rounded(p site.Point, step float64) site.Point {
	round := func(v float64) float64 { return math.Round(math.Round(v/step)*step*1e6)/1e6 + 0 }
	return site.Point{X: round(p.X), Y: round(p.Y)}
}

// snap returns the place that the pointer means: a corner or a wall of l within
// reach, or else a round number that suits the zoom. Shift leaves it as it is.
func snap(l site.Layout, at mapview.Pointer) site.Point {
	if at.Shift || !at.Known() {
		return rounded(at.Point, 0.001)
	}
	edges := slices.Clone(l.Walls)
	if !l.Area.Empty() {
		for i := range 4 {
			edges = append(edges, cornersOf(l.Area).Edge(i))
		}
	}
	var corners []site.Point
	for _, edge := range edges {
		corners = append(corners, edge.A, edge.B)
	}
	for _, z := range l.Zones {
		corners = append(corners, z.Outline...)
	}
	if i := nearest(len(corners), at.Reach, func(i int) float64 { return corners[i].Dist(at.Point) }); i >= 0 {
		return corners[i]
	}
	step := 0.01
	for _, coarser := range []float64{0.05, 0.1, 0.5, 1} {
		if coarser <= at.Reach {
			step = coarser
		}
	}
	p := rounded(at.Point, step)
	if i := nearest(len(edges), at.Reach/1.5, func(i int) float64 { return edges[i].Dist(at.Point) }); i >= 0 {
		return rounded(edges[i].At(edges[i].Project(p)), 0.001)
	}
	return p
}
