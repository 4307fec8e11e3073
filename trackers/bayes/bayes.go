// Package bayes follows one person by Bayes' rule over RSSI histograms, after
// Nuzzer (Seifeldin et al.). It is the estimator that ace is compared with.
package bayes

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"shadowfix/internal/analysis/fingerprint"
	"shadowfix/site"
	"shadowfix/trackers"
	"shadowfix/trackers/internal/particles"
)

// Method declares bayes.
var Method = trackers.Method{
	Name:    "bayes",
	Summary: "one person, by Bayes' rule over fingerprint histograms; the yardstick for ace",
	Needs:   trackers.Needs{Baseline: true, Training: true},
	Rank:    45,
	Params: append([]trackers.Param{
		trackers.Interval(0.5),
		{Name: "speed", Help: "brisk walking pace", Unit: "m/s", Min: 0.1, Max: 5, Default: 1.5},
		{Name: "correlation", Help: "time over which readings tell nothing new", Unit: "s", Min: 0, Max: 30, Default: 1},
	}, fingerprint.HistogramParams()...),
	New: newTracker,
}

// switchRate is how often, in a second, someone is taken to enter, leave or turn up elsewhere.
const switchRate = 0.005

type move struct {
	to     int
	chance float64
}

type tracker struct {
	*fingerprint.Evidence
	model      *fingerprint.Histograms
	likelihood *fingerprint.Likelihood
	moves      [][]move
	spacing    float64
	// discount is the power to which each update's likelihood is raised.
	discount, change float64

	// belief is the probability of each place. What it lacks of 1 is the empty room's.
	belief, next, scores []float64
	person               [1]site.Estimate
}

func newTracker(ctx context.Context, setup trackers.Setup) (trackers.Tracker, error) {
	trained, err := fingerprint.TrainHistograms(ctx, setup)
	if err != nil {
		return nil, err
	}
	links, model := trained.Links, trained.Histograms
	n, interval := len(model.Points), setup.Params.Real("interval")
	b := &tracker{
		Evidence: fingerprint.NewEvidence(links), model: model, likelihood: model.AgainstEmpty(), spacing: fingerprint.Spacing(model.Points),
		discount: min(interval/setup.Params.Real("correlation"), 1), change: switchRate * interval,
		belief: slices.Repeat([]float64{0.1 / float64(n)}, n), next: make([]float64, n), scores: make([]float64, n),
	}
	b.moves = moves(model.Points, setup.Layout, setup.Params.Real("speed")*interval, b.spacing)
	return b, nil
}

// moves returns where a person can be one update later, having gone about
// stride metres. Where places lie further apart than that, a step to the next
// one takes several updates, and is that much less likely in each.
func moves(points []site.Point, layout site.Layout, stride, spacing float64) [][]move {
	sigma, leave := max(stride, 0.7*spacing), min(stride/spacing, 1)
	all := make([][]move, len(points))
	for i, p := range points {
		total := 0.0
		for j, q := range points {
			if z := p.Dist(q) / sigma; z < 3.5 && (i == j || !layout.Blocked(p, q)) {
				all[i] = append(all[i], move{j, math.Exp(-z * z / 2)})
				total += math.Exp(-z * z / 2)
			}
		}
		for k := range all[i] {
			all[i][k].chance *= leave / total
		}
		all[i] = append(all[i], move{i, 1 - leave})
	}
	return all
}

func (b *tracker) Update(t float64) []site.Estimate {
	b.Evidence.Update(t)
	empty := b.predict()
	b.likelihood.Sum(b.scores, b.Changes)
	best := max(floats.Max(b.scores), 0)
	for i, score := range b.scores {
		b.belief[i] = b.next[i] * math.Exp(b.discount*(score-best))
	}
	present := floats.Sum(b.belief)
	empty *= math.Exp(-b.discount * best)
	floats.Scale(1/(present+empty), b.belief)
	if present <= empty {
		return nil
	}
	b.person[0] = b.estimate()
	return b.person[:]
}

// predict fills next, and returns the empty room's probability.
func (b *tracker) predict() (empty float64) {
	for i := range b.next {
		b.next[i] = b.change / float64(len(b.next))
	}
	for i, p := range b.belief {
		for _, m := range b.moves[i] {
			b.next[m.to] += p * m.chance
		}
	}
	return max(1-floats.Sum(b.belief), 0) + b.change
}

// estimate returns the centre of mass of the belief, which is finer than the places.
func (b *tracker) estimate() site.Estimate {
	at, squares := particles.Centre(b.belief, func(i int) site.Point { return b.model.Points[i] })
	return site.Estimate{Target: "1", Point: at, Sigma: math.Sqrt(squares + b.spacing*b.spacing/6)}
}

func (b *tracker) Notices() []site.Notice {
	return slices.Concat(b.model.Notices, b.Evidence.Notices())
}
