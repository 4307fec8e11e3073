package shadow

import (
	"math"
	"slices"
	"strconv"
)

// Evidence is in nats.
const (
	// proven is what it takes to be counted, and certainty the most that anyone can save up.
	proven, certainty = 8, 14
	// fastestProof is the most that is gained or lost in a second, so that no single jolt makes a person.
	fastestProof = 15
	// What leaks away each second, inside the floor and within brink metres of its edge.
	leakInside, leakAtEdge = 0.3, 4
	brink                  = 0.3
)

const (
	// settling is the time, in seconds, in which people are expected anywhere; later they come from the edge.
	settling = 3.0
	// doorway is the width, in metres, of that edge.
	doorway = 1.0
	// longestTrial and remembered are in seconds.
	longestTrial = 8.0
	remembered   = 5.0
	// mostTrials is how many newcomers are tried at once.
	mostTrials = 3
)

// test weighs a person against each rival. present is the tempered
// log-likelihood of the frame with the person, wherever they might have gone.
func (c *crowd) test(p *person, f *frame, rest []effect, present, dt float64) {
	var absent, whole, faint, bigger float64
	for i := range f.observations {
		o, others := &f.observations[i], rest[i]
		absent += o.likelihood(others)
		whole += o.likelihood(others.and(p.effects[i]))
		faint += o.likelihood(others.and(p.effects[i].scaled(float32(faintCopy.at(c.clarity)))))
		others.variance = max(float32(biggerOthers.at(c.clarity))*others.variance, o.noise-o.floor)
		bigger += o.likelihood(others)
	}
	limit := fastestProof * min(dt, 0.5)
	if c.t-c.began < settling {
		limit *= 3
	}
	for k, lead := range [rivals]float64{present - c.temper*absent, c.temper * (whole - faint), present - c.temper*bigger} {
		p.leads[k] = min(p.leads[k]+clamp(lead, -limit, limit)-c.leak(p)*dt, max(certainty, p.needed))
	}
	p.evidence = slices.Min(p.leads[:])
}

// leak returns the evidence that a person loses each second. Near the edge of
// the floor, where they can leave, their presence must be proved the more.
func (c *crowd) leak(p *person) float64 {
	if c.floor.Grow(-brink).Contains(p.at) {
		return leakInside
	}
	return leakAtEdge
}

// counted returns how many people are past their trial.
func (c *crowd) counted() (n int) {
	for _, p := range c.people {
		if p.confirmed() {
			n++
		}
	}
	return n
}

// hasRoom reports whether another newcomer can be tried.
func (c *crowd) hasRoom() bool {
	return len(c.people)-c.counted() < mostTrials && len(c.people) < c.most
}

// admit puts a newcomer on trial.
func (c *crowd) admit(p *person) {
	p.locate()
	p.born, p.needed = c.t, proven*c.demand
	if c.t-c.began > settling && c.floor.Grow(-doorway).Contains(p.at) && c.lostNear(p) < 0 {
		p.needed += fromNowhere.at(c.clarity) * c.demand
	}
	c.people = append(c.people, p)
}

// judge ends trials, and drops those whose evidence has run out.
func (c *crowd) judge() {
	c.gone = slices.DeleteFunc(c.gone, func(p *person) bool { return c.t-p.born > remembered })
	c.people = slices.DeleteFunc(c.people, func(p *person) bool {
		if !p.confirmed() {
			return p.evidence < -2 || c.t-p.born > longestTrial
		}
		if p.evidence < 0 {
			p.born = c.t
			c.gone = append(c.gone, p)
		}
		return p.evidence < 0
	})
	for _, p := range c.people {
		if !p.confirmed() && p.evidence >= p.needed {
			c.name(p)
			p.needed = 0
		}
	}
}

// name gives a newcomer the target of someone just lost nearby, or a new one.
func (c *crowd) name(p *person) {
	if i := c.lostNear(p); i >= 0 {
		p.target = c.gone[i].target
		c.gone = slices.Delete(c.gone, i, i+1)
		return
	}
	c.targets++
	p.target = strconv.Itoa(c.targets)
}

// lostNear returns the nearest of the gone who could have walked to p, or -1.
func (c *crowd) lostNear(p *person) int {
	best, nearest := -1, math.Inf(1)
	for i, q := range c.gone {
		if d := q.at.Dist(p.at); d < nearest && d < 1.5+math.Sqrt(q.spread)+0.5*(c.t-q.born) {
			best, nearest = i, d
		}
	}
	return best
}
