package project

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"

	"shadowfix/app"
	"shadowfix/readers/logfile"
	"shadowfix/readers/sim"
	"shadowfix/site"
	"shadowfix/store"
)

// baselineSeconds of a simulated empty room suffice even for a hopping reader.
const baselineSeconds = 120

// Simulate writes a scene as exchange files into a folder, and returns their
// names: the nodes, the empty room twice, and a run with its truth and odometry.
func Simulate(ctx context.Context, scene sim.Scene, seed uint64, dir string, progress site.Progress) (names []string, err error) {
	if err := errors.Join(scene.Validate(), os.MkdirAll(dir, 0o777)); err != nil {
		return nil, err
	}
	file := func(name string, write func(io.Writer) error) {
		if err == nil {
			names, err = append(names, name), app.WriteFile(filepath.Join(dir, name), write)
		}
	}
	take := func(name string, scene sim.Scene, seconds float64, seed uint64) {
		file(name, func(w io.Writer) error {
			readings := timed(scene.Take(seconds, seed).Readings(), seconds, "Simulating "+name, progress)
			return logfile.NewReadingWriter(w, site.Clock{}, false).WriteAll(ctx, readings)
		})
	}
	file("nodes.csv", func(w io.Writer) error { return logfile.WriteNodes(w, scene.Layout().Nodes) })
	if empty := scene.WithPeople(); audible(empty) {
		take("baseline.csv", empty, baselineSeconds, seed+1<<32)
		take("empty.csv", empty, min(scene.Duration, baselineSeconds), seed+2<<32)
	}
	take("run.csv", scene, scene.Duration, seed)
	run := scene.Take(scene.Duration, seed)
	if truth := run.Truth(); truth != nil {
		file("run-truth.csv", func(w io.Writer) error { return logfile.WriteTruth(w, truth, site.Clock{}) })
	}
	if steps := run.Odometry(); len(steps) > 0 {
		file("run-odometry.csv", func(w io.Writer) error { return logfile.WriteOdometry(w, steps, site.Clock{}) })
	}
	return names, err
}

// audible reports whether a scene gives any readings. An empty one does not if only carried devices send.
func audible(scene sim.Scene) bool {
	heard := false
	_ = scene.Take(2, 1).Readings().Each(func(site.Reading) { heard = true }) // a simulation never fails
	return heard
}

// timed returns a stream from t = 0 that reports how far it has got.
func timed(readings site.Stream, seconds float64, doing string, progress site.Progress) site.Stream {
	return func(each func([]site.Reading) error) error {
		return readings(func(batch []site.Reading) error {
			if len(batch) > 0 {
				progress.Report(doing, batch[0].T/seconds)
			}
			return each(batch)
		})
	}
}

// AddSimulated stores a simulated take as a recording, with its truth and odometry.
func (p *Project) AddSimulated(ctx context.Context, name string, role site.Role, take sim.Take) (Recording, error) {
	return p.AddRecording(Recording{Name: name, Role: role, Origin: site.Simulated, Source: "simulator"}, func(w *store.Writer) error {
		w.AddTruth(take.Truth().Rows()...)
		w.AddOdometry(take.Odometry()...)
		return take.Readings()(func(batch []site.Reading) error { return errors.Join(ctx.Err(), w.Add(batch)) })
	})
}
