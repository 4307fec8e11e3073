package shadow

import (
	"math"

	"shadowfix/site"
)

// The particles take the errors of successive readings to be independent, and so
// shrink for as long as someone stands. The model's own error on a link stays the
// same however often it is read. That adds what one look at every link would leave.

// glanceEvery is in seconds.
const glanceEvery = 0.5

// glance works out, now and then, the Cramér–Rao bound on a person's place from one
// reading of each path near them, with the model's variance as its only noise.
func (c *crowd) glance(p *person, s *scratch) {
	if c.t >= p.glanced && c.t < p.glanced+glanceEvery*c.vastness() && p.glimpse > 0 {
		return
	}
	s.centre.reset(0)
	for _, off := range probeSteps {
		s.centre.add(p.at.Add(off), p.figure)
	}
	// The first two terms bound the result where no path passes.
	sum := Information{XX: 2, YY: 2}
	for _, path := range c.paths {
		if path.excess(p.at) < 1 && c.t-path.heardAt < silence {
			var e [4]effect
			response := path.medium.strengths.respond(path)
			response.effects(e[:], s.centre)
			sum = sum.Plus(informationOf(e[:], leastVariance, path.medium.phased()), 1)
		}
	}
	bound := math.Sqrt(float64((sum.XX + sum.YY) / (sum.XX*sum.YY - sum.XY*sum.XY)))
	if p.glimpse == 0 {
		p.glimpse = bound
	}
	p.glanced, p.glimpse = c.t, lerp(p.glimpse, bound, 0.5)
}

// leastVariance stands for what no model of a body has: clothes, arms and the survey's error.
const leastVariance = 0.002

// surveyError is in metres.
const surveyError = 0.003

// probeSteps are where a body is tried round a place, for a numerical gradient.
var probeSteps = [4]site.Point{{X: -probeStep}, {X: probeStep}, {Y: -probeStep}, {Y: probeStep}}

// informationOf returns that of one reading, from a body's effects at the probeSteps.
func informationOf(e []effect, noise float32, phased bool) (i Information) {
	numbers := float32(2)
	if !phased {
		numbers = 1
		for k := range e {
			e[k].re, e[k].im = sqrt32(e[k].power()), 0
		}
	}
	mean := blend(e)
	v := noise + mean.variance
	add := func(dx, dy, weight float32) {
		weight /= 4 * probeStep * probeStep
		i.XX, i.XY, i.YY = i.XX+weight*dx*dx, i.XY+weight*dx*dy, i.YY+weight*dy*dy
	}
	add(e[1].re-e[0].re, e[3].re-e[2].re, 1/v)
	add(e[1].im-e[0].im, e[3].im-e[2].im, 1/v)
	add(e[1].variance-e[0].variance, e[3].variance-e[2].variance, numbers/(4*v*v))
	// The gain in log-likelihood over an empty room, which heavy tails make grow slowly.
	rise := logs().of((v + mean.change()) / noise)
	i.Presence = numbers * rise * rise / (4 + rise)
	return i
}

// sigma returns the radius that holds a person 68% of the time, so many seconds after the last frame.
func (c *crowd) sigma(p *person, ahead float64) float64 {
	lasting := p.glimpse * (c.lasting.at(c.clear) + c.stillLasting*fading(p.rested, 3)*min(4*p.chances[standing], 1)) * (1 + c.crowded*p.crowding)
	// Where paths are few, one person's shadow is easily taken for another's.
	mistaken := 1 + 14*float64(min(max(len(c.places)-1, 0), 2))/float64(len(c.paths)+5)
	return math.Sqrt(square(c.widening*mistaken*p.radius) + square(lasting) + square(p.velocity.Norm()*(c.lag[min(c.media[1].paths, 1)]+0.2*ahead)) + square(surveyError))
}
