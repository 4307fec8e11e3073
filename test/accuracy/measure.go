package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"sync"

	"golang.org/x/sync/errgroup"

	"shadowfix/app/project"
	"shadowfix/internal/analysis/score"
	"shadowfix/internal/testkit/trackertest"
	"shadowfix/readers/logfile"
	"shadowfix/site"
	"shadowfix/trackers"
)

// The default method, and the names of its further entries.
const (
	ours     = "shadow"
	trained  = "shadow, trained"
	smoothed = "shadow, smoothed"
	cold     = "shadow, no baseline"
)

// row is every method's result on one run.
type row struct {
	group   group
	name    string
	empty   bool
	results map[string]score.Result
}

// measure imports the set into a project of its own and scores each run.
func (s set) measure(ctx context.Context, data string) (rows []row, err error) {
	scratch, err := os.MkdirTemp("", "accuracy")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(scratch)
	p, err := project.OpenOrCreate(filepath.Join(scratch, "set.shadowfix"))
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, p.Close()) }()

	dir := filepath.Join(data, s.folder)
	nodes, err := logfile.Nodes(filepath.Join(dir, "nodes.csv"))
	if err == nil {
		layout := trackertest.Floor(s.folder)
		layout.Nodes = nodes
		err = p.SetLayout(layout)
	}
	add := func(name string, role site.Role) (r project.Recording) {
		if path := find(dir, name); err == nil && (path != "" || role != site.Baseline) {
			var in project.Imported
			in, err = p.Import(ctx, project.Import{Name: name, Role: role, Files: []string{path}, Truth: find(dir, name+"-truth"), Odometry: find(dir, name+"-odometry")}, nil)
			r = in.Recording
		}
		return r
	}
	add("baseline", site.Baseline)
	if s.trained {
		add("training", site.Training)
	}
	for _, name := range s.runs {
		add(name+"-baseline", site.Baseline)
		r := add(name, site.Run)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
		results, err := s.scoreAll(ctx, p, r)
		if err != nil {
			return nil, err
		}
		rows = append(rows, row{s.group, s.folder + " " + name, !r.HasTruth, results})
	}
	return rows, nil
}

// find returns the path of a table, which may be compressed, or "" if there is none.
func find(dir, name string) string {
	for _, ending := range []string{".csv", ".csv.gz"} {
		if _, err := os.Stat(filepath.Join(dir, name+ending)); err == nil {
			return filepath.Join(dir, name+ending)
		}
	}
	return ""
}

func presets(m trackers.Method) (names []string) {
	for _, p := range m.Presets {
		names = append(names, m.Name+"@"+p.Name)
	}
	return names
}

// scoreAll scores every method that the data allows. Only those that need training get it.
func (s set) scoreAll(ctx context.Context, p *project.Project, r project.Recording) (map[string]score.Result, error) {
	methods, err := p.MethodsFor(r, project.TrackOptions{})
	if err != nil {
		return nil, err
	}
	entries := map[string]project.TrackOptions{}
	for _, m := range methods {
		entries[m.Name] = project.TrackOptions{Method: m.Name, NoTraining: !m.Needs.Training}
		for _, name := range presets(m) {
			entries[name] = project.TrackOptions{Method: name, NoTraining: !m.Needs.Training}
		}
	}
	if _, ok := entries[ours]; ok {
		entries[smoothed] = project.TrackOptions{Method: ours, NoTraining: true, Smooth: true}
		if s.trained {
			entries[trained] = project.TrackOptions{Method: ours}
		}
	}
	if s.group == days {
		entries = map[string]project.TrackOptions{ours: entries[ours]}
	}
	if _, ok := unprepared[r.Name]; ok {
		entries[cold] = entries[ours]
	}
	var mu sync.Mutex
	results := map[string]score.Result{}
	work, ctx := errgroup.WithContext(ctx)
	work.SetLimit(runtime.GOMAXPROCS(0))
	for name, o := range entries {
		work.Go(func() error {
			result, err := s.scoreOne(ctx, p, r, o, name == cold)
			if err != nil {
				return fmt.Errorf("%s with %s: %w", r.Name, name, err)
			}
			mu.Lock()
			defer mu.Unlock()
			results[name] = result
			return nil
		})
	}
	return results, work.Wait()
}

func (s set) scoreOne(ctx context.Context, p *project.Project, r project.Recording, o project.TrackOptions, cold bool) (score.Result, error) {
	job, err := p.Prepare(r, o)
	if err != nil {
		return score.Result{}, err
	}
	from := scoredFrom[r.Name]
	if cold {
		w := unprepared[r.Name]
		job.Setup.Baseline, job.Readings, from = nil, p.ReadingsIn(r, site.Span{From: w.tracked, To: r.Span.To + 1}), w.scored
	}
	var track []site.Update
	keep := func(u site.Update) {
		if from == 0 || u.T >= from {
			track = append(track, u)
		}
	}
	if _, err := job.Run(ctx, nil, keep); err != nil || !r.HasTruth {
		return score.Result{CountExact: score.Nobody(track)}, err
	}
	truth, err := p.Truth(r)
	if err != nil {
		return score.Result{}, err
	}
	if from > 0 {
		truth = truth.Clip(site.Span{From: from, To: r.Span.To + 1})
	}
	result, err := score.Evaluate(track, truth, job.Setup.Layout.Floor())
	if whole := score.Detect(track, truth); s.group == days {
		result.F1, result.CountExact = whole.F1(), whole.CountExact()
	}
	return result, err
}
