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
