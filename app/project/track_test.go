package project_test

import (
	"errors"
	"strings"
	"testing"

	"shadowfix/app/internal/apptest"
	"shadowfix/app/project"
	"shadowfix/internal/analysis/score"
	"shadowfix/internal/testkit/expect"
	"shadowfix/readers/sim"
	"shadowfix/site"
)

func TestARunIsNotItsOwnTraining(t *testing.T) {
	p, scene := apptest.Room(t, "sparse")
	walk, err := p.AddSimulated(t.Context(), "walk", site.Training, scene.Take(5, 1))
	_, otherErr := p.AddSimulated(t.Context(), "other", site.Training, scene.Take(6, 2))
	expect.NoError(t, errors.Join(err, otherErr))
	job, err := p.Prepare(walk, project.TrackOptions{})
	if err != nil || len(job.Setup.Training) != 1 || job.Setup.Training[0].Name != "other" || job.TrainedOnRun {
		t.Errorf("by default: %+v, %v", job, err)
	}
	if job, err = p.Prepare(walk, project.TrackOptions{Train: []string{"walk"}}); err != nil || !job.TrainedOnRun {
		t.Errorf("when named: %+v, %v", job, err)
	}
	copied, err := p.AddSimulated(t.Context(), "copy", site.Training, scene.Take(5, 1))
	expect.NoError(t, errors.Join(err, p.Trim(copied, site.Span{From: 1, To: 4})))
	if job, err = p.Prepare(walk, project.TrackOptions{Train: []string{"copy", "copy"}}); err != nil || !job.TrainedOnRun || len(job.Training) != 1 {
		t.Errorf("with a trimmed copy, named twice: %+v, %v", job, err)
	}
}

func TestADeviceIsFollowedAmongAccessPointsThatAreNoNodes(t *testing.T) {
	p, _ := apptest.Room(t, "sparse")
	scene, err := sim.Load("beacon")
	expect.NoError(t, err)
	expect.NoError(t, p.SetLayout(site.Layout{Area: scene.Layout().Area}))
	_, err = p.AddSimulated(t.Context(), "training", site.Training, scene.Take(600, 1))
	expect.NoError(t, err)
	take := scene.Take(60, 2)
	r, err := p.AddSimulated(t.Context(), "walk", site.Run, take)
	expect.NoError(t, err)
	job, err := p.Prepare(r, project.TrackOptions{})
	expect.NoError(t, err)
	var track []site.Update
	_, err = job.Run(t.Context(), nil, func(u site.Update) { track = append(track, u) })
	expect.NoError(t, err)
	result, err := score.Evaluate(track, take.Truth(), p.Layout().Floor())
	if err != nil || job.Method.Name != "gp" || result.Median > 2 || result.CountExact < 0.9 {
		t.Errorf("%s: %+v, %v", job.Method.Name, result, err)
	}
}
func TestModelsAreCachedUntilTheTrainingChanges(t *testing.T) {
	p, scene := apptest.Room(t, "beacon")
	add := func(name string, role site.Role, seed uint64) project.Recording {
		r, err := p.AddSimulated(t.Context(), name, role, scene.Take(40, seed))
		expect.NoError(t, err)
		return r
	}
	run := add("run", site.Run, 1)
	trains := func(settings ...string) (trained bool) {
		job, err := p.Prepare(run, project.TrackOptions{Method: "gp", Settings: append(settings, "particles=50")})
		expect.NoError(t, err)
		_, err = job.Run(t.Context(), func(doing string, _ float64) { trained = trained || strings.HasPrefix(doing, "Fitting") }, func(site.Update) {})
		expect.NoError(t, err)
		return trained
	}
	add("walk", site.Training, 2)
	got := [4]bool{trains(), trains(), trains("path_loss=off")}
	add("another walk", site.Training, 3)
	if got[3] = trains(); got != [4]bool{true, false, true, true} {
		t.Errorf("trained at first, again, with another setting and with more training: %v", got)
	}
}
