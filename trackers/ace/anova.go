package ace

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"shadowfix/internal/analysis/fingerprint"
	"shadowfix/site"
)

const (
	// A stream is tested on its last testBlocks seconds, once it has fewestBlocks.
	testBlocks, fewestBlocks = 20, 8
	significance             = 0.001
	// leastDrift is the change, in dB, that matters. Enough samples make any change significant.
	leastDrift = 2.5
)

// group is one side of an analysis of variance.
type group struct{ n, mean, squares float64 }

func groupOf(values []float32) group {
	mean, squares := fingerprint.Moments(values)
	return group{float64(len(values)), mean, squares}
}

// anova returns the chance that two groups of one population differ in mean as much as these.
func anova(a, b group) float64 {
	between := (a.mean - b.mean) * (a.mean - b.mean) * a.n * b.n / (a.n + b.n)
	freedom := a.n + b.n - 2
	within := max((a.squares+b.squares)/freedom, 1e-6)
	return distuv.F{D1: 1, D2: freedom}.Survival(between / within)
}

// streamFilter drops the streams whose mean has changed since the baseline
// (section 2.3.2). A person changes a mean too, so a stream is sampled only while
// nobody has been found where the training shows it shadowed.
type streamFilter struct {
	streams []fingerprint.Stream
	offline []group
	online  [][]float32
	// drift is how far a dropped stream has moved, and 0 for one in use.
	drift   []float64
	sampled float64 // time
}

func newStreamFilter(links *fingerprint.Links) *streamFilter {
	n := len(links.Streams)
	f := &streamFilter{streams: links.Streams, online: make([][]float32, n), drift: make([]float64, n), sampled: math.Inf(-1)}
	for _, rest := range links.Rest {
		f.offline = append(f.offline, groupOf(rest))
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
		if online := groupOf(f.online[stream]); online.n >= fewestBlocks {
			f.drift[stream] = drift(f.offline[stream], online)
		}
	}
}

// drift returns the change of mean if it is large, steady and significant, and otherwise 0.
func drift(offline, online group) float64 {
	change, spread := online.mean-offline.mean, math.Sqrt(online.squares/online.n)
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
