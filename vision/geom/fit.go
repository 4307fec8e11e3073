package geom

import "math"

// Equations gathers the normal equations of one pose.
type Equations struct {
	// Information is JᵀWJ.
	Information Normal
	gradient    [6]float64
}

// Add takes in one residual and its derivative by Pose.Step.
func (e *Equations) Add(residual float64, slope *[6]float64, weight float64) {
	e.Information.AddOuter(slope[:], weight)
	for i, s := range slope {
		e.gradient[i] -= weight * s * residual
	}
}

// Objective returns the cost of a pose. If e is not nil it also adds each residual to e.
type Objective func(p Pose, e *Equations) float64

// Minimise improves a pose by Levenberg and Marquardt's method, and returns it with its cost.
func (f Objective) Minimise(p Pose) (Pose, float64) {
	e := Equations{Information: NewNormal(6)}
	cost, lambda := math.Inf(1), 1e-5
	for range 30 {
		e.Information.Clear()
		e.gradient = [6]float64{}
		cost = f(p, &e)
		e.Information.Damp(lambda)
		if !e.Information.Factor() {
			break
		}
		e.Information.Solve(e.gradient[:])
		next := p.Step(e.gradient[:])
		gain := cost - f(next, nil)
		if gain > 0 {
			p, cost, lambda = next, cost-gain, lambda/10
		} else {
			lambda = max(lambda*30, 1e-4)
		}
		if math.Abs(gain) < 1e-5*cost+1e-9 || lambda > 1e3 {
			break
		}
	}
	return p, cost
}

// Information returns the factored information matrix at p, and whether the
// residuals determine the pose at all.
func (f Objective) Information(p Pose) (Normal, bool) {
	e := Equations{Information: NewNormal(6)}
	f(p, &e)
	return e.Information, e.Information.Factor()
}

// Cauchy is the robust loss of a squared residual, and the weight that least
// squares must give the residual to minimise it. Residuals well beyond scale
// count for almost nothing.
func Cauchy(squared, scale float64) (loss, weight float64) {
	u := squared / (scale * scale)
	return scale * scale * math.Log1p(u), 1 / (1 + u)
}

// Square returns v².
func Square(v float64) float64 { return v * v }
