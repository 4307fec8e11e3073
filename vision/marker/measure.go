package marker

import (
	"image"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"shadowfix/site"
	"shadowfix/vision/geom"
	"shadowfix/vision/lens"
)

// A corner detector sees only the outer edge, and blur under a camera's gamma
// moves every edge into the black: the marker looks small, and the room large.
// So the whole printed pattern is fitted to the pixels, with its blur and the
// camera's tone curve. Inner edges face both ways, which tells that shift from
// a change of size.
//
// The unknowns are the homography from the picture to the cells, then these.
const (
	black = 8 + iota
	contrast
	// bend is the curvature of the tone curve: a share s of white looks like s + bend·s·(1-s).
	bend
	// blurU and blurV are the blur across the columns and the rows, as log pixels.
	blurU
	blurV
	unknowns
)

const (
	// maxSamples bounds the work on a marker that fills the picture.
	maxSamples = 1500
	// paper is how much of the white margin is used, in cells.
	paper = 0.55
	// maxMisfit is the RMS error, as a share of the contrast, past which the
	// pixels are not this marker.
	maxMisfit = 0.18
	// maxCellMisfit is the same for the mean error of any one cell.
	maxCellMisfit = 0.35
	// modelError is what the fit cannot know about each corner, in pixels.
	modelError = 0.02
)

type sample struct {
	// at is the pixel's ideal point, from the marker's middle in units of its radius.
	at    site.Point
	value float64
}

// Refiner measures markers. It keeps its buffers from one to the next, so it is
// not safe for use by several goroutines. The zero value is ready.
type Refiner struct {
	samples []sample
	normal  geom.Normal
	// columns holds the Jacobian and then the errors, a value for each sample.
	columns [unknowns + 1][]float64
	// cells is the pattern with two cells of paper around it: 1 for white.
	cells  [13][13]float64
	side   float64
	middle site.Point
	radius float64
	// pixel is the size of a pixel in the units of sample.at.
	pixel float64
}

// Measure refines the rough corners of a marker. It is not ok if the pixels
// there do not show the pattern, as when it is partly hidden.
func (f *Refiner) Measure(picture *image.Gray, camera *lens.Camera, id int, pattern Pattern, rough [4]site.Point) (Sighting, bool) {
	x, ok := f.start(picture, camera, pattern, rough)
	if !ok {
		return Sighting{}, false
	}
	misfit, ok := f.fit(&x)
	if !ok || !(misfit < maxMisfit*x[contrast]) || f.worstCell(&x) > maxCellMisfit {
		return Sighting{}, false
	}
	s, ok := f.sighting(&x, misfit, camera)
	s.ID = id
	return s, ok && s.Centre().Dist(middle(rough)) < 2+rough[0].Dist(rough[2])/f.side
}

// start gathers the pixels and returns the first guess.
func (f *Refiner) start(picture *image.Gray, camera *lens.Camera, pattern Pattern, rough [4]site.Point) (x [unknowns]float64, ok bool) {
	if f.samples == nil {
		f.normal = geom.NewNormal(unknowns)
	}
	f.side = float64(pattern.Side)
	for row := range f.cells {
		for col := range f.cells[row] {
			f.cells[row][col] = 0
			if pattern.White(col-2, row-2) {
				f.cells[row][col] = 1
			}
		}
	}
	var quad [4]site.Point
	for i, c := range rough {
		quad[i] = camera.Ideal(c)
	}
	f.middle, f.radius = middle(quad), (quad[0].Dist(quad[2])+quad[1].Dist(quad[3]))/4
	if !(f.radius > 0) {
		return x, false
	}
	f.pixel = 1 / (camera.Fx * f.radius)
	for i := range quad {
		quad[i] = quad[i].Sub(f.middle).Scale(1 / f.radius)
	}
	toCells := geom.SquareTo(quad).Inverse()
	for i := range 6 {
		toCells[i] *= f.side
	}
	copy(x[:], toCells[:])
	x[black], x[contrast] = f.gather(picture, camera, &toCells, rough)
	x[bend] = 0.3
	// A wide blur at first draws in corners that are a pixel or two out.
	x[blurU] = math.Log(max(1, 0.015/f.pixel))
	x[blurV] = x[blurU]
	return x, len(f.samples) > 8*unknowns && x[contrast] > 4
}

// gather takes the pixels of the marker and its margin, and returns the mean
// of the black ones and how much brighter the white ones are.
func (f *Refiner) gather(picture *image.Gray, camera *lens.Camera, toCells *geom.Homography, rough [4]site.Point) (dark, span float64) {
	box := site.Bounds(rough[:]...)
	box = box.Grow(max(box.Width(), box.Height()) * paper / f.side)
	r := image.Rect(int(box.Min.X), int(box.Min.Y), int(box.Max.X)+2, int(box.Max.Y)+2).Intersect(picture.Rect)
	area := math.Abs(rough[2].Sub(rough[0]).Cross(rough[3].Sub(rough[1]))) / 2 * geom.Square(1+2*paper/f.side)
	// Every stride-th pixel of each row, from a start that shifts by the golden
	// ratio, samples every edge at every phase.
	stride := int(area/maxSamples) + 1
	var sum, count [2]float64
	f.samples = f.samples[:0]
	for y := r.Min.Y; y < r.Max.Y; y++ {
		_, shift := math.Modf(float64(y) * math.Phi)
		for x := r.Min.X + int(shift*float64(stride)); x < r.Max.X; x += stride {
			at := camera.Ideal(site.Point{X: float64(x), Y: float64(y)}).Sub(f.middle).Scale(1 / f.radius)
			cell := toCells.Apply(at)
			if !(min(cell.X, cell.Y) > -paper && max(cell.X, cell.Y) < f.side+paper) {
				continue
			}
			value := float64(picture.Pix[picture.PixOffset(x, y)])
			f.samples = append(f.samples, sample{at, value})
			colour := int(f.cells[int(cell.Y+2)][int(cell.X+2)])
			sum[colour] += value
			count[colour]++
		}
	}
	return sum[0] / count[0], sum[1]/count[1] - sum[0]/count[0]
}

// fit runs Gauss-Newton, leaves the factored information in f.normal, and
// returns the RMS error in grey levels.
func (f *Refiner) fit(x *[unknowns]float64) (misfit float64, ok bool) {
	for range 12 {
		var step [unknowns]float64
		misfit = f.linearise(x, &step)
		// Weak priors hold what a very sharp picture leaves open.
		for _, i := range [...]int{bend, blurU, blurV} {
			f.normal.From(i, i)[0] += 10 * misfit * misfit
		}
		if !f.normal.Factor() {
			return 0, false
		}
		f.normal.Solve(step[:])
		moved := 0.0
		for i, d := range step {
			if i >= bend {
				d = min(max(d, -0.5), 0.5)
			} else if i < black {
				moved = max(moved, math.Abs(d))
			}
			x[i] += d
		}
		// A pixel's own width blurs by 0.29 px.
		x[blurU], x[blurV] = max(x[blurU], math.Log(0.3)), max(x[blurV], math.Log(0.3))
		if cellsPerPixel := f.pixel * f.side / math.Sqrt2; moved < 0.02*cellsPerPixel && math.Abs(step[bend]) < 0.05 {
			break
		}
	}
	return misfit, true
}

// linearise fills f.normal and the gradient at x, and returns the RMS error.
func (f *Refiner) linearise(x, gradient *[unknowns]float64) float64 {
	h := (*geom.Homography)(x[:8])
	ofU, ofV := h.Gradients(site.Point{})
	sharpU := 1 / (math.Exp(x[blurU]) * f.pixel * ofU.Norm())
	sharpV := 1 / (math.Exp(x[blurV]) * f.pixel * ofV.Norm())
	for i := range f.columns {
		f.columns[i] = slices.Grow(f.columns[i][:0], len(f.samples))[:len(f.samples)]
		clear(f.columns[i])
	}
	errs := f.columns[unknowns]
	for n, p := range f.samples {
		w := 1 / (h[6]*p.at.X + h[7]*p.at.Y + 1)
		u, v := (h[0]*p.at.X+h[1]*p.at.Y+h[2])*w, (h[3]*p.at.X+h[4]*p.at.Y+h[5])*w
		if !(min(u, v) > -1 && max(u, v) < f.side+1) {
			errs[n] = x[contrast] / 2
			continue
		}
		s, su, sv, wider, taller := f.blurred(u, v, sharpU, sharpV)
		tone, gain := s+x[bend]*s*(1-s), x[contrast]*(1+x[bend]*(1-2*s))
		errs[n] = p.value - x[black] - x[contrast]*tone
		du, dv := gain*su*w, gain*sv*w
		dw := -du*u - dv*v
		j := [unknowns]float64{
			du * p.at.X, du * p.at.Y, du, dv * p.at.X, dv * p.at.Y, dv, dw * p.at.X, dw * p.at.Y,
			1, tone, x[contrast] * s * (1 - s), gain * wider, gain * taller,
		}
		for i := range j {
			f.columns[i][n] = j[i]
		}
	}
	for i := range gradient {
		gradient[i] = floats.Dot(f.columns[i], errs)
		row := f.normal.From(i, 0)
		for k := range row {
			row[k] = floats.Dot(f.columns[i], f.columns[k])
		}
	}
	return math.Sqrt(floats.Dot(errs, errs)/float64(len(errs))) + 0.3 // rounding to whole grey levels
}

// worstCell returns the largest mean error of one cell, as a share of the contrast.
func (f *Refiner) worstCell(x *[unknowns]float64) (worst float64) {
	var sum, count [13 * 13]float64
	for n, p := range f.samples {
		if c := (*geom.Homography)(x[:8]).Apply(p.at); min(c.X, c.Y) > 0 && max(c.X, c.Y) < f.side {
			sum[13*int(c.Y)+int(c.X)] += f.columns[unknowns][n]
			count[13*int(c.Y)+int(c.X)]++
		}
	}
	for i := range sum {
		// Counting one more keeps a cell of a pixel or two from deciding.
		worst = max(worst, math.Abs(sum[i])/(count[i]+1)/x[contrast])
	}
	return worst
}

// blurred returns the share of white at (u, v) under a Gaussian blur, and its
// derivatives by u, by v and by the logarithms of the two blurs. Only the cell
// and its eight neighbours count.
func (f *Refiner) blurred(u, v, sharpU, sharpV float64) (s, su, sv, wider, taller float64) {
	col, row := int(u+1), int(v+1)
	u, v = u+1-float64(col), v+1-float64(row)
	zl, zr, zt, zb := u*sharpU, (1-u)*sharpU, v*sharpV, (1-v)*sharpV
	left, dl := tail(zl)
	right, dr := tail(zr)
	top, dt := tail(zt)
	bottom, db := tail(zb)
	var line [3]float64
	var toLeft, toRight float64
	for i, weight := range [3]float64{top, 1 - top - bottom, bottom} {
		c := f.cells[row+i][col : col+3]
		l, r := c[0]-c[1], c[2]-c[1]
		line[i] = c[1] + l*left + r*right
		toLeft += weight * l * dl
		toRight += weight * r * dr
	}
	t, b := line[0]-line[1], line[2]-line[1]
	return line[1] + t*top + b*bottom, (toRight - toLeft) * sharpU, (b*db - t*dt) * sharpV, toLeft*zl + toRight*zr, t*dt*zt + b*db*zb
}

const tailSteps = 64 // to a standard deviation

var tails = func() (table [4*tailSteps + 1]float64) {
	for i := range table {
		table[i] = math.Erfc(float64(i)/tailSteps/math.Sqrt2) / 2
	}
	return table
}()

// tail returns the normal distribution's mass beyond z ≥ 0, and its density there.
func tail(z float64) (mass, density float64) {
	if !(z < 4) {
		return 0, 0
	}
	i := int(z * tailSteps)
	drop := tails[i] - tails[i+1]
	return tails[i] - drop*(z*tailSteps-float64(i)), drop * tailSteps
}

// sighting turns the fit into corners and their covariance.
func (f *Refiner) sighting(x *[unknowns]float64, misfit float64, camera *lens.Camera) (s Sighting, ok bool) {
	h := geom.Homography(x[:8])
	back := h.Inverse()
	// Each row is L⁻¹ times the derivative of one coordinate by the unknowns.
	var rows [8][unknowns]float64
	for i, unit := range [4]site.Point{{}, {X: 1}, {X: 1, Y: 1}, {Y: 1}} {
		cell := unit.Scale(f.side)
		p := back.Apply(cell)
		s.Ideal[i] = f.middle.Add(p.Scale(f.radius))
		s.Corners[i] = camera.Pixel(s.Ideal[i])
		ofX, ofY := back.Gradients(cell)
		for axis, d := range [2]site.Point{ofX, ofY} {
			d = d.Scale(f.radius * misfit / (h[6]*p.X + h[7]*p.Y + 1))
			rows[2*i+axis] = [unknowns]float64{d.X * p.X, d.X * p.Y, d.X, d.Y * p.X, d.Y * p.Y, d.Y, -d.Dot(cell) * p.X, -d.Dot(cell) * p.Y}
			f.normal.Forward(rows[2*i+axis][:])
		}
	}
	covariance := geom.NewNormal(8)
	for i := range rows {
		line := covariance.From(i, 0)
		for j := range line {
			for k := range unknowns {
				line[j] += rows[i][k] * rows[j][k]
			}
		}
		line[i] += geom.Square(modelError / camera.Fx)
	}
	if !covariance.Factor() {
		return s, false
	}
	for j := range 8 {
		var column [8]float64
		column[j] = 1
		covariance.Forward(column[:])
		for i := j; i < 8; i++ {
			s.WhitenRow(i)[j] = float32(column[i])
		}
	}
	return s, true
}
