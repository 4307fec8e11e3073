package main

import (
	"os"
	"path/filepath"
	"testing"

	"shadowfix/app/project"
	"shadowfix/internal/analysis/score"
	"shadowfix/internal/testkit/expect"
	"shadowfix/readers/logfile"
	"shadowfix/readers/sim"
	"shadowfix/site"
)

func TestTheExampleBeatsTheCentreOfTheFloor(t *testing.T) {
	dir := t.TempDir()
	scene, err := sim.Load("corner")
	expect.NoError(t, err)
	p, err := project.Create(filepath.Join(dir, "lab.shadowfix"))
	expect.NoError(t, err)
	defer p.Close()
	expect.NoError(t, p.SetLayout(scene.Layout()))
	_, err = p.AddSimulated(t.Context(), "empty", site.Baseline, scene.WithPeople().Take(10, 1))
	expect.NoError(t, err)
	walk := scene.Take(30, 2)
	_, err = p.AddSimulated(t.Context(), "walk", site.Run, walk)
	expect.NoError(t, err)

	out, err := os.Create(filepath.Join(dir, "mine.csv"))
	expect.NoError(t, err)
	defer out.Close()
	expect.NoError(t, track(t.Context(), out, p.Path(), "empty", "walk"))
	updates, _, err := logfile.Tracks(out.Name())
	expect.NoError(t, err)
	r, err := score.Evaluate(updates, walk.Truth(), scene.Layout().Floor())
	if err != nil || !(r.Median < 0.7*r.Centre.Median) || r.Found < 0.9 {
		t.Errorf("%+v, %v", r, err)
	}
}
