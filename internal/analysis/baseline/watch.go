// Package baseline judges a recording of the empty room as it is made: whether
// it is long enough, and whether anyone moved.
package baseline

import (
	"math"
	"slices"

	"shadowfix/internal/analysis/linkstat"
	"shadowfix/site"
)

const (
	// A baseline is long enough after leastSeconds, with leastReads of each
	// channel of each link on average. Hopping readers need the longer time.
	leastSeconds = 20.0
	leastReads   = 8.0
	// A reading is odd when it is this far from its channel's recent median.
	oddDB = 4.5
	// A second is restless when it has this many odd readings, and this share.
	oddCount, oddShare = 4, 0.012
	// restlessSeconds in a row are a person; fewer may be interference.
	restlessSeconds = 2
)

// Verdict is how a baseline stands.
type Verdict struct {
	Seconds float64
	// Links have been heard.
	Links int
	// Progress reaches 1 when the baseline is long enough.
	Progress float64
	// Moved is true if someone moved, first at MovedAt seconds into it.
	Moved   bool
	MovedAt float64
}

// Enough reports whether the baseline is long enough.
func (v Verdict) Enough() bool { return v.Progress >= 1 }

// recent is a channel's last few values of RSSI.
type recent struct {
	values [9]float32
	count  int
}

func (r *recent) median() float64 {
	sorted := r.values
	values := sorted[:min(r.count, len(sorted))]
	slices.Sort(values)
	return float64(values[len(values)/2])
}

// Watch follows one recording. The zero value is ready.
type Watch struct {
	stats  linkstat.Keyed[site.Link]
	recent []recent // by channel
	span   site.Span
	reads  int

	second      float64 // when the second being judged began
	judged, odd int
	restless    int
	verdict     Verdict
}

// Add takes the next readings.
func (w *Watch) Add(batch []site.Reading) {
	for _, r := range batch {
		if !r.Possible() {
			continue
		}
		if w.reads == 0 {
			w.span, w.second = site.Span{From: r.T, To: r.T}, r.T
		}
		w.span = w.span.Including(r.T)
		if r.T >= w.second+1 {
			w.endSecond(r.T)
		}
		w.judge(r)
	}
}

func (w *Watch) judge(r site.Reading) {
	_, channel, ok := w.stats.Add(r.Link(), r)
	if !ok {
		return
	}
	c := linkstat.At(&w.recent, channel)
	w.reads++
	if !site.Known(r.RSSI) {
		return
	}
	if c.count > 0 {
		w.judged++
		if math.Abs(r.RSSI-c.median()) > oddDB {
			w.odd++
		}
	}
	c.values[c.count%len(c.values)] = float32(r.RSSI)
	c.count++
}

func (w *Watch) endSecond(now float64) {
	if w.restless++; w.odd < oddCount || float64(w.odd) < oddShare*float64(w.judged) {
		w.restless = 0
	}
	if w.restless >= restlessSeconds && !w.verdict.Moved {
		w.verdict.Moved, w.verdict.MovedAt = true, max(now-restlessSeconds-w.span.From, 0)
	}
	w.second, w.judged, w.odd = now, 0, 0
}

// Verdict returns how the baseline stands after the readings so far.
func (w *Watch) Verdict() Verdict {
	v := w.verdict
	if v.Seconds, v.Links = w.span.Duration(), len(w.stats.Links); w.reads > 0 {
		v.Progress = min(v.Seconds/leastSeconds, float64(w.reads)/float64(len(w.stats.Channels))/leastReads, 1)
	}
	return v
}
