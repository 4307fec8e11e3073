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

const (
	// coherenceMHz is how far apart two channels must be to fade differently indoors, where echoes last some 20 ns.
	coherenceMHz = 15
	// patternDB is the usual scatter of a link's level that comes of how its ends are turned.
	patternDB = 2.5
)

// clarityAt returns the clarity of a room whose fading has that variance, in dB².
// At 3 dB the direct ray rules. At Rayleigh's 5.6 dB there is none to speak of.
func clarityAt(variance float64) float64 {
	const clearFading, diffuseFading = 3, 5
	return clamp((diffuseFading-math.Sqrt(max(variance, 0)))/(diffuseFading-clearFading), 0, 1)
}

// bandwidth returns the MHz between a path's lowest and highest channel.
func (r *room) bandwidth(p *path) float64 {
	low, high := math.Inf(1), 0.0
	for _, c := range p.channels {
		mhz := float64(r.links.Channels[c].Band) / 1000
		low, high = min(low, mhz), max(high, mhz)
	}
	return high - low
}

// clarityOverChannels returns the clarity that the fading between each link's channels
// shows, or false unless most links have several that lie well apart.
func (r *room) clarityOverChannels(m *medium) (float64, bool) {
	var variance, hopping float64
	for _, p := range r.paths {
		if channels := float64(len(p.channels)) * p.share; p.medium == m && channels > 2 && r.bandwidth(p) >= coherenceMHz {
			variance, hopping = variance+neper*neper*p.spread*channels/(channels-1), hopping+1
		}
	}
	return clarityAt(variance / hopping), hopping > float64(m.paths)/2
}

// expectByFading starts radios that hardly fade from the terms of a clear room.
func (r *room) expectByFading() {
	m := &r.media[0]
	clarity, ok := r.clarityOverChannels(m)
	if !ok {
		return
	}
	for k := range terms {
		m.prior[k] = lerp(r.radio[k], r.clearRadio[k], clamp((clarity-0.3)/0.5, 0, 1))
	}
	m.body, m.strengths = m.prior, m.prior.strengths()
	r.judgeFading()
}
