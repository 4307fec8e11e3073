package survey

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"shadowfix/vision/geom"
	"shadowfix/vision/lens"
	"shadowfix/vision/marker"
)

// viewRow has a value for each unknown of a view.
type viewRow [viewUnknowns]float64

func (a *viewRow) dot(b *viewRow) float64 {
	return a[0]*b[0] + a[1]*b[1] + a[2]*b[2] + a[3]*b[3] + a[4]*b[4] + a[5]*b[5] + a[6]*b[6] +
		a[7]*b[7] + a[8]*b[8] + a[9]*b[9] + a[10]*b[10] + a[11]*b[11] + a[12]*b[12] + a[13]*b[13] + a[14]*b[14]
}

// coupling ties a view to the unknowns of a marker or a lens, which start at column.
type coupling struct {
	column int
	// rows is Jᵀ·J between those unknowns and the view's, then times L⁻ᵀ.
	rows []viewRow
}

// eliminated is what it takes to find a view's step from the other steps.
type eliminated struct {
	view     *vertex
	edges    []*edge
	factor   geom.Normal
	gradient viewRow
	// couplings has one for each of edges, and last the lens's.
	couplings []coupling
}

// system is the normal equations with the views taken out by the Schur
// complement. Its unknowns are those of each marker, and then of each lens.
type system struct {
	*graph
	// fixed is the marker whose pose is held.
	fixed    *vertex
	matrix   geom.Normal
	gradient []float64
	views    []eliminated
}

func (g *graph) newSystem(fixed *vertex) *system {
	s := &system{graph: g, fixed: fixed}
	first := make([]int, markerUnknowns*len(g.order)+lens.Unknowns*len(g.optics))
	for i, m := range g.order {
		m.column = markerUnknowns * i
		for k := range markerUnknowns {
			first[m.column+k] = m.column
		}
	}
	for i, o := range g.optics {
		o.column = markerUnknowns*len(g.order) + lens.Unknowns*i
	}
	for _, view := range g.views {
		if !view.placed {
			continue
		}
		v, least := eliminated{view: view, factor: geom.NewNormal(viewUnknowns)}, len(first)
		for _, e := range view.edges {
			if e.used() {
				v.edges, least = append(v.edges, e), min(least, e.marker.column)
				v.couplings = append(v.couplings, coupling{e.marker.column, make([]viewRow, markerUnknowns)})
			}
		}
		for _, c := range v.couplings {
			for k := range c.rows {
				first[c.column+k] = min(first[c.column+k], least)
			}
		}
		v.couplings = append(v.couplings, coupling{view.optic.column, make([]viewRow, lens.Unknowns)})
		s.views = append(s.views, v)
	}
	s.matrix, s.gradient = geom.NewSkyline(first), make([]float64, len(first))
	return s
}

const (
	// held is the information that keeps a pose where it is.
	held = 1e20
	// slack is a prior of a kilometre, so that a pose with no good sighting is not fatal.
	slack = 1e-6
)

// factor builds and factors the system at the present state.
func (s *system) factor(scale, lambda float64) bool {
	s.matrix.Clear()
	clear(s.gradient)
	for i := range s.views {
		s.linearise(&s.views[i], scale, lambda)
		if !s.eliminate(&s.views[i], lambda) {
			return false
		}
	}
	for _, m := range s.order {
		s.addPrior(s.matrix, s.gradient, m.column+6, m.more[:markerUnknowns-6], m.sigma[:])
	}
	for _, o := range s.optics {
		off := o.camera.Minus(&o.mean)
		s.addPrior(s.matrix, s.gradient, o.column, off[:], o.sigma[:])
	}
	for i := range s.gradient {
		s.matrix.From(i, i)[0] += slack
	}
	for i := s.fixed.column; i < s.fixed.column+6; i++ {
		s.matrix.From(i, i)[0] += held
	}
	return s.matrix.Factor()
}

// addPrior draws the unknowns from column on, which have these values, towards zero.
func (g *graph) addPrior(matrix geom.Normal, gradient []float64, column int, values, sigmas []float64) {
	for i, value := range values {
		weight := geom.Square(g.noise / sigmas[i])
		matrix.From(column+i, column+i)[0] += weight
		gradient[column+i] -= weight * value
	}
}

func (g *graph) priorCost(values, sigmas []float64) (sum float64) {
	for i, value := range values {
		sum += geom.Square(g.noise * value / sigmas[i])
	}
	return sum
}

func (s *system) linearise(v *eliminated, scale, lambda float64) {
	v.factor.Clear()
	v.gradient = viewRow{}
	withLens := v.couplings[len(v.edges)]
	clear(withLens.rows)
	var j jacobian
	ofView, ofMarker, ofLens := j[byView:byMarker], j[byMarker:byLens], j[byLens:]
	for n, e := range v.edges {
		r := e.errors(&e.view.state, &e.marker.state, &j)
		e.whiten(&r)
		for k := range j {
			e.whiten(&j[k])
		}
		_, weight := geom.Cauchy(r.Squared(), scale)
		addOwn(v.factor, v.gradient[:], 0, ofView, &r, weight, 0)
		addOwn(s.matrix, s.gradient, e.marker.column, ofMarker, &r, weight, lambda)
		addOwn(s.matrix, s.gradient, withLens.column, ofLens, &r, weight, lambda)
		clear(v.couplings[n].rows)
		for i := range ofMarker {
			addProducts(v.couplings[n].rows[i][:], &ofMarker[i], ofView, weight)
		}
		for i := range ofLens {
			addProducts(withLens.rows[i][:], &ofLens[i], ofView, weight)
			addProducts(s.matrix.From(withLens.column+i, e.marker.column), &ofLens[i], ofMarker, weight)
		}
	}
	s.addPrior(v.factor, v.gradient[:], 6, v.view.more[:], v.view.sigma[:])
}

// addProducts adds to row the products of one derivative with several.
func addProducts(row []float64, a *marker.Residuals, b []marker.Residuals, weight float64) {
	for k := range b {
		row[k] += weight * dot(a, &b[k])
	}
}

// addOwn adds the terms that hold only the unknowns from column on.
func addOwn(matrix geom.Normal, gradient []float64, column int, slopes []marker.Residuals, r *marker.Residuals, weight, lambda float64) {
	for i := range slopes {
		row := matrix.From(column+i, column)
		addProducts(row, &slopes[i], slopes[:i], weight)
		row[i] += weight * (1 + lambda) * slopes[i].Squared()
		gradient[column+i] -= weight * dot(&slopes[i], r)
	}
}

// eliminate subtracts W·V⁻¹·Wᵀ, where V is the view's own block and W its couplings.
func (s *system) eliminate(v *eliminated, lambda float64) bool {
	v.factor.Damp(lambda)
	for i := range 6 {
		v.factor.From(i, i)[0] += slack
	}
	if !v.factor.Factor() {
		return false
	}
	v.factor.Forward(v.gradient[:])
	for c, a := range v.couplings {
		for i := range a.rows {
			v.factor.Forward(a.rows[i][:])
			s.gradient[a.column+i] -= a.rows[i].dot(&v.gradient)
		}
		for _, low := range v.couplings[:c+1] {
			high := a
			if high.column < low.column {
				high, low = low, high
			}
			for i := range high.rows {
				row := s.matrix.From(high.column+i, low.column)
				for k := range min(len(low.rows), len(row)) {
					row[k] -= high.rows[i].dot(&low.rows[k])
				}
			}
		}
	}
	return true
}

// step moves everything by the solution.
func (s *system) step() {
	s.matrix.Solve(s.gradient)
	for _, m := range s.order {
		m.step(s.gradient[m.column:][:markerUnknowns])
	}
	for _, o := range s.optics {
		o.camera = o.camera.Plus(lens.Step(s.gradient[o.column:]))
	}
	for _, v := range s.views {
		for _, c := range v.couplings {
			for i := range c.rows {
				floats.AddScaled(v.gradient[:], -s.gradient[c.column+i], c.rows[i][:])
			}
		}
		v.factor.Backward(v.gradient[:])
		v.view.step(v.gradient[:])
	}
}

// variance returns that of a weighted sum of unknowns, after factor.
func (s *system) variance(weights map[int]float64) float64 {
	clear(s.gradient)
	for column, w := range weights {
		s.gradient[column] = w
	}
	return s.noise * s.noise * s.matrix.Variance(s.gradient)
}

// cost is the robust cost of every sighting in use, and of the priors.
func (g *graph) cost(scale float64) (sum float64) {
	for _, m := range g.order {
		sum += g.priorCost(m.more[:markerUnknowns-6], m.sigma[:])
	}
	for _, o := range g.optics {
		off := o.camera.Minus(&o.mean)
		sum += g.priorCost(off[:], o.sigma[:])
	}
	for _, v := range g.views {
		sum += g.viewCost(v, scale)
	}
	return sum
}

func (g *graph) viewCost(v *vertex, scale float64) float64 {
	sum := g.priorCost(v.more[:], v.sigma[:])
	for _, e := range v.edges {
		if e.used() {
			loss, _ := geom.Cauchy(e.squared(), scale)
			sum += loss
		}
	}
	return sum
}

// adjust improves everything that is placed, but for fixed's pose, by Levenberg
// and Marquardt's method on Cauchy's loss.
func (g *graph) adjust(ctx context.Context, fixed *vertex, scale float64, steps int) {
	s := g.newSystem(fixed)
	cost, lambda := g.cost(scale), 1e-10
	for ; steps > 0 && lambda < 1e3 && ctx.Err() == nil; steps-- {
		if !s.factor(scale, lambda) {
			lambda *= 100
			continue
		}
		undo := g.save()
		s.step()
		gain := cost - g.cost(scale)
		// Focal length, distances and sizes trade along a narrow, curved valley. A
		// long step leaves its floor, and a damped one or two lead back down.
		for n := 0; n < 2 && gain < -1e-4*cost && s.factor(scale, max(lambda, 1e-7)); n++ {
			s.step()
			gain = cost - g.cost(scale)
		}
		if gain > 0 {
			cost, lambda = cost-gain, max(lambda/10, 1e-12)
		} else {
			undo()
			lambda = max(30*lambda, 1e-9)
		}
		if math.Abs(gain) < 1e-4*cost+1e-6 {
			break
		}
	}
	// The lens has changed, and with it the poses that one sighting allows.
	for _, v := range g.views {
		for _, e := range v.edges {
			e.solved = nil
		}
	}
}
