package shadow

// addLikelihood adds to each sum the log-likelihood of the observation, given
// that effect and the rest. The errors of a path's channels follow a Student t
// distribution with one scale, v, so that with q their weighted sum of squares
//
//	ln p = ν/2·ln v - (ν+n)/2·ln(ν·v + q) + a constant.
func (r *room) addLikelihood(sums []float32, o *observation, effects []effect, rest effect) {
	effects = effects[:len(sums)]
	log, restPower := logs(), rest.power()
	if o.count == 0 {
		if o.missed > 0 {
			for i, e := range effects {
				sums[i] += log.of(usualMiss + o.missed*positive(1-e.power()*restPower))
			}
		}
		return
	}
	nu, saturation, perCount := float32(r.tails), float32(r.saturation), o.aa/o.count
	up, down := nu/2, (nu+o.count)/2
	if !o.phased {
		// What is scattered fills a deep shadow, as in Rice's distribution. In a group it levels off,
		// or each person would raise the level that the next is then counted to lower.
		fill, levelling := float32(r.rice*o.path.medium.clarity())*o.response.direct, float32(r.riceSaturation*r.grouped)
		for i, e := range effects {
			v := e.variance + rest.variance
			v /= 1 + saturation*v
			mean := 2*sqrt32(sqrt32(e.power()*restPower+fill*v/(1+levelling*v))) - 2
			v += o.noise + (e.doubt*restPower+rest.doubt*e.power())*perCount*float32(r.doubtShare)
			sums[i] += up*log.of(v) - down*log.of(nu*v+o.yy+mean*(mean*o.aa-2*o.ay)) + o.pooledWeight*mean*(o.pooled-mean/2)
		}
		return
	}
	unsure, aliasWeight := (1-o.sense*o.sense)*perCount, min(o.count/2, 1)
	for i, e := range effects {
		re, im := e.re*rest.re-e.im*rest.im, e.re*rest.im+e.im*rest.re
		v := e.variance + rest.variance
		v = o.noise + v/(1+saturation*v)*(0.3+0.7*sqrt32(re*re+im*im)) + (e.doubt*restPower+rest.doubt*e.power())*perCount*float32(r.doubtShare) + unsure*im*im
		im *= o.sense
		// The reading may stand for any of several phases. The nearest gives q, and the others add their share.
		along, across := abs32(o.ay*re+o.turn*im), o.quarter*abs32(o.turn*re-o.ay*im)
		both, apart := along+across, abs32(along-across)
		scale := nu*v + o.yy + o.aa*(re*re+im*im) - both - apart
		per := 2 * down / scale
		sums[i] += up*log.of(v) - down*log.of(scale) + aliasWeight*(softly(both*per*(2-o.quarter))+o.quarter*softly(apart*per))
	}
}

// likelihood returns what addLikelihood adds for one effect.
func (r *room) likelihood(o *observation, e effect) float64 {
	var sum [1]float32
	r.addLikelihood(sum[:], o, []effect{e}, noEffect)
	return float64(sum[0])
}

// misfit returns the weighted sum of squared errors of a prediction, and by how much it makes the amplitude too small.
func (o *observation) misfit(e effect) (squares, gain float32) {
	if !o.phased {
		mean := 2*sqrt32(sqrt32(e.power())) - 2
		return positive(o.yy + mean*(mean*o.aa-2*o.ay)), o.ay/max(o.aa, 1e-6) - mean
	}
	e.im *= o.sense
	along := max(abs32(o.ay*e.re+o.turn*e.im), o.quarter*abs32(o.turn*e.re-o.ay*e.im))
	return positive(o.yy + o.aa*e.power() - 2*along), sqrt32(o.yy/o.aa) - sqrt32(e.power())
}
