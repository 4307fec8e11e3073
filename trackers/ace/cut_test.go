package ace

import (
	"math"
	"math/rand/v2"
	"testing"

	"shadowfix/internal/analysis/linkstat"
	"shadowfix/site"
)

func gridPoints(cols, rows int) []site.Point {
	points := make([]site.Point, cols*rows)
	for i := range points {
		points[i] = site.Point{X: float64(i % cols), Y: float64(i / cols)}
	}
	return points
}

func TestCutMatchesBruteForce(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, size := range [][2]int{{1, 1}, {2, 2}, {3, 3}, {4, 3}, {12, 1}} {
		n := size[0] * size[1]
		edges := neighbours(gridPoints(size[0], size[1]), site.Layout{}, 1)
		if want := 2*n - size[0] - size[1]; len(edges) != want {
			t.Fatalf("a grid of %v has %d edges, not %d", size, len(edges), want)
		}
		g, active := newGraph(n, edges), make([]bool, n)
		cost, weight := make([]float64, n), make([]float64, len(edges))
		energy := func(on func(int) bool) (sum float64) {
			for i, c := range cost {
				sum += c * float64(bit(on(i)))
			}
			for k, e := range edges {
				sum += weight[k] * float64(bit(on(e[0]) != on(e[1])))
			}
			return sum
		}
		for trial := range 200 {
			step := []float64{1e-6, 1}[trial%2] // whole numbers make ties and empty arcs
			for i := range cost {
				cost[i] = math.Round(3*random.NormFloat64()/step) * step
			}
			for k := range weight {
				weight[k] = math.Round(2*random.Float64()/step) * step
			}
			least := math.Inf(1)
			for labels := range 1 << n {
				least = min(least, energy(func(i int) bool { return labels>>i&1 == 1 }))
			}
			g.cut(active, cost, weight)
			if got := energy(func(i int) bool { return active[i] }); math.Abs(got-least) > 1e-9 {
				t.Fatalf("grid %v, trial %d: the cut's energy is %g, and the least is %g", size, trial, got, least)
			}
		}
	}
}

func TestWallsCutTheNeighbourhood(t *testing.T) {
	wall := site.Layout{Walls: []site.Segment{{A: site.Point{X: 0.5, Y: -1}, B: site.Point{X: 0.5, Y: 2}}}}
	if edges := neighbours(gridPoints(2, 2), wall, 1); len(edges) != 2 {
		t.Errorf("edges are %v", edges)
	}
}

func TestSecondOrderChainKnowsThatANewcomerStays(t *testing.T) {
	const never, arrived, left, stayed = 0, 1, 2, 3
	route := gridPoints(30, 1)
	walk := newWalk(route, 0.75, 0.35)
	second, first, none := learnTransitions(walk, 2), learnTransitions(walk, 1), learnTransitions(walk, 0)
	if !(second[arrived] < second[stayed] && second[stayed] < 0 && second[never] > 0) {
		t.Errorf("order 2 costs %v", second)
	}
	if first[arrived] != first[stayed] || first[never] != first[left] || first[never] == first[stayed] {
		t.Errorf("order 1 costs %v", first)
	}
	if none[never] != none[stayed] {
		t.Errorf("order 0 costs %v", none)
	}
}

func TestAgglomerate(t *testing.T) {
	at := func(x, mass float64) cluster { return cluster{Point: site.Point{X: x}, mass: mass} }
	got := agglomerate([]cluster{at(0, 1), at(6, 1), at(1, 3), at(7, 1)}, 2, 0)
	if len(got) != 2 || got[0] != (cluster{site.Point{X: 0.75}, 4, 0.75}) || got[1].X != 6.5 {
		t.Errorf("clusters are %v", got)
	}
}

// The groups 1 2 3 and 5 6 7 have F = 24 on 1 and 4 degrees of freedom. That is
// t = √24, whose two tails hold 1 - (3x - x³)/2 with x = t / √(t² + 4).
func TestANOVA(t *testing.T) {
	x := math.Sqrt(24.0 / 28)
	if got, want := anova(linkstat.MomentsOf([]float32{1, 2, 3}), linkstat.MomentsOf([]float32{5, 6, 7})), 1-(3*x-x*x*x)/2; math.Abs(got-want) > 1e-9 {
		t.Errorf("p is %g, not %g", got, want)
	}
}
