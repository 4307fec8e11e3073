package visitors

import (
	"cmp"
	"slices"
)

// What makes a visit. Times are in seconds.
const (
	// shortestVisit keeps out those who only cut a corner.
	shortestVisit = 3
	// An approach ends after leaveAfter clear of the zone's margin, or after
	// loiterLimit within the margin but never inside.
	leaveAfter  = 5
	loiterLimit = 60
	// A second inside scores insideScore and one outside loses 1, so a visit
	// goes on while the person is seen inside a quarter of the time.
	insideScore = 3
	// Visits to neighbouring zones that overlap by more than longestOverlap are one
	// person on their common edge. The weaker keeps only what is left of it,
	// if that is at least shortestRemainder and a quarter of the overlap.
	longestOverlap    = 5
	shortestRemainder = 15
)

// margin is how far outside a zone, in metres, a position may be only by error.
func margin(sigma float64) float64 { return min(max(2*sigma, 0.5), 2) }

// Visit is one person's stay in one zone, or in the room.
type Visit struct {
	From, To int64
	// Zone is a position in the layout's zones, or wholeRoom. Previous is the
	// zone that the person visited before, or wholeRoom if none.
	Zone, Previous int
}

// wholeRoom stands in place of a zone.
const wholeRoom = -1

// Seconds returns the dwell time.
func (v Visit) Seconds() int64 { return v.To - v.From }

type scoredVisit struct {
	Visit
	score int
}

// approach is a person's time in and around a zone, and yields at most one
// visit: its stretch of highest score, found by Kadane's algorithm. Ending an
// approach takes distance and time, so an edge cannot split a visit; the
// visit's own ends are the first and last second inside, so that hysteresis
// adds nothing to the dwell time.
type approach struct {
	open       bool
	from       int64 // start of the present stretch
	score      int
	best       scoredVisit
	lastInside int64
	away       int
}

func (a *approach) inside(t int64) {
	if a.score <= 0 {
		a.from, a.score = t, 0
	}
	a.open, a.lastInside, a.away = true, t, 0
	if a.score += insideScore; a.score > a.best.score {
		a.best = scoredVisit{Visit{From: a.from, To: t + 1}, a.score}
	}
}

// outside reports whether the approach is over.
func (a *approach) outside(t int64, near bool) bool {
	a.score--
	if a.away++; near {
		a.away = 0
	}
	return a.away >= leaveAfter || t-a.lastInside >= loiterLimit
}

// end resets the approach and returns its visit, if it made one.
func (a *approach) end(zone int) (scoredVisit, bool) {
	v := a.best
	v.Zone, *a = zone, approach{}
	return v, v.score >= shortestVisit*insideScore
}

// settle gives time that neighbouring zones both claim to the stronger claim,
// and returns the visits that remain, in time order.
func (r *Room) settle(visits []scoredVisit) []scoredVisit {
	slices.SortStableFunc(visits, func(a, b scoredVisit) int { return cmp.Compare(b.score, a.score) })
	kept := visits[:0]
next:
	for _, v := range visits {
		for _, stronger := range kept {
			both := min(v.To, stronger.To) - max(v.From, stronger.From)
			if !r.neighbours(v.Zone, stronger.Zone) || both <= min(longestOverlap, v.Seconds()/2) {
				continue
			}
			if stronger.From-v.From > v.To-stronger.To {
				v.To = stronger.From
			} else {
				v.From = stronger.To
			}
			if v.Seconds() < max(shortestRemainder, both/4) {
				continue next
			}
		}
		kept = append(kept, v)
	}
	slices.SortStableFunc(kept, func(a, b scoredVisit) int { return cmp.Compare(a.From, b.From) })
	return kept
}
