package phase

import (
	"context"
	"errors"
	"math"
	"math/cmplx"

	"shadowfix/site"
	"shadowfix/trackers"
)

const (
	// fewestReads is what a link needs in the baseline to be used.
	fewestReads = 3
	// memory is how many reads of a channel its mean follows, once it has had so many.
	memory = 400
	// usualMHz stands in where a reader gives no frequencies.
	usualMHz   = 900.0
	lightSpeed = 299.792458 // m·MHz
)

// mean is a running mean and variance.
type mean struct{ n, value, squares float64 }

func (m *mean) add(v float64) {
	m.n++
	step := v - m.value
	m.value += step / m.n
	m.squares += step * (v - m.value)
}

func (m mean) deviation() float64 { return math.Sqrt(m.squares / max(m.n, 1)) }

// channel is one link on one frequency in the empty room.
type channel struct {
	// phasor is the mean of exp(i·turns·φ) over so many phases.
	phasor complex128
	phases float64
	rssi   mean
}

func (c *channel) add(phasor complex128, rssi float64) {
	if phasor != 0 {
		c.phases++
		c.phasor += (phasor - c.phasor) * complex(1/c.phases, 0)
	}
	if site.Known(rssi) {
		c.rssi.add(rssi)
	}
}

// follow is add with a bounded memory, so that the mean keeps up with slow drift.
func (c *channel) follow(phasor complex128, rssi float64) {
	c.phases, c.rssi.n = min(c.phases, memory), min(c.rssi.n, memory)
	c.add(phasor, rssi)
}

// usual is one link in the empty room, over all its channels. Its read rate is
// counted against its antenna's reads and not against time, since an antenna
// that waits for its turn hears nothing.
type usual struct {
	reads int
	rssi  mean
	// last is the antenna's count of reads at the link's latest, and longestGap
	// the most that the antenna made between two of the link's.
	last, longestGap int
	gaps             mean
}

// baseline is the empty room.
type baseline struct {
	*trackers.Links
	// turns is 2 where phases that differ by π are taken as equal, and otherwise 1.
	turns    float64
	channels []channel
	links    []usual
	// antennaReads is indexed by node.
	antennaReads []int
	frequency    mean
}

func learn(ctx context.Context, setup trackers.Setup) (*baseline, error) {
	if setup.Baseline == nil {
		return nil, errors.New("phase needs a baseline: record the empty room")
	}
	b := &baseline{Links: trackers.NewLinks(setup.Layout), turns: 1 + setup.Params.Real("fold"), antennaReads: make([]int, len(setup.Layout.Nodes))}
	err := setup.Baseline(func(batch []site.Reading) error {
		for _, r := range batch {
			b.add(r)
		}
		return ctx.Err()
	})
	if err != nil {
		return nil, err
	}
	return b, b.check()
}

func (b *baseline) add(r site.Reading) {
	if !r.Possible() {
		return
	}
	link, c, ok := b.locate(r)
	if !ok {
		return
	}
	if link == len(b.links) {
		b.links = append(b.links, usual{last: b.antennaReads[b.Links.Links[link].Rx]})
	}
	c.add(b.phasor(r), r.RSSI)
	u, count := &b.links[link], &b.antennaReads[b.Links.Links[link].Rx]
	*count++
	u.reads++
	u.gaps.add(float64(*count - u.last))
	u.last, u.longestGap = *count, max(u.longestGap, *count-u.last)
	if site.Known(r.RSSI) {
		u.rssi.add(r.RSSI)
	}
	if r.Band() > 0 {
		b.frequency.add(r.FreqMHz)
	}
}

// locate returns a reading's link and channel, either of which may be new.
func (b *baseline) locate(r site.Reading) (link int, c *channel, ok bool) {
	link, i, ok := b.Add(r)
	if !ok {
		return 0, nil, false
	}
	if i == len(b.channels) {
		b.channels = append(b.channels, channel{})
	}
	return link, &b.channels[i], true
}

// phasor returns exp(i·turns·φ), or 0 if the phase is unknown.
func (b *baseline) phasor(r site.Reading) complex128 {
	if angle := b.turns * r.Phase; site.Known(angle) {
		return cmplx.Rect(1, angle)
	}
	return 0
}

func (b *baseline) check() error {
	var heard, withPhase bool
	for i, c := range b.channels {
		if b.links[b.Channels[i].Link].reads >= fewestReads {
			heard, withPhase = true, withPhase || c.phases > 0
		}
	}
	switch {
	case !heard:
		return errors.New("the baseline has no link between placed nodes: place the tags and antennas, or record the empty room for longer")
	case !withPhase:
		return errors.New("the baseline has no phase: track by RSSI, with shadow or rti, or use a reader that reports phase")
	}
	return nil
}

// noise returns the standard deviations of a link's turns·φ and RSSI about their channels' means.
func (b *baseline) noise(link int) (angle, dB float64) {
	var angles, levels struct{ squares, freedom float64 }
	for _, i := range b.Links.Links[link].Channels {
		c := b.channels[i]
		// For small angles, Σ(θ - mean)² = 2n(1 - |mean phasor|).
		angles.squares += 2 * c.phases * max(1-cmplx.Abs(c.phasor), 0)
		angles.freedom += max(c.phases-1, 0)
		levels.squares += c.rssi.squares
		levels.freedom += max(c.rssi.n-1, 0)
	}
	return math.Sqrt(angles.squares / max(angles.freedom, 1)), math.Sqrt(levels.squares / max(levels.freedom, 1))
}

func (b *baseline) wavelength() float64 {
	if b.frequency.n == 0 {
		return lightSpeed / usualMHz
	}
	return lightSpeed / b.frequency.value
}
