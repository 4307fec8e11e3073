package score

import (
	"math"
	"math/rand/v2"
	"testing"

	"shadowfix/site"
)

// standing is the truth of one person at the origin.
func standing(seconds int) *site.Truth {
	return site.NewTruth([]site.TruthRow{{Target: "a"}, {T: float64(seconds - 1), Target: "a"}})
}

// offBy answers once a second at these distances, and with nobody for an unknown one.
func offBy(t *testing.T, truth *site.Truth, distances ...float64) Run {
	t.Helper()
	track := make([]site.Update, len(distances))
	for i, d := range distances {
		track[i] = site.Update{T: float64(i), People: []site.Estimate{{Target: "1", Point: site.Point{X: d}}}}
	}
	a, err := Align(track, truth)
	if err != nil {
		t.Fatal(err)
	}
	return Run{a, site.Rect{Max: site.Point{X: 6, Y: 8}}}
}

func TestAPoolCountsEveryUpdateAlike(t *testing.T) {
	// The errors are 0.5, 0.5, 1, 3 and 0.25, and one person in six is missed.
	pool := Pool{offBy(t, standing(4), 0.5, 0.5, 1, 3), offBy(t, standing(2), 0.25, site.Unknown)}
	r, e := pool.Measure(), Resample([]Pool{pool}, 1).Each[0]
	for name, pair := range map[string][2]float64{
		"median": {r.Median, 0.5}, "mean": {r.Mean, 1.05}, "rmse": {r.RMSE, math.Sqrt(10.5625 / 5)}, "p90": {r.P90, 2.2},
		"found": {r.Found, 5.0 / 6}, "f1": {r.F1, 6.0 / 11}, "idf1": {r.IDF1, 6.0 / 11},
		"gospa": {r.GOSPA, (0.5 + 0.5 + 1 + 2 + 0.25 + 1) / 6}, "ospa": {r.OSPA, 15.25 / 6}, "centre": {r.Centre.Median, 5},
		"resampled p90": {e.P90.Value, 2.2}, "resampled f1": {e.F1.Value, 6.0 / 11}, "resampled gospa": {e.GOSPA.Value, 5.25 / 6},
	} {
		if !(math.Abs(pair[0]-pair[1]) < 1e-9) {
			t.Errorf("%s is %v, want %v", name, pair[0], pair[1])
		}
	}
	if site.Known(e.Mean.Low) {
		t.Error("six seconds have an interval")
	}
}

func noisy(seed uint64, n int, plus float64) []float64 {
	random, distances := rand.New(rand.NewPCG(seed, 1)), make([]float64, n)
	for i := range distances {
		distances[i] = 1 + plus + 0.2*random.NormFloat64()
	}
	return distances
}

func TestAPairedIntervalSeesWhatOverlappingOnesHide(t *testing.T) {
	truth := standing(400)
	got := Resample([]Pool{{offBy(t, truth, noisy(1, 400, 0)...)}, {offBy(t, truth, noisy(1, 400, 0.01)...)}}, 1)
	if got.Each[1].Mean.Low > got.Each[0].Mean.High {
		t.Errorf("the methods' own intervals are apart: %+v", got.Each)
	}
	if d := got.Differences[1].Mean; !(math.Abs(d.Low-0.01) < 1e-9 && math.Abs(d.High-0.01) < 1e-9) {
		t.Errorf("the difference is %+v, and is 0.01 at every update", d)
	}
}

func TestIntervalsAreAsWideAsTheoryHasThem(t *testing.T) {
	a, b := standing(400), standing(400)
	first, second := offBy(t, a, noisy(1, 400, 0)...), offBy(t, b, noisy(2, 400, 0)...)
	other := Pool{offBy(t, a, noisy(3, 400, 0)...), offBy(t, b, noisy(4, 400, 0)...)}
	got := Resample([]Pool{{first, second}, other}, 1)
	// Independent errors give 2 · 1.96 σ/√n, and a difference of two such √2 times that.
	want := 2 * 1.96 * 0.2 / math.Sqrt(800)
	for name, c := range map[string]struct {
		Estimate
		want float64
	}{
		"pooled":        {got.Each[0].Mean, want},
		"difference":    {got.Differences[1].Mean, math.Sqrt2 * want},
		"with 3 copies": {Resample([]Pool{{first, first, first, second, second, second}}, 1).Each[0].Mean, want},
	} {
		if width := c.High - c.Low; !(math.Abs(width/c.want-1) < 0.15) {
			t.Errorf("%s: the interval is %.4f wide, want %.4f", name, width, c.want)
		}
	}
}
