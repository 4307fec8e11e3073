package shadow

import (
	"context"
	"errors"
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/stat"

	"shadowfix/site"
)

var errNoLinks = errors.New("the baseline has no repeated RSSI readings of links between placed nodes: check that the site's node ids are those that the reader sends, place the nodes, and record the empty room again")

// tally gathers one channel's readings of the empty room.
type tally struct {
	n, sum, squares float64
	phases          float64
	// once and twice are sums of unit vectors at the phase and at double the phase.
	once, twice complex128
}

func (t *tally) add(r site.Reading) {
	t.n, t.sum, t.squares = t.n+1, t.sum+r.RSSI, t.squares+r.RSSI*r.RSSI
	if site.Known(r.Phase) {
		z := cmplx.Rect(1, r.Phase)
		t.phases, t.once, t.twice = t.phases+1, t.once+z, t.twice+z*z
	}
}

func (t *tally) scatter() float64 { return max(t.squares-t.sum*t.sum/t.n, 0) }

// coherence is an unbiased sum of the cosines between all pairs of n unit vectors that add up to z.
func coherence(z complex128, n float64) float64 { return real(z*cmplx.Conj(z)) - n }

// each passes a stream's readings to f until the context ends.
func each(ctx context.Context, s site.Stream, f func(site.Reading)) error {
	return s(func(batch []site.Reading) error {
		for _, r := range batch {
			if r.Possible() {
				f(r)
			}
		}
		return ctx.Err()
	})
}

// learnBaseline fills the room with the links of the empty room.
func (r *room) learnBaseline(ctx context.Context, baseline site.Stream, bodyRadius float64) error {
	var tallies []tally
	span, reads := site.Span{From: math.Inf(1), To: math.Inf(-1)}, 0.0
	err := each(ctx, baseline, func(reading site.Reading) {
		if !site.Known(reading.RSSI) {
			return
		}
		link, c, ok := r.links.Add(reading)
		if !ok {
			return
		}
		if c == len(tallies) {
			info := r.links.Links[link]
			i := r.addPath(info.Tx, info.Rx)
			tallies, r.channels = append(tallies, tally{}), append(r.channels, channel{path: i, lastUsed: math.Inf(-1)})
			r.paths[i].channels = append(r.paths[i].channels, int32(c))
			if info.Tx != r.paths[i].a {
				r.paths[i].share = 0.5
			}
		}
		tallies[c].add(reading)
		span, reads = site.Span{From: min(span.From, reading.T), To: max(span.To, reading.T)}, reads+1
	})
	if err != nil {
		return err
	}
	if reads <= float64(len(r.paths)) {
		return errNoLinks
	}
	r.reads, r.rate = reads, reads/max(span.Duration(), 0.1)
	for i := range r.media {
		r.learnPeriod(&r.media[i], tallies)
	}
	for i := range r.paths {
		r.learnPath(&r.paths[i], tallies)
	}
	for i := range r.media {
		r.learnFading(&r.media[i], bodyRadius)
	}
	return nil
}

// learnPeriod notices a reader that adds π at random: its doubled phases agree better than its phases.
func (r *room) learnPeriod(m *medium, tallies []tally) {
	var once, twice float64
	m.period, m.weakest = 2*math.Pi, 0
	for c, t := range tallies {
		if r.paths[r.channels[c].path].medium == m {
			once, twice = once+coherence(t.once, t.phases), twice+coherence(t.twice, t.phases)
			m.weakest = min(m.weakest, t.sum/t.n)
		}
	}
	if twice > once {
		m.period = math.Pi
	}
}

const (
	// usualNoise, in dB², is assumed of a path until its readings say otherwise.
	usualNoise = 0.5
	// leastNoise, in dB², covers the steps in which RSSI is reported.
	leastNoise = 0.05
	// wildestPhase is the variance, in rad², past which a path's phase is not used.
	wildestPhase = 0.25
)

// learnPath sets the baseline and noise of a path's channels. A channel that
// was read only a few times borrows the noise of the others.
func (r *room) learnPath(p *path, tallies []tally) {
	var reads, scatter, power, agreed, pairs, mhz, tuned float64
	fold := 2 * math.Pi / p.medium.period
	for _, c := range p.channels {
		t, ch := &tallies[c], &r.channels[c]
		z := t.once
		if fold > 1 {
			z = t.twice
		}
		ch.level, ch.reads = float32(t.sum/t.n), float32(t.n)
		ch.phase, ch.phaseReads = float32(cmplx.Phase(z)/fold), float32(t.phases)
		reads, scatter, power = reads+t.n, scatter+t.scatter(), power+math.Pow(10, t.sum/t.n/10)
		agreed, pairs = agreed+coherence(z, t.phases), pairs+t.phases*(t.phases-1)
		if band := r.links.Channels[c].Band; band > 0 {
			mhz, tuned = mhz+float64(band)/1000, tuned+1
		}
	}
	channels := float64(len(p.channels))
	p.level, p.reads = 10*math.Log10(power/channels), reads
	if tuned > 0 {
		p.wavelength = lightSpeed / clamp(mhz/tuned, 100, 100_000)
	}
	pooled := (scatter + 2*usualNoise) / (reads - channels + 2)
	phaseNoise := -math.Log(clamp(agreed/max(pairs, 1), 1e-9, 1)) / (fold * fold)
	p.phased = phaseNoise < wildestPhase
	for _, c := range p.channels {
		t, ch := &tallies[c], &r.channels[c]
		noise := (t.scatter() + 4*pooled) / (t.n + 3)
		if p.phased {
			noise = (noise + neper*neper*phaseNoise) / 2
		}
		ch.noise = float32(noise*(1+1/t.n) + leastNoise)
		p.spread += square(float64(ch.level)-p.level) / channels
	}
}

// Fading, in dB each way, is the scatter of the channels about a path-loss law.
// Up to clearFading the direct ray rules; at Rayleigh's 5.6 dB there is none to speak of.
const (
	clearFading   = 3.0
	diffuseFading = 5.0
)

// A channel's fade level has two parts, in dB: its own, against its path's mean,
// and that which it shares with the path, against the path-loss law.
const (
	// ownFade and sharedFade are the dB of trust for each dB of those.
	ownFade    = 0.6
	sharedFade = 0.47
	// sightPerDB goes with the shared part, and slopePerDB with the own.
	sightPerDB = 0.03
	slopePerDB = 0.2
)

// learnFading judges from the baseline how much of a medium's signal is
// reflections, and so how far to trust each channel: one that lies in a fade
// swings widely, and as often up as down.
func (r *room) learnFading(m *medium, bodyRadius float64) {
	var lengths, levels []float64
	for _, ch := range r.channels {
		if p := &r.paths[ch.path]; p.medium == m {
			lengths, levels = append(lengths, math.Log10(p.length)), append(levels, float64(ch.level))
		}
	}
	if len(levels) == 0 {
		return
	}
	passes := 1.0
	if m.backscatter {
		passes = 2
	}
	// Links of much the same length say little of the exponent, so it leans to free space's.
	meanLength, meanLevel := stat.Mean(lengths, nil), stat.Mean(levels, nil)
	xx, xy := 0.05, 0.05*-20*passes
	for i, x := range lengths {
		xx, xy = xx+square(x-meanLength), xy+(x-meanLength)*(levels[i]-meanLevel)
	}
	law := func(logLength float64) float64 { return meanLevel + xy/xx*(logLength-meanLength) }
	var fading, below float64
	for _, ch := range r.channels {
		if p := &r.paths[ch.path]; p.medium == m {
			fading += square(float64(ch.level) - law(math.Log10(p.length)))
			below += (p.level - float64(ch.level)) / float64(len(levels))
		}
	}
	fading = math.Sqrt(fading/float64(max(len(levels)-2, 1))) / passes
	clear := clamp((diffuseFading-fading)/(diffuseFading-clearFading), 0, 1)
	m.prior = priorBody(clear, bodyRadius)
	m.body = m.prior
	for c := range r.channels {
		ch := &r.channels[c]
		if p := &r.paths[ch.path]; p.medium == m {
			own, shared := float64(ch.level)-p.level, p.level-below-law(math.Log10(p.length))
			ch.trust = float32(math.Pow(10, clamp(ownFade*own+sharedFade*shared, -20, 10)/10/passes))
			p.sight = math.Exp(sightPerDB * clamp(shared/passes, -10, 8))
			ch.slope = float32(1 + (1-clear)*slopePerDB*max(own, -20))
		}
	}
}
