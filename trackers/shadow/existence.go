package shadow

import (
	"math"
	"slices"
)

// Errors of the model look a little like people. So "nobody" is a mixture of
// rivals: the room as it is, the room rougher than its model, and a faint copy of the person.
const (
	plainRoom = iota
	rougherRoom
	faintCopy
	rivals
)

// existence is the belief that a person is there.
type existence struct {
	// odds is their logarithm, and prior what it was when the trial began.
	odds, prior float64
	// proven is for how long a newcomer's odds have been enough to be counted.
	proven float64
	// grace is for how long the trial cannot fail.
	grace float64
	// support is the evidence of the last few seconds.
	support float64
	// rivals has the chance of each, given that the person is not there.
	rivals [rivals]float64
	// departed is the chance, given the same, that they have walked out.
	departed float64
}

// Odds at which a person's state changes.
const (
	// counted ends a trial, and someone is reported while above doubtful.
	counted, doubtful = 2, -2
	// givenUp ends a track.
	givenUp = -6
)

const (
	// settling is the time, in seconds, in which people are expected anywhere.
	settling = 4.0
	// longestTrial is in seconds.
	longestTrial = 10.0
	// supportMemory is in seconds.
	supportMemory = 3.0
	// rivalChange is how often, each second, one rival gives way to another.
	rivalChange = 0.2
)

// leave allows for a share of the particles having gone out.
func (e *existence) leave(share float64) {
	if share > 0 {
		there, absent := sigmoid(e.odds), sigmoid(-e.odds)
		e.departed = (absent*e.departed + there*share) / (absent + there*share)
		e.odds = math.Log(there*(1-share)+1e-12) - math.Log(absent+there*share)
	}
}

// weighExistence is Bayes' rule for a person's odds. present is the tempered
// log-likelihood of the near observations with the person, wherever they might have gone.
func (c *crowd) weighExistence(p *person, rest []effect, present float64) {
	var sums [rivals]float64
	clear, packed := c.bold, c.packed(p, p.at)
	faint, rougher := float32(c.faintBeside(p).at(clear)), float32(lerp(c.rougher.at(clear), 1.05, packed))
	for _, weighed := range [...][]int32{p.near, p.far} {
		for _, i := range weighed {
			o := &c.frame.observations[i]
			effects := [rivals]effect{noEffect, {re: 1, variance: (rougher-1)*(rest[i].variance+o.noise) + o.slack}, p.effects[i].scaled(faint)}
			var each [rivals]float32
			c.addLikelihood(each[:], o, effects[:], rest[i])
			for k, l := range each {
				sums[k] += float64(l)
			}
		}
	}
	for _, i := range p.far {
		present += c.temper * c.likelihood(&c.frame.observations[i], rest[i].and(p.effects[i]))
	}
	best, total, change := slices.Max(sums[:]), 0.0, fading(c.dt, 1/rivalChange)
	for k, sum := range sums {
		p.rivals[k] = lerp(p.rivals[k], 1.0/rivals, change) * math.Exp(c.temper*(sum-best))
		total += p.rivals[k]
	}
	for k := range p.rivals {
		p.rivals[k] /= total
	}
	limit, most := c.fastestProof*min(c.dt, 0.5), c.certainty
	if c.t-c.began < settling {
		limit *= 3
	}
	if c.floor.hasDoors() {
		most = c.certaintyWithDoors
	}
	evidence := present - c.temper*best - math.Log(total)
	if q := c.companion(p, p.at, company); q != nil && c.floor.hasDoors() {
		// While both stand, each frame repeats the same error of the other's shadow.
		repeat := lerp(c.repeated, 1, max(packed, float64(q.stir), float64(p.stir)*min(p.velocity.Norm()/0.3, 1)))
		evidence, limit = repeat*evidence, repeat*limit
	}
	if p.confirmed() && evidence < 0 && c.companion(p, p.at, company/2) != nil {
		// Two bodies close together do less than their sum.
		evidence *= c.merged
	}
	p.odds += clamp(evidence, -limit, limit) - c.leakOf(p)*c.dt
	p.support = p.support*(1-fading(c.dt, supportMemory)) + clamp(evidence, -limit, limit)
	if p.odds >= most {
		p.odds, p.departed = most, 0
	}
}

// leakOf returns the odds that a person loses each second. A track that has shrunk
// to the smallest of bodies is more often an error of the model than a child.
func (c *crowd) leakOf(p *person) float64 {
	if !c.floor.hasDoors() {
		return c.leak
	}
	small := c.clear * c.shrunkLeak * clamp((shortest+0.15-float64(p.figure.height))/0.12, 0, 1)
	if c.companion(p, p.at, company) != nil {
		small *= (1 - c.packed(p, p.at)) / 4
	}
	return c.leak + small
}

// faintBeside returns the size of a person's faint copy. In a clear room a child
// beside an adult is faint, and so is someone in a crowd.
func (c *crowd) faintBeside(p *person) byClarity {
	if c.companion(p, p.at, company) != nil {
		return byClarity{c.faintCopy[0], 0}
	}
	if !c.floor.hasDoors() {
		// With no door to show who came in, a person must be found from fewer readings.
		return byClarity{c.faintCopy[0], c.faintCopy[1] / 2}
	}
	return c.faintCopy
}

// belief returns the chance that others give to a person's being there. A trial
// that is going well counts before it ends, or a second would start beside it.
func (c *crowd) belief(p *person) float64 {
	if p.confirmed() {
		return sigmoid(p.odds)
	}
	return sigmoid(max(p.odds, min(p.odds-p.prior-c.headStart.at(c.bold), c.trialOdds)))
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

// judge ends trials, and drops those who are no longer believed in.
func (c *crowd) judge() {
	c.lost = slices.DeleteFunc(c.lost, func(p *person) bool { return c.t-p.born > c.remembered })
	c.people = slices.DeleteFunc(c.people, func(p *person) bool {
		if !p.confirmed() {
			failed := p.odds < p.prior-c.failedTrial && c.t-p.born > p.grace || c.t-p.born > longestTrial && p.odds < counted
			if failed && p.diary == nil {
				c.failed = append(c.failed, p)
			}
			return failed
		}
		out := p.departed > 0.5 && c.floor.hasDoors()
		if p.odds > givenUp && (p.odds > doubtful || !out) {
			return false
		}
		if !out {
			p.born, c.lost = c.t, append(c.lost, p)
		}
		return true
	})
	for _, p := range c.people {
		if p.confirmed() || p.odds == math.Inf(-1) {
			continue
		}
		if p.proven += c.dt; p.odds < counted {
			p.proven = 0
		}
		if q := c.strayed(p); q != nil {
			p.target, p.odds, q.target, q.odds = q.target, max(p.odds, q.odds), "", math.Inf(-1)
		} else if p.odds >= counted && c.counted() < c.most && c.plausible(p) {
			c.name(p)
		}
	}
	c.people = slices.DeleteFunc(c.people, func(p *person) bool { return p.odds == math.Inf(-1) })
}
