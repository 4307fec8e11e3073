package survey

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"shadowfix/vision/geom"
	"shadowfix/vision/marker"
)

// block is a 6 × 6 matrix, by rows.
type block [6][6]float64

// addProduct adds weight·aᵀ·b.
func (m *block) addProduct(a, b *[8][6]float64, weight float64) {
	for k := range a {
		for i := range m {
			w := weight * a[k][i]
			for j := range m[i] {
				m[i][j] += w * b[k][j]
			}
		}
	}
}

// coupling ties a view to one block of the reduced system.
type coupling struct {
	block int
	// rows is Jᵀ·J between the block's unknowns and the view's, then times L⁻ᵀ.
	rows block
}

// eliminated is what it takes to find a view's step from the markers' steps.
type eliminated struct {
	view      *vertex
	factor    geom.Normal
	gradient  [6]float64
	couplings []coupling
}

// system is the normal equations with the views taken out by the Schur
// complement. Its unknowns are six for each marker but the fixed one, and last
// the correction to the lens.
type system struct {
	*graph
	matrix   geom.Normal
	gradient []float64
	views    []eliminated
	// lensBlock is the last block.
	lensBlock int
}

func (g *graph) newSystem(fixed *vertex) *system {
	s := &system{graph: g}
	for _, m := range g.order {
		if m.block = -1; m != fixed && m.placed {
			m.block = s.lensBlock
			s.lensBlock++
		}
	}
	first := make([]int, 6*(s.lensBlock+1))
	for i := range 6 * s.lensBlock {
		first[i] = i - i%6
	}
	for _, v := range g.views {
		if !v.placed {
			continue
		}
		s.views = append(s.views, eliminated{view: v, factor: geom.NewNormal(6)})
		least := s.lensBlock
		for _, e := range v.edges {
			if e.used() && e.marker.block >= 0 {
				least = min(least, e.marker.block)
			}
		}
		for _, e := range v.edges {
			for i := 0; i < 6 && e.used() && e.marker.block >= 0; i++ {
				first[6*e.marker.block+i] = min(first[6*e.marker.block+i], 6*least)
			}
		}
	}
	s.matrix, s.gradient = geom.NewSkyline(first), make([]float64, len(first))
	return s
}

// add adds sign·m at block row a and block column b ≤ a.
func (s *system) add(a, b int, m *block, sign float64) {
	for i := range m {
		row := s.matrix.From(6*a+i, 6*b)
		for j := range min(6, len(row)) {
			row[j] += sign * m[i][j]
		}
	}
}

// addOwn adds the terms that hold only one block's unknowns.
func (s *system) addOwn(b int, jacobians *[8][6]float64, r *marker.Residuals, weight, lambda float64) {
	var m block
	m.addProduct(jacobians, jacobians, weight)
	for i := range m {
		m[i][i] *= 1 + lambda
		for k := range r {
			s.gradient[6*b+i] -= weight * jacobians[k][i] * r[k]
		}
	}
	s.add(b, b, &m, 1)
}

// factor builds and factors the system at the present poses.
func (s *system) factor(scale, lambda float64) bool {
	s.matrix.Clear()
	clear(s.gradient)
	for i := range s.views {
		s.linearise(&s.views[i], scale, lambda)
		if !s.eliminate(&s.views[i], lambda) {
			return false
		}
	}
	for i, sigma := range s.lensSigma {
		at, weight := 6*s.lensBlock+i, geom.Square(s.noise/sigma)
		s.matrix.From(at, at)[0] += weight
		s.gradient[at] -= weight * s.lens[i]
	}
	for i := range s.gradient {
		s.matrix.From(i, i)[0] += slack
	}
	return s.matrix.Factor()
}

// slack is a prior of a kilometre, so that a part that has come loose is very
// uncertain rather than fatal.
const slack = 1e-6

func (s *system) linearise(v *eliminated, scale, lambda float64) {
	v.factor.Clear()
	v.gradient = [6]float64{}
	v.couplings = append(v.couplings[:0], coupling{block: s.lensBlock})
	var jacobians marker.Jacobians
	for _, e := range v.view.edges {
		if !e.used() {
			continue
		}
		r := e.Residuals(&e.view.pose, &e.marker.pose, s.size, &s.lens, &jacobians)
		_, weight := geom.Cauchy(r.Squared(), scale)
		for k := range r {
			v.factor.AddOuter(jacobians.Camera[k][:], weight)
			floats.AddScaled(v.gradient[:], -weight*r[k], jacobians.Camera[k][:])
		}
		s.addOwn(s.lensBlock, &jacobians.Lens, &r, weight, lambda)
		v.couplings[0].rows.addProduct(&jacobians.Lens, &jacobians.Camera, weight)
		if b := e.marker.block; b >= 0 {
			s.addOwn(b, &jacobians.Marker, &r, weight, lambda)
			var withLens, withView block
			withLens.addProduct(&jacobians.Lens, &jacobians.Marker, weight)
			s.add(s.lensBlock, b, &withLens, 1)
			withView.addProduct(&jacobians.Marker, &jacobians.Camera, weight)
			v.couplings = append(v.couplings, coupling{b, withView})
		}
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
	for c := range v.couplings {
		a := &v.couplings[c]
		for i := range a.rows {
			v.factor.Forward(a.rows[i][:])
			s.gradient[6*a.block+i] -= dot(&a.rows[i], &v.gradient)
		}
		for d := range c + 1 {
			high, low := a, &v.couplings[d]
			if high.block < low.block {
				high, low = low, high
			}
			var m block
			for i := range m {
				for j := range m[i] {
					m[i][j] = dot(&high.rows[i], &low.rows[j])
				}
			}
			s.add(high.block, low.block, &m, -1)
		}
	}
	return true
}

func dot(a, b *[6]float64) float64 {
	return a[0]*b[0] + a[1]*b[1] + a[2]*b[2] + a[3]*b[3] + a[4]*b[4] + a[5]*b[5]
}

// step moves every pose by the solution, and returns how to take that back.
func (s *system) step() (undo func()) {
	lens, before := s.lens, map[*vertex]geom.Pose{}
	move := func(v *vertex, by []float64) { before[v], v.pose = v.pose, v.pose.Step(by) }
	s.matrix.Solve(s.gradient)
	for _, m := range s.order {
		if m.block >= 0 {
			move(m, s.gradient[6*m.block:])
		}
	}
	floats.Add(s.lens[:], s.gradient[6*s.lensBlock:])
	for _, v := range s.views {
		for _, c := range v.couplings {
			for i := range c.rows {
				floats.AddScaled(v.gradient[:], -s.gradient[6*c.block+i], c.rows[i][:])
			}
		}
		v.factor.Backward(v.gradient[:])
		move(v.view, v.gradient[:])
	}
	return func() {
		s.lens = lens
		for v, p := range before {
			v.pose = p
		}
	}
}

func (s *system) cost(scale float64) (sum float64) {
	for _, v := range s.views {
		for _, e := range v.view.edges {
			if e.used() {
				loss, _ := geom.Cauchy(s.squared(e), scale)
				sum += loss
			}
		}
	}
	for i, sigma := range s.lensSigma {
		sum += geom.Square(s.noise * s.lens[i] / sigma)
	}
	return sum
}

// adjust improves every placed pose but fixed's together, by Levenberg and
// Marquardt's method on Cauchy's loss.
func (g *graph) adjust(ctx context.Context, fixed *vertex, scale float64, steps int) error {
	s := g.newSystem(fixed)
	cost, lambda := s.cost(scale), 1e-8
	for ; steps > 0 && lambda < 1e3 && ctx.Err() == nil; steps-- {
		if !s.factor(scale, lambda) {
			lambda *= 100
			continue
		}
		undo := s.step()
		gain := cost - s.cost(scale)
		if gain > 0 {
			cost, lambda = cost-gain, max(lambda/10, 1e-12)
		} else {
			undo()
			lambda *= 100
		}
		if math.Abs(gain) < 1e-5*cost+1e-6 {
			break
		}
	}
	return ctx.Err()
}
