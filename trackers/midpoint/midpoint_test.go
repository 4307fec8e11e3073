package midpoint

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"shadowfix/internal/testkit/trackertest"
	"shadowfix/site"
	"shadowfix/trackers"
)

func TestSparse(t *testing.T) {
	check := func(t *testing.T, run trackertest.Run) {
		m, g := run.Score(t, Method), run.Score(t, Filter)
		if m.Median > 0.85 || m.Found < 0.9 || m.Median >= g.Median || m.RMSE >= g.RMSE {
			t.Errorf("midpoint %.2f m (RMSE %.2f), found in %.0f%%; geofilter %.2f m (RMSE %.2f)", m.Median, m.RMSE, 100*m.Found, g.Median, g.RMSE)
		}
	}
	t.Run("public", func(t *testing.T) { check(t, trackertest.Load(t, "synthetic/sparse", "one")) })
	for seed := range uint64(3) {
		t.Run("simulated", func(t *testing.T) { check(t, trackertest.Simulate(t, trackertest.Scene(t, "sparse"), 180, 30+seed)) })
	}
}

func TestEmptyRooms(t *testing.T) { trackertest.Empty(t, 0.95, Method, Filter) }

func TestConformance(t *testing.T) {
	for _, m := range []trackers.Method{Method, Filter} {
		trackertest.Conform(t, m, trackertest.Simulate(t, trackertest.Scene(t, "sparse"), 30, 1))
	}
}

func info(x0, y0, x1, y1 float64) trackers.LinkInfo {
	return trackers.LinkInfo{Segment: site.Segment{A: site.Point{X: x0, Y: y0}, B: site.Point{X: x1, Y: y1}}}
}

// The paper's own formulas fail on a vertical link.
func TestAVerticalLinkIsCutWhereOthersCrossIt(t *testing.T) {
	links := []trackers.LinkInfo{info(1, 4, 1, 0), info(0, 1, 4, 1), info(4, 1, 0, 1), info(0, 4, 4, 0), info(1, 0, 3, 3), info(2, 0, 2, 4)}
	if got, want := segmentMidpoints(links[0].Segment, links), []float64{0.125, 0.5, 0.875}; !floats.EqualApprox(got, want, 1e-12) {
		t.Errorf("midpoints %v, want %v", got, want)
	}
	got := (&midpoints{}).candidates(nil, links, []trigger{{link: 0, level: 1}}, site.Point{X: 3, Y: 0.9})
	if want := (site.Point{X: 1, Y: 0.5}); len(got) != 1 || got[0].Dist(want) > 1e-12 {
		t.Errorf("candidates %v, want %v", got, want)
	}
}

func TestTheEstimateIsWeighedByInverseDistance(t *testing.T) {
	k := tracker{nearest: 0.05, floor: site.Rect{Max: site.Point{X: 9, Y: 9}}, candidates: []candidate{{site.Point{X: 1}, 1}, {site.Point{X: 4}, 1}}}
	if got := k.estimate(site.Point{}).X; math.Abs(got-1.6) > 1e-12 { // (1/1 + 4/4) / (1 + 1/4)
		t.Errorf("x = %g, want 1.6", got)
	}
	if got := k.estimate(site.Point{X: 1}); !got.Known() {
		t.Errorf("a candidate at the last estimate gives %v", got)
	}
}

func TestHoppingBetweenChannelsIsNotVariance(t *testing.T) {
	d := detector{window: 16, threshold: 0.4, floor: 10}
	for i := range 200 {
		d.observe(0, i%2, 0, []float64{-50, -70}[i%2])
	}
	if got := d.triggered(nil, 0); len(got) > 0 || d.links[0].high > 0 {
		t.Errorf("triggered %v with variance %g", got, d.links[0].high)
	}
}
