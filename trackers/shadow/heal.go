package shadow

import (
	"math"

	"shadowfix/site"
)

// healer keeps the background true. It learns what the people who are followed
// do not explain, and slowly where they have an effect, so that someone who
// stands still is not learned away.
type healer struct {
	*room
	// memory is the time, in seconds, in which slow drift is followed.
	memory float64
	// following is false if only new channels are to be learned.
	following bool
	// alert is the weight of a steady error: 1, but less while a group is in the room.
	alert float32
}

// doubtAll allows for whatever has drifted while nobody was listening.
func (h *healer) doubtAll() {
	if !h.following {
		return
	}
	for i := range h.media {
		h.media[i].gain.doubt = startingGain / float32(square(h.media[i].passes))
	}
	for i := range h.drifts {
		h.drifts[i].gain.doubt, h.drifts[i].phase.doubt = startingNode, startingNode
	}
}

// heal takes a frame, dt seconds long, and what people do to each of its observations.
func (h *healer) heal(f *frame, people []presence, dt float64) {
	if h.following {
		for i := range h.media {
			if h.media[i].paths > 0 {
				h.followGain(&h.media[i], f, people, dt)
			}
		}
		for i := range h.drifts {
			d := &h.drifts[i]
			d.gain.doubt, d.phase.doubt = min(d.gain.doubt+float32(nodeWander*dt), startingNode), min(d.phase.doubt+float32(nodeWander*dt), startingNode)
		}
	}
	for _, heard := range f.heard {
		h.follow(heard, &people[heard.observation], f.t)
	}
}

// unexplained returns a reading's level and phase less what people do to them.
// The phase is 0, and numbers 1, if it or its background is unknown.
func (h *healer) unexplained(heard heardChannel, people effect) (level, phase, numbers float32) {
	ch := &h.channels[heard.channel]
	m := h.paths[ch.path].medium
	level = heard.level - people.level()
	if !site.Known(float64(heard.phase)) {
		return level, 0, 1
	}
	return level, m.wrap(heard.phase - float32(m.sense()*math.Atan2(float64(people.im), float64(people.re)))), 2
}

// followGain follows the gain that all links of a medium share, by a robust mean
// of the errors of the links that nobody is near.
func (h *healer) followGain(m *medium, f *frame, people []presence, dt float64) {
	var shift, weight float32
	h.noticeStep(m, f, people)
	prior := 1 / (m.gain.doubt + 1e-9)
	for range 3 {
		var sum float32
		weight = 0
		for _, heard := range f.heard {
			if ch, e := &h.channels[heard.channel], people[heard.observation].effect; h.paths[ch.path].medium == m && ch.hasLevel {
				level := heard.level - e.level() - shift
				w := 0.5 / (ch.noise + ch.doubt + 4*e.disturbance()/ch.trust + level*level/3)
				sum, weight = sum+w*level, weight+w
			}
		}
		shift += (sum - prior*shift) / (prior + weight)
	}
	m.gain = drifting{m.gain.value + shift, min(1/(prior+weight)+float32(gainWander*dt), startingGain)}
	for k := range f.heard {
		if h.paths[h.channels[f.heard[k].channel].path].medium == m {
			f.heard[k].level -= shift
		}
	}
}

// noticeStep doubts the shared gain anew when nearly all links err the same way, as
// when a reader's power is changed.
func (h *healer) noticeStep(m *medium, f *frame, people []presence) {
	const fewest, nearlyAll = 40, 0.6
	weight := 1 / float32(max(m.paths, fewest))
	for _, heard := range f.heard {
		if ch := &h.channels[heard.channel]; h.paths[ch.path].medium == m && ch.settled {
			miss := heard.level - people[heard.observation].level()
			m.lean += weight * (miss/sqrt32(miss*miss+ch.noise) - m.lean)
		}
	}
	if abs32(m.lean) > nearlyAll {
		m.gain.doubt, m.lean = startingGain, m.lean*0.9
	}
}

// The variances by which the gain of all links, and a node's gain and phase, wander in a second.
const gainWander, nodeWander = 2e-6, 3e-7

// follow updates a channel's background, and its nodes' drifts, by what was heard.
func (h *healer) follow(heard heardChannel, people *presence, t float64) {
	ch := &h.channels[heard.channel]
	p := h.paths[ch.path]
	ch.remember(heard, people, p.medium, ch.noise)
	h.learnNoise(ch, p, people)
	level, phase, numbers := h.unexplained(heard, people.effect)
	// In a shadow the same error is a larger share of what is left.
	dim := 1 / max(people.power(), 0.05)
	moving, standing := dim*people.moving/ch.trust, dim*people.standing/ch.trust
	if first := ch.noise + moving + standing + unseenPeople; !ch.hasLevel || numbers > 1 && !ch.hasPhase {
		if !ch.hasLevel {
			share := ch.doubt / (ch.doubt + first)
			if ch.doubt >= unknownLevel {
				share = 1
			}
			ch.shift(share*level, 0)
			ch.doubt, ch.hasLevel = share*first, true
		}
		if numbers > 1 {
			ch.shift(0, phase)
			ch.doubt, ch.hasPhase = max(ch.doubt, first), true
		}
		ch.movedLevel, ch.movedPhase = 0, 0
		return
	}
	if !h.following && ch.recorded {
		return
	}
	// An error that comes of someone standing is the same each time, and averaging does not remove it.
	quiet := ch.noise + ch.doubt
	calm := quiet / (quiet + float32(h.standingError)*standing)
	noise := (ch.noise + moving + standing) / calm
	ch.doubt += calm * calm * ch.noise * heard.gap / float32(square(h.memory/2)) * min(heard.gap, 2)
	h.doubtAnew(ch, p, heard.gap, level, phase, quiet+moving, standing, t)

	a, b := &h.drifts[p.a], &h.drifts[p.b]
	nu := float32(h.tails)
	noise *= max((nu+(level*level+phase*phase)/(noise+ch.doubt+a.gain.doubt+b.gain.doubt))/(nu+numbers), 1)
	share := ch.doubt / (noise + ch.doubt + a.gain.doubt + b.gain.doubt)
	// A node's links err together, so each tells it less than it tells its own channel.
	correct(&a.gain, &b.gain, level, (4*noise+ch.doubt)/calm)
	if numbers > 1 {
		correct(&a.phase, &b.phase, phase, (4*noise+ch.doubt)/calm)
	}
	ch.shift(share*level, share*phase)
	// At another level a channel has another noise.
	ch.noise *= float32(roughExp(-noiseSlope * p.medium.passes * float64(share*level)))
	ch.heard /= 1 + 100*share*level*share*level*ch.heard
	ch.doubt *= 1 - share
	ch.reckonStep(p, heard.gap, t)
}

// doubtAnew doubts a channel anew when its error is steady and larger than
// chance, or anyone who stands near, can explain.
func (h *healer) doubtAnew(ch *channel, p *path, gap, level, phase, passing, standing float32, t float64) {
	weight := min(gap/float32(h.staleAfter), 0.15) * h.alert
	if limit, squares := 9*(passing+standing), level*level+phase*phase; squares > limit {
		scale := sqrt32(limit / squares)
		level, phase = scale*level, scale*phase
	}
	ch.biasLevel, ch.biasPhase = ch.biasLevel+weight*(level-ch.biasLevel), ch.biasPhase+weight*(phase-ch.biasPhase)
	excess := ch.biasLevel*ch.biasLevel + ch.biasPhase*ch.biasPhase - (0.25+4*weight)*passing - float32(h.standingError)*standing
	if excess <= ch.doubt {
		return
	}
	ch.doubt = min(excess, unknownLevel/2)
	// What changed one channel has changed those that the reader is not on just now.
	for _, c := range p.channels {
		if other := &h.channels[c]; t-other.lastUsed > 2*float64(gap)+1 {
			other.doubt = max(other.doubt, ch.doubt)
		}
	}
}

// learnNoise follows a channel's noise from its steps, while nobody is near.
func (h *healer) learnNoise(ch *channel, p *path, people *presence) {
	m := p.medium
	if ch.heard == 0 && ch.hasLevel {
		ch.noise = float32(m.usualNoise)
	}
	if !(ch.step >= 0) || ch.recorded && !h.following {
		return
	}
	// The better it is known, the emptier the room must be to teach more.
	calm := ch.noise / (ch.noise + (2+ch.heard)*(ch.wake+people.standing)/ch.trust)
	const memory = 400 // readings
	weight := calm * calm
	ch.heard = min(ch.heard+weight, memory)
	least := float32(leastNoise / square(neper*m.passes))
	ch.noise += weight / (ch.heard + 4) * (min(ch.step, 6*ch.noise) + least - ch.noise)
}

// absorb makes a thing part of the background of a path: each channel is to be
// learned anew, within what a body there would do.
func (h *healer) absorb(p *path, e effect, t float64) {
	if e.disturbance() > knock/4 {
		p.explainedUntil = t + explainedFor
	}
	for _, c := range p.channels {
		ch := &h.channels[c]
		ch.doubt = min(ch.doubt+2*e.disturbance()/ch.trust/max(e.power(), 0.1), unknownLevel/2)
	}
}
