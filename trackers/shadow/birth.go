package shadow

import (
	"math"
	"math/rand/v2"

	"shadowfix/site"
)

// hiddenCompanion returns a newcomer beside one of a group, or nil if it is not yet
// time. The tracks of a group spread to explain a member who is not counted, which
// leaves the search nothing to find.
func (c *crowd) hiddenCompanion() *person {
	if float64(len(c.places)) <= c.fewNeighbours || !c.floor.hasDoors() || c.clear < 0.5 || c.t < c.suspected+c.suspicion/math.Sqrt(float64(len(c.places))) {
		return nil
	}
	c.suspected = c.t
	q := c.places[c.random.IntN(len(c.places))].person
	if !q.confirmed() || c.floor.wayOut(q.at) < c.threshold {
		return nil
	}
	p := c.newcomer()
	p.particles, p.grace = sized(p.particles, c.particlesEach()), c.grace
	c.floor.within(&p.around, q.at, 2*company)
	for i := range p.particles {
		like := q.particles[i%len(q.particles)]
		like.figure = p.figureWith(0.5)
		p.step(&like, turned(site.Point{X: lerp(0.5, 1.1, p.random.Float64())}, 2*math.Pi*p.random.Float64()))
		like.left = false
		p.particles[i] = like
	}
	return p
}

// priorAt returns the odds of a newcomer at a place.
func (c *crowd) priorAt(at site.Point) float64 {
	way, against := c.atEdge, c.inside
	if c.floor.hasDoors() {
		way, against = c.atDoor, c.fromNowhere
	}
	against = min(against, way+c.doorFall*max(c.floor.wayOut(at)-0.5, 0))
	if c.t-c.began < settling {
		against = min(against, c.atStart)
	}
	if c.floor.hasDoors() && c.companion(nil, at, company) != nil {
		against = min(against, lerp(lerp(against, c.inCompany, c.clear), c.inGroup, c.packed(nil, at)))
	}
	if c.lostNear(at) >= 0 {
		against = min(against, c.atEdge)
	}
	return -against * c.caution
}

// hasRoom reports whether another newcomer can be tried.
func (c *crowd) hasRoom() bool {
	const trialArea = 40 // m²
	trials := 3 + int(c.floor.bounds.Width()*c.floor.bounds.Height()/trialArea)
	return len(c.people)-c.counted() < trials && c.counted() < c.most
}

// newcomer returns a person with no particles yet.
func (c *crowd) newcomer() *person {
	p := new(person)
	if n := len(c.failed); n > 0 {
		p, c.failed = c.failed[n-1], c.failed[:n-1]
	} else {
		p.motion = motion{settings: c.settings, floor: c.floor, radius: c.radius, random: rand.New(rand.NewPCG(c.random.Uint64(), c.random.Uint64()))}
	}
	*p = person{born: c.t, motion: p.motion, particles: p.particles[:0], near: p.near, far: p.far, effects: p.effects[:0], next: p.next}
	p.rivals = [rivals]float64{plainRoom: 1}
	p.liveliness = liveliness{chances: [stirs]float64{0.4, 0.3, 0.3}, stir: 0.3, credit: c.firstPatience}
	return p
}

// admit puts a newcomer on trial.
func (c *crowd) admit(p *person) {
	p.locate()
	if q := c.companion(nil, p.at, company); q != nil && c.floor.wayOut(p.at) > c.threshold {
		// Someone found beside another most likely walks with them.
		for i := 0; i < len(p.particles); i += 2 {
			like := q.person.particles[i%len(q.person.particles)]
			p.particles[i].velocity, p.particles[i].pace = like.velocity, like.pace
		}
	}
	p.origin, p.rest, p.prior = p.at, p.at, c.priorAt(p.at)
	p.odds = p.prior
	c.people = append(c.people, p)
}

// plausible reports whether a newcomer is more likely a person than a thing. Where
// the doors are known, nobody appears without walking in or stirring.
func (c *crowd) plausible(p *person) bool {
	const proof = 4 // s
	if !c.floor.hasDoors() {
		return true
	}
	// Those who pass behind a wall look like someone small against it. Among reflections, size is not known.
	way := c.floor.wayOut(p.at)
	inside := nearest(c.floor.edge, p.at) > c.stepIn && way > c.stepIn || way > c.threshold && (p.figure.height > adultHeight-2*adultSpread || c.clear < 0.5)
	walks := p.chances[standing] < 0.25 && p.at.Dist(p.origin) > c.stepIn
	// Someone found far from a door may be one who is about to be lost, and should have their name.
	if c.floor.wayOut(p.origin) > c.threshold && p.proven < c.probation && c.lostNear(p.at) < 0 && c.t-c.began > settling+c.probation {
		return false
	}
	return inside && (walks || p.lively > proof || c.lostNear(p.at) >= 0 || way > c.threshold && c.companion(p, p.at, company) != nil)
}
