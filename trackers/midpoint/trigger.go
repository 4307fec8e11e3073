package midpoint

import (
	"math"

	"shadowfix/internal/analysis/linkstat"
)

const (
	// channelMemory is the number of samples in a channel's running mean.
	channelMemory = 200
	// silentAfter is the time, in seconds, after which a link that is not heard cannot trigger.
	silentAfter = 3.0
)

// trigger is a link whose scaled variance, its level, is over the threshold.
type trigger struct {
	link  int
	level float64
	// fall is how far its window's mean lies below its usual RSSI, in dB.
	fall float64
}

// detector is equations 1 to 4. Each channel's mean is taken out first, so that
// a hop between channels is not variance.
type detector struct {
	window           int
	threshold, floor float64
	// noiseFloor is the least range in multiples of a link's least variance, for links noisier than floor allows for.
	noiseFloor float64
	// keepTrend puts the mean of the link's first channel back, so that a link with one channel gives its plain RSSI.
	keepTrend bool
	channels  []linkstat.Channel
	links     []link
}

type link struct {
	samples []float64 // a ring
	count   int
	channel int // its first
	heard   float64
	// variance is of the ring, and low and high are its extremes so far.
	variance, low, high float64
	fall                float64
}

func (d *detector) observe(number, channelNumber int, t, rssi float64) {
	if number == len(d.links) {
		d.links = append(d.links, link{samples: make([]float64, d.window), channel: channelNumber, low: math.Inf(1)})
	}
	c, l := linkstat.At(&d.channels, channelNumber), &d.links[number]
	usual := 0.0
	if d.keepTrend {
		usual = d.channels[l.channel].RSSI.Mean
	}
	change := rssi - c.RSSI.Mean + usual
	if c.Follow(rssi, 0, channelMemory-1); c.Reads == 1 {
		return
	}
	l.samples[l.count%d.window], l.heard = change, t
	if l.count++; l.count < d.window {
		return
	}
	var sum, squares float64
	for _, v := range l.samples {
		sum, squares = sum+v, squares+v*v
	}
	n := float64(d.window)
	l.variance, l.fall = max(squares/n-sum*sum/(n*n), 0), usual-sum/n
	l.low, l.high = min(l.low, l.variance), max(l.high, l.variance)
}

func (d *detector) triggered(dst []trigger, now float64) []trigger {
	for i := range d.links {
		l := &d.links[i]
		if l.count < d.window || now-l.heard > silentAfter {
			continue
		}
		if level := (l.variance - l.low) / max(l.high-l.low, d.floor, d.noiseFloor*l.low, 1e-6); level > d.threshold {
			dst = append(dst, trigger{i, level, l.fall})
		}
	}
	return dst
}
