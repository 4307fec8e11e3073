package gp

import (
	"math"

	"shadowfix/site"
)

// reads gathers what one device has heard since its last update.
type reads struct {
	sum, count []float64
	// used is when each access point last counted as evidence.
	used []float64
}

func newReads(accessPoints int) reads {
	return reads{make([]float64, accessPoints), make([]float64, accessPoints), make([]float64, accessPoints)}
}

func (r reads) add(accessPoint int, rssi float64) {
	r.sum[accessPoint] += rssi
	r.count[accessPoint]++
}

// evidence is one access point's mean RSSI over an update.
type evidence struct {
	accessPoint int
	// weight is how many independent reads it is worth.
	rssi, weight float32
}

// drain appends the evidence at t, and starts over. An access point that was
// not heard gives none, so one that vanishes misleads nobody.
//
// Reads close in time share the map's error, and multiplying their likelihoods
// would count it again and again. So that share of the variance is multiplied
// by the number of updates in one correlation time, while the rest averages out.
func (r reads) drain(dst []evidence, t float64, s *settings) []evidence {
	for i, n := range r.count {
		if n == 0 {
			continue
		}
		repeats := 1.0
		if r.used[i] != 0 {
			repeats = max(s.correlation/(t-r.used[i]), 1)
		}
		weight := 1 / (repeats*s.Persistent[i] + (1-s.Persistent[i])/n)
		dst = append(dst, evidence{i, float32(r.sum[i] / n), float32(weight)})
		r.sum[i], r.count[i], r.used[i] = 0, 0, t
	}
	return dst
}

// offset is the belief about how many dB a device reads above the maps.
type offset struct{ mean, variance float64 }

// fit is how well evidence suits one cell.
type fit struct {
	logLikelihood float64
	// offset is the belief if the device is in this cell.
	offset offset
}

// knees are the squared residuals, in standard deviations, beyond which a read
// pulls no harder: above the map, then below it.
type knees [2]float32

var (
	// Fades and bodies often take 10 dB from a read, and seldom add as much.
	walkingKnees = knees{4 * 4, 1.5 * 1.5}
	// Particles that odometry has led astray in a long fade are slow to come back.
	drivenKnees   = knees{4 * 4, 0.6 * 0.6}
	gaussianKnees = knees{math.MaxFloat32, math.MaxFloat32}
)

// weigh returns the log of equation 2, with the device's offset integrated out.
func (l *likelihood) weigh(cell []expected, heard []evidence, prior offset) fit {
	var cost, slope, curvature float32
	shift := float32(prior.mean)
	for _, e := range heard {
		x := cell[e.accessPoint]
		residual := e.rssi - shift - x.Mean
		knee := l.knees[math.Float32bits(residual)>>31] // by sign, with no branch to mispredict
		square := residual * residual * x.Precision
		root := float32(math.Sqrt(float64(1 + square/knee)))
		// The pseudo-Huber loss, knee·(root - 1), which with no knee is equation 4's square / 2.
		cost += e.weight * (x.LogSigma + square/(root+1))
		precision := e.weight * x.Precision / root
		slope, curvature = slope+precision*residual, curvature+precision
	}
	variance := prior.variance / (1 + prior.variance*float64(curvature))
	change := variance * float64(slope)
	return fit{change*float64(slope)/2 - float64(cost), offset{prior.mean + change, variance}}
}

// likelihood weighs each cell at most once in an update, however many particles are in it.
type likelihood struct {
	model  *model
	robust bool
	knees  knees
	fits   []fit
	round  []uint64 // in which each fit was made
	now    uint64
	heard  []evidence
	prior  offset
}

func newLikelihood(m *model, robust bool) *likelihood {
	return &likelihood{model: m, robust: robust, fits: make([]fit, m.Grid.Len()), round: make([]uint64, m.Grid.Len())}
}

// choose sets the loss for a device that has odometry, or has none.
func (l *likelihood) choose(driven bool) {
	switch {
	case !l.robust:
		l.knees = gaussianKnees
	case driven:
		l.knees = drivenKnees
	default:
		l.knees = walkingKnees
	}
}

func (l *likelihood) begin(heard []evidence, prior offset) {
	l.now++
	l.heard, l.prior = heard, prior
}

func (l *likelihood) at(p site.Point) *fit {
	cell := l.model.Grid.Cell(p)
	if l.round[cell] != l.now {
		l.round[cell], l.fits[cell] = l.now, l.weigh(l.model.entries(cell), l.heard, l.prior)
	}
	return &l.fits[cell]
}
