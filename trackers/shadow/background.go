package shadow

import "math"

// background is the belief about one channel of the empty room: a Kalman filter
// of its level and phase, to which its nodes' drifts are added.
type background struct {
	level, phase       float32
	hasLevel, hasPhase bool
	// recorded is true if it came from a baseline or an earlier run.
	// settled is true once its doubt has been less than its noise.
	recorded, settled bool
	// doubt is the variance of the level and of the phase, and noise that of a reading.
	doubt, noise float32
	// heard is how many readings the noise rests on.
	heard float32
	// bias is a running mean of what nobody explains.
	biasLevel, biasPhase float32
	// movedLevel and movedPhase are the steps that both have taken, beyond slow drift.
	movedLevel, movedPhase float32
	recent
}

// drifting is a number that wanders, with the variance of its estimate.
type drifting struct{ value, doubt float32 }

// nodeDrift is what a node adds to all its links.
type nodeDrift struct{ gain, phase drifting }

// Variances, in nepers squared.
const (
	// unknownLevel is the doubt of a channel of which nothing is known.
	unknownLevel = 1.0
	// unseenPeople is added to that of a first reading, for whoever is in the room and not yet found.
	unseenPeople = 0.02
	// Those of the gain of all links and of one node, when a run starts.
	startingGain, startingNode = 0.05, 0.0005
)

// noiseKnown is the number of readings from which a channel's noise is its own.
const noiseKnown = 8

// drift returns what a path's nodes and medium add to its level and phase.
func (r *room) drift(p *path) (level, phase float32) {
	a, b := &r.drifts[p.a], &r.drifts[p.b]
	return p.medium.gain.value + a.gain.value + b.gain.value, a.phase.value + b.phase.value
}

func (r *room) driftDoubt(p *path) float32 {
	return p.medium.gain.doubt + r.drifts[p.a].gain.doubt + r.drifts[p.b].gain.doubt
}

// guess gives a new channel the level of the known one that is nearest in frequency.
func (r *room) guess(c int32) {
	ch := &r.channels[c]
	p, band := r.paths[ch.path], r.links.Channels[c].Band
	ch.doubt, ch.noise = unknownLevel, float32(p.medium.usualNoise)
	for _, k := range p.channels {
		if other := &r.channels[k]; other.hasLevel {
			// Indoors, channels this many kHz apart fade differently.
			const coherence = 30_000
			apart := 0.5
			if b := r.links.Channels[k].Band; band > 0 && b > 0 {
				apart = min(math.Abs(float64(band-b))/coherence, 1)
			}
			if doubt := other.doubt + float32(0.4*apart*apart); doubt < ch.doubt {
				ch.level, ch.doubt, ch.noise, ch.trust = other.level, doubt, other.noise, other.trust
			}
		}
	}
}

const (
	// movedMemory is the time, in seconds, in which a small change of the background is put down to drift.
	movedMemory = 60
	// explainedFor is the time in which the background takes in a thing that is known.
	explainedFor = 40
)

// reckonStep keeps the step that a channel has taken, unless drift or a known thing explains it.
func (b *background) reckonStep(p *path, gap float32, t float64) {
	b.movedPhase = p.medium.wrap(b.movedPhase)
	moved, keep := b.movedLevel*b.movedLevel+b.movedPhase*b.movedPhase, float32(1)
	if t < p.explainedUntil || !b.recorded {
		keep = 0
	} else if moved < knock {
		keep -= float32(fading(float64(gap), movedMemory))
	}
	b.movedLevel, b.movedPhase = keep*b.movedLevel, keep*b.movedPhase
	p.moved += (keep*moved - p.moved) / 4
}

// correct is the Kalman update of two numbers by the error of their sum.
func correct(a, b *drifting, miss, noise float32) {
	per := 1 / (a.doubt + b.doubt + noise)
	for _, d := range [...]*drifting{a, b} {
		d.value, d.doubt = d.value+d.doubt*per*miss, d.doubt*(1-d.doubt*per)
	}
}

// shift moves the background, and with it all that is measured from it.
func (b *background) shift(level, phase float32) {
	b.level, b.biasLevel, b.recent.level, b.movedLevel = b.level+level, b.biasLevel-level/2, b.recent.level-level, b.movedLevel+level
	b.phase, b.biasPhase, b.recent.phase, b.movedPhase = b.phase+phase, b.biasPhase-phase/2, b.recent.phase-phase, b.movedPhase+phase
}
