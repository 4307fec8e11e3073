package fingerprint

import (
	"math"
	"slices"
)

// maxWindow is the most samples that a Window holds.
const maxWindow = 32

// Trim sets up the α-trimmed mean (Sabek et al., equation 1).
type Trim struct {
	// Seconds is the window's length. Zero passes each sample through.
	Seconds float64
	// Alpha is the share discarded at each end, from 0 to below 0.5.
	Alpha float64
}

// Window filters one stream.
type Window struct {
	Trim
	times, values [maxWindow]float64
	first, count  int
}

// Add takes a sample, and drops those that it makes too old.
func (w *Window) Add(t, value float64) {
	for w.count > 0 && (w.count == maxWindow || t-w.times[w.first] >= w.Seconds-1e-3) {
		w.first, w.count = (w.first+1)%maxWindow, w.count-1
	}
	i := (w.first + w.count) % maxWindow
	w.times[i], w.values[i] = t, value
	w.count++
}

// Latest returns the time of the newest sample, or -Inf before the first.
func (w *Window) Latest() float64 {
	if w.count == 0 {
		return math.Inf(-1)
	}
	return w.times[(w.first+w.count-1)%maxWindow]
}

// Middle returns the time halfway between the oldest sample and the newest.
func (w *Window) Middle() float64 { return (w.times[w.first] + w.Latest()) / 2 }

// Mean returns the mean of the q samples less the ⌈αq⌉ lowest and highest. At
// least one sample is always kept.
func (w *Window) Mean() float64 {
	var buffer [maxWindow]float64
	sorted := buffer[:w.count]
	for i := range sorted {
		sorted[i] = w.values[(w.first+i)%maxWindow]
	}
	slices.Sort(sorted)
	cut := min(int(math.Ceil(w.Alpha*float64(w.count)-1e-9)), (w.count-1)/2)
	sum := 0.0
	for _, v := range sorted[cut : w.count-cut] {
		sum += v
	}
	return sum / float64(w.count-2*cut)
}
