// Package linework is the lines of a CAD plan, and what tracing a room asks of
// them: the corner under the pointer, the shape round it, the lines as walls.
package linework

import (
	"cmp"
	"math"
	"slices"

	"shadowfix/site"
)

// Limits of a drawing, once its blocks are laid out and its curves cut into straight pieces.
const (
	MaxLines  = 1_000_000
	MaxPoints = 4_000_000
)

// Line is straight pieces through two or more points. It is closed if it ends where it starts.
type Line struct {
	Layer  string
	Points []site.Point
}

// Closed reports whether the line goes round something.
func (l Line) Closed() bool { return len(l.Points) > 3 && l.Points[0] == l.Points[len(l.Points)-1] }

func (l Line) piece(i int) site.Segment { return site.Segment{A: l.Points[i], B: l.Points[i+1]} }

// Bounds returns the smallest rectangle that holds the lines.
func Bounds(lines []Line) site.Rect {
	if len(lines) == 0 {
		return site.Rect{}
	}
	all := site.Bounds(lines[0].Points...)
	for _, l := range lines {
		b := site.Bounds(l.Points...)
		all = site.Bounds(all.Min, all.Max, b.Min, b.Max)
	}
	return all
}

// Moved returns new lines, with each point where to puts it.
func Moved(lines []Line, to func(site.Point) site.Point) []Line {
	moved := make([]Line, len(lines))
	for i, l := range lines {
		moved[i] = Line{l.Layer, make([]site.Point, len(l.Points))}
		for k, p := range l.Points {
			moved[i].Points[k] = to(p)
		}
	}
	return moved
}

// Drawing is lines and where they lie on the map. Copies share the lines, which
// are read-only. The zero value has none.
type Drawing struct {
	// Lines are in the drawing's own unit, with y running up.
	Lines []Line
	// Unit is that unit in metres, and Origin the place of the drawing's (0, 0).
	Unit   float64
	Origin site.Point

	bounds []site.Rect
}

// NewDrawing returns lines ready to be searched.
func NewDrawing(lines []Line, unit float64, origin site.Point) Drawing {
	d := Drawing{lines, unit, origin, make([]site.Rect, len(lines))}
	for i, l := range lines {
		d.bounds[i] = site.Bounds(l.Points...)
	}
	return d
}

// Place returns where a point of the drawing lies on the map.
func (d Drawing) Place(p site.Point) site.Point { return d.Origin.Add(p.Scale(d.Unit)) }

// Own is the inverse of Place.
func (d Drawing) Own(p site.Point) site.Point { return p.Sub(d.Origin).Scale(1 / d.Unit) }

// exact is Place to a tenth of a millimetre, so that round numbers come back round.
func (d Drawing) exact(p site.Point) site.Point {
	p = d.Place(p)
	return site.Point{X: math.Round(p.X*1e4)/1e4 + 0, Y: math.Round(p.Y*1e4)/1e4 + 0}
}

// Each calls visit with the lines whose bounds touch a part of the map.
func (d Drawing) Each(part site.Rect, visit func(Line)) {
	low, high := d.Own(part.Min), d.Own(part.Max)
	for i, b := range d.bounds {
		if b.Min.X <= high.X && b.Max.X >= low.X && b.Min.Y <= high.Y && b.Max.Y >= low.Y {
			visit(d.Lines[i])
		}
	}
}

// Layers returns the names of the layers that have lines, in order.
func (d Drawing) Layers() (names []string) {
	seen := map[string]bool{}
	for _, l := range d.Lines {
		if !seen[l.Layer] {
			seen[l.Layer], names = true, append(names, l.Layer)
		}
	}
	slices.Sort(names)
	return names
}

// maxNear bounds the search for crossings, which is quadratic.
const maxNear = 64

// Near returns the straight pieces that pass within reach of a place, the nearest first.
func (d Drawing) Near(at site.Point, reach float64) (pieces []site.Segment) {
	p := d.Own(at)
	d.Each(site.Bounds(at).Grow(reach), func(l Line) {
		for i := range len(l.Points) - 1 {
			if s := l.piece(i); s.Dist(p)*d.Unit <= reach {
				pieces = append(pieces, site.Segment{A: d.exact(s.A), B: d.exact(s.B)})
			}
		}
	})
	slices.SortStableFunc(pieces, func(a, b site.Segment) int { return cmp.Compare(a.Dist(at), b.Dist(at)) })
	return pieces[:min(len(pieces), maxNear)]
}

// Corner returns the nearest place within reach at which a line bends, ends or crosses another.
func (d Drawing) Corner(at site.Point, reach float64) (corner site.Point, ok bool) {
	pieces := d.Near(at, reach)
	try := func(p site.Point) {
		if distance := p.Dist(at); distance < reach {
			corner, reach, ok = p, distance, true
		}
	}
	for i, s := range pieces {
		try(s.A)
		try(s.B)
		for _, other := range pieces[:i] {
			if f, crosses := s.Crossing(other); crosses && f > 1e-9 && f < 1-1e-9 {
				try(s.At(f))
			}
		}
	}
	return corner, ok
}

// ShapeAt returns the smallest closed line that goes round a place and encloses
// at least so many square metres, or nil.
func (d Drawing) ShapeAt(at site.Point, least float64) (shape site.Polygon) {
	var best site.Polygon
	p, smallest := d.Own(at), math.Inf(1)
	d.Each(site.Bounds(at), func(l Line) {
		if g := site.Polygon(l.Points); l.Closed() && g.Contains(p) {
			if area := g.Area() * d.Unit * d.Unit; area >= least && area < smallest {
				best, smallest = g, area
			}
		}
	})
	for _, corner := range simplified(best, 0.001/d.Unit) {
		shape = append(shape, d.exact(corner))
	}
	if shape = slices.Compact(shape); len(shape) < 4 {
		return nil
	}
	shape = shape[:len(shape)-1]
	// The line may have started in the middle of a side.
	if len(shape) > 3 && (site.Segment{A: shape[len(shape)-1], B: shape[1]}).Dist(shape[0]) < 0.001 {
		return shape[1:]
	}
	return shape
}

// Within returns the parts of the lines that lie in a rectangle of the map.
func (d Drawing) Within(part site.Rect) []Line {
	return Clipped(d.Lines, site.Rect{Min: d.Own(part.Min), Max: d.Own(part.Max)})
}

// wallTolerance is how far, in metres, a wall may stray from the curve that it stands for.
const wallTolerance = 0.02

// Walls returns the parts of some layers' lines that lie in a rectangle of the map.
func (d Drawing) Walls(layers []string, within site.Rect) (walls []site.Segment) {
	for _, l := range d.Within(within) {
		if !slices.Contains(layers, l.Layer) {
			continue
		}
		l.Points = simplified(l.Points, wallTolerance/d.Unit)
		for i := range len(l.Points) - 1 {
			if wall := (site.Segment{A: d.exact(l.Points[i]), B: d.exact(l.Points[i+1])}); wall.Length() >= wallTolerance {
				walls = append(walls, wall)
			}
		}
	}
	return walls
}
