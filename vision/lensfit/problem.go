package lensfit

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"shadowfix/site"
	"shadowfix/vision/geom"
	"shadowfix/vision/lens"
)

// problem is the least squares of one model. Its unknowns are six for each
// board's pose, and then the lens's.
type problem struct {
	views  []View
	model  model
	camera lens.Camera
	boards []geom.Pose
	// ridge weighs the squares of the distortion coefficients after the first, in px².
	ridge float64
	// beyond is a further residual, in pixels, as weights on the coefficients.
	beyond [5]float64
}

func (p *problem) clone() *problem {
	q := *p
	q.boards = slices.Clone(p.boards)
	return &q
}

// squares returns the sum of the squared errors of view i.
func (p *problem) squares(i int) (sum float64) {
	for k, corner := range p.views[i].Board {
		v := p.boards[i].Apply(geom.Above(corner, 0))
		if !(v.Z > 0) {
			return math.Inf(1)
		}
		miss := p.camera.Pixel(geom.Below(v).Scale(1 / v.Z)).Sub(p.views[i].Pixels[k])
		sum += miss.Dot(miss)
	}
	return sum
}

func (p *problem) total() (squares, corners float64) {
	for i, v := range p.views {
		squares, corners = squares+p.squares(i), corners+float64(len(v.Pixels))
	}
	return squares, corners
}

func (p *problem) rms() float64 {
	squares, corners := p.total()
	return math.Sqrt(squares / corners)
}

func (p *problem) cost() float64 {
	squares, _ := p.total()
	higher := p.camera.Distortion[1:5]
	return squares + p.ridge*floats.Dot(higher, higher) + geom.Square(floats.Dot(p.beyond[:], p.camera.Distortion[:5]))
}

// restrain sets beyond, which keeps the higher powers from running wild where
// the board has not been. Its residual is how far the radial gain at the
// picture's corner lies from a straight line, in r², through the part that was seen.
func (p *problem) restrain() {
	const sigma = 0.015
	c := &p.camera
	radius := func(q site.Point) float64 { return math.Hypot((q.X-c.Cx)/c.Fx, (q.Y-c.Cy)/c.Fy) }
	var radii []float64
	for _, v := range p.views {
		for _, q := range v.Pixels {
			radii = append(radii, radius(q))
		}
	}
	slices.Sort(radii)
	seen := geom.Square(radii[len(radii)*199/200])
	corner := max(seen, geom.Square(min(c.Size().Norm()/2/c.Fx, 1.5)))
	// The corners of one view share their errors, so a view counts as one.
	weight := p.rms() * math.Sqrt(float64(len(radii)/len(p.views))) / sigma
	powers := [5]float64{1, 2, 1, 1, 3}
	if c.Fisheye {
		powers = [5]float64{1, 2, 3, 4, 1}
	}
	for i, n := range powers {
		if p.beyond[i] = 0; p.model.free[i] {
			p.beyond[i] = weight * corner * (math.Pow(corner, n-1) - math.Pow(seen, n-1))
		}
	}
}

// linearise returns the normal equations.
func (p *problem) linearise() (matrix geom.Normal, gradient []float64) {
	const both = 6 + lens.Unknowns
	last := 6 * len(p.views)
	first := make([]int, last+lens.Unknowns)
	for i := range last {
		first[i] = i - i%6
	}
	matrix, gradient = geom.NewSkyline(first), make([]float64, len(first))
	own := geom.NewNormal(both)
	var s lens.Slopes
	for i, view := range p.views {
		own.Clear()
		var slope [both]float64
		for k, corner := range view.Board {
			arm := p.boards[i].R.Apply(geom.Above(corner, 0))
			v := r3.Add(p.boards[i].At, arm)
			ideal := geom.Below(v).Scale(1 / v.Z)
			miss := p.camera.Linearise(ideal, &s).Sub(view.Pixels[k])
			for _, axis := range [2]site.Point{{X: 1}, {Y: 1}} {
				d := site.Point{X: s.X.Dot(axis), Y: s.Y.Dot(axis)}
				var row [both]float64
				*(*[6]float64)(row[:6]) = geom.Jacobian(arm, r3.Scale(1/v.Z, geom.Above(d, -d.Dot(ideal))))
				for n, by := range s.Lens {
					if n < lens.K1 || p.model.free[n-lens.K1] {
						row[6+n] = by.Dot(axis)
					}
				}
				own.AddOuter(row[:], 1)
				floats.AddScaled(slope[:], -miss.Dot(axis), row[:])
			}
		}
		copy(gradient[6*i:], slope[:6])
		floats.Add(gradient[last:], slope[6:])
		for n := range 6 {
			copy(matrix.From(6*i+n, 6*i), own.From(n, 0))
		}
		for n := range lens.Unknowns {
			copy(matrix.From(last+n, 6*i), own.From(6+n, 0)[:6])
			floats.Add(matrix.From(last+n, last), own.From(6+n, 6))
		}
	}
	for n, free := range p.model.free {
		if at := last + lens.K1 + n; !free {
			matrix.From(at, at)[0] = 1
		} else if n > 0 {
			matrix.From(at, at)[0] += p.ridge
			gradient[at] -= p.ridge * p.camera.Distortion[n]
		}
	}
	for n, w := range p.beyond {
		at := last + lens.K1 + n
		floats.AddScaled(matrix.From(at, last+lens.K1), w, p.beyond[:n+1])
		gradient[at] -= w * floats.Dot(p.beyond[:], p.camera.Distortion[:5])
	}
	return matrix, gradient
}

// minimise is Levenberg and Marquardt's method.
func (p *problem) minimise(ctx context.Context) {
	cost, lambda := p.cost(), 1e-4
	for steps := 0; steps < 60 && lambda < 1e4 && ctx.Err() == nil; steps++ {
		matrix, step := p.linearise()
		if matrix.Damp(lambda); !matrix.Factor() {
			lambda *= 10
			continue
		}
		matrix.Solve(step)
		next := p.clone()
		for i := range next.boards {
			next.boards[i] = next.boards[i].Step(step[6*i:])
		}
		next.camera = next.camera.Plus(lens.Step(step[6*len(p.boards):]))
		gain := cost - next.cost()
		if gain > 0 {
			*p, cost, lambda = *next, cost-gain, lambda/10
		} else {
			lambda = max(10*lambda, 1e-6)
		}
		if math.Abs(gain) < 1e-6*cost {
			return
		}
	}
}

// focalVariance returns the variance of the focal length's logarithm for errors
// of one pixel, with the rest of the lens and every pose unknown too. A small
// reprojection error alone proves nothing: views that all face the camera fit
// any focal length.
func (p *problem) focalVariance() float64 {
	matrix, unit := p.linearise()
	if !matrix.Factor() {
		return math.Inf(1)
	}
	clear(unit)
	unit[6*len(p.views)+lens.Focal] = 1
	return matrix.Variance(unit)
}
