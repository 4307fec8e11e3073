package dxf

import (
	"errors"
	"math"
	"slices"

	"shadowfix/internal/drawing/linework"
	"shadowfix/site"
)

// Bits of the flags of polylines and their vertices.
const (
	closedBit   = 1
	spatial     = 8
	meshes      = 16 | 64
	frameVertex = 16
)

// shape cuts an entity into lines. The drawing's unit, 0 if unknown, says how finely.
type shape func(e *record, unit float64) ([][]site.Point, error)

var shapes = map[string]shape{
	"LINE":       single(func(e *record, _ float64) []site.Point { return []site.Point{e.point(10), e.point(11)} }),
	"CIRCLE":     single(circle),
	"ARC":        single(arc),
	"ELLIPSE":    single(ellipse),
	"SOLID":      single(solid),
	"TRACE":      single(solid),
	"LWPOLYLINE": polyline,
	"POLYLINE":   polyline,
	"SPLINE":     spline,
	"MLINE":      multiline,
}

func single(points func(*record, float64) []site.Point) shape {
	return func(e *record, unit float64) ([][]site.Point, error) { return [][]site.Point{points(e, unit)}, nil }
}

// sweep returns the points of the unit circle, as f maps it, from one angle through another.
func sweep(f frame, from, through, unit float64) []site.Point {
	// Pieces stay within about 5 mm of the curve, whose sagitta is r·(π/n)²/2.
	// A radius of a millimetre or so is that of a block which is scaled as it is inserted, as doors are.
	perTurn := 32.0
	if radius := f.x.Norm() * unit; radius > 0.002 {
		perTurn = min(max(math.Pi*math.Sqrt(radius/0.01), 12), 180)
	}
	pieces := 2
	if n := math.Ceil(perTurn * math.Abs(through) / (2 * math.Pi)); n > 2 {
		pieces = int(n)
	}
	points := make([]site.Point, pieces+1)
	for i := range points {
		sin, cos := math.Sincos(from + through*float64(i)/float64(pieces))
		points[i] = f.at(site.Point{X: cos, Y: sin})
	}
	if math.Abs(through) > 2*math.Pi-1e-6 {
		points[pieces] = points[0]
	}
	return points
}

// anticlockwise returns the angle from one to another, above zero and at most a whole turn.
func anticlockwise(from, to float64) float64 {
	through := math.Mod(to-from, 2*math.Pi)
	if through < 1e-5 {
		return min(through+2*math.Pi, 2*math.Pi)
	}
	return through
}

func round(centre site.Point, radius float64) frame {
	return frame{centre, site.Point{X: radius}, site.Point{Y: radius}}
}

func circle(e *record, unit float64) []site.Point {
	return sweep(e.plane().of(round(e.point(10), e.get(40, 0))), 0, 2*math.Pi, unit)
}

func arc(e *record, unit float64) []site.Point {
	from, to := e.get(50, 0)*math.Pi/180, e.get(51, 360)*math.Pi/180
	if from == to {
		return nil
	}
	return sweep(e.plane().of(round(e.point(10), e.get(40, 0))), from, anticlockwise(from, to), unit)
}

func ellipse(e *record, unit float64) []site.Point {
	major := vector3{e.get(11, 0), e.get(21, 0), e.get(31, 0)}
	minor, from := e.normal().cross(major).flat().Scale(e.get(40, 1)), e.get(41, 0)
	return sweep(frame{e.point(10), major.flat(), minor}, from, anticlockwise(from, e.get(42, 2*math.Pi)), unit)
}

// solid returns the edge of a filled shape, whose corners are given in a Z.
func solid(e *record, _ float64) []site.Point {
	fourth := site.Point{X: e.get(13, e.get(12, 0)), Y: e.get(23, e.get(22, 0))}
	return e.plane().move(slices.Compact([]site.Point{e.point(10), e.point(11), fourth, e.point(12), e.point(10)}))
}

// polylineHead returns a POLYLINE as the start of an LWPOLYLINE, to which its vertices are added.
func polylineHead(e *record) *record {
	head := *e
	head.numbers = []number{{70, e.get(70, 0)}}
	if n := e.normal(); !e.flag(spatial) {
		head.numbers = append(head.numbers, number{38, e.get(30, 0)}, number{210, n.x}, number{220, n.y}, number{230, n.z})
	}
	return &head
}

func polyline(e *record, unit float64) ([][]site.Point, error) {
	corners := e.points(10)
	if len(corners) < 2 {
		return nil, nil
	}
	// A bulge is the tangent of a quarter of the angle of the arc to the next corner.
	bulges, corner := make([]float64, len(corners)), -1
	for _, n := range e.numbers {
		if n.code == 10 {
			corner++
		} else if n.code == 42 && corner >= 0 {
			bulges[corner] = n.value
		}
	}
	if e.flag(closedBit) {
		corners = append(corners, corners[0])
	}
	points := append(make([]site.Point, 0, len(corners)), corners[0])
	for i, to := range corners[1:] {
		if from, bulge := corners[i], bulges[i]; math.Abs(bulge) > 1e-6 && from != to {
			chord := to.Sub(from)
			centre := from.Lerp(to, 0.5).Add(site.Point{X: -chord.Y, Y: chord.X}.Scale((1/bulge - bulge) / 4))
			out := from.Sub(centre)
			curve := sweep(round(centre, out.Norm()), math.Atan2(out.Y, out.X), 4*math.Atan(bulge), unit)
			points = append(points, curve[1:len(curve)-1]...)
		}
		if points = append(points, to); len(points) > linework.MaxPoints {
			return nil, errTooLarge
		}
	}
	return [][]site.Point{e.plane().move(slices.Compact(points))}, nil
}

const (
	highestDegree = 15
	piecesPerSpan = 8
)

// spline evaluates a NURBS curve by de Boor's method. One that has only fit points is drawn through them.
func spline(e *record, _ float64) ([][]site.Point, error) {
	control, knots, weights := e.points(10), e.all(40), e.all(41)
	if len(control) == 0 {
		fit := e.points(11)
		if e.flag(closedBit) && len(fit) > 0 {
			fit = append(fit, fit[0])
		}
		return [][]site.Point{fit}, nil
	}
	degree := int(min(max(e.get(71, 3), 0), highestDegree+1))
	if len(weights) != len(control) {
		weights = slices.Repeat([]float64{1}, len(control))
	}
	switch {
	case degree < 1 || degree > highestDegree || len(knots) != len(control)+degree+1 || !slices.IsSorted(knots) || slices.Min(weights) <= 0:
		return nil, errors.New("the degree, knots and weights of this SPLINE do not fit its control points")
	case len(control)*piecesPerSpan > linework.MaxPoints:
		return nil, errTooLarge
	}
	at := func(span int, t float64) site.Point {
		var d [highestDegree + 1]vector3
		for j := range degree + 1 {
			p, w := control[span-degree+j], weights[span-degree+j]
			d[j] = vector3{w * p.X, w * p.Y, w}
		}
		for level := 1; level <= degree; level++ {
			for j := degree; j >= level; j-- {
				low := knots[span-degree+j]
				f := (t - low) / (knots[span+1+j-level] - low)
				d[j] = vector3{(1-f)*d[j-1].x + f*d[j].x, (1-f)*d[j-1].y + f*d[j].y, (1-f)*d[j-1].z + f*d[j].z}
			}
		}
		return d[degree].flat().Scale(1 / d[degree].z)
	}
	var points []site.Point
	for span := degree; span < len(control); span++ {
		for i := min(len(points), 1); i <= piecesPerSpan && knots[span] < knots[span+1]; i++ {
			points = append(points, at(span, knots[span]+(knots[span+1]-knots[span])*float64(i)/piecesPerSpan))
		}
	}
	return [][]site.Point{points}, nil
}

// multiline returns the parallel lines of an MLINE, such as the two faces of a wall.
func multiline(e *record, _ float64) (lines [][]site.Point, _ error) {
	corners, mitres := e.points(11), e.points(13)
	corner, element, first := -1, 0, false
	for _, n := range e.numbers {
		switch {
		case n.code == 11:
			corner, element = corner+1, 0
		case n.code == 74:
			first = true
		case n.code == 41 && first && corner >= 0 && corner < len(mitres):
			// An element's first parameter is its distance from the corner, along the mitre.
			if element == len(lines) {
				lines = append(lines, nil)
			}
			lines[element] = append(lines[element], corners[corner].Add(mitres[corner].Scale(n.value)))
			element, first = element+1, false
		}
	}
	if int(e.get(71, 0))&2 != 0 {
		for i, points := range lines {
			lines[i] = append(points, points[0])
		}
	}
	return lines, nil
}
