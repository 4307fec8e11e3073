package score

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"shadowfix/site"
)

// bestMatching tries every way to match some of rows things with some of cols others, and returns the greatest gain.
func bestMatching(rows, cols int, gain func(i, j int) float64, taken ...int) float64 {
	if rows == 0 {
		return 0
	}
	best := bestMatching(rows-1, cols, gain, taken...)
	for j := range cols {
		if !slices.Contains(taken, j) {
			best = max(best, gain(rows-1, j)+bestMatching(rows-1, cols, gain, append(slices.Clone(taken), j)...))
		}
	}
	return best
}

// TestPooledMeasuresAgreeWithBruteForce works F1, GOSPA and IDF1 out from their definitions, with no assignment solver.
func TestPooledMeasuresAgreeWithBruteForce(t *testing.T) {
	const people, targets, updates, runs = 3, 4, 30, 2
	names := []string{"a", "b", "c", "d"}
	for seed := range uint64(20) {
		random := rand.New(rand.NewPCG(seed, 0))
		anywhere := func() site.Point { return site.Point{X: 3 * random.Float64(), Y: 3 * random.Float64()} }
		var pool Pool
		var placed, identified, everyone, gospa float64
		for range runs {
			var rows []site.TruthRow
			var track []site.Update
			var together [people][targets]float64
			for at := range updates {
				u, truth := site.Update{T: float64(at)}, []site.Point{anywhere(), anywhere(), anywhere()}
				for i, p := range truth {
					rows = append(rows, site.TruthRow{T: u.T, Target: names[i], Point: p})
				}
				for _, j := range random.Perm(targets)[:random.IntN(targets+1)] {
					u.People = append(u.People, site.Estimate{Target: names[j], Point: anywhere()})
					for i, p := range truth {
						together[i][j] += float64(one(p.Dist(u.People[len(u.People)-1].Point) <= 0.75))
					}
				}
				apart := func(i, j int) float64 { return truth[i].Dist(u.People[j].Point) }
				placed += bestMatching(people, len(u.People), func(i, j int) float64 { return float64(one(apart(i, j) <= 0.75)) })
				// Everyone unmatched costs c/2 = 1 m, so a match saves 2 m less its distance.
				gospa += float64(people+len(u.People)) - bestMatching(people, len(u.People), func(i, j int) float64 { return 2 - apart(i, j) })
				everyone, track = everyone+float64(people+len(u.People)), append(track, u)
			}
			identified += bestMatching(people, targets, func(i, j int) float64 { return together[i][j] })
			a, err := Align(track, site.NewTruth(rows))
			if err != nil {
				t.Fatal(err)
			}
			pool = append(pool, Run{Alignment: a})
		}
		r := pool.Measure()
		got, want := []float64{r.F1, r.GOSPA, r.IDF1}, []float64{2 * placed / everyone, gospa / (runs * updates), 2 * identified / everyone}
		if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-9 }) {
			t.Errorf("seed %d: F1, GOSPA and IDF1 are %v, want %v", seed, got, want)
		}
	}
}
