package shadow

import (
	"math"
	"math/rand/v2"

	"shadowfix/site"
	"shadowfix/trackers/internal/particles"
)

// crowd follows everyone. Each person has a particle filter, whose likelihood
// takes the others as they are believed to be, doubt included: one round of
// belief propagation between people who share links.
type crowd struct {
	*room
	floor *floor
	// people are in order of birth.
	people []*person
	// lost lists those who vanished lately, away from any way out.
	lost []*person
	// failed lists trials that are over, whose memory the next may use.
	failed   []*person
	meetings []meeting
	targets  int
	// began is when the room's people were last unknown, and t the time of the last frame.
	began, t float64
	// suspected is when a hidden companion was last looked for.
	suspected float64
	// unprepared is true from a start with no baseline until the first silence.
	unprepared bool

	particles, most int
	radius          float64
	// effort is the share of the particles in use.
	effort float64
	// caution scales the odds against newcomers.
	caution float64
	temper  float64
	// pace is how often a channel is read, each second.
	pace   float64
	random *rand.Rand

	// The frame being worked on, its length, and what everyone does to each of its observations.
	frame *frame
	dt    float64
	all   []presence
	// places are those of the counted people before the frame.
	places []place

	*workers
	// The two halves of a step, bound once.
	predictOne, correctOne func(int, *scratch)
}

// presence is what everyone together does to an observation.
type presence struct {
	effect
	// moving and standing are the parts of their disturbance that are renewed, and that stay.
	moving, standing float32
}

type place struct {
	person *person
	at     site.Point
	spread float64
	stir   float32
}

const (
	// sampled is how many particles stand for a person in the others' likelihoods.
	sampled = 16
	// mostNear bounds, for each person and second, the observations that weigh their exact place.
	mostNear = 1200
	// mostFar does the same for the others, which weigh only whether they are there.
	mostFar = 500
)

// follow takes everyone through a frame that came dt after the last.
func (c *crowd) follow(f *frame, dt float64) {
	if c.predictOne == nil {
		c.predictOne, c.correctOne = c.predict, c.correct
	}
	// Doors keep false newcomers out, so a room that has them can be judged more boldly.
	if c.clear = min(1.2*c.clarity(), 1); c.floor.hasDoors() {
		c.clear = min(2*c.clarity(), 1)
	}
	c.bold = c.clear * min(square(float64(len(c.paths))/c.fewPaths), 1)
	c.frame, c.dt, c.temper = f, dt, c.tempering(len(c.paths))
	c.pace = lerp(c.pace, float64(len(f.heard))/float64(len(c.channels))/dt, fading(dt, 10))
	cost := len(c.people) * len(f.observations) * c.particles / 2
	c.each(len(c.people), cost, c.predictOne)
	c.gather()
	c.places = c.places[:0]
	for _, p := range c.people {
		if p.confirmed() {
			c.places = append(c.places, place{p, p.at, p.spread, p.stir})
		}
	}
	c.noteGroups(dt)
	c.each(len(c.people), cost, c.correctOne)
	for _, p := range c.people {
		p.effects, p.next = p.next, p.effects
	}
	c.gather()
}

// gather multiplies everyone's effects.
func (c *crowd) gather() {
	c.all = sized(c.all, len(c.frame.observations))
	for i := range c.all {
		c.all[i] = presence{effect: noEffect}
	}
	for _, p := range c.people {
		p.weight = float32(c.belief(p))
		for i, e := range p.effects {
			all, disturbance := &c.all[i], p.weight*e.variance
			if e.re == 1 {
				all.variance += disturbance
			} else {
				all.effect, disturbance = all.and(e.perhaps(p.weight)), p.weight*e.disturbance()
			}
			all.moving, all.standing = all.moving+p.stir*disturbance, all.standing+(1-p.stir)*disturbance
		}
	}
}

// predict moves a person's particles, and works out what they would do to the frame.
func (c *crowd) predict(i int, s *scratch) {
	p := c.people[i]
	p.diary.before(p.particles)
	for left := c.dt; left > 0; left -= longestMove {
		p.move(p.particles, min(left, longestMove), p.at, p.farthest+topSpeed*(c.dt-left))
	}
	p.diary.moved(p.particles)
	p.at = p.at.Add(p.velocity.Scale(min(c.dt, longestMove)))
	c.choose(p)
	s.centre.reset(0)
	s.centre.add(p.at, p.figure)
	p.effects = sized(p.effects, len(c.frame.observations))
	for i := range p.effects {
		p.effects[i] = c.frame.observations[i].response.echo(s.centre)
	}
	c.foresee(p.effects, p, s)
	for _, i := range p.far {
		c.frame.observations[i].response.effects(p.effects[i:i+1], s.centre)
	}
}

// longestMove is the longest step of the motion model, in seconds.
const longestMove = 0.7

// choose lists the observations that pass near a person.
func (c *crowd) choose(p *person) {
	most := int(mostNear * max(c.dt, 0.1) / min(c.vastness(), 1.5))
	for reach := c.reach.at(c.clear) + 2*p.radius; ; reach *= 0.6 {
		p.near = p.near[:0]
		for i := range c.frame.observations {
			if c.frame.observations[i].path.excess(p.at) < reach {
				p.near = append(p.near, int32(i))
			}
		}
		if len(p.near) <= most || reach < 0.2 {
			break
		}
	}
	p.far = p.far[:0]
	near, stride := p.near, 1+(len(c.frame.observations)-len(p.near))/int(mostFar*max(c.dt, 0.1)/min(c.vastness(), 2))
	for i := range int32(len(c.frame.observations)) {
		if len(near) > 0 && near[0] == i {
			near = near[1:]
		} else if int(i)%stride == 0 {
			p.far = append(p.far, i)
		}
	}
}

// foresee sets the person's effect on each observation that is near.
func (c *crowd) foresee(dst []effect, p *person, s *scratch) {
	s.cloud.sample(p.particles, sampled)
	s.effects = sized(s.effects, sampled)
	for _, i := range p.near {
		c.frame.observations[i].response.effects(s.effects, s.cloud)
		dst[i] = blend(s.effects)
	}
}

// others returns the effect of everyone but p on the observations that weigh p. Of two who are
// on trial, the elder has the first claim to the evidence.
func (c *crowd) others(p *person, s *scratch) []effect {
	s.rest = sized(s.rest, len(c.all))
	for _, weighed := range [...][]int32{p.near, p.far} {
		for _, i := range weighed {
			s.rest[i] = c.all[i].effect
		}
	}
	younger := false
	for _, q := range c.people {
		if q == p || younger && !q.confirmed() {
			for _, weighed := range [...][]int32{p.near, p.far} {
				for _, i := range weighed {
					s.rest[i] = s.rest[i].without(q.effects[i].perhaps(q.weight))
				}
			}
		}
		younger = younger || q == p && !p.confirmed()
	}
	return s.rest
}

// correct weighs a person's particles by the frame, and the person against their absence.
func (c *crowd) correct(k int, s *scratch) {
	p := c.people[k]
	f, n, rest := c.frame, len(p.particles), c.others(p, s)
	inside := 0
	for i := range p.particles {
		if !p.particles[i].left {
			inside++
		}
	}
	p.next = append(p.next[:0], p.effects...)
	if p.leave(1 - float64(inside)/float64(n)); inside == 0 {
		return
	}
	s.cloud.sample(p.particles, n)
	s.effects, s.sums, s.weights = sized(s.effects, n), sized(s.sums, n), sized(s.weights, n)
	clear(s.sums)
	for _, i := range p.near {
		o := &f.observations[i]
		o.response.effects(s.effects, s.cloud)
		c.addLikelihood(s.sums, o, s.effects, rest[i])
	}
	c.keepApart(p, s)
	present, _ := weigh(s.weights, p.particles, s.sums, c.temper)
	// Where others' shadows overlap this one, errors of their places last, and count again in every frame.
	var own, others float32
	for _, i := range p.near {
		e := p.effects[i].change()
		own, others = own+e, others+e*min(rest[i].change(), 0.3)
	}
	p.crowding = float64(others / (own + 1e-6))
	temper := c.temper / (1 + c.overlap*p.crowding)
	temper *= lerp(c.stillTemper, 1, p.novelty())
	_, effective := weigh(s.weights, p.particles, s.sums, temper)
	// A frame that would leave only a few particles is believed the less.
	for temper *= 0.6; effective < 0.08 && temper > c.temper/20; temper *= 0.6 {
		_, effective = weigh(s.weights, p.particles, s.sums, temper)
	}
	s.spare = sized(s.spare, c.particlesEach())
	for i, from := range particles.Resample(s.weights, len(s.spare), p.random.Float64()) {
		s.spare[i] = p.particles[from]
		s.spare[i].left = false
	}
	p.particles, s.spare = s.spare, p.particles
	p.locate()
	if p.confirmed() || p.odds > 0 {
		c.glance(p, s)
	}
	c.weighStir(p, f, c.all, c.dt)
	c.weighExistence(p, rest, present)
	c.foresee(p.next, p, s)
}

// particlesEach returns how many particles a person gets: more where links are few or
// phase makes the likelihood sharp, and fewer where links are many.
func (c *crowd) particlesEach() int {
	paths := float64(len(c.paths))
	more := clamp(100/paths, 1, 3)
	if c.media[1].phased() {
		more = max(more, 1.5)
	}
	return max(int(float64(c.particles)*c.effort*clamp(more*min(400/paths, 1), 1.0/6, 3)), sampled)
}

// keepApart lowers the particles that stand where someone else does.
func (c *crowd) keepApart(p *person, s *scratch) {
	apart, cost := c.personalSpace.at(c.clear), c.repulsion.at(c.clear)*min(c.dt, 0.5)/c.temper
	if nearest(p.around.edge, p.at) < p.farthest+1 {
		for i, at := range s.cloud.points {
			if d := nearest(p.around.edge, at); d < c.wallSpace && !(c.floor.hasDoors() && c.floor.wayOut(at) < c.wallSpace*1.5) {
				s.sums[i] -= float32(c.wallCost * min(c.dt, 0.5) / c.temper * (1 - d/c.wallSpace))
			}
		}
	}
	for _, q := range c.places {
		reach := apart*apart + q.spread
		if q.person == p || q.at.Dist(p.at) > math.Sqrt(reach)+p.farthest+1 {
			continue
		}
		for i, at := range s.cloud.points {
			if d := at.Sub(q.at); d.Dot(d) < reach {
				s.sums[i] -= float32(cost * float64(q.person.weight) * apart * apart / reach * (1 - d.Dot(d)/reach))
			}
		}
	}
}
