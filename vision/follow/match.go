package follow

import (
	"errors"
	"math"
	"slices"
	"sort"

	"shadowfix/site"
)

// ErrNoOverlap says that two cameras' truths do not show how their clocks stand.
var ErrNoOverlap = errors.New("the cameras never see the same hat walking at once")

// Match is how a further camera's truth stands to what is known so far.
type Match struct {
	// Seconds is what must be added to its times.
	Seconds float64
	// Apart is the median distance between the two where both see a hat, in metres, or unknown.
	Apart float64
}

// moment is a sighting of a hat, with the paths that other cameras have of it.
type moment struct {
	site.TruthRow
	// walked is the distance from the sighting before.
	walked float64
	others [][]site.TruthRow
}

// momentsOf returns an even sample of the sightings in further of hats that known has.
func momentsOf(known []*site.Truth, further *site.Truth) (moments []moment) {
	const most = 1500
	stride := len(further.Rows())/most + 1
	for _, path := range further.Paths() {
		var others [][]site.TruthRow
		for _, truth := range known {
			if k := slices.IndexFunc(truth.Paths(), func(p []site.TruthRow) bool { return p[0].Target == path[0].Target }); k >= 0 {
				others = append(others, truth.Paths()[k])
			}
		}
		for i := stride; others != nil && i < len(path); i += stride {
			if walked := path[i].Dist(path[i-stride].Point); site.Known(walked) {
				moments = append(moments, moment{path[i], walked, others})
			}
		}
	}
	return moments
}

// apart returns how far from here the first other camera that sees the hat has it, with this one's clock shifted, or unknown.
func (m moment) apart(shift float64) float64 {
	t := m.T + shift
	for _, path := range m.others {
		if i := sort.Search(len(path), func(i int) bool { return path[i].T >= t }); i > 0 && i < len(path) {
			if a, b := path[i-1], path[i]; a.Known() && b.Known() {
				return a.Lerp(b.Point, (t-a.T)/(b.T-a.T)).Dist(m.Point)
			}
		}
	}
	return site.Unknown
}

// Compare returns the match of a further truth whose clock is known to stand so to that of the others.
func Compare(known []*site.Truth, further *site.Truth, seconds float64) Match {
	var distances []float64
	for _, m := range momentsOf(known, further) {
		if d := m.apart(seconds); site.Known(d) {
			distances = append(distances, d)
		}
	}
	if slices.Sort(distances); len(distances) == 0 {
		return Match{seconds, site.Unknown}
	}
	return Match{seconds, distances[len(distances)/2]}
}

// FindMatch finds the shift, within reach seconds, at which a further camera agrees with
// the others on the longest stretch of walking. Standing still says nothing of the time.
func FindMatch(known []*site.Truth, further *site.Truth, reach float64) (Match, error) {
	const (
		step, fine = 0.04, 0.002 // seconds
		near       = 0.15        // metres; two cameras that are further apart disagree
		leastWalk  = 0.4         // metres
		distinct   = 0.6         // seconds from the best at which another shift is another answer
	)
	moments := momentsOf(known, further)
	agreement := func(shift float64) (metres float64) {
		for _, m := range moments {
			if d := m.apart(shift) / near; site.Known(d) {
				metres += m.walked * max(1-d*d, -2)
			}
		}
		return metres
	}
	scores := make([]float64, 2*int(reach/step)+1)
	shiftOf := func(i int) float64 { return float64(i-len(scores)/2) * step }
	for i := range scores {
		scores[i] = agreement(shiftOf(i))
	}
	most := slices.Max(scores)
	best := shiftOf(slices.Index(scores, most))
	for i, score := range scores {
		if most < leastWalk || math.Abs(shiftOf(i)-best) > distinct && score > 0.7*most {
			return Match{}, ErrNoOverlap
		}
	}
	// The mean distance, and not the agreement, which would favour a longer overlap.
	least, centre := math.Inf(1), best
	for shift := centre - 2*step; shift <= centre+2*step; shift += fine {
		var sum, walked float64
		for _, m := range moments {
			if d := m.apart(shift); site.Known(d) {
				sum, walked = sum+m.walked*min(d, near), walked+m.walked
			}
		}
		if sum/walked < least {
			least, best = sum/walked, shift
		}
	}
	return Compare(known, further, best), nil
}
