// Package score says how good a track is. Align lays a track beside truth and
// Measure turns that into numbers; package chart draws them. Every score in the
// window, the command line and the reports comes from here.
package score

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"shadowfix/internal/analysis/assign"
	"shadowfix/site"
)

// Reasons why a track cannot be scored.
var (
	ErrNoTruth   = errors.New("there is no truth to score against")
	errNoUpdates = errors.New("the track has no updates")
	ErrNoOverlap = errors.New("the truth does not overlap the track in time")
)

// longestInterval is the most seconds that one update can speak for.
const longestInterval = 10.0

// Pair is a true person and the estimate assigned to them.
type Pair struct {
	Truth    site.TruthRow
	Estimate site.Estimate
}

// Distance returns the error of the estimate, in metres.
func (p Pair) Distance() float64 { return p.Truth.Dist(p.Estimate.Point) }

// Frame is one update beside the truth of its moment.
type Frame struct {
	site.Update
	Truth []site.TruthRow
	// Pairs are as many as the smaller side has people, with the least total
	// distance. No pair is too far apart to count.
	Pairs []Pair
}

// Alignment is a track laid beside truth.
type Alignment struct {
	// Frames are the updates in the truth's span at which truth is complete, in
	// time order. There is at least one.
	Frames []Frame
	Truth  *site.Truth
	// Unscored counts the updates in the span at which someone was unseen.
	Unscored int
	// Interval is the usual time between updates, in seconds.
	Interval float64
	// Silences are the stretches of the span with no update, that is gaps of
	// more than two intervals, less the one that the update before speaks for.
	Silences []site.Span
	// Unanswered stands for the updates that the silences lack, with no people.
	Unanswered []Frame
}

// Align pairs each update with the truth of its moment. The result shares the
// track's estimates.
func Align(track []site.Update, truth *site.Truth) (Alignment, error) {
	if truth == nil {
		return Alignment{}, ErrNoTruth
	}
	if len(track) == 0 {
		return Alignment{}, errNoUpdates
	}
	byTime := func(a, b site.Update) int { return cmp.Compare(a.T, b.T) }
	if !slices.IsSortedFunc(track, byTime) {
		track = slices.SortedStableFunc(slices.Values(track), byTime)
	}
	a := Alignment{Truth: truth, Interval: usualInterval(track)}
	span := truth.Span()
	var solver assign.Solver
	for _, u := range track {
		if !span.Contains(u.T) {
			continue
		}
		people, complete := truth.At(nil, u.T)
		if !complete {
			a.Unscored++
			continue
		}
		u.People = placed(u.People)
		a.Frames = append(a.Frames, Frame{u, people, pair(&solver, people, u.People)})
	}
	if len(a.Frames) == 0 {
		return Alignment{}, noOverlap(track, span, a.Unscored)
	}
	a.Silences = silences(track, span, a.Interval)
	a.Unanswered = a.unanswered()
	return a, nil
}

// Due returns every update that there should have been: Frames, and then Unanswered.
func (a Alignment) Due() []Frame { return slices.Concat(a.Frames, a.Unanswered) }

// mostUnanswered bounds the frames that stand for silences, against a few
// updates a microsecond apart in an hour of truth.
const mostUnanswered = 200_000

func (a Alignment) unanswered() (frames []Frame) {
	silent := 0.0
	for _, s := range a.Silences {
		silent += s.Duration()
	}
	step := max(cmp.Or(a.Interval, 1), silent/mostUnanswered)
	for _, s := range a.Silences {
		for i := range int(math.Round(s.Duration() / step)) {
			t := s.From + float64(i)*step
			if people, complete := a.Truth.At(nil, t); complete {
				frames = append(frames, Frame{Update: site.Update{T: t}, Truth: people})
			}
		}
	}
	return frames
}

func noOverlap(track []site.Update, span site.Span, unscored int) error {
	if unscored > 0 {
		return fmt.Errorf("%w: at each of the %d updates in its span someone's true position is unknown", ErrNoOverlap, unscored)
	}
	return fmt.Errorf("%w: truth runs from %.1f to %.1f s and the track from %.1f to %.1f s; are both on the same clock?",
		ErrNoOverlap, span.From, span.To, track[0].T, track[len(track)-1].T)
}

// placed leaves out estimates without a position, which someone else's file may hold.
func placed(people []site.Estimate) []site.Estimate {
	unplaced := func(e site.Estimate) bool { return !e.Known() }
	if slices.ContainsFunc(people, unplaced) {
		return slices.DeleteFunc(slices.Clone(people), unplaced)
	}
	return people
}

func pair(solver *assign.Solver, truth []site.TruthRow, people []site.Estimate) []Pair {
	var pairs []Pair
	distance := func(i, j int) float64 { return truth[i].Dist(people[j].Point) }
	for i, j := range solver.Solve(len(truth), len(people), distance) {
		if j != assign.None {
			pairs = append(pairs, Pair{truth[i], people[j]})
		}
	}
	return pairs
}

func usualInterval(track []site.Update) float64 {
	gaps := make([]float64, 0, len(track))
	for i := 1; i < len(track); i++ {
		if gap := track[i].T - track[i-1].T; gap > 0 {
			gaps = append(gaps, gap)
		}
	}
	if len(gaps) == 0 {
		return 0
	}
	slices.Sort(gaps)
	return min(gaps[(len(gaps)-1)/2], longestInterval)
}

func silences(track []site.Update, span site.Span, interval float64) []site.Span {
	var found []site.Span
	spoken := span.From
	reach := func(t float64) {
		if t-spoken > interval+1e-6 {
			found = append(found, site.Span{From: spoken, To: t})
		}
	}
	for _, u := range track {
		if span.Contains(u.T) {
			reach(u.T)
			spoken = u.T + interval
		}
	}
	reach(span.To)
	return found
}

// Errors returns the distance of every pair, smallest first.
func (a Alignment) Errors() []float64 {
	distances := make([]float64, 0, len(a.Frames))
	for _, f := range a.Frames {
		for _, p := range f.Pairs {
			distances = append(distances, p.Distance())
		}
	}
	slices.Sort(distances)
	return distances
}

// ErrorsFrom returns, smallest first, the errors of a method that answers p for
// every true person at every frame.
func (a Alignment) ErrorsFrom(p site.Point) []float64 {
	distances := make([]float64, 0, len(a.Frames))
	for _, f := range a.Frames {
		for _, person := range f.Truth {
			distances = append(distances, person.Dist(p))
		}
	}
	slices.Sort(distances)
	return distances
}
