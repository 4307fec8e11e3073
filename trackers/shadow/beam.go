package shadow

import (
	"math"

	"shadowfix/site"
)

// beam is what a body in each cell of the search's grid does to one path. Cells
// with much the same effect share one, so a reading costs a few likelihoods and
// an addition for each cell near the path.
type beam struct {
	// palette starts with nobody, and with a body anywhere off the path.
	palette []effect
	cells   []beamCell
	// drawn is the body that it was worked out for.
	drawn body
}

// beamCell is a cell of the grid, and its place in the palette.
type beamCell struct{ cell, colour uint16 }

const (
	nobody = iota
	offPath
)

// beamReach is the excess path, in metres, of a beam's edge.
const beamReach = 0.35

// stale reports whether a body has changed enough for the beam to be drawn again.
func (b *beam) stale(now body) bool {
	for k, term := range now {
		if math.Abs(term-b.drawn[k]) > 2.5*nudges[k] {
			return true
		}
	}
	return false
}

// canvas is the grid that beams are drawn on.
type canvas struct {
	grid site.Grid
	// open lists the cells that are on the floor, and centres their middles.
	open    []uint16
	centres []site.Point
	figure  figure
}

// painter is the memory that drawing needs.
type painter struct {
	cells   []beamCell
	colours map[[3]int8]uint16
	counts  []float32
}

// corners are where a body is tried within a cell, in cell sizes.
var corners = [...]site.Point{{X: -0.35, Y: -0.15}, {X: 0.35, Y: 0.15}, {X: 0.15, Y: -0.35}, {X: -0.15, Y: 0.35}}

func (v *canvas) draw(p *path, d *scratch) {
	if d.colours == nil {
		d.colours = map[[3]int8]uint16{}
	}
	// A large cell blurs a shadow so much that fewer places stand for it, and its faint edge tells nothing.
	corners, reach := corners[:], beamReach
	if len(v.open) > searchCells/2 {
		corners, reach = corners[:2], beamReach/2
	}
	d.cells = d.cells[:0]
	d.cloud.reset(0)
	size, along := v.grid.CellSize().X, p.B.Sub(p.A).Scale(1/p.length)
	// width is the square of the ellipse's half width.
	width := (square(p.length+reach) - square(p.length)) / 4
	for i, at := range v.centres {
		if off := along.Cross(at.Sub(p.A)); off*off < width && p.excess(at) < reach {
			d.cells = append(d.cells, beamCell{cell: v.open[i]})
			for _, corner := range corners {
				d.cloud.add(at.Add(corner.Scale(size)), v.figure)
			}
		}
	}
	// A few cells, spread over the rest of the floor, stand for all of it.
	const far, stride = 12, 0.618
	for i := range far {
		_, f := math.Modf(float64(i+1) * stride)
		if at := v.centres[int(f*float64(len(v.centres)))]; p.excess(at) >= reach {
			d.cloud.add(at, v.figure)
		}
	}
	d.effects = sized(d.effects, len(d.cloud.points))
	response := p.medium.strengths.respond(p)
	response.effects(d.effects, d.cloud)

	palette := p.beam.palette[:0]
	palette = append(palette, noEffect, noEffect)
	if rest := d.effects[len(d.cells)*len(corners):]; len(rest) > 0 {
		palette[offPath] = blend(rest)
	}
	clear(d.colours)
	d.counts = append(d.counts[:0], 1, 1)
	for i := range d.cells {
		e := blend(d.effects[i*len(corners):][:len(corners)])
		const step = 0.14
		key := [3]int8{int8((1 - e.re) / step), int8(e.im / step), int8(logs().of(e.variance + e.doubt + 1e-4))}
		colour, known := d.colours[key]
		if !known {
			colour = uint16(len(palette))
			d.colours[key], palette, d.counts = colour, append(palette, effect{}), append(d.counts, 0)
		}
		sum := &palette[colour]
		sum.re, sum.im, sum.variance, sum.doubt = sum.re+e.re, sum.im+e.im, sum.variance+e.variance, sum.doubt+e.doubt
		d.cells[i].colour, d.counts[colour] = colour, d.counts[colour]+1
	}
	for i, e := range palette {
		per := 1 / d.counts[i]
		palette[i] = effect{e.re * per, e.im * per, e.variance * per, e.doubt * per}
	}
	p.beam = beam{palette: palette, cells: append(p.beam.cells[:0], d.cells...), drawn: p.medium.body}
}
