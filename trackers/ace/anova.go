package ace

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"shadowfix/internal/analysis/fingerprint"
	"shadowfix/internal/analysis/linkstat"
	"shadowfix/site"
)

const (
	// A stream is tested on its last testBlocks seconds, once it has fewestBlocks.
	testBlocks, fewestBlocks = 20, 8
	significance             = 0.001
	// leastDrift is the change, in dB, that matters. Enough samples make any change significant.
	leastDrift = 2.5
)

// anova returns the chance that two groups of one population differ in mean as much as these.
func anova(a, b linkstat.Moments) float64 {
	between := (a.Mean - b.Mean) * (a.Mean - b.Mean) * a.N * b.N / (a.N + b.N)
	freedom := a.N + b.N - 2
	within := max((a.Squares+b.Squares)/freedom, 1e-6)
	return distuv.F{D1: 1, D2: freedom}.Survival(between / within)
}

// streamFilter drops the streams whose mean has changed since the baseline
// (section 2.3.2). A person changes a mean too, so a stream is sampled only while
// nobody has been found where the training shows it shadowed.
type streamFilter struct {
	streams []fingerprint.Stream
	offline []linkstat.Moments
	online  [][]float32
	// drift is how far a dropped stream has moved, and 0 for one in use.
	drift   []float64
	sampled float64 // time
}

func newStreamFilter(links *fingerprint.Links) *streamFilter {
	n := len(links.Streams)
	f := &streamFilter{streams: links.Streams, online: make([][]float32, n), drift: make([]float64, n), sampled: math.Inf(-1)}
	for _, rest := range links.Rest {
		f.offline = append(f.offline, linkstat.MomentsOf(rest))
	}
	return f
}

// sample takes the streams' values, at most once a second so that they are independent.
func (f *streamFilter) sample(t float64, changes []float64, shadowed func(stream int) bool) {
	if t-f.sampled < 1-1e-6 {
		return
	}
	f.sampled = t
	for stream, change := range changes {
		if !site.Known(change) || shadowed(stream) {
			continue
		}
		values := f.online[stream]
		if len(values) == testBlocks {
			values = values[:copy(values, values[1:])]
		}
		f.online[stream] = append(values, float32(change))
		if online := linkstat.MomentsOf(f.online[stream]); online.N >= fewestBlocks {
			f.drift[stream] = drift(f.offline[stream], online)
		}
	}
}

// drift returns the change of mean if it is large, steady and significant, and otherwise 0.
func drift(offline, online linkstat.Moments) float64 {
	change, spread := online.Mean-offline.Mean, math.Sqrt(online.Squares/online.N)
	if math.Abs(change) < max(leastDrift, 1.5*spread) || anova(offline, online) > significance {
		return 0
	}
	return change
}

// apply copies changes to dst, with the dropped streams unknown.
func (f *streamFilter) apply(dst, changes []float64) {
	for stream, change := range changes {
		if dst[stream] = change; f.drift[stream] != 0 {
			dst[stream] = site.Unknown
		}
	}
}

func (f *streamFilter) notices() []site.Notice {
	dropped, worst := 0, 0
	for stream, drift := range f.drift {
		dropped += int(bit(drift != 0))
		if math.Abs(drift) > math.Abs(f.drift[worst]) {
			worst = stream
		}
	}
	if dropped == 0 {
		return nil
	}
	return []site.Notice{{Text: fmt.Sprintf(
		"Left out for having changed since the baseline: %d of %d streams, most of all %s, by %+.0f dB. If furniture or a node was moved, record the baseline and the training again.",
		dropped, len(f.drift), f.streams[worst].Name, f.drift[worst])}}
}
