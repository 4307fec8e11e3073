package shadow

import (
	"math"

	"shadowfix/site"
)

// observation is all that one path said during a frame. With y a channel's
// change, a its slope and w its weight, it keeps the sums from which the squared
// error of any prediction follows.
type observation struct {
	path *path
	// count is how many independent numbers the observation is worth.
	count      float32
	yy, ay, aa float32
	// weight is the sum of w, noise the variance of the empty room, and floor the least variance of a prediction.
	weight, noise, floor float32
	// phase is the change as reported. Its weight is in dB² for each rad².
	phase, phaseWeight float32
	// missed is the chance that a full shadow would have kept the path from
	// being read, if it was not; otherwise 0.
	missed float32

	// loss is the fall in dB of the power of all channels together, and lossWeight its weight.
	loss, lossWeight float32

	// levelCount is the part of count that RSSI brings.
	levelCount float32
	// Sums over the channels: of their power, of their power in the baseline, and of their phases.
	power, usual, cos, sin float32
	response               response
}

// frame is the readings of one step, by path.
type frame struct {
	// t is the readings' mean time.
	t            float64
	observations []observation
	// heard lists the channels that were read, each with its mean change.
	heard []heardChannel
}

// quiet reports whether the frame looks like the empty room, as a whole and on each path.
func (f *frame) quiet() bool {
	var sum, count float32
	for i := range f.observations {
		if o := &f.observations[i]; o.missed == 0 {
			squares := (o.yy + o.phaseWeight*o.phase*o.phase) / o.noise
			if squares > 3*o.count+10 {
				return false
			}
			sum, count = sum+squares, count+o.count
		}
	}
	return sum < 2*count+4
}

type heardChannel struct {
	channel      int32
	observation  int32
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
	return &listener{room: r, served: make([]float64, len(r.nodes))}
}

// hear takes a reading. It ignores a path that the baseline does not have.
func (l *listener) hear(r site.Reading) {
	if !site.Known(r.RSSI) {
		return
	}
	link, c, ok := l.links.Add(r)
	if !ok {
		return
	}
	if c == len(l.channels) {
		l.addChannel(link)
	}
	ch := &l.channels[c]
	if ch.path < 0 {
		return
	}
	p := &l.paths[ch.path]
	if ch.count == 0 {
		l.touched = append(l.touched, int32(c))
	}
	ch.count++
	ch.sum += float32(r.RSSI)
	if p.phased && site.Known(r.Phase) {
		sin, cos := math.Sincos(r.Phase * 2 * math.Pi / p.medium.period)
		ch.phaseCount, ch.cos, ch.sin = ch.phaseCount+1, ch.cos+float32(cos), ch.sin+float32(sin)
	}
	if l.count == 0 {
		l.first = r.T
	}
	l.count, l.after = l.count+1, l.after+r.T-l.first
	l.served[p.b]++
	p.heardAt, p.servedAt = r.T, l.served[p.b]
}

// addChannel starts a channel that the baseline missed from its path's mean
// level, with the doubt that this deserves. Healing then learns its own.
func (l *listener) addChannel(link int) {
	ch := channel{path: -1, lastUsed: math.Inf(-1)}
	if i, ok := l.pathOf[ends(l.links.Links[link].Tx, l.links.Links[link].Rx)]; ok {
		p := &l.paths[i]
		like := l.channels[p.channels[0]]
		ch.path, ch.level, ch.trust, ch.slope, ch.noise = i, float32(p.level), like.trust, 1, like.noise
	}
	l.channels = append(l.channels, ch)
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
		f.observations[i].finish()
	}
	l.callRoll()
	for i := range f.observations {
		o := &f.observations[i]
		o.path.slot, o.response = 0, o.path.medium.body.respond(o.path)
	}
	return f
}

const (
	// greatestRise, in dB, bounds what one wild reading can weigh.
	greatestRise = 20
	// errorMemory is the time, in seconds, for which an error of the model lasts.
	errorMemory = 0.3
)

// fold adds a channel's readings to its path's observation. A model's errors
// last a while, so a channel that is read often counts for less each time.
func (l *listener) fold(c int32) {
	f, ch := &l.frame, &l.channels[c]
	p := &l.paths[ch.path]
	if p.slot == 0 {
		f.observations = append(f.observations, observation{path: p})
		p.slot = int32(len(f.observations))
	}
	o := &f.observations[p.slot-1]
	heard := heardChannel{channel: c, observation: p.slot - 1, phase: float32(site.Unknown), gap: float32(min(f.t-ch.lastUsed, 30))}
	heard.level = min(ch.sum/ch.count-ch.level-p.levelShift, greatestRise)
	worth := float32(p.share) * min(max(heard.gap, 0.01)/errorMemory, 1)
	gain := float32(math.Exp(float64(heard.level) / gainUnit))
	y, w, noise := gainUnit*(gain-1), worth*ch.trust, ch.noise
	if ch.reads < 1 {
		noise += p.doubtOfNewChannel()
	}
	o.levelCount, o.weight, o.noise = o.levelCount+worth, o.weight+w, o.noise+w*noise
	o.yy, o.ay, o.aa = o.yy+w*y*y, o.ay+w*ch.slope*y, o.aa+w*ch.slope*ch.slope
	usual := worth * float32(math.Exp((float64(ch.level)-p.level)/(neper/2)))
	o.usual, o.power = o.usual+usual, o.power+usual*gain*gain*gain*gain
	if ch.phaseCount > 0 {
		fold := 2 * math.Pi / p.medium.period
		change := math.Atan2(float64(ch.sin), float64(ch.cos))/fold - float64(ch.phase+p.phaseShift)
		heard.phase = float32(math.Remainder(change, p.medium.period))
		if ch.phaseReads > 0 {
			// A weakened signal's phase is the more easily pushed about.
			sin, cos := math.Sincos(change * fold)
			o.cos, o.sin = o.cos+w*float32(cos), o.sin+w*float32(sin)
			o.phaseWeight += w * neper * neper * min(gain*gain, 1)
			o.count += worth
		}
	}
	f.heard = append(f.heard, heard)
	ch.lastUsed, ch.count, ch.sum, ch.phaseCount, ch.cos, ch.sin = f.t, 0, 0, 0, 0, 0
}

// doubtOfNewChannel is the variance of a channel's level about its path's, in dB².
func (p *path) doubtOfNewChannel() float32 {
	if len(p.channels) > 3 {
		return float32(2 * p.spread)
	}
	return float32(lerp(60, 4, p.medium.prior[clarity]))
}

// independent returns what more than two numbers from one path are worth, as its channels err partly together.
func independent(count float64) float64 { return 2 + (count-2)/(1+(count-2)/2.5) }

func (o *observation) finish() {
	o.noise /= o.levelCount
	o.noise, o.floor = o.noise+o.path.doubt, o.noise*float32(o.path.medium.lowered())+o.path.doubt
	if murk := 1 - o.path.medium.body[clarity]; o.usual > 0 {
		// Fading averages out of the power of many channels, which leaves the shadow. A rise says nothing.
		const plenty, weight = 8, 0.4 // channels, 1/dB²
		o.loss = float32(clamp(-10*math.Log10(float64(o.power/o.usual)), -0.2, 8))
		o.lossWeight = float32(murk*murk*weight) * min(o.usual/plenty, 1)
	}
	if o.phaseWeight > 0 {
		o.phase = float32(math.Atan2(float64(o.sin), float64(o.cos)) * o.path.medium.period / (2 * math.Pi))
	}
	if o.path.medium.sense() == 0 {
		o.count = 0
	}
	o.count += o.levelCount
	if o.count > 2 {
		f := float32(independent(float64(o.count))) / o.count
		o.count, o.levelCount, o.weight = f*o.count, f*o.levelCount, f*o.weight
		o.yy, o.ay, o.aa, o.phaseWeight = f*o.yy, f*o.ay, f*o.aa, f*o.phaseWeight
	}
}
