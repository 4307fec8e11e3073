package project_test

import (
	"testing"

	"shadowfix/app/internal/apptest"
	"shadowfix/app/project"
	"shadowfix/internal/testkit/expect"
	"shadowfix/site"
)

func TestAutomaticBaselinesChangeNoStoredRunAndDoNotPileUp(t *testing.T) {
	p, scene := apptest.Room(t, "sparse")
	readings, err := scene.WithPeople().Take(2, 1).Readings().All()
	expect.NoError(t, err)
	addRun := func(name string) project.Recording {
		w, err := p.Store().Import(project.Recording{Name: name, Role: site.Run, Origin: site.Live})
		expect.NoError(t, err)
		expect.NoError(t, w.Add(readings))
		expect.NoError(t, w.Finish())
		r, err := p.Recording(name)
		expect.NoError(t, err)
		return r
	}
	before := addRun("before any")
	expect.NoError(t, p.AddAutomaticBaseline(readings, "shadow", nil))
	after := addRun("after the first")
	for range 10 {
		expect.NoError(t, p.AddAutomaticBaseline(readings, "shadow", nil))
	}
	if in, err := p.InputsOf(before, project.TrackOptions{}); err != nil || in.Baseline != nil {
		t.Errorf("a run with no baseline got %+v, %v", in.Baseline, err)
	}
	if in, err := p.InputsOf(after, project.TrackOptions{}); err != nil || in.Baseline.ID != after.Baseline {
		t.Errorf("a run's baseline became %+v, %v", in.Baseline, err)
	}
	if all, _ := p.Recordings(); len(all) != 2+1+7 {
		t.Errorf("%d recordings, want the two runs, the baseline of one and the newest seven", len(all))
	}
}
