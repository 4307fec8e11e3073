package shadow

import (
	"math"

	"shadowfix/site"
)

// mark corrects the model for one path and one cell of the floor.
type mark struct {
	// gain is added to a person's gain, and scale multiplies their variance.
	gain, scale float32
}

// imprint gathers, from training, where each path reacts otherwise than the
// model says: behind an inner wall, say, or on a strong reflection.
type imprint struct {
	grid  site.Grid
	tails float32
	// cells holds, for each path that has any, the sums at each cell.
	cells map[*path][]imprintSums
}

// imprintSums are weighted sums of errors, and their weights in seconds.
type imprintSums struct{ gain, gainWeight, scale, scaleWeight float32 }

func (s imprintSums) plus(o imprintSums, gain, scale float32) imprintSums {
	return imprintSums{s.gain + gain*o.gain, s.gainWeight + gain*o.gainWeight, s.scale + scale*o.scale, s.scaleWeight + scale*o.scaleWeight}
}

const (
	imprintCell = 0.15 // m
	// imprintMemory bounds the cells times the paths.
	imprintMemory = 2e6
	// A mark spreads over a width, in metres, and is weighed against a prior of no correction, in seconds.
	gainWidth, scaleWidth = 0.2, 0.5
	gainPrior, scalePrior = 1.5, 2
)

func newImprint(r *room) *imprint {
	cells := int(max(imprintMemory/float64(len(r.paths)), 50))
	return &imprint{grid: site.NewGrid(r.layout.Floor(), imprintCell, cells), tails: float32(r.tails), cells: map[*path][]imprintSums{}}
}

// add takes an observation of dt seconds, with the effects of people at those
// places. Its error is shared among them by the variance that each brings.
func (m *imprint) add(o *observation, places []site.Point, effects []effect, all effect, dt float64) {
	if m.cells[o.path] == nil {
		m.cells[o.path] = make([]imprintSums, m.grid.Len())
	}
	v, nu := o.noise+all.variance, m.tails
	squares, gain := o.misfit(all)
	squares /= v
	// The weight of an outlier, and the ratio of its square to that expected, are those of Student's t.
	robust := (nu + o.count) / (nu + squares)
	// Channels in a fade, whose slope is small, tell little of the gain.
	ratio, told := robust*squares/o.count, robust*min(o.aa/o.count, 1)
	for k, at := range places {
		share, own := effects[k].variance/v, float32(dt)*effects[k].variance/max(all.variance, 1e-9)
		sums := &m.cells[o.path][m.grid.Cell(at)]
		*sums = sums.plus(imprintSums{gain * told * own, told * own, 2 * (ratio - 1) * share, share * share}, 1, float32(dt))
	}
}

// press turns the sums into each path's marks. They are smoothed over the floor,
// and shrink to nothing where the training did not go.
func (m *imprint) press() {
	// Standing in one cell for longer than this, in seconds, shows nothing new.
	const enough = 2
	for p, cells := range m.cells {
		for i, s := range cells {
			cells[i] = imprintSums{}.plus(s, enough/(enough+s.gainWeight), enough/(enough+s.scaleWeight))
		}
		size := m.grid.CellSize()
		cells = smear(smear(cells, m.grid.Cols, size.X), m.grid.Rows, size.Y)
		p.marks = make([]mark, len(cells))
		for i, s := range cells {
			scale := clamp(float64(s.scale/(s.scaleWeight+scalePrior)), -2, 2)
			p.marks[i] = mark{s.gain / (s.gainWeight + gainPrior), float32(math.Exp(scale))}
		}
	}
}

// smear adds up each cell's neighbours along rows of that length, with Gaussian
// weights, and returns the result transposed.
func smear(cells []imprintSums, length int, size float64) []imprintSums {
	var gains, scales []float32
	for d := 0.0; d < 2.5*max(scaleWidth, gainWidth); d += size {
		gains, scales = append(gains, float32(math.Exp(-square(d/gainWidth)/2))), append(scales, float32(math.Exp(-square(d/scaleWidth)/2)))
	}
	out, rows := make([]imprintSums, len(cells)), len(cells)/length
	for i, s := range cells {
		if s.gainWeight == 0 && s.scaleWeight == 0 {
			continue
		}
		row, col := i/length, i%length
		for to := max(col-len(gains)+1, 0); to < min(col+len(gains), length); to++ {
			d := max(to-col, col-to)
			out[to*rows+row] = out[to*rows+row].plus(s, gains[d], scales[d])
		}
	}
	return out
}
