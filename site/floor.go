package site

import (
	"fmt"
	"math"
	"slices"
)

// Limits of a floor's shape.
const (
	// MaxCorners is for the outline and all obstacles together.
	MaxCorners = 5_000
	MaxDoors   = 200
)

const (
	// doorReach is how near to a door, in metres, a wall is open.
	doorReach = 0.1
	// hair keeps a point that was moved onto the floor clear of its edge.
	hair = 1e-3
)

// Floor returns the rectangle round the floor: the bounds of the outline, or
// else the area, or else the bounds of the placed nodes, widened to a metre
// where they lie on a line. It is never empty.
func (l Layout) Floor() Rect {
	if r := Bounds(l.Outline...); !r.Empty() {
		return r
	}
	if !l.Area.Empty() {
		return l.Area
	}
	var placed []Point
	for _, n := range l.Nodes {
		if n.Placed() {
			placed = append(placed, n.Point())
		}
	}
	r := Bounds(placed...)
	pad := Point{max(1-r.Width(), 0) / 2, max(1-r.Height(), 0) / 2}
	return Rect{r.Min.Sub(pad), r.Max.Add(pad)}
}

// HasFloor reports whether an outline or an area was given. Without one, Floor
// is a guess from the nodes.
func (l Layout) HasFloor() bool { return len(l.Outline) > 0 || !l.Area.Empty() }

// HasExtent reports whether Floor rests on anything: an outline, an area or a placed node.
func (l Layout) HasExtent() bool { return l.HasFloor() || slices.ContainsFunc(l.Nodes, Node.Placed) }

// Boundary returns the edge of the floor: the outline, or else the corners of Floor.
func (l Layout) Boundary() Polygon {
	if len(l.Outline) > 0 {
		return l.Outline
	}
	return l.Floor().Corners()
}

// Corners returns r as a polygon, anticlockwise from its lower left corner.
func (r Rect) Corners() Polygon { return Polygon{r.Min, {r.Max.X, r.Min.Y}, r.Max, {r.Min.X, r.Max.Y}} }

// OnFloor reports whether someone could stand at p: within the boundary or on
// it, and inside no obstacle.
func (l Layout) OnFloor(p Point) bool {
	if len(l.Outline) == 0 {
		if !l.Floor().Contains(p) {
			return false
		}
	} else if !l.Outline.Contains(p) && !(l.Outline.EdgeDist(p) < 1e-9) {
		return false
	}
	return !slices.ContainsFunc(l.Obstacles, func(g Polygon) bool { return g.Contains(p) })
}

// NearestOnFloor returns p if it is on the floor, and else the nearest point that is.
func (l Layout) NearestOnFloor(p Point) Point {
	if len(l.Outline)+len(l.Obstacles) == 0 {
		return l.Floor().Clamp(p)
	}
	if l.OnFloor(p) {
		return p
	}
	best, least := p, math.Inf(1)
	for _, g := range append([]Polygon{l.Boundary()}, l.Obstacles...) {
		for i := range g {
			edge := g.Edge(i)
			// Where obstacles overlap, the nearest point of an edge may be hidden and a farther one free.
			for _, f := range [...]float64{edge.Project(p), 0, 0.25, 0.5, 0.75} {
				at := edge.At(f)
				if !(at.Dist(p) < least) {
					continue
				}
				for _, step := range [...]Point{{hair, hair}, {-hair, hair}, {hair, -hair}, {-hair, -hair}} {
					if q := at.Add(step); l.OnFloor(q) {
						best, least = q, at.Dist(p)
						break
					}
				}
			}
		}
	}
	return best
}

// Barriers returns all that nobody walks through, doors aside: the walls, and
// the sides of the outline and of the obstacles.
func (l Layout) Barriers() []Segment {
	barriers := slices.Clone(l.Walls)
	for _, g := range append([]Polygon{l.Outline}, l.Obstacles...) {
		for i := range g {
			barriers = append(barriers, g.Edge(i))
		}
	}
	return barriers
}

// Blocked reports whether a wall, an obstacle or the outline stands between a
// and b. A door is an opening in whatever it is drawn on, obstacles aside.
func (l Layout) Blocked(a, b Point) bool {
	step := Segment{a, b}
	shuts := func(barrier Segment) bool {
		f, ok := step.Crossing(barrier)
		return ok && !slices.ContainsFunc(l.Doors, func(door Segment) bool { return door.Dist(step.At(f)) <= doorReach })
	}
	for i := range l.Outline {
		if shuts(l.Outline.Edge(i)) {
			return true
		}
	}
	for _, g := range l.Obstacles {
		for i := range g {
			if _, ok := step.Crossing(g.Edge(i)); ok {
				return true
			}
		}
	}
	return slices.ContainsFunc(l.Walls, shuts)
}

func (l Layout) validateFloor() error {
	corners := len(l.Outline)
	for _, g := range l.Obstacles {
		corners += len(g)
	}
	if corners > MaxCorners {
		return fmt.Errorf("the outline and the obstacles have %d corners, and the limit is %d", corners, MaxCorners)
	}
	if len(l.Doors) > MaxDoors {
		return fmt.Errorf("the site has %d doors, and the limit is %d", len(l.Doors), MaxDoors)
	}
	if len(l.Outline) > 0 {
		if err := l.Outline.validate("the outline"); err != nil {
			return err
		}
	}
	for i, g := range l.Obstacles {
		if err := g.validate(fmt.Sprint("obstacle ", i+1)); err != nil {
			return err
		}
	}
	for i, door := range l.Doors {
		if !Known(door.Length()) || door.Length() == 0 {
			return fmt.Errorf("door %d needs two different ends", i+1)
		}
	}
	if len(l.Obstacles) > 0 && l.HasFloor() && !l.OnFloor(l.NearestOnFloor(l.Floor().Centre())) {
		return fmt.Errorf("the obstacles cover the whole floor")
	}
	return nil
}

// validate checks that g is a simple polygon.
func (g Polygon) validate(name string) error {
	if len(g) < 3 || slices.ContainsFunc(g, func(p Point) bool { return !p.Known() }) {
		return fmt.Errorf("%s needs at least three corners", name)
	}
	for i := range g {
		if g.Edge(i).Length() == 0 {
			return fmt.Errorf("%s has the corner %g,%g twice in a row", name, g[i].X, g[i].Y)
		}
	}
	for i := range g {
		side := g.Edge(i)
		for j := i + 2; j < len(g) && (j+1)%len(g) != i; j++ {
			if f, ok := side.Crossing(g.Edge(j)); ok {
				return fmt.Errorf("%s crosses itself at %.2f,%.2f; give its corners in order round the edge", name, side.At(f).X, side.At(f).Y)
			}
		}
	}
	if g.Area() < 1e-6 {
		return fmt.Errorf("%s encloses nothing: its corners lie on one line", name)
	}
	return nil
}
