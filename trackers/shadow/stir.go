package shadow

import (
	"math"

	"shadowfix/site"
)

// People are never quite still, and things are. So each channel is also compared
// with its own last few readings, which needs no background.

// recent is a channel's last few readings.
type recent struct {
	// level and phase are running means, less the background. Their own variance is blur times the noise.
	level, phase, blur float32
	// wake is a running mean of the variance that people have stirred up.
	wake float32
	// step is the newest reading's squared distance from the means, as an estimate of the noise. It is negative if there is none.
	step float32
	// restless is the odds that the channel has lately been unsteadier than its noise, with nobody walking near, less the usual odds.
	restless float32
}

// recentMemory is in seconds: about a breath.
const recentMemory = 8.0

// deepShadow is the fall, in nepers, past which the noise is not known well enough to tell restlessness from it.
const deepShadow = 1.5

// noiseSlope is the nepers by which a channel's noise rises for each that its signal falls.
const noiseSlope = 0.3

// leap is in units of the noise.
const leap = 16

// distance returns the mean square by which a reading's numbers differ from the recent ones.
func (r *recent) distance(heard heardChannel, m *medium, noise float32) (squares, numbers float32) {
	squares, numbers = (heard.level-r.level)*(heard.level-r.level), 1
	if site.Known(float64(heard.phase)) {
		turn := m.wrap(heard.phase - r.phase)
		// Each of the two is measured against its own noise.
		level, phase := squares/m.levelShare, turn*turn/(1-m.levelShare)
		if squares, numbers = (level+phase)/4, 2; squares < 4*noise && r.wake < noise/4 {
			m.levelShare = min(max(m.levelShare+(level-phase)/noise*m.levelShare*(1-m.levelShare)/2000, 0.1), 0.9)
		}
	}
	return squares, numbers
}

func (r *recent) remember(heard heardChannel, people *presence, m *medium, noise float32) {
	weight := max(min(heard.gap/recentMemory, 0.6), r.blur/(1+r.blur))
	// After a leap the old readings say nothing, so that one step is not taken for unrest that lasts.
	if r.blur == 0 || r.step > leap*noise {
		weight = 1
	}
	r.level += weight * (heard.level - r.level)
	if site.Known(float64(heard.phase)) {
		r.phase += weight * m.wrap(heard.phase-r.phase)
	}
	r.blur = (1-weight)*(1-weight)*r.blur + weight*weight
	r.wake = max((1-weight)*(1-weight)*r.wake, people.moving)
}

// unrest is how far a path's channels have moved from their recent readings.
// Each field is a sum over so many numbers.
type unrest struct {
	numbers float32
	// jitter is the squared distance, and gain what a unit of stirred variance would add to it, both in units of the noise.
	jitter, gain float32
	// wake is the channels' own.
	wake float32
	// restless is the seconds that restless channels stand for.
	restless float32
}

func (u *unrest) addUnrest(ch *channel, p *path, heard heardChannel, reads float32, s *settings) {
	if ch.step = -1; ch.blur == 0 {
		return
	}
	squares, numbers := ch.distance(heard, p.medium, ch.noise)
	// A weakened signal is noisier, and more easily pushed about.
	fall := -float64(min(max(ch.recent.level, -2), 0))
	noise := ch.noise * float32(math.Exp(noiseSlope*p.medium.passes*fall)) * (1/reads + ch.blur)
	ch.step = squares / noise * ch.noise
	gain := float32(math.Exp(fall)) / ch.trust / noise
	if ch.weighRestless(squares/noise, numbers, heard.gap, gain*ch.wake < float32(s.unmasked) && fall*p.medium.passes < deepShadow, s) {
		u.restless += min(heard.gap, 1/float32(max(p.rate, 0.15)))
	}
	numbers *= float32(p.share)
	u.numbers, u.jitter, u.wake = u.numbers+numbers, u.jitter+numbers*squares/noise, u.wake+numbers*ch.wake
	u.gain += numbers * gain
}

// weighRestless takes a reading's jitter, and reports whether the channel is restless.
// Someone who sways shows on only a few channels, but on the same ones all the time.
func (r *recent) weighRestless(jitter, numbers, gap float32, undisturbed bool, s *settings) bool {
	const nu, memory, rare, sure = 8, 20, 4, 8
	r.restless *= 1 - min(gap/memory, 0.05)
	if undisturbed {
		log, calm, swayed := logs(), float32(s.calmJitter), float32(s.swayedJitter)
		r.restless += min(nu/2*log.of(swayed/calm)-(nu+numbers)/2*log.of((nu*swayed+numbers*jitter)/(nu*calm+numbers*jitter)), 1.5)
		r.restless = min(positive(r.restless), sure)
	}
	return r.restless > rare
}
