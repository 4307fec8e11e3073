package truthfit

import (
	"math"
	"slices"
	"strconv"

	"shadowfix/site"
)

// Truth from another origin, or in a unit that is not among the scales, still
// fits in part. A wrong repair would then seem to be borne out.

const (
	// longEnough is the seconds of truth that can show its frame. A short walk may fit as well elsewhere.
	longEnough = 30.0
	// betterMoved is the ratio of fits that shows another origin. Right truth gains some too, where links fan out.
	betterMoved = 1.5
)

// moved returns truth with its origin elsewhere.
func moved(truth *site.Truth, by site.Point) *site.Truth {
	rows := slices.Clone(truth.Rows())
	for i := range rows {
		rows[i].Point = rows[i].Add(by)
	}
	return site.NewTruth(rows)
}

// findOrigin climbs from a peak, in place and in time, since a path that is moved
// along itself passes for one that is late. Unless that fits far better, it returns
// no move and the peak as it is. A carried device's levels are too smooth to tell.
func (w window) findOrigin(truth *site.Truth, from peak) (by site.Point, top peak) {
	const widest, finest, farthest = 0.4, 0.1, 3.0 // m
	if top = from; w.carriers != nil || w.walk.Duration() < longEnough {
		return by, top
	}
	for stride := widest; stride >= finest && by.Norm() < farthest; {
		centre, shift := by, top.shift
		for _, way := range []site.Point{{X: stride}, {X: -stride}, {Y: stride}, {Y: -stride}} {
			if p := w.expect(moved(truth, centre.Add(way)), w.walk).near(shift); p.fit > top.fit {
				by, top.shift, top.fit, top.unshifted = centre.Add(way), p.shift, p.fit, p.unshifted
			}
		}
		if by == (site.Point{}) {
			break
		} else if by == centre {
			stride /= 2
		}
	}
	if top.fit <= betterMoved*from.fit {
		return site.Point{}, from
	}
	return by, top
}

// near returns the best fit within a second or two of a shift.
func (x expectation) near(shift float64) peak {
	const steps = 12
	p := peak{unshifted: x.fit(0)}
	for k := -steps; k <= steps; k++ {
		if fit := x.fit(shift + float64(k)*step); fit > p.fit {
			p.shift, p.fit = shift+float64(k)*step, fit
		}
	}
	return p
}

// findScale returns shape, or shape at another scale that fits far better than its peak, as for pixels.
func (w window) findScale(truth *site.Truth, shape Repair, top peak) Repair {
	const rung, rungs = 1.04, 40
	best, bar := shape, farBetter*top.fit
	for k := -rungs; k <= rungs; k++ {
		other := shape
		other.Scale, _ = strconv.ParseFloat(strconv.FormatFloat(shape.Scale*math.Pow(rung, float64(k)), 'g', 2, 64), 64) // it was just printed
		if fit := w.expect(other.Apply(truth), w.walk).fit(top.shift); fit > bar {
			best, bar = other, fit
		}
	}
	return best
}

// unheard says what it can of truth that the links do not clearly bear out, as given or at its best peak.
func (w window) unheard(truth *site.Truth, given expectation, top peak) Fit {
	const manyCrossings = 30
	if w.carriers != nil || w.walk.Duration() < longEnough || given.crossings() < manyCrossings {
		return Fit{}
	}
	fit := given.fit(0)
	if by, _ := w.findOrigin(truth, peak{fit: max(fit, 0)}); by != (site.Point{}) {
		if p := w.search(moved(truth, by)); p.strong && p.fit <= farBetter*p.unshifted {
			return Fit{Heard: true, Move: by}
		}
	}
	return Fit{Contradicted: !top.heard && fit < convincing/2*given.chance(0)}
}

// crossings counts how often truth has someone walk into a link. A jump from spot to spot is no walk.
func (x expectation) crossings() (n int) {
	const half = 0.5
	for _, shades := range x.shades {
		for i := 1; i < len(shades); i++ {
			if a, b := shades[i-1], shades[i]; b.bin == a.bin+1 && a.depth < half && b.depth >= half && b.depth-a.depth < half {
				n++
			}
		}
	}
	return n
}
