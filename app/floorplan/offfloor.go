package floorplan

import (
	"fmt"
	"slices"

	"shadowfix/site"
)

// doorReach is how far from the floor, in metres, a door is still an opening in its edge.
const doorReach = 0.15

// OffFloor returns a sentence for each door, obstacle and zone that lies off the
// floor. Such a site is still stored, since its outline may be the next to change.
func OffFloor(l site.Layout) (warnings []string) {
	for i, door := range l.Doors {
		if DoorOffFloor(l, door) {
			warnings = append(warnings, fmt.Sprintf("Door %d is off the floor, so nobody can come or go by it. Move it onto the floor's edge.", i+1))
		}
	}
	for i, g := range l.Obstacles {
		if ShapeOffFloor(l, g) {
			warnings = append(warnings, fmt.Sprintf("Obstacle %d is off the floor, so it has no effect.", i+1))
		}
	}
	for _, z := range l.Zones {
		if ShapeOffFloor(l, z.Outline) {
			warnings = append(warnings, fmt.Sprintf("Zone %q is off the floor, so it counts nobody.", z.Name))
		}
	}
	return warnings
}

// DoorOffFloor reports whether a door is beyond the floor's edge, or inside an obstacle.
func DoorOffFloor(l site.Layout, door site.Segment) bool {
	middle := door.At(0.5)
	return l.HasExtent() && l.NearestOnFloor(middle).Dist(middle) > doorReach
}

// ShapeOffFloor reports whether no part of a shape lies within the floor's edge.
func ShapeOffFloor(l site.Layout, g site.Polygon) bool {
	boundary := l.Boundary()
	// Whatever the two share is bounded by their corners, sides and crossings, so it lies beside one of those.
	sharedBeside := func(p site.Point) bool {
		return slices.ContainsFunc(site.Bounds(p).Grow(0.001).Corners(), func(q site.Point) bool { return g.Contains(q) && boundary.Contains(q) })
	}
	for i := range g {
		side := g.Edge(i)
		if sharedBeside(side.A) || sharedBeside(side.At(0.5)) {
			return false
		}
		for j := range boundary {
			if f, crosses := side.Crossing(boundary.Edge(j)); crosses && sharedBeside(side.At(f)) {
				return false
			}
		}
	}
	return l.HasExtent() && !slices.ContainsFunc(boundary, sharedBeside)
}
