// Package ace counts and follows several people from fingerprints of one
// (Sabek, Youssef and Vasilakos, ACE: An Accurate and Efficient Multi-Entity
// Device-Free WLAN Localization System). A graph cut labels each trained place
// active or not, and clustering turns the last few such maps into people.
package ace

import (
	"context"
	"math"
	"slices"
	"strconv"

	"shadowfix/internal/analysis/assign"
	"shadowfix/internal/analysis/fingerprint"
	"shadowfix/site"
	"shadowfix/trackers"
)

// Method declares ace.
var Method = trackers.Method{
	Name:    "ace",
	Summary: "several people, by a graph cut over cross-calibrated fingerprints",
	Needs:   trackers.Needs{Baseline: true, Training: true},
	Several: true,
	Rank:    60,
	Params: append([]trackers.Param{
		trackers.Interval(0.5),
		{Name: "cross_calibration", Help: "take a spot's inactive histogram from the other spots, not the empty room", Kind: trackers.Switch, Default: 1},
		{Name: "anova", Help: "leave out streams that have drifted", Kind: trackers.Switch, Default: 1},
		{Name: "spatial", Help: "favour the same label on neighbouring spots", Kind: trackers.Switch, Default: 1},
		{Name: "temporal", Help: "order of the Markov chain on each spot's label", Kind: trackers.Whole, Min: 0, Max: maxOrder, Default: 2},
		{Name: "clustering", Help: "merge active spots into people; off, each is a person", Kind: trackers.Switch, Default: 1},
		{Name: "census", Help: "count and weigh people by their joint likelihood; off, by the clusters alone, as in the paper", Kind: trackers.Switch, Default: 1},
		{Name: "mixture", Help: "share of an active histogram given over to the inactive one, for streams that someone else shadows", Min: 0, Max: 0.9, Default: 0.3},
		{Name: "learn", Help: "learn beta, gamma and delta from the training, in place of their values here", Kind: trackers.Switch, Default: 0},
		{Name: "beta", Help: "weight of the temporal term", Min: 0, Max: 5, Default: 0.2},
		{Name: "gamma", Help: "weight of the spatial term", Min: 0, Max: 5, Default: 0.1},
		{Name: "delta", Help: "weight of the likelihood", Min: 0.01, Max: 5, Default: 0.9},
		{Name: "speed", Help: "pace at which the Markov chain is learnt", Unit: "m/s", Min: 0.1, Max: 5, Default: 0.7},
		{Name: "window", Help: "time over which maps are merged; the track lags by a third of it", Unit: "s", Min: 0, Max: 30, Default: 1.5},
		{Name: "recency", Help: "let the window's newer maps count for more; off, the track lags by half of it", Kind: trackers.Switch, Default: 1},
		{Name: "inconsistency", Help: "without the census, the paper's r, of which more gives more people; 0 cuts the tree at separation", Min: 0, Max: 1, Default: 0},
		{Name: "least_mass", Help: "without the census, the share of the heaviest cluster's mass below which a cluster is nobody", Min: 0, Max: 1, Default: 0.3},
		{Name: "separation", Help: "distance within which active spots are one person", Unit: "m", Min: 0.3, Max: 20, Default: 1.5},
		{Name: "people", Help: "most people counted", Kind: trackers.Whole, Min: 1, Max: 10, Default: 4},
	}, fingerprint.HistogramParams()...),
	// The paper's 13 maps are kept, and made five times as often, so that they lag a walker by 1.3 s.
	Presets: []trackers.Preset{{Name: "paper", Summary: "ace as Sabek et al. published it", Values: trackers.Values{
		"interval": 0.2, "window": 2.6, "census": 0, "mixture": 0, "learn": 1, "speed": 1.32,
		"recency": 0, "inconsistency": 0.25, "least_mass": 0, "smoothing": 0.8, "line_of_sight": 0,
	}}},
	New: newTracker,
}

// maxPeople bounds an update, which without clustering has a person on every active place.
const maxPeople = 100

type tracker struct {
	*fingerprint.Evidence
	model   *fingerprint.Histograms
	filter  *streamFilter // nil when switched off
	counter *counter      // nil without the census
	energy  *energy
	window  *window

	spacing, separation      float64
	inconsistency, leastMass float64
	clustering               bool

	changes        []float64
	people, before []site.Estimate
	solver         assign.Solver
	named          int
}

func newTracker(ctx context.Context, setup trackers.Setup) (trackers.Tracker, error) {
	trained, err := fingerprint.TrainHistograms(ctx, setup)
	if err != nil {
		return nil, err
	}
	links, model := trained.Links, trained.Histograms
	p, spacing := setup.Params, fingerprint.Spacing(model.Points)
	a := &tracker{
		Evidence: fingerprint.NewEvidence(links), model: model, changes: make([]float64, len(links.Streams)),
		energy: newEnergy(model, setup.Layout, spacing, p), spacing: spacing,
		clustering: p.On("clustering"), inconsistency: p.Real("inconsistency"), leastMass: p.Real("least_mass"),
		// Two neighbouring places are one person, however sparse the training.
		separation: max(p.Real("separation"), 1.2*spacing),
	}
	if p.On("census") {
		a.counter = newCounter(model, spacing, p.Real("interval"), p.Whole("people"))
	}
	if p.On("learn") {
		if err := a.energy.learn(ctx, trained); err != nil {
			return nil, err
		}
	}
	maps := 1
	if a.clustering {
		maps = max(int(math.Round(p.Real("window")/p.Real("interval"))), 1)
	}
	a.window = newWindow(maps, len(model.Points), p.On("recency"))
	if p.On("anova") {
		a.filter = newStreamFilter(links)
	}
	return a, nil
}

func (a *tracker) Update(t float64) []site.Estimate {
	a.Evidence.Update(t)
	copy(a.changes, a.Changes)
	if a.filter != nil {
		a.filter.sample(t, a.Changes, a.shadowed)
		a.filter.apply(a.changes, a.Changes)
	}
	count := 0
	if a.counter != nil {
		count = a.counter.update(a.changes)
	}
	a.energy.minimise(a.changes, a.counter == nil || count > 0)

	a.before, a.people = a.people, a.before[:0]
	for _, c := range a.clusters(count) {
		a.people = append(a.people, site.Estimate{Point: c.Point, Sigma: math.Sqrt(c.squares/c.mass + a.spacing*a.spacing/4)})
	}
	a.people = a.people[:min(len(a.people), maxPeople)]
	a.name()
	return a.people
}

// clusters returns the people in the recent maps, of whom the counter has counted count.
func (a *tracker) clusters(count int) []cluster {
	switch {
	case !a.clustering:
		a.window.add(a.energy.active, nil)
		return a.window.candidates(a.model.Points)
	case a.counter != nil:
		a.window.add(a.energy.active, a.counter.weights)
		clusters := agglomerate(a.window.candidates(a.model.Points), a.separation, count)
		return clusters[:min(len(clusters), count)]
	}
	a.window.add(a.energy.active, nil)
	clusters := a.window.candidates(a.model.Points)
	if a.inconsistency > 0 {
		clusters = consistent(clusters, a.inconsistency, a.spacing)
	} else {
		clusters = agglomerate(clusters, a.separation, 0)
	}
	for len(clusters) > 0 && clusters[len(clusters)-1].mass < a.leastMass*clusters[0].mass {
		clusters = clusters[:len(clusters)-1]
	}
	return clusters
}

// shadowed reports whether someone found at the last update stands near the
// stream's link, or near a place from which the training shows it disturbed.
func (a *tracker) shadowed(stream int) bool {
	reach := 1.5 * footprint(a.spacing)
	for _, e := range a.people {
		if a.filter.streams[stream].Dist(e.Point) < reach {
			return true
		}
		for i, shadows := range a.model.Shadowed[stream] {
			if shadows && e.Dist(a.model.Points[i]) < reach {
				return true
			}
		}
	}
	return false
}

// name gives each person the name of the one nearest them an update ago, or a new one.
func (a *tracker) name() {
	gate := 1.5 * a.separation
	pairs := a.solver.Solve(len(a.people), len(a.before), func(i, j int) float64 { return min(a.people[i].Dist(a.before[j].Point), gate) })
	for i, j := range pairs {
		if j != assign.None && (len(a.people) == 1 || a.people[i].Dist(a.before[j].Point) < gate) {
			a.people[i].Target = a.before[j].Target
			continue
		}
		a.named++
		a.people[i].Target = strconv.Itoa(a.named)
	}
}

func (a *tracker) Notices() []site.Notice {
	notices := slices.Concat(a.model.Notices, a.Evidence.Notices())
	if a.filter != nil {
		notices = append(notices, a.filter.notices()...)
	}
	return notices
}
