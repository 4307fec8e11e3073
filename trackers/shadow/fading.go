package shadow

import "math"

// line fits y to x by least squares.
type line struct{ n, x, y, xx, xy float64 }

func (l *line) add(x, y float64) {
	*l = line{l.n + 1, l.x + x, l.y + y, l.xx + x*x, l.xy + x*y}
}

// slope leans to a usual one where the x differ by little more than the root of weight.
func (l line) slope(usual, weight float64) float64 {
	return (l.xy - l.x*l.y/l.n + weight*usual) / (l.xx - l.x*l.x/l.n + weight)
}

// sightPerDB is how much more a body on a path matters for each dB that it lies above the path-loss law.
const sightPerDB = 0.03

// judgeFading works out from the empty room's levels how far to trust each
// channel: one that lies in a fade swings widely, and as often up as down.
func (r *room) judgeFading() {
	for i := range r.media {
		if m := &r.media[i]; m.paths > 0 {
			r.judgeMedium(m)
		}
	}
}

func (r *room) judgeMedium(m *medium) {
	var law line
	var noise, known float64
	m.weakest = math.Inf(1)
	for _, p := range r.paths {
		if p.medium != m || !r.average(p) {
			continue
		}
		law.add(math.Log(p.length), p.level)
		for _, c := range p.channels {
			if ch := &r.channels[c]; ch.hasLevel {
				m.weakest = min(m.weakest, float64(ch.level))
				if ch.heard >= noiseKnown {
					noise, known = noise+math.Log(float64(ch.noise)), known+1
				}
			}
		}
	}
	if known > 0 {
		m.usualNoise = math.Exp(noise / known)
	}
	// In free space a field falls as the inverse of the length.
	fall := law.slope(-1, 0.25)
	for _, p := range r.paths {
		if p.medium != m {
			continue
		}
		kind := int(m.passes) - 1
		for _, c := range p.channels {
			if ch := &r.channels[c]; ch.hasLevel {
				own := neper * (float64(ch.level) - p.level)
				p.strength = clamp(neper*(p.level-law.y/law.n-fall*(math.Log(p.length)-law.x/law.n)), -15, 8)
				p.sight, p.echo = math.Exp(sightPerDB*p.strength), math.Pow(10, -r.pathFade[kind]*p.strength/20)
				ch.trust = float32(math.Pow(10, r.channelFade[kind]*max(own, -25)/10))
				ch.slope = float32(1 + (1-m.clarity())*r.fadeSlope*max(own, -20))
			}
		}
	}
}

// average sets a path's level and spread, or reports false if no channel has a level.
func (r *room) average(p *path) bool {
	var n, power, sum, squares float64
	for _, c := range p.channels {
		if ch := &r.channels[c]; ch.hasLevel {
			level := float64(ch.level)
			n, power, sum, squares = n+1, power+math.Exp(2*level), sum+level, squares+level*level
		}
	}
	if n > 0 {
		p.level, p.spread = math.Log(power/n)/2, max(squares/n-square(sum/n), 0)
	}
	return n > 0
}
