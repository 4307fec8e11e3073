package shadow

import (
	"math"
	"slices"

	"shadowfix/site"
)

// floor is where people can walk, come and go.
type floor struct {
	layout site.Layout
	bounds site.Rect
	// edge is the boundary's sides, and barriers the walls and the obstacles' sides.
	edge, barriers []site.Segment
}

func newFloor(layout site.Layout) *floor {
	f := &floor{layout: layout, bounds: layout.Floor(), barriers: site.Layout{Walls: layout.Walls, Obstacles: layout.Obstacles}.Barriers()}
	boundary := layout.Boundary()
	for i := range boundary {
		f.edge = append(f.edge, boundary.Edge(i))
	}
	return f
}

func (f *floor) hasDoors() bool { return len(f.layout.Doors) > 0 }

// doorway is how near to a door, in metres, a wall or the edge is open.
const doorway = 0.15

func nearest(segments []site.Segment, p site.Point) float64 {
	least := math.Inf(1)
	for _, s := range segments {
		least = min(least, s.Dist(p))
	}
	return least
}

// wayOut returns the distance to the nearest door or, if there is none, to the edge.
func (f *floor) wayOut(p site.Point) float64 {
	if f.hasDoors() {
		return nearest(f.layout.Doors, p)
	}
	return nearest(f.edge, p)
}

// doorNear returns a door within reach of a point, if there is one.
func (f *floor) doorNear(p site.Point, reach float64) (site.Segment, bool) {
	for _, door := range f.layout.Doors {
		if d := door.At(door.Project(p)).Sub(p); d.Dot(d) < reach*reach {
			return door, true
		}
	}
	return site.Segment{}, false
}

// within sets near to the part of the floor within reach of a point.
func (f *floor) within(near *floor, centre site.Point, reach float64) {
	keep := func(dst, all []site.Segment) []site.Segment {
		return slices.DeleteFunc(append(dst[:0], all...), func(s site.Segment) bool { return s.Dist(centre) > reach })
	}
	near.edge, near.barriers, near.layout.Doors = keep(near.edge, f.edge), keep(near.barriers, f.barriers), f.layout.Doors
}

// meets returns the first of the sides that a step crosses, and whether it does so at a door.
func (f *floor) meets(sides []site.Segment, step site.Segment) (side site.Segment, met, atDoor bool) {
	for _, s := range sides {
		if at, ok := step.Crossing(s); ok {
			if nearest(f.layout.Doors, step.At(at)) > doorway {
				return s, true, false
			}
			side, met, atDoor = s, true, true
		}
	}
	return side, met, atDoor
}
