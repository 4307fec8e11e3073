package score

import (
	"slices"

	"shadowfix/internal/analysis/assign"
	"shadowfix/site"
)

// identityGate is the distance, in metres, past which an estimate is not taken to
// be following a person. Position errors have no gate.
const identityGate = 2.0

// switches counts identity switches as CLEAR MOT does (Bernardin and
// Stiefelhagen, 2008): a person keeps their estimate while it stays within the
// gate, so that two people who pass each other are not a switch.
func switches(frames []Frame) int {
	var (
		solver assign.Solver
		truth  []site.TruthRow
		people []site.Estimate
		count  int
	)
	last := map[string]string{}
	for _, f := range frames {
		truth, people = truth[:0], append(people[:0], f.People...)
		for _, person := range f.Truth {
			target, followed := last[person.Target]
			j := slices.IndexFunc(people, func(e site.Estimate) bool { return e.Target == target && person.Dist(e.Point) < identityGate })
			if followed && j >= 0 {
				people = slices.Delete(people, j, j+1)
			} else {
				truth = append(truth, person)
			}
		}
		distance := func(i, j int) float64 { return min(truth[i].Dist(people[j].Point), identityGate) }
		for i, j := range solver.Solve(len(truth), len(people), distance) {
			if j == assign.None || distance(i, j) >= identityGate {
				continue
			}
			target, followed := last[truth[i].Target]
			count += one(followed && target != people[j].Target)
			last[truth[i].Target] = people[j].Target
		}
	}
	return count
}

// identified returns the true positives of IDF1 (Ristani and others, 2016): each
// person is given one target for the whole run, so that the updates at which
// the two are within Reach are as many as can be.
func identified(frames []Frame) (total int) {
	together := map[[2]int]int{}
	people, targets := map[string]int{}, map[string]int{}
	for _, f := range frames {
		for _, person := range f.Truth {
			for j, e := range f.People {
				// A file may give one name to several estimates of an update.
				again := func(o site.Estimate) bool { return o.Target == e.Target && within(person, o) }
				if within(person, e) && !slices.ContainsFunc(f.People[:j], again) {
					together[[2]int{numbered(people, person.Target), numbered(targets, e.Target)}]++
				}
			}
		}
	}
	var solver assign.Solver
	for i, j := range solver.Solve(len(people), len(targets), func(i, j int) float64 { return -float64(together[[2]int{i, j}]) }) {
		total += together[[2]int{i, j}]
	}
	return total
}

func numbered(numbers map[string]int, name string) int {
	if _, ok := numbers[name]; !ok {
		numbers[name] = len(numbers)
	}
	return numbers[name]
}
