package linkstat

import (
	"math/cmplx"

	"shadowfix/site"
)

// Channel is one link on one band. Channels differ in level and phase with nobody there.
type Channel struct {
	Reads int
	RSSI  Moments
	// Phasor is the mean of so many Phases' unit vectors.
	Phasor complex128
	Phases float64
}

// Add takes a read's RSSI, which may be unknown, and its Table.Phasor.
func (c *Channel) Add(rssi float64, phasor complex128) {
	c.Reads++
	c.RSSI.Add(rssi)
	if phasor != 0 {
		c.Phases++
		c.Phasor += (phasor - c.Phasor) * complex(1/c.Phases, 0)
	}
}

// Follow is Add with a memory of so many reads, so that the means keep up with
// slow drift. The channel's variance means nothing afterwards.
func (c *Channel) Follow(rssi float64, phasor complex128, memory float64) {
	c.Phases, c.RSSI.N = min(c.Phases, memory), min(c.RSSI.N, memory)
	c.Add(rssi, phasor)
}

// Link is one link over all its channels.
type Link struct {
	Reads int
	RSSI  Moments
	// Channels are positions in the table's Channels.
	Channels []int
}

// Table holds links and channels under the numbers that its user gives them,
// such as those of trackers.Links. The zero value is ready, and ignores phase.
type Table struct {
	// Turns multiplies each phase. With 2, phases that differ by π are equal,
	// which suits the many readers that add π at random.
	Turns    float64
	Links    []Link
	Channels []Channel
}

// Add takes a reading of a link and channel.
func (t *Table) Add(link, channel int, r site.Reading) {
	l, c := At(&t.Links, link), At(&t.Channels, channel)
	if c.Reads == 0 {
		l.Channels = append(l.Channels, channel)
	}
	l.Reads++
	l.RSSI.Add(r.RSSI)
	c.Add(r.RSSI, t.Phasor(r))
}

// Phasor returns exp(i·Turns·φ), or 0 if the phase is unknown or ignored.
func (t *Table) Phasor(r site.Reading) complex128 {
	if angle := t.Turns * r.Phase; t.Turns != 0 && site.Known(angle) {
		return cmplx.Rect(1, angle)
	}
	return 0
}

// Noise returns the variance of a link's RSSI, in dB², and of its Turns·φ, in
// rad², about the means of its channels.
func (t *Table) Noise(link int) (rssi, angle Pooled) {
	for _, i := range t.Links[link].Channels {
		c := t.Channels[i]
		rssi.Add(c.RSSI)
		// For small angles, Σ(θ - mean)² = 2n(1 - |mean phasor|).
		angle.Add(Moments{N: c.Phases, Squares: 2 * c.Phases * max(1-cmplx.Abs(c.Phasor), 0)})
	}
	return rssi, angle
}

// Keyed is a Table that numbers links and channels itself, as they are first
// heard. A key is whatever tells links apart. The zero value is ready.
type Keyed[Key comparable] struct {
	Table
	// MaxLinks and MaxBands, which is for each link, are limits where not zero.
	MaxLinks, MaxBands int
	// Keys has one entry for each link.
	Keys     []Key
	links    map[Key]int
	channels map[keyedChannel[Key]][2]int
}

type keyedChannel[Key comparable] struct {
	key  Key
	band site.Band
}

// maxChannels bounds memory against passing devices, and a reader that reports
// a new frequency with every read.
const maxChannels = 500_000

// Find returns the numbers of a link and its channel, or false if it has not been heard.
func (k *Keyed[Key]) Find(key Key, band site.Band) (link, channel int, ok bool) {
	numbers, ok := k.channels[keyedChannel[Key]{key, band}]
	return numbers[0], numbers[1], ok
}

// Add takes a reading and returns its numbers, or false if the table is full.
func (k *Keyed[Key]) Add(key Key, r site.Reading) (link, channel int, ok bool) {
	if link, channel, ok = k.Find(key, r.Band()); !ok {
		link, ok = k.links[key]
		full := ok && len(k.Links[link].Channels) == k.MaxBands || !ok && k.MaxLinks > 0 && len(k.Links) == k.MaxLinks
		if channel = len(k.Channels); full || channel == maxChannels {
			return 0, 0, false
		}
		if k.links == nil {
			k.links, k.channels = map[Key]int{}, map[keyedChannel[Key]][2]int{}
		}
		if !ok {
			link = len(k.Keys)
			k.links[key], k.Keys = link, append(k.Keys, key)
		}
		k.channels[keyedChannel[Key]{key, r.Band()}] = [2]int{link, channel}
	}
	k.Table.Add(link, channel, r)
	return link, channel, true
}

// At returns the state of link or channel i, growing the slice to hold it.
func At[State any](states *[]State, i int) *State {
	if i >= len(*states) {
		*states = append(*states, make([]State, i+1-len(*states))...)
	}
	return &(*states)[i]
}
