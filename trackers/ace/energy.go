package ace

import (
	"cmp"
	"math"
	"slices"

	"shadowfix/internal/analysis/fingerprint"
	"shadowfix/site"
	"shadowfix/trackers"
)

// energy is equation 6. Each place's terms are kept as the cost of being
// active less the cost of being inactive, which has the same minimum.
type energy struct {
	ratios   *fingerprint.Likelihood
	temporal transitions
	edges    [][2]int
	graph    *graph
	weights
	// walk is the labels of a person who follows the training's route.
	walk walk

	// evidence is log P(s | active) - log P(s | inactive) at each place.
	evidence, cost, weight []float64
	// active is the environment map, and past those before it as bits.
	active []bool
	past   []uint8
}

// weights are those of the temporal, spatial and likelihood terms.
type weights struct{ Beta, Gamma, Delta float64 }

func newEnergy(model *fingerprint.Histograms, layout site.Layout, spacing float64, p trackers.Values) *energy {
	n := len(model.Points)
	walk := newWalk(model.Points, footprint(spacing), p.Real("speed")*p.Real("interval"))
	e := &energy{
		ratios: likelihoodRatios(model, p.On("cross_calibration"), p.Real("mixture")),
		walk:   walk, temporal: learnTransitions(walk, p.Whole("temporal")), weights: weights{p.Real("beta"), p.Real("gamma"), p.Real("delta")},
		evidence: make([]float64, n), cost: make([]float64, n), active: make([]bool, n), past: make([]uint8, n),
	}
	if p.On("spatial") {
		e.edges = neighbours(model.Points, layout, spacing)
	}
	e.graph, e.weight = newGraph(n, e.edges), make([]float64, len(e.edges))
	return e
}

// footprint is the radius, in metres, within which a person makes places active.
func footprint(spacing float64) float64 { return max(0.75*spacing, 0.6) }

// likelihoodRatios tabulates equation 9. With cross-calibration a place's
// inactive histogram is that of a person at any other place; without, the empty room's.
// With a mixture, a stream that somebody else shadows counts only so far against a place.
func likelihoodRatios(model *fingerprint.Histograms, cross bool, mixture float64) *fingerprint.Likelihood {
	n := float64(len(model.Points))
	return fingerprint.NewLikelihood(len(model.Active), len(model.Points), func(stream int) func(bin, place int) float64 {
		pooled := model.Pooled(stream)
		return func(bin, place int) float64 {
			active, inactive := float64(model.Active[stream][place][bin]), float64(model.Empty[stream][bin])
			if cross {
				inactive = max((n*float64(pooled[bin])-active)/(n-1), 1e-6)
			}
			return math.Log(mixture + (1-mixture)*active/inactive)
		}
	})
}

// neighbours joins each place to its four nearest, which on a grid is the
// paper's neighbourhood, unless they are far off or behind a wall.
func neighbours(points []site.Point, layout site.Layout, spacing float64) [][2]int {
	var edges [][2]int
	for i, p := range points {
		var near []int
		for j, q := range points {
			if i != j && p.Dist(q) < 1.35*max(spacing, 0.6) && !layout.Blocked(p, q) {
				near = append(near, j)
			}
		}
		slices.SortStableFunc(near, func(a, b int) int { return cmp.Compare(p.Dist(points[a]), p.Dist(points[b])) })
		for _, j := range near[:min(len(near), 4)] {
			edges = append(edges, [2]int{min(i, j), max(i, j)})
		}
	}
	slices.SortFunc(edges, func(a, b [2]int) int { return slices.Compare(a[:], b[:]) })
	return slices.Compact(edges)
}

// minimise finds the next environment map. In an empty room no place is active.
func (e *energy) minimise(changes []float64, occupied bool) {
	for i, active := range e.active {
		e.past[i] = pushed(e.past[i], active)
	}
	if !occupied {
		clear(e.active)
		return
	}
	e.ratios.Sum(e.evidence, changes)
	for i, ratio := range e.evidence {
		e.cost[i] = e.Beta*e.temporal[e.past[i]] - e.Delta*ratio
	}
	for k, edge := range e.edges {
		e.weight[k] = e.Gamma * coherence(e.Delta*e.evidence[edge[0]], e.Delta*e.evidence[edge[1]])
	}
	e.graph.cut(e.active, e.cost, e.weight)
}

// coherence is equation 8 for two neighbours' log-likelihood ratios. It compares
// their shares of the likelihood, so that it is the same whichever is the active one.
func coherence(a, b float64) float64 {
	contrast := 1/(1+math.Exp(-a)) - 1/(1+math.Exp(-b))
	return (1 + math.Exp(-contrast*contrast)) / 2
}

func bit(b bool) uint8 {
	if b {
		return 1
	}
	return 0
}
