package shadow

import "math"

// convinced is the agreement past which the sense of a reader's phase is taken as known.
const convinced = 4.0

// sense returns 1 if reported phase grows with delay, -1 if it shrinks, and 0 until that is known.
func (m *medium) sense() float32 {
	if math.Abs(m.agreement) < convinced {
		return 0
	}
	return float32(math.Copysign(1, m.agreement))
}

// tails returns ν, the degrees of freedom of the errors.
func (m *medium) tails() float32 { return float32(tailWeight.at(m.prior[clarity])) }

// addLikelihood adds to each sum the log-likelihood of the observation, given
// that effect and the rest. The errors of a path's channels and phase follow a
// Student t distribution with one scale, v, so that with q their weighted sum of squares
//
//	ln p = ν/2·ln v - (ν+n)/2·ln(ν·v + q) + a constant.
//
// Without phase, the loss of all channels together adds a normal term.
func (o *observation) addLikelihood(sums []float32, effects []effect, rest effect) {
	effects = effects[:len(sums)]
	log := logs()
	if o.missed > 0 {
		for i, e := range effects {
			gain := e.gain * rest.gain
			sums[i] += log.of(usualMiss + o.missed*max(1-gain*gain, 0))
		}
		return
	}
	nu := o.path.medium.tails()
	up, down, noise := nu/2, (nu+o.count)/2, o.floor+rest.variance
	yy, ay, aa, restGain := o.yy, 2*o.ay, o.aa, gainUnit*rest.gain
	sense := o.path.medium.sense()
	if o.phaseWeight == 0 || sense == 0 {
		for i, e := range effects {
			mean, v := e.gain*restGain-gainUnit, noise+e.variance
			sums[i] += up*log.of(v) - down*log.of(nu*v+yy+mean*(mean*aa-ay)) - o.lossWeight*mean*(o.loss+mean/2)
		}
		return
	}
	period := float32(o.path.medium.period)
	phase, weight, perPeriod := sense*o.phase-rest.phase, o.phaseWeight, 1/period
	for i, e := range effects {
		mean, v, turn := e.gain*restGain-gainUnit, noise+e.variance, wrap(phase-e.phase, period, perPeriod)
		sums[i] += up*log.of(v) - down*log.of(nu*v+yy+mean*(mean*aa-ay)+weight*turn*turn)
	}
}

// likelihood returns what addLikelihood adds for one effect.
func (o *observation) likelihood(e effect) float64 {
	var sum [1]float32
	o.addLikelihood(sum[:], []effect{e}, noEffect)
	return float64(sum[0])
}

// blend returns one effect that stands for a person who may be at any of
// several places: their mean, with their differences added to the variance.
func (o *observation) blend(effects []effect) effect {
	var mean effect
	var gains, phases float32
	for _, e := range effects {
		mean = effect{mean.gain + e.gain, mean.phase + e.phase, mean.variance + e.variance}
		gains, phases = gains+(e.gain-1)*(e.gain-1), phases+e.phase*e.phase
	}
	per := 1 / float32(len(effects))
	mean = effect{mean.gain * per, mean.phase * per, mean.variance * per}
	if o.count > 0 {
		gains, phases = gains*per-(mean.gain-1)*(mean.gain-1), phases*per-mean.phase*mean.phase
		mean.variance += max(gainUnit*gainUnit*gains*o.aa+phases*o.phaseWeight, 0) / o.count
	}
	return mean
}
