package dxf

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"shadowfix/internal/drawing/linework"
	"shadowfix/site"
)

const (
	deepestBlock = 64
	// farthest keeps sums and squares of coordinates finite.
	farthest = 1e15
)

// frame is an affine map of the plane: where it puts the origin and the two unit vectors.
type frame struct{ origin, x, y site.Point }

var identity = frame{x: site.Point{X: 1}, y: site.Point{Y: 1}}

func (f frame) vector(p site.Point) site.Point { return f.x.Scale(p.X).Add(f.y.Scale(p.Y)) }
func (f frame) at(p site.Point) site.Point     { return f.origin.Add(f.vector(p)) }

// of returns the map that applies inner and then f.
func (f frame) of(inner frame) frame {
	return frame{f.at(inner.origin), f.vector(inner.x), f.vector(inner.y)}
}

func (f frame) move(points []site.Point) []site.Point {
	for i, p := range points {
		points[i] = f.at(p)
	}
	return points
}

type vector3 struct{ x, y, z float64 }

func (a vector3) cross(b vector3) vector3 {
	return vector3{a.y*b.z - a.z*b.y, a.z*b.x - a.x*b.z, a.x*b.y - a.y*b.x}
}

func (a vector3) length() float64 { return math.Sqrt(a.x*a.x + a.y*a.y + a.z*a.z) }

func (a vector3) unit() vector3 {
	n := a.length()
	return vector3{a.x / n, a.y / n, a.z / n}
}

func (a vector3) flat() site.Point { return site.Point{X: a.x, Y: a.y} }

// normal returns an entity's extrusion direction, which points down if it was mirrored.
func (r *record) normal() vector3 {
	if n := (vector3{r.get(210, 0), r.get(220, 0), r.get(230, 1)}); n.length() > 0 {
		return n.unit()
	}
	return vector3{z: 1}
}

// plane returns an entity's object coordinate system, by the arbitrary axis algorithm.
func (r *record) plane() frame {
	n, axis := r.normal(), vector3{z: 1}
	if math.Abs(n.x) < 1.0/64 && math.Abs(n.y) < 1.0/64 {
		axis = vector3{y: 1}
	}
	x := axis.cross(n).unit()
	return frame{n.flat().Scale(r.get(38, r.get(30, 0))), x.flat(), n.cross(x).flat()}
}

// block is a drawing that can be inserted in others.
type block struct {
	base     site.Point
	lines    []linework.Line
	inserts  []insert
	external bool
	// open is true while the block is being laid out.
	open bool
}

// insert is a block's copies, in one or more rows and columns.
type insert struct {
	name, layer    string
	at             int
	turned         frame
	scale, spacing site.Point
	columns, rows  int
}

func newInsert(e *record, layer string) insert {
	sin, cos := math.Sincos(e.get(50, 0) * math.Pi / 180)
	count := func(code int) int { return int(min(max(e.get(code, 1), 1), math.MaxInt16)) }
	return insert{
		name: e.name, layer: layer, at: e.at,
		turned: e.plane().of(frame{e.point(10), site.Point{X: cos, Y: sin}, site.Point{X: -sin, Y: cos}}),
		scale:  site.Point{X: e.get(41, 1), Y: e.get(42, 1)}, spacing: site.Point{X: e.get(44, 0), Y: e.get(45, 0)},
		columns: count(70), rows: count(71),
	}
}

// copyAt returns the map from a block's coordinates to those of one copy.
func (in insert) copyAt(number int, base site.Point) frame {
	f := frame{x: site.Point{X: in.scale.X}, y: site.Point{Y: in.scale.Y}}
	f.origin = site.Point{X: float64(number%in.columns) * in.spacing.X, Y: float64(number/in.columns) * in.spacing.Y}.Sub(f.vector(base))
	return in.turned.of(f)
}

// layOut makes the drawing's lines of the model space and all that it inserts.
func (r *reader) layOut() error {
	// A first pass only counts, so that a drawing past the limit takes no memory.
	r.lines, r.points = 0, 0
	copies := 0
	err := r.walk(&r.model, identity, "0", 0, func(b *block, _ frame, _ string) error {
		if copies++; copies > linework.MaxLines {
			return errTooLarge
		}
		for _, l := range b.lines {
			if err := r.count(len(l.Points)); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	r.Lines = make([]linework.Line, 0, r.lines)
	return r.walk(&r.model, identity, "0", 0, func(b *block, f frame, layer string) error {
		for _, l := range b.lines {
			if b != &r.model {
				l = linework.Line{Layer: r.inherit(l.Layer, layer), Points: f.move(slices.Clone(l.Points))}
			}
			if slices.ContainsFunc(l.Points, func(p site.Point) bool { return !(p.Norm() < farthest) }) {
				return errors.New("a line on layer " + l.Layer + " lies impossibly far away")
			}
			r.Lines = append(r.Lines, l)
		}
		return nil
	})
}

// inherit returns the layer of something in a block. On layer 0 it takes that of
// the insert, as it does where that one is hidden.
func (r *reader) inherit(own, inserted string) string {
	if own == "0" || inserted != "0" && r.Hidden[inserted] {
		return inserted
	}
	return own
}

// walk visits b and every copy of a block within it.
func (r *reader) walk(b *block, f frame, layer string, depth int, visit func(*block, frame, string) error) error {
	if err := visit(b, f, layer); err != nil {
		return err
	}
	b.open = true
	defer func() { b.open = false }()
	for _, in := range b.inserts {
		inner := r.blocks[strings.ToUpper(in.name)]
		if inner == nil || inner.external {
			if name := r.text(in.name); len(r.Missing) < 20 && !slices.Contains(r.Missing, name) {
				r.Missing = append(r.Missing, name)
			}
			inner = &block{}
		}
		if inner.open || depth >= deepestBlock {
			return r.tags.locate(in.at, fmt.Errorf("block %q is inserted in itself, or more than %d blocks deep", r.text(in.name), deepestBlock))
		}
		for number := range in.columns * in.rows {
			if err := r.walk(inner, f.of(in.copyAt(number, inner.base)), r.inherit(in.layer, layer), depth+1, visit); err != nil {
				return err
			}
		}
	}
	return nil
}
