package shadow

import (
	"math"

	"shadowfix/site"
	"shadowfix/trackers/internal/particles"
)

// search looks for newcomers in what nobody explains. For each cell of the floor
// it keeps the odds that someone is there, by a coarse model of a body. It
// only proposes: a trial under the full model decides.
type search struct {
	*room
	*workers
	canvas
	// undrawn lists the paths whose beams are to be drawn.
	undrawn []*path
	drawOne func(int, *scratch)
	// births is each cell's share of the newcomers, and 0 off the floor.
	births, odds, next []float64
	sums, gains        []float32
	found              []int
	weights            []float64
}

const (
	// searchCell is in metres. Cells are larger where they would be more than searchCells.
	searchCell, searchCells = 0.14, 8000
	// redrawn is how many stale beams a frame draws again.
	redrawn = 20
)

func newSearch(r *room, w *workers, f *floor, radius float64) *search {
	grid := site.NewGrid(f.bounds, searchCell, searchCells)
	s := &search{room: r, workers: w, canvas: canvas{grid: grid, figure: figureOf(1.5, radius*0.85)}}
	s.drawOne = func(i int, memory *scratch) { s.draw(s.undrawn[i], memory) }
	n := grid.Len()
	s.births, s.odds, s.next, s.sums = make([]float64, n), make([]float64, n), make([]float64, n), make([]float32, n)
	for i := range s.births {
		// One cell is kept whatever the floor's shape.
		if at := grid.Centre(i); f.layout.OnFloor(at) || i == n-1 && len(s.open) == 0 {
			s.births[i], s.open, s.centres = 1/float64(n), append(s.open, uint16(i)), append(s.centres, at)
			if f.hasDoors() && f.wayOut(at) < 0.6 {
				s.births[i] *= 20
			}
		}
	}
	return s
}

// uses reports whether a path is searched. A hall has more than it takes to propose a place.
func (s *search) uses(p *path) bool { return (p.a+p.b)%int(max(s.vastness()*0.6, 1)) == 0 }

// drawBeams draws the frame's beams that are new, and some that are stale.
func (s *search) drawBeams(f *frame) {
	s.undrawn = s.undrawn[:0]
	for i := range f.observations {
		if p := f.observations[i].path; s.uses(p) && (p.beam.palette == nil || len(s.undrawn) < redrawn && p.beam.stale(p.medium.body)) {
			s.undrawn = append(s.undrawn, p)
		}
	}
	s.each(len(s.undrawn), len(s.undrawn)*len(s.open), s.drawOne)
}

// look updates the odds by a frame, given what everyone does to it.
func (s *search) look(f *frame, all []presence, temper, dt float64) {
	s.spread(dt)
	clear(s.sums)
	var anywhere float32
	s.drawBeams(f)
	for i := range f.observations {
		o := &f.observations[i]
		if !s.uses(o.path) {
			continue
		}
		b := &o.path.beam
		s.gains = sized(s.gains, len(b.palette))
		gains, sums := s.gains, s.sums
		clear(gains)
		rest := all[i].effect
		rest.variance += o.slack
		s.addLikelihood(gains, o, b.palette, rest)
		off := gains[offPath]
		anywhere += off - gains[nobody]
		for _, c := range b.cells {
			sums[c.cell] += gains[c.colour] - off
		}
	}
	anywhere = min(max(anywhere, -float32(5*dt)), float32(5*dt))
	total := 0.0
	for i, sum := range s.sums {
		if x := temper * float64(sum+anywhere); x > -12 {
			s.odds[i] *= math.Exp(min(x, 200))
		} else {
			s.odds[i] = 0
		}
		total += s.odds[i]
	}
	if limit := 1e6; total > limit {
		for i := range s.odds {
			s.odds[i] *= limit / total
		}
	}
}

// spread lets the odds wander to neighbouring cells and fade, and adds the births.
func (s *search) spread(dt float64) {
	cols, size := s.grid.Cols, s.grid.CellSize()
	leave, keep := min(0.15*dt/(size.X*size.Y), 0.8), math.Exp(-dt)
	for row := range s.grid.Rows {
		here := s.odds[row*cols:][:cols]
		below, above := s.odds[max(row-1, 0)*cols:], s.odds[min(row+1, s.grid.Rows-1)*cols:]
		for col, odds := range here {
			i := row*cols + col
			if s.next[i] = 0; s.births[i] > 0 {
				around := here[max(col-1, 0)] + here[min(col+1, cols-1)] + below[col] + above[col]
				s.next[i] = keep*((1-leave)*odds+leave*around/4) + s.births[i]*min(dt, 1)
			}
		}
	}
	s.odds, s.next = s.next, s.odds
}

// newcomerReach is how far, in metres, a newcomer's particles lie from the likeliest cell.
const newcomerReach = 1.0

// promises gathers the cells round the likeliest, and reports whether they are worth a trial.
func (s *search) promises() bool {
	best := 0
	for i, odds := range s.odds {
		if odds > s.odds[best] {
			best = i
		}
	}
	if s.odds[best] < 0.002 {
		return false
	}
	s.found, s.weights = s.found[:0], s.weights[:0]
	total, centre := 0.0, s.grid.Centre(best)
	for i, odds := range s.odds {
		if d := s.grid.Centre(i).Sub(centre); odds > 0 && d.Dot(d) < newcomerReach*newcomerReach {
			s.found, s.weights, total = append(s.found, i), append(s.weights, odds), total+odds
		}
	}
	return math.Log(total) > s.promising.at(s.bold)
}

// place gives a newcomer n particles from the cells that were found. All odds are
// then cut back, as the newcomer may account for them.
func (s *search) place(p *person, n int) {
	p.particles = sized(p.particles, n)
	p.floor.within(&p.around, s.grid.Centre(s.found[0]), 4*newcomerReach)
	for i, from := range particles.Resample(s.weights, n, 0.5) {
		p.particles[i] = p.start(s.grid.Centre(s.found[from]), 0.7*s.grid.CellSize().X)
	}
	clear(s.odds)
}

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
