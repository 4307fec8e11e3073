package project

import (
	"testing"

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
