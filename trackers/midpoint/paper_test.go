package midpoint

import (
	"math"
	"testing"

	"shadowfix/internal/testkit/trackertest"
	"shadowfix/site"
	"shadowfix/trackers"
)

func paperDetector(t *testing.T, settings ...string) *detector {
	values, err := trackertest.Paper(t, Method).Values(settings...)
	if err != nil {
		t.Fatal(err)
	}
	return &newTracker(trackers.Setup{Params: values}, nil).detector
}

func TestThePapersVarianceIsOfSeventeenPlainSamples(t *testing.T) {
	d := paperDetector(t)
	for i := range 40 {
		d.observe(0, 0, 0, -float64(i))
	}
	if got := d.links[0].variance; math.Abs(got-24) > 1e-9 { // of 17 whole numbers in a row: (17² - 1) / 12
		t.Errorf("variance %g", got)
	}
}

func TestNoFloorLeavesPlainMinMaxScaling(t *testing.T) {
	d := paperDetector(t, "floor=0", "noise_floor=12")
	d.links = []link{{count: 17, variance: 2, low: 1, high: 3}}
	if got := d.triggered(nil, 0); len(got) != 1 || got[0].level != 0.5 {
		t.Errorf("triggered %v", got)
	}
}

func TestThePapersGeofilterWeighsByShadowing(t *testing.T) {
	links := []trackers.LinkInfo{info(0, 1, 4, 1), info(1, 0, 1, 4)}
	got := (&crossings{radius: 2, byShadowing: true}).candidates(nil, links, []trigger{{0, 0.5, 6}, {1, 0.9, 3}}, site.Point{X: 1, Y: 2})
	if len(got) != 1 || got[0].weight != 9 {
		t.Errorf("candidates %v", got)
	}
}

func TestThePapersAsPublished(t *testing.T) {
	m, g := trackertest.Paper(t, Method), trackertest.Paper(t, Filter)
	for _, p := range m.Params {
		if other, _ := g.Param(p.Name); other.Default != p.Default {
			t.Errorf("%s is %g for midpoint and %g for geofilter", p.Name, p.Default, other.Default)
		}
	}
	short := trackertest.Simulate(t, trackertest.Scene(t, "sparse"), 30, 1)
	trackertest.Conform(t, m, short)
	trackertest.Conform(t, g, short)
	run := trackertest.Load(t, "synthetic/sparse", "one")
	trackertest.EachMatters(t, g, run, "shadowing=off", "detrend=on", "strays=0.2", "noise_floor=50")
	if result := run.Score(t, m); !(result.RMSE < 1.2 && result.Found > 0.95) {
		t.Errorf("RMSE %.2f m, found %.2f", result.RMSE, result.Found)
	}
}
