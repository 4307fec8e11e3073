package app

import (
	"testing"

	"shadowfix/internal/analysis/score"
	"shadowfix/internal/testkit/expect"
	"shadowfix/readers/sim"
	"shadowfix/site"
)

func TestWhichBaselineARunGets(t *testing.T) {
	all := []Recording{
		{ID: 1, Name: "old", Role: site.Baseline, Origin: site.Live},
		{ID: 2, Name: "simulated", Role: site.Baseline, Origin: site.Simulated},
		{ID: 3, Name: "walk", Role: site.Run, Origin: site.Live},
		{ID: 4, Name: "new", Role: site.Baseline, Origin: site.Replay},
	}
	for _, c := range []struct {
		run  Recording
		from []Recording
		want string
	}{
		{Recording{Origin: site.Live}, all, "new"},
		{Recording{Origin: site.Live, Baseline: 1}, all, "old"},
		{Recording{Origin: site.Live, Baseline: 2}, all, "old"},
		{Recording{Origin: site.Live, Baseline: 2}, all[1:], "new"},
		{Recording{Origin: site.Simulated, Baseline: 4}, all, "simulated"},
		{Recording{Origin: site.Replay}, all[1:3], "simulated"},
		{Recording{Origin: site.Live}, all[1:3], ""},
	} {
		got := ""
		if b := baselineFor(c.run, fitting(c.from, site.Baseline, c.run.Origin)); b != nil {
			got = b.Name
		}
		if got != c.want {
			t.Errorf("a %s run added after baseline %d gets %q, want %q", c.run.Origin, c.run.Baseline, got, c.want)
		}
	}
}

func TestADeviceIsFollowedAmongAccessPointsThatAreNoNodes(t *testing.T) {
	p, _ := sparseRoom(t)
	scene, err := sim.Load("beacon")
	expect.NoError(t, err)
	expect.NoError(t, p.SetLayout(site.Layout{Area: scene.Layout().Area}))
	_, err = p.AddSimulated(t.Context(), "training", site.Training, scene.Take(600, 1))
	expect.NoError(t, err)
	take := scene.Take(60, 2)
	r, err := p.AddSimulated(t.Context(), "walk", site.Run, take)
	expect.NoError(t, err)
	job, err := p.Prepare(r, TrackOptions{})
	expect.NoError(t, err)
	var track []site.Update
	_, err = job.Run(t.Context(), nil, func(u site.Update) { track = append(track, u) })
	expect.NoError(t, err)
	result, err := score.Evaluate(track, take.Truth(), p.Layout().Floor())
	if err != nil || job.Method.Name != "gp" || result.Median > 2 || result.CountExact < 0.9 {
		t.Errorf("%s: %+v, %v", job.Method.Name, result, err)
	}
}
