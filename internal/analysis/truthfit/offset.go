package truthfit

import (
	"context"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"shadowfix/site"
)

const (
	// shadowWidth is how near a link a body dims it, in metres. Too wide does
	// little harm; too narrow fits one flank of the shadow.
	shadowWidth = 0.35
	// longestWalk is how many seconds of truth are used.
	longestWalk = 300
	// coarse is the step of the first search, in bins.
	coarse = 6
	// groups is the number of parts into which the links are dealt, for the jackknife.
	groups = 8
	// maxOffsetSigma is the uncertainty past which an offset is no answer, in seconds.
	maxOffsetSigma = 0.15
)

// Offset is what must be added to the camera's times to get the radio's.
type Offset struct {
	Seconds float64 `json:"seconds"`
	Sigma   float64 `json:"sigma"`
}

// String says the offset in a sentence.
func (o Offset) String() string {
	if o.Sigma == 0 {
		return fmt.Sprintf("Clock offset: radio time = camera time %+.3f s, as given.", o.Seconds)
	}
	return fmt.Sprintf("Clock offset: radio time = camera time %+.3f s (± %.0f ms).", o.Seconds, math.Ceil(1000*o.Sigma))
}

// Apply returns the truth on the radio's clock.
func (o Offset) Apply(truth *site.Truth) *site.Truth { return Repair{Shift: o.Seconds}.Apply(truth) }

// ErrNoOffset says that the readings do not show how the clocks stand.
var ErrNoOffset = errors.New("the clock offset cannot be told from the data")

// Search says where to look for an offset.
type Search struct {
	// Readings span Span, and their nodes are placed in Layout.
	Readings site.Stream
	Span     site.Span
	Layout   site.Layout
	// The offset lies within Reach seconds of Guess.
	Guess, Reach float64
}

// FindOffset slides the camera's truth along the readings until the links that
// people cross are the links that dim. It needs no baseline and no tracker, so
// no method's lag gets into the truth.
func FindOffset(ctx context.Context, truth *site.Truth, s Search) (Offset, error) {
	from := max(truth.Span().From, s.Span.From-s.Guess-s.Reach)
	walk := site.Span{From: from, To: min(truth.Span().To, from+longestWalk)}
	heard := site.Span{From: max(walk.From+s.Guess-s.Reach, s.Span.From), To: min(walk.To+s.Guess+s.Reach, s.Span.To)}
	if !(walk.Duration() > 2 && heard.Duration() > 2) {
		return Offset{}, fmt.Errorf("%w: the video and the readings share less than 2 s", ErrNoOffset)
	}
	links, err := signals(ctx, s.Readings, s.Layout, heard)
	if err != nil {
		return Offset{}, err
	}
	m := newMatch(bridged(truth), walk, links)
	// At lag k, bin i of the walk meets bin i+k of the readings.
	zero := heard.From - walk.From
	first := max(int((s.Guess-s.Reach-zero)/bin), -int(walk.Duration()/bin))
	last := min(int((s.Guess+s.Reach-zero)/bin), int(heard.Duration()/bin))
	var scores []float64
	for lag := first; lag <= last; lag += coarse {
		if err := ctx.Err(); err != nil {
			return Offset{}, err
		}
		scores = append(scores, floats.Sum(m.scores(lag)))
	}
	if len(scores) < 3 {
		return Offset{}, fmt.Errorf("%w: the range to search is too short", ErrNoOffset)
	}
	peak := floats.MaxIdx(scores)
	lag, sigma := m.refine(first + coarse*peak)
	depth, second := m.depth(int(lag)), secondPeak(scores, peak)
	switch {
	// Chance too has a best offset, but a shallow one among many others.
	case peak == 0 || peak == len(scores)-1 || !(sigma*bin < maxOffsetSigma) || !(depth > 0.1) || depth < 0.5 && second > 0.6:
		return Offset{}, fmt.Errorf("%w: the links do not dim when the people in the video cross them, at any offset within %.0f s. Somebody must walk through the links for 10 s or more", ErrNoOffset, s.Reach)
	case second > 0.9:
		return Offset{}, fmt.Errorf("%w: the walk repeats itself, so several offsets fit alike", ErrNoOffset)
	}
	return Offset{zero + lag*bin, sigma * bin}, nil
}

// secondPeak returns the best score over two seconds from the peak, as a share of the peak's.
func secondPeak(scores []float64, peak int) (share float64) {
	for i, score := range scores {
		if math.Abs(float64(i-peak))*coarse*bin > 2 {
			share = max(share, score/scores[peak])
		}
	}
	return share
}

// bridged closes the gaps of under a second, for the search alone, so that a
// missed frame does not cost a whole crossing.
func bridged(truth *site.Truth) *site.Truth {
	var rows []site.TruthRow
	for _, path := range truth.Paths() {
		for i, r := range path {
			if r.Known() || i == 0 || i == len(path)-1 || path[i+1].T-path[i-1].T > 1 {
				rows = append(rows, r)
			}
		}
	}
	return site.NewTruth(rows)
}

// shade is how much a link should be dimmed in one bin of the walk.
type shade struct {
	bin   int32
	depth float32
}

type match struct {
	links  []signal
	shades [][]shade
}

func newMatch(truth *site.Truth, walk site.Span, links []signal) match {
	m := match{links, make([][]shade, len(links))}
	var people []site.TruthRow
	for i := range int32(walk.Duration() / bin) {
		people, _ = truth.At(people[:0], walk.From+float64(i)*bin)
		for l, link := range links {
			nearest := math.Inf(1)
			for _, p := range people {
				nearest = min(nearest, link.Dist(p.Point)/shadowWidth)
			}
			if nearest < 2 {
				m.shades[l] = append(m.shades[l], shade{i, float32(math.Exp(-nearest * nearest))})
			}
		}
	}
	for l := range m.shades {
		m.shades[l] = wholeCrossings(m.shades[l])
	}
	return m
}

// wholeCrossings drops the crossings that a gap or an end of the truth cuts
// short, since what is left of one is lopsided and would pull the offset aside.
// It gives slow crossings less weight: a centimetre of error in where the
// shadow falls is a long time at a slow pace.
func wholeCrossings(shades []shade) (whole []shade) {
	const edge, brisk = 0.1, 1.5 / bin
	for len(shades) > 0 {
		n := 1
		for n < len(shades) && shades[n].bin-shades[n-1].bin <= 1 {
			n++
		}
		if shades[0].depth < edge && shades[n-1].depth < edge {
			weight := float32(math.Pow(brisk/max(float64(n), brisk), 1.5))
			for _, s := range shades[:n] {
				whole = append(whole, shade{s.bin, weight * s.depth})
			}
		}
		shades = shades[n:]
	}
	return whole
}

// scores returns, for each group of links, how dim they are while shaded.
func (m match) scores(lag int) []float64 {
	scores := make([]float64, groups)
	for l, link := range m.links {
		var sum float32
		for _, s := range m.shades[l] {
			if i := int(s.bin) + lag; i >= 0 && i < len(link.series) {
				sum -= s.depth * link.series[i]
			}
		}
		scores[l*groups/len(m.links)] += float64(sum)
	}
	return scores
}

// depth returns by what share the links dim, on average, while shaded.
func (m match) depth(lag int) float64 {
	total := 0.0
	for l, link := range m.links {
		for _, s := range m.shades[l] {
			if i := int(s.bin) + lag; i >= 0 && i < len(link.series) {
				total += float64(s.depth)
			}
		}
	}
	return floats.Sum(m.scores(lag)) / total
}

// refine returns the best lag near a rough one, and its uncertainty from
// leaving out one group of links at a time.
func (m match) refine(rough int) (lag, sigma float64) {
	const reach = 4 * coarse
	var without [groups + 1][]float64
	for k := -reach; k <= reach; k++ {
		scores := m.scores(rough + k)
		for g, own := range append(scores, 0) {
			without[g] = append(without[g], floats.Sum(scores)-own)
		}
	}
	peaks := make([]float64, len(without))
	for g, curve := range without {
		i := min(max(floats.MaxIdx(curve), 1), len(curve)-2)
		peaks[g] = float64(rough-reach+i) + (curve[i-1]-curve[i+1])/(2*(curve[i-1]-2*curve[i]+curve[i+1]))
	}
	return peaks[groups], math.Hypot(stat.StdDev(peaks[:groups], nil)*(groups-1)/math.Sqrt(groups), 0.25)
}
