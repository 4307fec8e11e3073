package walktest

import (
	"encoding/json"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/stat"

	"shadowfix/site"
)

// Source says where a test's truth came from.
type Source string

// The sources of truth.
const (
	// Map takes the walker to be on the spots, and to keep to the pace of the loop.
	Map       Source = "the map"
	Camera    Source = "the camera"
	Simulator Source = "the simulator"
)

// Stand is a stay on a spot.
type Stand struct {
	At   site.Point
	Span site.Span
}

// Take says what happened when in the recording of a test.
type Take struct {
	Source Source
	Empty  site.Span
	Stands []Stand
	Loop   site.Span
	// Unreached is that of the route.
	Unreached float64
}

// Figure is a number that JSON keeps as null when it is unknown.
type Figure float64

// MarshalJSON implements json.Marshaler.
func (f Figure) MarshalJSON() ([]byte, error) {
	if !site.Known(float64(f)) {
		return []byte("null"), nil
	}
	return json.Marshal(float64(f))
}

// UnmarshalJSON implements json.Unmarshaler.
func (f *Figure) UnmarshalJSON(text []byte) error {
	*f = Figure(site.Unknown)
	return json.Unmarshal(text, (*float64)(f))
}

// Part is how the walker was followed on one spot, round the loop, or in all.
type Part struct {
	// Median and P90 are of the distance to the nearest estimate, in metres, while there was one.
	Median Figure `json:"median"`
	P90    Figure `json:"p90"`
	// Predicted is the median of the coverage map over the same places.
	Predicted Figure `json:"predicted"`
	// Found is the share of the time with an estimate within FoundWithin, and Counted that with exactly one person.
	Found   Figure `json:"found"`
	Counted Figure `json:"counted"`
}

// Spot is the result on one spot.
type Spot struct {
	site.Point
	Part
}

// Missed reports whether the walker was lost there for most of the time.
func (s Spot) Missed() bool { return !(s.Found >= 0.5) }

// Measured is what a test showed.
type Measured struct {
	Source Source `json:"source"`
	All    Part   `json:"all"`
	Loop   Part   `json:"loop"`
	Spots  []Spot `json:"spots"`
	// FalseAlarms counts the times that someone was reported in EmptySeconds of
	// empty room. It is unknown if the tracker was silent for much of them.
	FalseAlarms  Figure  `json:"false_alarms"`
	EmptySeconds float64 `json:"empty_seconds"`
	// Witnessed is the share of the loop that has truth.
	Witnessed Figure  `json:"witnessed"`
	Unreached float64 `json:"unreached"`
	// Walked and Tracked are the loop by the truth and by the nearest estimate, thinned for drawing. Tracked has a line for each unbroken stretch.
	Walked  []site.Point   `json:"walked"`
	Tracked [][]site.Point `json:"tracked"`
}

const (
	// FoundWithin is how near an estimate must be, in metres, for the walker to count as found.
	FoundWithin = 1.0
	// PaceSlack is how many seconds a walker may be ahead of the map's pace, or behind it.
	PaceSlack = 2.0
	// sampleEvery is the time between looks at the track, and stale the age at which an update no longer speaks.
	sampleEvery, stale = 0.1, 1.5
)

// sample is one look at the track. Its error is unknown if nobody was reported.
type sample struct {
	truth, estimate  site.Point
	error, predicted float64
	people           int
}

// Measure scores a track of the take. A moment with no update counts as one at which the walker was lost.
func Measure(take Take, track []site.Update, truth *site.Truth, predict func(site.Point) float64) Measured {
	m := Measured{Source: take.Source, Unreached: take.Unreached, EmptySeconds: take.Empty.Duration(), FalseAlarms: falseAlarms(track, take.Empty)}
	where := func(t float64, otherwise site.Point) site.Point {
		if rows, _ := truth.At(nil, t); len(rows) == 1 {
			return rows[0].Point
		}
		return otherwise
	}
	nowhere := site.Point{X: site.Unknown, Y: site.Unknown}
	look := func(span site.Span, otherwise site.Point, slack float64) (samples []sample) {
		for _, t := range moments(span) {
			s := sample{truth: where(t, otherwise), error: site.Unknown}
			if !s.truth.Known() {
				continue
			}
			people, _ := peopleAt(track, t)
			s.people, s.predicted = len(people), predict(s.truth)
			for _, at := range append(moments(site.Span{From: t - slack, To: t + slack}), t) {
				for _, e := range people {
					if d := e.Dist(where(at, otherwise)); site.Known(d) && !(d >= s.error) {
						s.error, s.estimate = d, e.Point
					}
				}
			}
			samples = append(samples, s)
		}
		return samples
	}
	var all []sample
	for _, stand := range take.Stands {
		samples := look(stand.Span, stand.At, 0)
		m.Spots, all = append(m.Spots, Spot{stand.At, summed(samples)}), append(all, samples...)
	}
	slack := 0.0
	if take.Source == Map {
		slack = PaceSlack
	}
	loop := look(take.Loop, nowhere, slack)
	m.Loop, m.All = summed(loop), summed(append(all, loop...))
	m.Witnessed = Figure(float64(len(loop)) / float64(len(moments(take.Loop))))
	m.trace(loop)
	return m
}

func moments(span site.Span) (times []float64) {
	for i := range int(span.Duration() / sampleEvery) {
		times = append(times, span.From+(float64(i)+0.5)*sampleEvery)
	}
	return times
}

// peopleAt returns those of the update nearest t, and whether there is one.
func peopleAt(track []site.Update, t float64) ([]site.Estimate, bool) {
	i := sort.Search(len(track), func(i int) bool { return track[i].T >= t })
	if i == len(track) || i > 0 && t-track[i-1].T < track[i].T-t {
		i--
	}
	if i < 0 || math.Abs(track[i].T-t) > stale {
		return nil, false
	}
	return track[i].People, true
}

func falseAlarms(track []site.Update, empty site.Span) Figure {
	alarms, answered, before, times := 0, 0, 0, moments(empty)
	for _, t := range times {
		if people, ok := peopleAt(track, t); ok {
			alarms, answered, before = alarms+max(len(people)-before, 0), answered+1, len(people)
		}
	}
	if !(float64(answered) > 0.8*float64(len(times))) {
		return Figure(site.Unknown)
	}
	return Figure(alarms)
}

func summed(samples []sample) Part {
	var errs, predicted []float64
	var found, counted float64
	for _, s := range samples {
		if site.Known(s.error) {
			errs = append(errs, s.error)
		}
		if s.error <= FoundWithin {
			found++
		}
		if predicted = append(predicted, s.predicted); s.people == 1 {
			counted++
		}
	}
	quantile := func(values []float64, q float64) Figure {
		if slices.Sort(values); len(values) == 0 {
			return Figure(site.Unknown)
		}
		return Figure(stat.Quantile(q, stat.Empirical, values, nil))
	}
	n := float64(len(samples))
	return Part{quantile(errs, 0.5), quantile(errs, 0.9), quantile(predicted, 0.5), Figure(found / n), Figure(counted / n)}
}

func (m *Measured) trace(loop []sample) {
	const step = 0.15 // m
	extend := func(line []site.Point, p site.Point) []site.Point {
		if len(line) > 0 && line[len(line)-1].Dist(p) < step {
			return line
		}
		return append(line, site.Point{X: math.Round(p.X*100) / 100, Y: math.Round(p.Y*100) / 100})
	}
	broken := true
	for _, s := range loop {
		m.Walked = extend(m.Walked, s.truth)
		if broken && site.Known(s.error) {
			m.Tracked = append(m.Tracked, nil)
		}
		if broken = !site.Known(s.error); !broken {
			m.Tracked[len(m.Tracked)-1] = extend(m.Tracked[len(m.Tracked)-1], s.estimate)
		}
	}
}
