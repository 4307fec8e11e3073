// Package site is the vocabulary that every other package shares: nodes, links,
// readings, truth, estimates and the geometry of a floor.
//
// Units are metres, seconds, radians, dBm and MHz. The floor is z = 0, x runs
// right and y runs up the map. A number that is unknown is NaN.
package site

import "math"

// Unknown is the value of a number that nobody measured.
var Unknown = math.NaN()

// Known reports whether v is a finite number.
func Known(v float64) bool { return v-v == 0 }

// Point is a place on the floor, or the vector between two.
type Point struct {
	X float64 `json:"x"`
	Y float64 `json:"y"`
}

// Add returns p + q.
func (p Point) Add(q Point) Point { return Point{p.X + q.X, p.Y + q.Y} }

// Sub returns p - q.
func (p Point) Sub(q Point) Point { return Point{p.X - q.X, p.Y - q.Y} }

// Scale returns k·p.
func (p Point) Scale(k float64) Point { return Point{k * p.X, k * p.Y} }

// Dot returns the scalar product.
func (p Point) Dot(q Point) float64 { return p.X*q.X + p.Y*q.Y }

// Cross returns the z component of p × q.
func (p Point) Cross(q Point) float64 { return p.X*q.Y - p.Y*q.X }

// Norm returns the length of p.
func (p Point) Norm() float64 { return math.Sqrt(p.X*p.X + p.Y*p.Y) }

// Dist returns the distance from p to q.
func (p Point) Dist(q Point) float64 { return p.Sub(q).Norm() }

// Lerp returns the point a share f of the way from p to q.
func (p Point) Lerp(q Point, f float64) Point { return p.Add(q.Sub(p).Scale(f)) }

// Known reports whether both coordinates are finite.
func (p Point) Known() bool { return Known(p.X) && Known(p.Y) }

// Rect is an upright rectangle.
type Rect struct {
	Min Point `json:"min"`
	Max Point `json:"max"`
}

// Bounds returns the smallest rectangle that holds the points.
func Bounds(points ...Point) Rect {
	if len(points) == 0 {
		return Rect{}
	}
	r := Rect{points[0], points[0]}
	for _, p := range points[1:] {
		r.Min = Point{min(r.Min.X, p.X), min(r.Min.Y, p.Y)}
		r.Max = Point{max(r.Max.X, p.X), max(r.Max.Y, p.Y)}
	}
	return r
}

// Width returns the extent along x.
func (r Rect) Width() float64 { return r.Max.X - r.Min.X }

// Height returns the extent along y.
func (r Rect) Height() float64 { return r.Max.Y - r.Min.Y }

// Diagonal returns the distance between opposite corners.
func (r Rect) Diagonal() float64 { return r.Min.Dist(r.Max) }

// Centre returns the middle of r.
func (r Rect) Centre() Point { return r.Min.Lerp(r.Max, 0.5) }

// Empty reports whether r has no area.
func (r Rect) Empty() bool { return !(r.Width() > 0 && r.Height() > 0) }

// Contains reports whether p lies in r or on its edge.
func (r Rect) Contains(p Point) bool {
	return p.X >= r.Min.X && p.X <= r.Max.X && p.Y >= r.Min.Y && p.Y <= r.Max.Y
}

// Clamp returns the point of r nearest p.
func (r Rect) Clamp(p Point) Point {
	return Point{min(max(p.X, r.Min.X), r.Max.X), min(max(p.Y, r.Min.Y), r.Max.Y)}
}

// Grow returns r with every side moved outwards by d.
func (r Rect) Grow(d float64) Rect { return Rect{r.Min.Sub(Point{d, d}), r.Max.Add(Point{d, d})} }

// Segment is a straight piece between two points: a wall, or a link seen from above.
type Segment struct {
	A Point `json:"a"`
	B Point `json:"b"`
}

// Length returns the distance between the ends.
func (s Segment) Length() float64 { return s.A.Dist(s.B) }

// At returns the point a share f of the way from A to B.
func (s Segment) At(f float64) Point { return s.A.Lerp(s.B, f) }

// Project returns the share, from 0 to 1, of the way along s of its point nearest p.
func (s Segment) Project(p Point) float64 {
	d := s.B.Sub(s.A)
	dd := d.Dot(d)
	if dd == 0 {
		return 0
	}
	return min(max(p.Sub(s.A).Dot(d)/dd, 0), 1)
}

// Dist returns the distance from p to the nearest point of s.
func (s Segment) Dist(p Point) float64 { return p.Dist(s.At(s.Project(p))) }

// ExcessPath returns how much longer the way from A to B is through p.
func (s Segment) ExcessPath(p Point) float64 { return p.Dist(s.A) + p.Dist(s.B) - s.Length() }

// Crossing returns the share of the way along s at which o meets it. Parallel
// segments, and segments of no length, never meet.
func (s Segment) Crossing(o Segment) (f float64, ok bool) {
	d, e, w := s.B.Sub(s.A), o.B.Sub(o.A), o.A.Sub(s.A)
	denominator := d.Cross(e)
	if math.Abs(denominator) < 1e-12 {
		return 0, false
	}
	f, g := w.Cross(e)/denominator, w.Cross(d)/denominator
	return f, f >= 0 && f <= 1 && g >= 0 && g <= 1
}

// Polygon is a closed outline; its last corner joins its first.
type Polygon []Point

// Edge returns the side that starts at corner i.
func (g Polygon) Edge(i int) Segment { return Segment{g[i], g[(i+1)%len(g)]} }

// Contains reports whether p lies inside, by the even-odd rule.
func (g Polygon) Contains(p Point) bool {
	inside := false
	for i := range g {
		e := g.Edge(i)
		if (e.A.Y > p.Y) != (e.B.Y > p.Y) && p.X < e.A.X+(p.Y-e.A.Y)*(e.B.X-e.A.X)/(e.B.Y-e.A.Y) {
			inside = !inside
		}
	}
	return inside
}

// EdgeDist returns the distance from p to the outline, from inside or outside.
func (g Polygon) EdgeDist(p Point) float64 {
	d := math.Inf(1)
	for i := range g {
		d = min(d, g.Edge(i).Dist(p))
	}
	return d
}

// Area returns the square metres within an outline that does not cross itself.
func (g Polygon) Area() float64 {
	twice := 0.0
	for i := range g {
		e := g.Edge(i)
		twice += e.A.Sub(g[0]).Cross(e.B.Sub(g[0]))
	}
	return math.Abs(twice) / 2
}
