package ace

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"shadowfix/internal/analysis/fingerprint"
	"shadowfix/site"
)

// example is one place at one step of the training walk. Its features are what
// each term of equation 6, at a weight of 1, says for its true label and against the other.
type example struct {
	features [3]float64
	weight   float64
}

// learn sets β, γ and δ discriminatively from the training (section 3.1.1).
//
// A place's past and its neighbours are taken as the cut labels them, as they
// will be in a run. True labels would teach that those two terms are never
// wrong, and then no place could be the first to become active. The labels depend
// on the weights, so each round adds the examples of the last round's weights.
func (e *energy) learn(ctx context.Context, trained fingerprint.Trained) error {
	const rounds = 4
	set, err := trained.Samples()
	if err != nil {
		return err
	}
	e.weights = weights{Delta: 1}
	var examples []example
	for range rounds {
		if err := ctx.Err(); err != nil {
			return err
		}
		examples = e.replay(examples, set)
		w := iterativeScaling(examples)
		e.weights = weights{Beta: w[0], Gamma: w[1], Delta: w[2]}
	}
	clear(e.active)
	clear(e.past)
	return nil
}

// replay tracks the walk on the samples of the places nearest to it, and appends its examples.
func (e *energy) replay(examples []example, set fingerprint.Set) []example {
	const most = 10_000
	random := rand.New(rand.NewPCG(1, uint64(len(examples)))) // training does not depend on the run's seed
	n := len(e.evidence)
	changes, agreement := make([]float64, len(set.Streams)), make([]float64, n)
	// Active places weigh as much together as inactive ones, or the best map would nearly always be empty.
	rarity := math.Exp(learnTransitions(e.walk, 0)[0])
	for step, at := range e.walk.steps[:min(len(e.walk.steps), max(most/n, 50))] {
		place := slices.MinFunc(set.Places, func(a, b fingerprint.Place) int { return cmp.Compare(a.Dist(at), b.Dist(at)) })
		moment := random.Float64()
		for stream, values := range place.Values {
			if changes[stream] = site.Unknown; len(values) > 0 {
				changes[stream] = float64(values[int(moment*float64(len(values)))])
			}
		}
		e.minimise(changes, true)
		clear(agreement)
		for _, edge := range e.edges {
			pull := coherence(e.Delta*e.evidence[edge[0]], e.Delta*e.evidence[edge[1]])
			agreement[edge[0]] += pull * sign(e.active[edge[1]])
			agreement[edge[1]] += pull * sign(e.active[edge[0]])
		}
		for i, ratio := range e.evidence {
			label := sign(e.walk.active(step, i))
			x := example{[3]float64{-label * e.temporal[e.past[i]], label * agreement[i], label * ratio}, 1}
			if label > 0 {
				x.weight = rarity
			}
			examples = append(examples, x)
		}
	}
	return examples
}

func sign(active bool) float64 { return 2*float64(bit(active)) - 1 }

// iterativeScaling returns the weights, each from 0 to 1, that give the true labels
// the greatest pseudo-likelihood. It scales one weight at a time, by a Newton step
// on the bound of improved iterative scaling, which never overshoots far.
func iterativeScaling(examples []example) (w [3]float64) {
	const rounds, settled = 100, 1e-3
	for range rounds {
		moved := 0.0
		for k := range w {
			slope, curvature := 0.0, 1e-9
			for _, x := range examples {
				f := x.features
				wrong := x.weight / (1 + math.Exp(w[0]*f[0]+w[1]*f[1]+w[2]*f[2]))
				slope, curvature = slope+wrong*f[k], curvature+wrong*f[k]*f[k]
			}
			next := min(max(w[k]+slope/curvature, 0), 1)
			w[k], moved = next, max(moved, math.Abs(next-w[k]))
		}
		if moved < settled {
			break
		}
	}
	return w
}
