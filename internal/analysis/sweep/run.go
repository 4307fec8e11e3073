package sweep

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"shadowfix/internal/analysis/score"
	"shadowfix/site"
	"shadowfix/trackers"
)

// Run follows a plan. A trial that fails, say for want of links, is a row that
// says why; Run itself fails only if they all do.
func Run(ctx context.Context, plan Plan, subject Subject, progress site.Progress) (*Results, error) {
	data := &recordingCache{Subject: subject, takes: map[take]Recording{}}
	first := trial{seed: plan.Seed}
	if subject.Scene != nil {
		first.take.room = subject.Scene.Seed
	}
	axes, err := subject.axes(plan.Axes)
	if err != nil {
		return nil, err
	}
	b, err := newBounds(plan, data.get(first.take), subject.Scene != nil)
	if err != nil {
		return nil, err
	}
	axes = b.spelled(axes)
	trials, err := b.trials(axes, first)
	if err != nil {
		return nil, PlanError{err}
	}
	results := &Results{Axes: axes, Rows: data.runAll(ctx, trials, plan.Cores, progress), label: b.label}
	switch {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case results.Failed() == len(trials):
		return nil, fmt.Errorf("%s: %w", results.Rows[0].Method, results.Rows[0].Err)
	}
	return results, nil
}

// axes puts several recordings in front of the plan's own axes.
func (s Subject) axes(planned []Axis) ([]Axis, error) {
	if slices.ContainsFunc(planned, func(a Axis) bool { return a.Name == axisRun }) {
		return nil, PlanError{errors.New("to vary the run, name several recordings")}
	}
	runs := Axis{Name: axisRun}
	for _, r := range s.Recordings {
		if slices.Contains(runs.Values, r.Name) {
			return nil, PlanError{fmt.Errorf("%s is named twice", r.Name)}
		}
		runs.Values = append(runs.Values, r.Name)
	}
	switch {
	case s.Scene == nil && len(runs.Values) == 0:
		return nil, PlanError{errors.New("a sweep needs a recording or a scene")}
	case len(runs.Values) < 2:
		return planned, nil
	}
	return append([]Axis{runs}, planned...), nil
}

func newBounds(plan Plan, r Recording, simulated bool) (bounds, error) {
	if r.Truth == nil {
		return bounds{}, fmt.Errorf("%s: %w", r.Name, score.ErrNoTruth)
	}
	b := bounds{methods: plan.Methods, layout: r.Setup.Layout, trained: len(r.Setup.Training) > 0, simulated: simulated}
	if !slices.ContainsFunc(plan.Axes, func(a Axis) bool { return a.Name == axisLinks }) {
		return b, nil
	}
	links, err := heardLinks(r)
	b.links = len(links)
	return b, err
}

func (s *recordingCache) runAll(ctx context.Context, trials []trial, cores int, progress site.Progress) []Row {
	rows := make([]Row, len(trials))
	var (
		group errgroup.Group
		mu    sync.Mutex
		done  int
	)
	report := func(more int) {
		mu.Lock()
		defer mu.Unlock()
		done += more
		progress.Report(fmt.Sprintf("Sweeping %d tracks", len(trials)), float64(done)/float64(len(trials)))
	}
	report(0)
	group.SetLimit(cmp.Or(cores, runtime.GOMAXPROCS(0)))
	for i := 0; i < len(trials) && ctx.Err() == nil; i++ {
		group.Go(func() error {
			rows[i] = s.run(ctx, trials[i])
			report(1)
			return nil
		})
	}
	_ = group.Wait() // Failures are in the rows.
	return rows
}

func (s *recordingCache) run(ctx context.Context, t trial) Row {
	row := Row{Method: t.method.Name, Values: t.values}
	r, err := t.kept.apply(s.get(t.take), t.seed)
	if err != nil {
		row.Err = err
		return row
	}
	key := modelKey{method: t.method.Name, take: t.take, kept: t.kept}
	if t.kept != (selection{}) {
		key.seed = t.seed
	}
	setup := r.Setup
	setup.Params, setup.Seed, setup.Models, setup.Progress = t.params, t.seed, models{&s.models, key}, nil
	var track []site.Update
	tracked, err := trackers.Run(ctx, t.method, setup, r.Readings, r.Odometry, func(u site.Update) { track = append(track, u) })
	if err == nil {
		row.Result, err = score.Evaluate(track, r.Truth, setup.Layout.Floor())
	}
	row.UpdateMS, row.Err = tracked.Busy.Seconds()*1000/float64(tracked.Updates), err
	return row
}
