package shadow

import (
	"shadowfix/site"
	"shadowfix/trackers/internal/particles"
)

// crowd follows everyone. Each person has a particle filter, whose likelihood
// takes the others as they are believed to be, doubt included.
type crowd struct {
	motion
	people []*person
	// gone lists those who were lost lately, whose names a newcomer may take over.
	gone    []*person
	targets int
	// began is the time of the first frame, and t that of the last.
	began, t float64

	particles, most int
	// temper scales log-likelihoods, since neighbouring paths err together.
	temper  float64
	clarity float64
	// demand scales the evidence that it takes to be counted.
	demand float64

	cloud   *cloud
	effects []effect
	rest    []effect
	sums    []float32
	weights []float64
	spare   []particle
	walls   []site.Segment
}

// sampled is how many particles stand for a person in the others' likelihoods.
const sampled = 24

// follow takes everyone through a frame that came dt after the last.
func (c *crowd) follow(f *frame, dt float64) {
	for _, p := range c.people {
		p.diary.before(p.particles)
		c.walls = c.move(p.particles, dt, c.walls)
		p.diary.moved(p.particles)
		p.at = p.at.Add(p.velocity.Scale(dt))
		if len(c.people) > 1 {
			c.predict(p, f)
		}
	}
	for _, p := range c.people {
		c.correct(p, f, dt)
	}
}

// predict works out the person's effect on each observation.
func (c *crowd) predict(p *person, f *frame) {
	for i := range c.cloud.reset(sampled) {
		c.cloud.points[i] = p.particles[(2*i+1)*len(p.particles)/(2*sampled)].at
	}
	p.effects, c.effects = sized(p.effects, len(f.observations)), sized(c.effects, sampled)
	for i := range f.observations {
		o := &f.observations[i]
		o.response.effects(c.effects, c.cloud)
		p.effects[i] = o.blend(c.effects)
	}
}

// others returns the effect on each observation of everyone but p, who may be
// nil. One whose trial has shown nothing yet counts only for later newcomers.
func (c *crowd) others(p *person, f *frame) []effect {
	c.rest = sized(c.rest, len(f.observations))
	for i := range c.rest {
		c.rest[i] = noEffect
	}
	for _, q := range c.people {
		if q != p && (q.confirmed() || p == nil || q.evidence > 1 || !p.confirmed() && q.born < p.born) {
			for i, e := range q.effects {
				c.rest[i] = c.rest[i].and(e)
			}
		}
	}
	return c.rest
}

// correct weighs a person's particles by the frame, and the person against their absence.
func (c *crowd) correct(p *person, f *frame, dt float64) {
	n, rest := len(p.particles), c.others(p, f)
	for i := range c.cloud.reset(n) {
		c.cloud.points[i] = p.particles[i].at
	}
	c.effects, c.sums, c.weights = sized(c.effects, n), sized(c.sums, n), sized(c.weights, n)
	clear(c.sums)
	for i := range f.observations {
		o := &f.observations[i]
		o.response.effects(c.effects, c.cloud)
		o.addLikelihood(c.sums, c.effects, rest[i])
	}
	c.keepApart(p, dt)
	present, effective := weigh(c.weights, c.sums, c.temper)
	// A frame that would leave only a few particles is believed the less.
	for temper := c.temper * 0.6; effective < 0.08 && temper > c.temper/20; temper *= 0.6 {
		_, effective = weigh(c.weights, c.sums, temper)
	}
	c.spare = sized(c.spare, n)
	for i, from := range particles.Resample(c.weights, n, c.random.Float64()) {
		c.spare[i] = p.particles[from]
	}
	p.particles, c.spare = c.spare, p.particles
	p.locate()
	c.predict(p, f)
	c.test(p, f, rest, present, dt)
}

// keepApart lowers the particles that stand where someone else does.
func (c *crowd) keepApart(p *person, dt float64) {
	apart, cost := closest.at(c.clarity), repulsion.at(c.clarity)*min(dt, 0.5)/c.temper
	for _, q := range c.people {
		if q == p || !q.confirmed() {
			continue
		}
		reach := apart*apart + q.spread
		for i, at := range c.cloud.points {
			if d := at.Sub(q.at); d.Dot(d) < reach {
				c.sums[i] -= float32(cost * apart * apart / reach * (1 - d.Dot(d)/reach))
			}
		}
	}
}
