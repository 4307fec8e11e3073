//go:build !nogui

package sitepage

import (
	"fmt"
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
	outline
	door
	obstacle
)

// whole stands for all the corners of a thing.
const whole = -1

// selection is some nodes, or one of anything else.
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
	count := map[part]int{nodes: len(l.Nodes), wall: len(l.Walls), zone: len(l.Zones), door: len(l.Doors), obstacle: len(l.Obstacles)}[s.part]
	if s.part == outline && len(l.Outline) > 0 || s.part == area && len(l.Outline) == 0 && !l.Area.Empty() {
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
	case s.part == outline:
		return "the outline"
	case s.part == door:
		return fmt.Sprint("door ", s.indexes[0]+1)
	case s.part == obstacle:
		return fmt.Sprint("obstacle ", s.indexes[0]+1)
	case len(s.indexes) == 1:
		return l.Nodes[s.indexes[0]].ID
	}
	return kit.Count(len(s.indexes), "node")
}

// isShape reports whether the selection can have any number of corners.
func (s selection) isShape() bool { return s.part == outline || s.part == obstacle || s.part == zone }

// corners returns the points by which anything but nodes is reshaped.
func (s selection) corners(l site.Layout) site.Polygon {
	switch s.part {
	case wall:
		return site.Polygon{l.Walls[s.indexes[0]].A, l.Walls[s.indexes[0]].B}
	case zone:
		return l.Zones[s.indexes[0]].Outline
	case area:
		return l.Area.Corners()
	case outline:
		return l.Outline
	case door:
		return site.Polygon{l.Doors[s.indexes[0]].A, l.Doors[s.indexes[0]].B}
	case obstacle:
		return l.Obstacles[s.indexes[0]]
	}
	return nil
}

// setCorners reshapes anything but nodes and the area.
func (s selection) setCorners(l *site.Layout, corners site.Polygon) {
	switch s.part {
	case wall:
		l.Walls[s.indexes[0]] = site.Segment{A: corners[0], B: corners[1]}
	case door:
		l.Doors[s.indexes[0]] = site.Segment{A: corners[0], B: corners[1]}
	case zone:
		l.Zones[s.indexes[0]].Outline = corners
	case outline:
		l.Outline = corners
	case obstacle:
		l.Obstacles[s.indexes[0]] = corners
	}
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
	case area:
		corner = max(corner, 0)
		if moved := site.Bounds(corners[corner], corners[(corner+2)%4]); !moved.Empty() {
			l.Area = moved
		}
	default:
		s.setCorners(l, corners)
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
		case area, outline:
			l.Area, l.Outline = site.Rect{}, nil
		case door:
			l.Doors = slices.Delete(l.Doors, i, i+1)
		case obstacle:
			l.Obstacles = slices.Delete(l.Obstacles, i, i+1)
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
	if i := nearest(len(l.Doors), at.Reach/1.5, func(i int) float64 { return l.Doors[i].Dist(at.Point) }); i >= 0 {
		return one(door, i)
	}
	if i := nearest(len(l.Walls), at.Reach/1.5, func(i int) float64 { return l.Walls[i].Dist(at.Point) }); i >= 0 {
		return one(wall, i)
	}
	for i, g := range slices.Backward(l.Obstacles) {
		if g.Contains(at.Point) || g.EdgeDist(at.Point) < at.Reach/2 {
			return one(obstacle, i)
		}
	}
	if l.Outline.EdgeDist(at.Point) < at.Reach/1.5 {
		return one(outline, 0)
	}
	for i, z := range slices.Backward(l.Zones) {
		if z.Outline.Contains(at.Point) {
			return one(zone, i)
		}
	}
	if !l.Area.Empty() && l.Area.Corners().EdgeDist(at.Point) < at.Reach {
		return one(area, 0)
	}
	return selection{}
}
