package score

import (
	"math"
	"math/rand/v2"
	"testing"

	"shadowfix/site"
)

func align(t testing.TB, truth []site.TruthRow, track []site.Update) Alignment {
	t.Helper()
	a, err := Align(track, site.NewTruth(truth))
	if err != nil {
		t.Fatal(err)
	}
	return a
}

// wandering has n errors at 2 Hz that form an autoregression of mean 10,
// variance 1 and correlation rho.
func wandering(t testing.TB, n int, rho float64, seed uint64) Alignment {
	random := rand.New(rand.NewPCG(seed, 1))
	track, e := make([]site.Update, n), random.NormFloat64()
	for i := range track {
		e = rho*e + math.Sqrt(1-rho*rho)*random.NormFloat64()
		track[i] = update(float64(i)/2, at("1", 10+e, 0))
	}
	return align(t, []site.TruthRow{row(0, "a", 0, 0), row(float64(n)/2, "a", 0, 0)}, track)
}

func TestBootstrapHasTheWidthThatTheoryGives(t *testing.T) {
	const n = 6000
	for _, rho := range []float64{0, 0.9} {
		got := wandering(t, n, rho, 1).Bootstrap(1)
		want := 2 * 1.96 * math.Sqrt((1+rho)/(1-rho)/n)
		if ratio := (got.High.Mean - got.Low.Mean) / want; !(ratio > 0.8 && ratio < 1.2) {
			t.Errorf("correlation %v: the mean's interval is %.2f times as wide as it should be", rho, ratio)
		}
	}
}

func TestBootstrapCoversTheTrueValues(t *testing.T) {
	const runs = 60
	var held [4]int
	for seed := range uint64(runs) {
		i := wandering(t, 600, 0.7, seed).Bootstrap(seed)
		held[0] += one(i.Low.Median < 10 && 10 < i.High.Median)
		held[1] += one(i.Low.Mean < 10 && 10 < i.High.Mean)
		held[2] += one(i.Low.RMSE < math.Sqrt(101) && math.Sqrt(101) < i.High.RMSE)
		held[3] += one(i.Low.P90 < 11.2816 && 11.2816 < i.High.P90)
	}
	if min(held[0], held[1], held[2], held[3]) < runs*85/100 {
		t.Errorf("of %d intervals for median, mean, RMSE and 90th percentile, %v held", runs, held)
	}
}

func TestBootstrapRepeatsAndRefusesAShortRun(t *testing.T) {
	a := wandering(t, 200, 0.5, 1)
	first, again, other := a.Bootstrap(1).Low.Mean, a.Bootstrap(1).Low.Mean, a.Bootstrap(2).Low.Mean
	if first != again || first == other {
		t.Errorf("seeds 1, 1 and 2 gave %v, %v and %v", first, again, other)
	}
	if got := wandering(t, 10, 0.5, 1).Bootstrap(1); site.Known(got.Low.Median) {
		t.Errorf("five seconds gave %+v", got)
	}
}

func BenchmarkEvaluateAnHour(b *testing.B) {
	a := wandering(b, 36000, 0.9, 1)
	for b.Loop() {
		a.Measure(floor)
		a.Bootstrap(1)
		a.Lag()
	}
}
