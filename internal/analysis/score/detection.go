package score

import (
	"shadowfix/internal/analysis/assign"
	"shadowfix/site"
)

const (
	// Reach is how near, in metres, an estimate must be to place a person, in F1 and IDF1.
	Reach = 0.75
	// Cutoff is GOSPA's, in metres. A miss or a false alarm costs half of it.
	Cutoff = 2.0
)

// Detection counts people over updates. Those of several runs add up.
type Detection struct {
	// Placed is the most people who can each have an estimate of their own
	// within Reach, There is all true people and Reported all estimates.
	Placed, There, Reported int
	// Exact is how many of the Updates had the right count.
	Updates, Exact int
}

// Detect scores every update of a track, for truth that holds all who were ever
// there: outside its span, or if it is nil, the room is empty. Updates at which
// someone is unseen are left out.
func Detect(track []site.Update, truth *site.Truth) (d Detection) {
	var solver assign.Solver
	var people []site.TruthRow
	for _, u := range track {
		var complete bool
		if people, complete = truth.At(people[:0], u.T); complete || !truth.Span().Contains(u.T) {
			d = d.Plus(detect(&solver, people, placed(u.People)))
		}
	}
	return d
}

// Plus returns the counts of both.
func (d Detection) Plus(o Detection) Detection {
	return Detection{d.Placed + o.Placed, d.There + o.There, d.Reported + o.Reported, d.Updates + o.Updates, d.Exact + o.Exact}
}

// F1 is twice the people placed, over all who were there and all who were
// reported. It is unknown if there were none of either.
func (d Detection) F1() float64 { return share(2*d.Placed, d.There+d.Reported) }

// Precision is the share of estimates that place someone.
func (d Detection) Precision() float64 { return share(d.Placed, d.Reported) }

// Recall is the share of true people who are placed.
func (d Detection) Recall() float64 { return share(d.Placed, d.There) }

// CountExact is the share of updates with the right count.
func (d Detection) CountExact() float64 { return share(d.Exact, d.Updates) }

func detect(solver *assign.Solver, truth []site.TruthRow, people []site.Estimate) Detection {
	d := Detection{There: len(truth), Reported: len(people), Updates: 1, Exact: one(len(truth) == len(people))}
	tooFar := func(i, j int) float64 { return float64(one(!within(truth[i], people[j]))) }
	for i, j := range solver.Solve(len(truth), len(people), tooFar) {
		d.Placed += one(j != assign.None && within(truth[i], people[j]))
	}
	return d
}

// within allows for rounding, so that positions written exactly Reach apart count.
func within(person site.TruthRow, e site.Estimate) bool { return person.Dist(e.Point) <= Reach+1e-9 }

// gospa is the metric of Rahmathullah, García-Fernández and Svensson (2017) with
// p = 1 and α = 2: the least sum of cut-off distances, plus half the cutoff for
// each one left over. Unlike OSPA it is not divided by the count, so each
// further guess costs as much as the first.
func gospa(solver *assign.Solver, truth []site.TruthRow, people []site.Estimate) float64 {
	left := max(len(truth), len(people)) - min(len(truth), len(people))
	return cutOffSum(solver, truth, people, Cutoff) + float64(left)*Cutoff/2
}

// cutOffSum returns the least sum of distances, each at most cutoff, over as
// many pairs as the smaller side has people.
func cutOffSum(solver *assign.Solver, truth []site.TruthRow, people []site.Estimate, cutoff float64) (sum float64) {
	distance := func(i, j int) float64 { return min(truth[i].Dist(people[j].Point), cutoff) }
	for i, j := range solver.Solve(len(truth), len(people), distance) {
		if j != assign.None {
			sum += distance(i, j)
		}
	}
	return sum
}
