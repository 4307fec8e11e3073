package assign

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// cheapest tries every way to make that many more pairs from the given row on.
func cheapest(cost [][]float64, row, pairs int, used uint) float64 {
	if pairs == 0 {
		return 0
	}
	if row == len(cost) {
		return math.Inf(1)
	}
	best := cheapest(cost, row+1, pairs, used)
	for j, c := range cost[row] {
		if used&(1<<j) == 0 {
			best = min(best, c+cheapest(cost, row+1, pairs-1, used|1<<j))
		}
	}
	return best
}

func TestSolveMatchesExhaustiveSearch(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var s Solver
	for range 2000 {
		rows, cols := random.IntN(6), random.IntN(6)
		cost := make([][]float64, rows)
		for i := range cost {
			for range cols {
				cost[i] = append(cost[i], float64(random.IntN(21)-5))
			}
		}
		total, taken := 0.0, map[int]bool{}
		for i, j := range s.Solve(rows, cols, func(i, j int) float64 { return cost[i][j] }) {
			if j != None {
				total += cost[i][j]
				taken[j] = true
			}
		}
		if want := cheapest(cost, 0, min(rows, cols), 0); total != want || len(taken) != min(rows, cols) {
			t.Fatalf("%v: %d pairs cost %v, want %v", cost, len(taken), total, want)
		}
	}
}

func TestSolveAvoidsCostsThatAreNotFinite(t *testing.T) {
	cost := [][]float64{{0, 1e308}, {1e308, math.NaN()}}
	got := new(Solver).Solve(2, 2, func(i, j int) float64 { return cost[i][j] })
	if !slices.Equal(got, []int{1, 0}) {
		t.Errorf("got %v", got)
	}
}
