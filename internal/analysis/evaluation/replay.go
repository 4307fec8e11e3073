package evaluation

import (
	"math"
	"slices"
	"sort"

	"shadowfix/site"
)

// At returns the update that holds at t, or false in a silence.
func (entry *Entry) At(t float64) (site.Update, bool) {
	i := entry.after(t) - 1
	if i < 0 || t-entry.Track[i].T > 2*entry.interval(i) {
		return site.Update{}, false
	}
	return entry.Track[i], true
}

// after returns the position of the first update later than t.
func (entry *Entry) after(t float64) int {
	return sort.Search(len(entry.Track), func(i int) bool { return entry.Track[i].T > t+1e-6 })
}

// interval returns the shorter of the gaps on either side of an update.
func (entry *Entry) interval(i int) float64 {
	gap := 10.0
	for j := max(i, 1); j <= min(i+1, len(entry.Track)-1); j++ {
		gap = min(gap, entry.Track[j].T-entry.Track[j-1].T)
	}
	return gap
}

// Step returns the time of the update that many after, or before, the one at t.
func (entry *Entry) Step(t float64, updates int) float64 {
	if len(entry.Track) == 0 {
		return t
	}
	return entry.Track[min(max(entry.after(t)-1+updates, 0), len(entry.Track)-1)].T
}

// Trail appends the places of a target over the given seconds up to t.
func (entry *Entry) Trail(dst []site.Point, target string, t, seconds float64) []site.Point {
	for _, u := range entry.Track[entry.after(t-seconds):entry.after(t)] {
		if i := slices.IndexFunc(u.People, func(e site.Estimate) bool { return e.Target == target }); i >= 0 {
			dst = append(dst, u.People[i].Point)
		}
	}
	return dst
}

// ErrorAt returns the mean error of the update that holds at t, or unknown.
func (entry *Entry) ErrorAt(t float64) float64 {
	u, ok := entry.At(t)
	frames := entry.Alignment.Frames
	i := sort.Search(len(frames), func(i int) bool { return frames[i].T >= u.T })
	if !ok || i == len(frames) || frames[i].T != u.T {
		return site.Unknown
	}
	return frames[i].MeanError()
}

// Peak is a moment at which an entry was far off.
type Peak struct {
	T, Error float64
	Entry    *Entry
}

// peakWidth is the seconds within which large errors count as one peak.
const peakWidth = 3.0

// Peaks returns up to n of the largest errors within a span, largest first.
func (e *Evaluation) Peaks(within site.Span, n int) []Peak {
	var peaks []Peak
	for range n {
		best := Peak{Error: -1}
		for _, entry := range e.Entries {
			frames := entry.Alignment.Frames
			first := sort.Search(len(frames), func(i int) bool { return frames[i].T >= within.From })
			for i := first; i < len(frames) && frames[i].T <= within.To; i++ {
				known := func(p Peak) bool { return math.Abs(p.T-frames[i].T) < peakWidth }
				if d := frames[i].MeanError(); d > best.Error && !slices.ContainsFunc(peaks, known) {
					best = Peak{frames[i].T, d, entry}
				}
			}
		}
		if best.Entry == nil {
			break
		}
		peaks = append(peaks, best)
	}
	return peaks
}
