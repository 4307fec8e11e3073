package shadow

import (
	"math"
	"slices"

	"shadowfix/site"
)

// The ways in which a body may stir the links.
const (
	standing = iota
	fidgeting
	walking
	stirs
)

// stirShares returns the share of a body's disturbance that each of them renews.
func (s *settings) stirShares() [stirs]float32 {
	return [stirs]float32{0, 0.12, 1}
}

// liveliness is the belief that a track is a person and not a thing.
type liveliness struct {
	// chances has one for each way of stirring, and stir is their mean share.
	chances [stirs]float64
	stir    float32
	// credit is the time, in seconds, for which the track may yet show no life.
	credit float64
	// walked is true once it has gone a stride from where it stood, which is at rest.
	// entered is true once it has been clear of the doors.
	// travelled is true once it has been well away from where it was found.
	walked, entered, travelled bool
	rest                       site.Point
	rested                     float64
	// lively is for how long it has shown life, less the time for which it has not.
	lively float64
	// restless is a running count of the restless channels near it, and hidden the share that walkers disturb.
	restless, hidden float64
}

// stirChange is how often, each second, a body changes its way of stirring.
const stirChange = 0.1

// weighStir updates a person's liveliness by the unrest of the paths near them.
// all is what everyone does to each observation.
func (c *crowd) weighStir(p *person, f *frame, all []presence, dt float64) {
	const nu = 6
	shares, log := c.stirShares(), logs()
	var sums [stirs]float32
	var restless, hidden, affected float32
	for _, i := range p.near {
		o := &f.observations[i]
		if o.numbers == 0 {
			continue
		}
		own := p.effects[i].disturbance()
		others := float32(c.masking) * positive(max(all[i].moving, o.wake/o.numbers)-p.stir*own)
		n := min(o.numbers, 4)
		if gain := o.gain / o.numbers; gain*own > 1 {
			affected++
			if gain*o.wake/o.numbers >= float32(c.unmasked) {
				hidden++
			}
		}
		for k, share := range shares {
			v := 1.1 + o.gain/o.numbers*(others+share*own)
			sums[k] += nu/2*log.of(v) - (nu+n)/2*log.of(nu*v+n*o.jitter/o.numbers)
		}
	}
	// A restless channel is put down to those who disturb it most.
	for i := range f.observations {
		if o := &f.observations[i]; o.restless > 0 {
			own := p.effects[i].disturbance()
			restless += o.restless * min(own/(all[i].moving+all[i].standing+o.numbers/o.gain), 1)
		}
	}
	best, total, change := max(sums[0], sums[1], sums[2]), 0.0, fading(dt, 1/stirChange)
	for k := range p.chances {
		p.chances[k] = lerp(p.chances[k], 1.0/stirs, change) * math.Exp(max(c.temper*float64(sums[k]-best), -10*dt))
		total += p.chances[k]
	}
	p.stir = 0
	for k := range p.chances {
		p.chances[k] /= total
		p.stir += float32(p.chances[k]) * shares[k]
	}
	const memory = 4 // s
	p.restless = lerp(p.restless, float64(restless)/dt, fading(dt, memory))
	if affected > 0 {
		p.hidden = lerp(p.hidden, float64(hidden/affected), fading(dt, memory))
	}
	c.reckonCredit(p, dt)
}

const (
	// stride is in metres.
	stride = 0.7
	// briskPace is the reads of a channel, each second, below which patience is counted in reads.
	briskPace = 0.5
)

// novelty runs from 1 for someone who walks to 0 for someone who has stood so
// long that each frame repeats the same errors.
func (l *liveliness) novelty() float64 {
	return max(1/(1+square(square(l.rested/5))), 1-l.chances[standing])
}

// reckonCredit gives time to those who walk or stir, and takes it from the rest.
// Where others hide the answer, someone who has walked loses it only slowly.
func (c *crowd) reckonCredit(p *person, dt float64) {
	still := p.chances[standing]
	dt *= min(c.pace/briskPace, 1)
	p.rested += dt
	dt *= lerp(1, c.underGroup, c.thick(p, p.at))
	if _, near := c.floor.doorNear(p.at, 1.5*c.threshold); !near {
		p.entered = p.entered || p.confirmed()
	} else if !p.entered && still > 0.8 && c.floor.wayOut(p.at) < c.threshold {
		// It is the door that has moved, or someone stands outside it.
		p.credit -= c.firstPatience * dt
	}
	if p.at.Dist(p.rest) > stride+p.radius {
		if p.rest, p.rested = p.at, 0; still < 0.25 {
			p.walked, p.credit = true, c.patience
		}
	}
	// With no baseline, whoever was in the first readings leaves their negative behind.
	// That may also catch the track of one who has walked, while the room is new.
	const firstReadings, newRoom = 10, 25 // s
	if c.unprepared && still > 0.8 && (c.t-c.began < newRoom || p.born-c.began < firstReadings && !p.travelled) {
		p.credit -= c.firstPatience / 4 * dt
	}
	p.travelled = p.travelled || p.at.Dist(p.origin) > 2*stride
	switch {
	// A walker who passes makes some channels restless too.
	case still < 0.1 || p.restless > c.restlessChannels*(1+4*max(p.hidden-0.5, 0)):
		p.credit, p.lively = min(p.credit+2*dt, max(c.patience, p.credit)), p.lively+dt
	case p.hidden < 0.5 || !p.walked:
		p.credit, p.lively = p.credit-dt, max(p.lively-dt, 0)
	default:
		p.credit -= dt / 4
	}
}

// absorbThings hands the tracks that have shown no life for too long to the background.
func (t *tracker) absorbThings() {
	if !t.healer.following {
		return
	}
	t.crowd.people = slices.DeleteFunc(t.crowd.people, func(p *person) bool {
		if p.credit > 0 {
			return false
		}
		t.learner.cloud.sample(p.particles, sampled)
		t.learner.effects = sized(t.learner.effects, sampled)
		for _, path := range t.paths {
			r := path.medium.strengths.respond(path)
			r.effects(t.learner.effects, t.learner.cloud)
			t.healer.absorb(path, blend(t.learner.effects), t.crowd.t)
		}
		if _, door := t.crowd.floor.doorNear(p.at, t.threshold); !door && p.odds > counted && !t.watch.learning {
			t.watch.note(p.at, t.crowd.t)
		}
		return true
	})
}
