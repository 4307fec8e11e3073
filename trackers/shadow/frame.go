package shadow

import (
	"math"

	"shadowfix/site"
)

// observation is all that one path said during a frame. With y a channel's
// change, a its slope and w its weight, it keeps the sums from which the squared
// error of any prediction follows.
//
// With phase, y is the complex ratio of the field to the empty room's. Without,
// it is 2·(√amplitude ratio - 1), which keeps a deep fade from outweighing everything else.
type observation struct {
	path *path
	// count is how many independent numbers the observation is worth.
	count float32
	// yy, ay and aa are Σw|y|², Σway and Σwa². turn is the imaginary part of ay.
	yy, ay, turn, aa float32
	phased           bool
	// quarter is 1 if phase is known only to a quarter turn of one pass, and 0 if to half a turn.
	quarter float32
	// sense is the expected sign of the reported phase.
	sense float32
	// noise is the variance with nobody there, the doubt of the background included.
	// Among reflections a quiet path may merely be screened from a person, so slack is held back from it while someone is there.
	noise, slack float32
	// missed is the chance that a full shadow would have kept the path from
	// being read, if it was not; otherwise 0.
	missed float32
	// pooled is the change of all channels' power together, as y, and pooledWeight its weight.
	pooled, pooledWeight float32
	unrest

	// Sums over the channels: of their worth, their weight, their power, and their power in the empty room.
	worth, weight, power, usual float32
	response                    response
}

// frame is the readings of one step, by path.
type frame struct {
	// t is the readings' mean time.
	t            float64
	observations []observation
	// heard lists the channels that were read.
	heard []heardChannel
}

// heardChannel is a channel's mean reading, less its background.
type heardChannel struct {
	channel, observation int32
	// phase is unknown if none was read.
	level, phase float32
	// gap is the time since the channel was last used.
	gap float32
}

// listener gathers readings into frames.
type listener struct {
	*room
	frame frame
	// touched lists the channels read since the last frame.
	touched      []int32
	first, after float64 // time of the first of those readings, and the sum of the others' times less it
	count        float64
	// served counts each node's reads.
	served []float64
}

func newListener(r *room) *listener {
	return &listener{room: r, served: make([]float64, len(r.anchors))}
}

// hear takes a reading.
func (l *listener) hear(r site.Reading) {
	if !site.Known(r.RSSI) {
		return
	}
	c, ok := l.channelOf(r)
	if !ok {
		return
	}
	ch := &l.channels[c]
	p := l.paths[ch.path]
	if ch.count == 0 {
		l.touched = append(l.touched, int32(c))
	}
	ch.count++
	ch.sum += float32(r.RSSI)
	if site.Known(r.Phase) {
		p.medium.note(r.Phase, float64(ch.lastPhase))
		sin, cos := math.Sincos(2 * r.Phase)
		ch.phaseCount, ch.cos, ch.sin, ch.lastPhase = ch.phaseCount+1, ch.cos+float32(cos), ch.sin+float32(sin), float32(r.Phase)
	}
	if l.count == 0 {
		l.first = r.T
	}
	l.count, l.after = l.count+1, l.after+r.T-l.first
	l.served[p.b]++
	p.attend(r.T, l.served[p.b])
}

// close returns the frame of the readings since the last, or nil if there were
// none. It is valid until the next call.
func (l *listener) close() *frame {
	if l.count == 0 {
		return nil
	}
	f := &l.frame
	f.t, f.observations, f.heard = l.first+l.after/l.count, f.observations[:0], f.heard[:0]
	for _, c := range l.touched {
		l.fold(c)
	}
	l.touched, l.count, l.after = l.touched[:0], 0, 0
	for i := range f.observations {
		l.finish(&f.observations[i])
	}
	l.callRoll()
	for i := range f.observations {
		o := &f.observations[i]
		o.path.slot, o.response = 0, o.path.medium.strengths.respond(o.path)
	}
	return f
}

const (
	// greatestRise, in nepers, bounds what one wild reading can weigh.
	greatestRise = 1.5
	// usualVariance is that of a channel with someone near, at which channels are weighed against each other.
	usualVariance = 0.02
)

// take returns what a channel has heard since the last frame, and clears it.
func (l *listener) take(c int32) heardChannel {
	ch := &l.channels[c]
	p := l.paths[ch.path]
	m := p.medium
	if !ch.hasLevel {
		l.guess(c)
	}
	level, phase := l.drift(p)
	heard := heardChannel{channel: c, observation: p.slot - 1, phase: float32(site.Unknown), gap: float32(min(l.frame.t-ch.lastUsed, 30))}
	heard.level = ch.sum/ch.count/float32(neper*m.passes) - ch.level - level
	if ch.phaseCount > 0 && m.phased() {
		last := float64(ch.lastPhase)
		mean := last + math.Remainder(math.Atan2(float64(ch.sin), float64(ch.cos))/2-last, math.Pi)
		heard.phase = m.wrap(float32(mean/m.passes) - ch.phase - phase)
	}
	ch.lastUsed, ch.count, ch.sum, ch.phaseCount, ch.cos, ch.sin = l.frame.t, 0, 0, 0, 0, 0
	return heard
}

// wrap returns the least angle that the reader cannot tell from a one-way phase.
func (m *medium) wrap(phase float32) float32 {
	period := 2 * math.Pi / (m.folds() * m.passes)
	return phase - float32(period*math.RoundToEven(float64(phase)/period))
}

// fold adds a channel's readings to its path's observation. A model's errors
// last a while, so a channel that is read often counts for less each time.
func (l *listener) fold(c int32) {
	f, ch := &l.frame, &l.channels[c]
	p := l.paths[ch.path]
	if p.slot == 0 {
		f.observations = append(f.observations, observation{path: p})
		p.slot = int32(len(f.observations))
	}
	o, reads := &f.observations[p.slot-1], ch.count
	heard := l.take(c)
	f.heard = append(f.heard, heard)
	o.addUnrest(ch, p, heard, reads, l.settings)

	phased := ch.hasPhase && site.Known(float64(heard.phase))
	if o.worth == 0 {
		o.phased = phased
	}
	noise := ch.noise + ch.doubt + l.driftDoubt(p)
	if !ch.hasLevel && ch.doubt >= unknownLevel || o.phased && !phased {
		return
	}
	worth := float32(p.share) * min(max(heard.gap, 0.01)/float32(l.errorMemory*lerp(1, 1.0/3, p.medium.clarity())), 1)
	w, root := worth/(noise+usualVariance/ch.trust), float32(math.Exp(float64(min(heard.level, greatestRise))/2))
	o.worth, o.weight, o.noise = o.worth+worth, o.weight+w/ch.trust, o.noise+w*noise
	if o.phased {
		sin, cos := math.Sincos(float64(o.aligned(heard.phase)))
		y := root * root
		o.yy, o.ay, o.turn, o.aa = o.yy+w*y*y, o.ay+w*y*float32(cos), o.turn+w*y*float32(sin), o.aa+w
		return
	}
	y, usual := 2*(root-1), worth*float32(math.Exp(2*(float64(ch.level)-p.level)))
	o.yy, o.ay, o.aa = o.yy+w*y*y, o.ay+w*ch.slope*y, o.aa+w*ch.slope*ch.slope
	o.usual, o.power = o.usual+usual, o.power+usual*root*root*root*root
}

// aligned returns the reading of an ambiguous phase that is nearest to those of the channels so far.
func (o *observation) aligned(phase float32) float32 {
	if o.aa == 0 {
		return phase
	}
	others := float32(math.Atan2(float64(o.turn), float64(o.ay)))
	return others + o.path.medium.wrap(phase-others)
}

// independent returns what more than two numbers from one path are worth, as its channels err partly together.
func independent(count float64) float64 { return 2 + (count-2)/(1+(count-2)/2.5) }

func (l *listener) finish(o *observation) {
	m := o.path.medium
	if o.worth == 0 {
		o.noise = 1
		return
	}
	o.noise /= o.weight
	scale := o.noise + usualVariance
	o.slack = o.noise * float32(l.fewPaths/(l.fewPaths+float64(m.paths))*square(1-m.clarity()))
	o.noise -= o.slack
	if o.count = o.worth; o.phased {
		o.count, o.sense = 2*o.worth, float32(m.sense())
		if m.folds()*m.passes > 2 {
			o.quarter = 1
		}
	} else if o.usual > 1 {
		// Fading averages out of the power of many channels, which leaves the shadow. A rise says nothing.
		const plenty = 8 // channels
		o.pooled = float32(clamp(math.Log(float64(o.power/o.usual))/2, -0.9, 0.02))
		o.pooledWeight = float32(square(1-m.clarity())*l.pooledLoss) * min(o.usual/plenty, 1) * usualVariance / scale
	}
	if o.count > 2 {
		share := float32(independent(float64(o.count))) / o.count
		o.count, scale = share*o.count, share*scale
	}
	o.yy, o.ay, o.turn, o.aa = scale*o.yy, scale*o.ay, scale*o.turn, scale*o.aa
}
