package truthfit

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"shadowfix/site"
)

const (
	// reckoned is how many seconds of odometry keep the shape of the path.
	reckoned = 5.0
	// Shifts are tried odometrySteps times to either side of a rough one, odometryStep seconds apart.
	odometrySteps, odometryStep = 30, 0.05
)

// fix is a place by dead reckoning, as x + iy in the odometer's own frame.
type fix struct {
	t  float64
	at complex128
}

// sharpenByOdometry returns the shift near a rough one at which the carrier turns,
// stops and sets off when the odometer does. A corner is timed far better than a
// change of level. It reports false if the path has too few of them.
func (w window) sharpenByOdometry(steps []site.Odometry, truth *site.Truth, rough float64) (float64, bool) {
	const fewestStretches = 4
	// Odometry names no device.
	if len(slices.Compact(slices.Clone(w.carriers))) != 1 {
		return 0, false
	}
	var each [][]float64
	total := make([]float64, 2*odometrySteps+1)
	for _, stretch := range reckon(steps, site.Span{From: w.walk.From + rough, To: w.walk.To + rough}) {
		misfits := make([]float64, len(total))
		for k := range misfits {
			misfits[k] = misfit(stretch, truth, w.carriers[0], rough+float64(k-odometrySteps)*odometryStep)
		}
		if !floats.HasNaN(misfits) {
			each = append(each, misfits)
			floats.Add(total, misfits)
		}
	}
	k := floats.MinIdx(total)
	if len(each) < fewestStretches || k == 0 || k == len(total)-1 {
		return 0, false
	}
	// The stretches' slopes at the minimum give its standard error, as in the sandwich estimator.
	bend, slopes := total[k-1]-2*total[k]+total[k+1], 0.0
	for _, misfits := range each {
		slopes = math.Hypot(slopes, (misfits[k+1]-misfits[k-1])/2)
	}
	shift := rough + odometryStep*(float64(k-odometrySteps)+(total[k-1]-total[k+1])/(2*bend))
	return shift, bend > 1e-6 && odometryStep*slopes/bend < maxOffsetSigma/2
}

// reckon adds up the steps within span, and starts afresh for each stretch.
func reckon(steps []site.Odometry, span site.Span) (stretches [][]fix) {
	var stretch []fix
	heading := 0.0
	for _, s := range steps {
		if !span.Contains(s.T) || !site.Known(s.Distance) || !site.Known(s.Turn) {
			continue
		}
		if len(stretch) > 0 {
			heading += s.Turn
			stretch = append(stretch, fix{s.T, stretch[len(stretch)-1].at + cmplx.Rect(s.Distance, heading)})
			if s.T-stretch[0].t < reckoned {
				continue
			}
			stretches = append(stretches, stretch)
		}
		stretch = []fix{{t: s.T}}
	}
	return stretches
}

// misfit returns the squared metres that are left when a stretch is moved, turned
// and scaled onto the carrier's true path, or unknown if some of that is.
func misfit(stretch []fix, truth *site.Truth, carrier string, shift float64) float64 {
	var ownSum, trueSum, products complex128
	var ownSquares, trueSquares float64
	first, _ := placeOf(truth, carrier, stretch[0].t-shift)
	for _, f := range stretch {
		p, known := placeOf(truth, carrier, f.t-shift)
		if !known {
			return site.Unknown
		}
		z := complex(p.X-first.X, p.Y-first.Y)
		ownSum, trueSum, products = ownSum+f.at, trueSum+z, products+cmplx.Conj(f.at)*z
		ownSquares, trueSquares = ownSquares+squared(f.at), trueSquares+squared(z)
	}
	n := float64(len(stretch))
	explained := squared(products-cmplx.Conj(ownSum)*trueSum/complex(n, 0)) / (ownSquares - squared(ownSum)/n + 1e-9)
	return trueSquares - squared(trueSum)/n - explained
}

func squared(z complex128) float64 { return real(z)*real(z) + imag(z)*imag(z) }
