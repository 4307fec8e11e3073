package phase

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"shadowfix/internal/analysis/linkstat"
	"shadowfix/site"
	"shadowfix/trackers"
)

const (
	// mostReads bounds the reads that a link keeps, whatever the window.
	mostReads = 1000
	// noiseMargin keeps each threshold this many standard deviations above a link's own noise.
	noiseMargin = 4.0
	// gapMargin keeps a link's silence limit above its longest gap in the empty room.
	gapMargin = 1.5
	// stuckAfter is how long, in seconds, a link may be blocked with no body to
	// explain it before it is set aside.
	stuckAfter = 8.0
)

// residual is how one read differs from the empty room.
type residual struct {
	t float64
	// turn is exp(i·turns·Δφ), and 0 if unknown.
	turn complex128
	// fade is the fall in RSSI as a share of the threshold, and may be unknown.
	fade float64
}

// link is the thresholds and the recent past of one link.
type link struct {
	antenna int
	// cosine is that of the threshold of turns·Δφ.
	cosine float64
	// fade is in dB against a channel's mean, and looseFade against the link's,
	// for a channel that the baseline missed.
	fade, looseFade float64
	// After so many reads of other tags by its antenna, the link has missed its
	// turn, and is blocked by its read rate.
	overdue, silence float64

	// share is its part of its antenna's reads in the empty room.
	share float64

	// recent holds its reads within the window, oldest first.
	recent []residual
	// heardAt is the antenna's count of reads at the link's latest.
	heardAt int
	state   state
	// unexplained is the seconds for which it has been in each state with no body to cause it.
	unexplained [weakened + 1]float64
}

type state uint8

const (
	unknown state = iota
	clean
	shifted
	weakened
)

func (l *link) stuck(s state) bool { return l.unexplained[s] >= stuckAfter }

// trusted returns what a state is worth. A link whose phase has moved for good
// still tells of strength, and one that is weak for good tells nothing.
func (l *link) trusted(s state) state {
	switch {
	case l.stuck(weakened):
		return unknown
	case s == shifted && l.stuck(shifted):
		return clean
	}
	return s
}

// detector decides which links are blocked: equation 3.
type detector struct {
	*baseline
	window, rate float64
	// reads is how many of a link's latest reads are averaged.
	reads   int
	adapt   bool
	watched []link
	// heard counts each antenna's reads in this run, and lastHeard is the time of its latest.
	heard     []int
	lastHeard []float64
	// inWindow counts each antenna's reads within the window.
	inWindow []int
	states
}

func newDetector(b *baseline, p trackers.Values) *detector {
	n := words(len(b.stats.Links))
	d := &detector{
		baseline: b, window: max(p.Real("window"), p.Real("interval")), watched: make([]link, len(b.stats.Links)),
		rate: p.Real("rate"), reads: cmp.Or(p.Whole("reads"), mostReads), adapt: p.On("adapt"), inWindow: make([]int, len(b.antennaReads)),
		heard: make([]int, len(b.antennaReads)), lastHeard: make([]float64, len(b.antennaReads)),
		states: states{known: make(set, n), blocked: make(set, n), weakened: make(set, n), shifted: make(set, n)},
	}
	for i := range d.lastHeard {
		d.lastHeard[i] = math.Inf(-1)
	}
	noiseMargin, gapMargin := noiseMargin, gapMargin
	if !d.adapt {
		noiseMargin, gapMargin = 0, 0
	}
	for i, u := range b.stats.Links {
		l := &d.watched[i]
		l.antenna = b.Links.Links[i].Rx
		levelNoise, angleNoise := b.stats.Noise(i)
		l.cosine = math.Cos(min(max(b.stats.Turns*p.Real("shift"), noiseMargin*math.Sqrt(angleNoise.Variance())), math.Pi))
		l.fade, l.looseFade = site.Unknown, site.Unknown
		if fade := p.Real("fade"); fade > 0 {
			l.fade = max(fade, noiseMargin*math.Sqrt(levelNoise.Variance()))
			l.looseFade = max(l.fade, noiseMargin*u.RSSI.Deviation())
		}
		total := b.antennaReads[l.antenna]
		gap := total / float64(u.Reads)
		l.share, l.overdue = 1/gap, gap+2*b.gaps[i].Deviation()
		l.silence = max(gap/d.rate, gapMargin*b.gaps[i].Longest(total))
	}
	return d
}

// observe takes a reading. While the room is empty, reads that show no change
// keep the baseline up to date.
func (d *detector) observe(r site.Reading, empty bool) {
	i, channel, ok := d.Add(r)
	if !ok || i >= len(d.watched) {
		return
	}
	l, c, phasor := &d.watched[i], linkstat.At(&d.stats.Channels, channel), d.stats.Phasor(r)
	read := residual{t: r.T, fade: site.Unknown}
	if size := real(c.Phasor)*real(c.Phasor) + imag(c.Phasor)*imag(c.Phasor); size > 1e-6 {
		read.turn = phasor * cmplx.Conj(c.Phasor) * complex(1/math.Sqrt(size), 0)
	}
	if c.RSSI.N > 0 {
		read.fade = (c.RSSI.Mean - r.RSSI) / l.fade
	} else if overall := d.stats.Links[i].RSSI; overall.N > 0 {
		read.fade = (overall.Mean - r.RSSI) / l.looseFade
	}
	d.heard[l.antenna]++
	d.lastHeard[l.antenna] = r.T
	if len(l.recent) == d.reads {
		l.recent = slices.Delete(l.recent, 0, 1)
	}
	l.recent, l.heardAt = append(l.recent, read), d.heard[l.antenna]
	if d.adapt && empty && l.judge(read.turn, read.fade) == clean {
		c.Follow(r.RSSI, phasor, memory)
	}
}

// judge returns the state that a sum of turns and a mean fade show.
func (l *link) judge(turn complex128, fade float64) state {
	switch {
	case fade >= 1:
		return weakened
	case real(turn) < l.cosine*math.Sqrt(real(turn)*real(turn)+imag(turn)*imag(turn)):
		return shifted
	case turn == 0 && !site.Known(fade):
		return unknown
	}
	return clean
}

// measure works out the states as of t.
func (d *detector) measure(t float64) {
	clear(d.known)
	clear(d.blocked)
	clear(d.weakened)
	clear(d.shifted)
	clear(d.inWindow)
	for i := range d.watched {
		l := &d.watched[i]
		l.recent = slices.DeleteFunc(l.recent, func(read residual) bool { return read.t <= t-d.window })
		d.inWindow[l.antenna] += len(l.recent)
	}
	var age linkstat.Moments
	for i := range d.watched {
		l := &d.watched[i]
		if d.stats.Links[i].Reads < fewestReads {
			continue
		}
		s := d.stateOf(l, t, &age)
		if s != unknown {
			l.state = s
			clear(l.unexplained[s+1:])
		}
		if s = l.trusted(s); s == unknown {
			continue
		}
		d.known.add(i)
		if s != clean {
			d.blocked.add(i)
		}
		switch s {
		case weakened:
			d.weakened.add(i)
		case shifted:
			d.shifted.add(i)
		}
	}
	d.age = age.Mean
}

func (d *detector) stateOf(l *link, t float64, age *linkstat.Moments) state {
	var turn complex128
	var fades, faded float64
	for _, read := range l.recent {
		turn += read.turn
		age.Add(t - read.t)
		if site.Known(read.fade) {
			fades, faded = fades+read.fade, faded+1
		}
	}
	if !d.adapt && d.starved(l) {
		return weakened
	}
	if len(l.recent) > 0 {
		return l.judge(turn, fades/faded)
	}
	// Silence counts only while the link's antenna is hearing other tags. A tag
	// that was fading and then missed its turn has gone deeper into the shadow.
	passed, listening := float64(d.heard[l.antenna]-l.heardAt), d.lastHeard[l.antenna] > t-d.window
	if listening && (passed >= l.silence || d.adapt && l.state == weakened && passed >= l.overdue) {
		return weakened
	}
	return unknown
}

// starved is the read-rate test of equation 3, with time counted in the antenna's
// reads. It needs a window in which the link would usually be read.
func (d *detector) starved(l *link) bool {
	usual := l.share * float64(d.inWindow[l.antenna])
	return d.rate > 0 && usual >= 1 && float64(len(l.recent)) <= d.rate*usual
}

// addUnexplained charges the links last seen blocked with seconds that no body accounts for.
func (d *detector) addUnexplained(seconds float64) {
	for i := range d.watched {
		if l := &d.watched[i]; d.adapt && l.state > clean {
			l.unexplained[l.state] += seconds
		}
	}
}
