package floorplan

import (
	"errors"
	"fmt"
	"os"
	"regexp"

	"shadowfix/app"
	"shadowfix/app/project"
	"shadowfix/site"
)

const (
	// smallestRoom, in square metres, keeps furniture from being taken for a room.
	smallestRoom = 3
	// wallReach is how far beyond the floor, in metres, lines still become walls.
	wallReach = 0.5
	maxWalls  = 5_000
)

// RoomAt returns the smallest closed line round a place that could be a room, or nil.
func (p Plan) RoomAt(at site.Point) site.Polygon { return p.Lines().ShapeAt(at, smallestRoom) }

// ObstacleAt returns the smallest closed line round a place, or nil if there is
// none or it is rather the room itself.
func (p Plan) ObstacleAt(at site.Point, l site.Layout) site.Polygon {
	shape := p.Lines().ShapeAt(at, 1e-4)
	if shape != nil && l.HasFloor() && shape.Area() > l.Boundary().Area()/2 {
		return nil
	}
	return shape
}

// NewWalls returns the lines of some layers as walls, but for those that l has.
// Once l has a floor, only the lines on it or beside it count.
func (p Plan) NewWalls(l site.Layout, layers []string) (walls []site.Segment, err error) {
	d := p.Lines()
	if d.Lines == nil {
		return nil, app.Mistake(errors.New("only the lines of a DXF can become walls, and the site has no such plan"))
	}
	if layers, err = layersNamed(p.Stored.Name, d.Layers(), layers); err != nil {
		return nil, err
	}
	within := p.Picture.Bounds()
	if l.HasFloor() {
		within = l.Floor()
	}
	known := map[site.Segment]bool{}
	for _, wall := range l.Walls {
		known[wall] = true
	}
	for _, wall := range d.Walls(layers, within.Grow(wallReach)) {
		if !known[wall] && !known[site.Segment{A: wall.B, B: wall.A}] && (len(l.Outline) == 0 || beside(l.Outline, wall)) {
			known[wall], walls = true, append(walls, wall)
		}
		if len(walls)+len(l.Walls) > maxWalls {
			return nil, fmt.Errorf("that makes more than %d walls, which is the limit; draw the outline first, crop the plan, or choose fewer layers", maxWalls)
		}
	}
	return walls, nil
}

var wallWords = regexp.MustCompile(`(?i)wall|wand|wänd|mur|pared|muur|vegg|vägg|墙|牆|壁`)

// NamesWalls reports whether a layer's name suggests that it holds the walls.
func NamesWalls(layer string) bool { return wallWords.MatchString(layer) }

// beside reports whether the middle of a wall is within reach of an outline or inside it, or the wall crosses it.
func beside(outline site.Polygon, wall site.Segment) bool {
	for i := range outline {
		if f, crosses := wall.Crossing(outline.Edge(i)); crosses && f > 0.01 && f < 0.99 {
			return true
		}
	}
	return outline.Contains(wall.At(0.5)) || outline.EdgeDist(wall.At(0.5)) <= wallReach
}

// NewRoom makes a project that has a plan, at its scale and place, and nothing
// else. It never replaces a file.
func NewRoom(path string, plan *site.FloorPlan) (*project.Project, error) {
	p, err := project.Create(path)
	if err != nil {
		return nil, err
	}
	if err := p.SetFloorPlan(plan); err != nil {
		return nil, errors.Join(err, p.Close(), os.Remove(path))
	}
	return p, nil
}
