package fingerprint

import (
	"math"
	"slices"

	"shadowfix/site"
)

// freshFor is how many seconds a stream's last value stands for, beyond its filter's window.
const freshFor = 2.0

// Evidence is a run's streams as they stand, filtered as the training was.
type Evidence struct {
	// Changes is each stream's dB from the empty room, unknown if it has fallen silent.
	Changes []float64

	links           *Links
	windows         []Window
	matched, missed int
}

// NewEvidence starts with every stream silent.
func NewEvidence(links *Links) *Evidence {
	return &Evidence{Changes: slices.Repeat([]float64{site.Unknown}, len(links.Streams)), links: links, windows: links.Windows()}
}

// Observe takes the next reading.
func (e *Evidence) Observe(r site.Reading) {
	stream, change, ok := e.links.Change(r)
	if !ok {
		e.missed++
		return
	}
	e.matched++
	e.windows[stream].Add(r.T, change)
}

// Update brings Changes up to t.
func (e *Evidence) Update(t float64) {
	for stream := range e.windows {
		e.Changes[stream] = site.Unknown
		if w := &e.windows[stream]; t-w.Latest() <= w.Seconds+freshFor {
			e.Changes[stream] = w.Mean()
		}
	}
}

// Shadows appends the streams that are heard.
func (e *Evidence) Shadows(dst []site.Shadow) []site.Shadow {
	const clear, dark = 1.5, 8.0 // dB
	for stream, change := range e.Changes {
		if site.Known(change) {
			dst = append(dst, site.Shadow{Segment: e.links.Streams[stream].Segment, Depth: min(max((math.Abs(change)-clear)/(dark-clear), 0), 1)})
		}
	}
	return dst
}

// Notices says so if the run has nothing in common with the training.
func (e *Evidence) Notices() []site.Notice {
	if e.matched > 0 || e.missed == 0 {
		return nil
	}
	return []site.Notice{{Text: "No reading is of a link and channel that the baseline and the training know. Record both again with these nodes."}}
}

// Likelihood scores evidence against every place at once.
type Likelihood struct {
	places int
	table  []float32 // by stream, bin and place
}

// NewLikelihood tabulates score, the log-likelihood or its ratio that a bin of a stream gives each place.
func NewLikelihood(streams, places int, score func(stream int) func(bin, place int) float64) *Likelihood {
	l := &Likelihood{places, make([]float32, 0, streams*Bins*places)}
	for stream := range streams {
		of := score(stream)
		for bin := range Bins {
			for place := range places {
				l.table = append(l.table, float32(of(bin, place)))
			}
		}
	}
	return l
}

// Sum sets dst to each place's score, summed over the streams that are known.
func (l *Likelihood) Sum(dst, changes []float64) {
	clear(dst)
	for stream, change := range changes {
		if site.Known(change) {
			for place, score := range l.table[(stream*Bins+Bin(change))*l.places:][:l.places] {
				dst[place] += float64(score)
			}
		}
	}
}

const (
	// elsewhere is the share of a place's histogram given over to the pooled
	// one, as people also stand between the places.
	elsewhere = 0.1
	// restless is the same for the empty room, in which a link may have drifted.
	restless = 0.03
)

// AgainstEmpty returns log P(s | one person at the place) - log P(s | empty room).
func (h *Histograms) AgainstEmpty() *Likelihood {
	return NewLikelihood(len(h.Active), len(h.Points), func(stream int) func(bin, place int) float64 {
		pooled := h.Pooled(stream)
		return func(bin, place int) float64 {
			active := (1-elsewhere)*h.Active[stream][place][bin] + elsewhere*pooled[bin]
			empty := (1-restless)*h.Empty[stream][bin] + restless*pooled[bin]
			return math.Log(float64(active / empty))
		}
	})
}
