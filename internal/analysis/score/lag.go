package score

import (
	"math"
	"slices"

	"shadowfix/site"
)

const (
	// longestLag is how far the search goes either way, in seconds.
	longestLag = 10.0
	// mostLagPairs bounds the work on a long run.
	mostLagPairs = 5000
)

// Lag returns the delay, in seconds and to a hundredth, by which truth must be
// held back to make the mean error least. It is positive for a track that trails
// the person. It is unknown when nobody moves, or the best delay is out of reach.
func (a Alignment) Lag() float64 {
	fit := newLagFit(a)
	reach := math.Round(min(longestLag, a.Truth.Span().Duration()/4)*10) / 10
	// Walking downhill from zero finds the nearest minimum, and not one that is
	// a whole lap of a repeated path away.
	lag, least := 0.0, fit.meanError(0)
	if !(math.Abs(fit.meanError(reach)-least) > 1e-9 || math.Abs(fit.meanError(reach/2)-least) > 1e-9) {
		return site.Unknown
	}
	for _, step := range []float64{0.5, -0.5, 0.1, -0.1, 0.01, -0.01} {
		for math.Abs(lag) < reach {
			e := fit.meanError(lag + step)
			if !(e < least) {
				break
			}
			lag, least = lag+step, e
		}
	}
	if math.Abs(lag) >= reach {
		return site.Unknown
	}
	return math.Round(lag*100)/100 + 0
}

// lagFit holds pairs as they were assigned with no delay.
type lagFit struct {
	pairs []Pair
	paths map[string]*site.Truth
}

func newLagFit(a Alignment) lagFit {
	fit := lagFit{paths: map[string]*site.Truth{}}
	for _, path := range a.Truth.Paths() {
		fit.paths[path[0].Target] = site.NewTruth(path)
	}
	for chunk := range slices.Chunk(a.Frames, len(a.Frames)/mostLagPairs+1) {
		fit.pairs = append(fit.pairs, chunk[0].Pairs...)
	}
	return fit
}

// meanError counts every pair at every delay, so that no delay wins by losing
// bad pairs: a path is held at its ends, and an unseen moment keeps its own place.
func (fit lagFit) meanError(lag float64) float64 {
	sum := 0.0
	var then []site.TruthRow
	for _, p := range fit.pairs {
		path := fit.paths[p.Truth.Target]
		span := path.Span()
		if then, _ = path.At(then[:0], min(max(p.Truth.T-lag, span.From), span.To)); len(then) == 1 {
			p.Truth = then[0]
		}
		sum += p.Distance()
	}
	return sum / float64(len(fit.pairs))
}
