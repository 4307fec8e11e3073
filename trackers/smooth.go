package trackers

import (
	"gonum.org/v1/gonum/mat"

	"shadowfix/site"
)

// defaultSmoothing is the window, in seconds, for a method with no smoother of its own.
const defaultSmoothing = 4.0

// SmoothPaths applies a Savitzky–Golay filter to each target's path, in place:
// every position becomes the value at its own time of the polynomial of that
// degree fitted to the positions within a window of that many seconds about it.
// Fitting by time, in place of convolving, copes with ends and with gaps.
func SmoothPaths(track []site.Update, window float64, degree int) []site.Update {
	type path struct {
		times  []float64
		points []site.Point
		out    []*site.Estimate
	}
	paths := map[string]*path{}
	for _, u := range track {
		for i, e := range u.People {
			p := paths[e.Target]
			if p == nil {
				p = &path{}
				paths[e.Target] = p
			}
			p.times, p.points, p.out = append(p.times, u.T), append(p.points, e.Point), append(p.out, &u.People[i])
		}
	}
	reach := window/2 + 1e-6
	for _, p := range paths {
		from, to := 0, 0
		for i, t := range p.times {
			for from < i && p.times[from] < t-reach {
				from++
			}
			for to < len(p.times) && (to <= i || p.times[to] <= t+reach) {
				to++
			}
			if fitted, ok := fitAt(t, p.times[from:to], p.points[from:to], degree); ok {
				p.out[i].Point = fitted
			}
		}
	}
	return track
}

// fitAt returns the least-squares polynomial's value at t.
func fitAt(t float64, times []float64, points []site.Point, degree int) (site.Point, bool) {
	if len(times) <= degree+1 {
		return site.Point{}, false
	}
	powers, values := mat.NewDense(len(times), degree+1, nil), mat.NewDense(len(times), 2, nil)
	for i, p := range points {
		for k, power := 0, 1.0; k <= degree; k, power = k+1, power*(times[i]-t) {
			powers.Set(i, k, power)
		}
		values.Set(i, 0, p.X)
		values.Set(i, 1, p.Y)
	}
	var coefficients mat.Dense
	if coefficients.Solve(powers, values) != nil {
		return site.Point{}, false
	}
	return site.Point{X: coefficients.At(0, 0), Y: coefficients.At(0, 1)}, true
}
