package radiomap

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distmv"

	"shadowfix/site"
)

var floor = site.Rect{Max: site.Point{X: 20, Y: 15}}

// draw returns n samples of a process, and their distribution as gonum has it.
func draw(k Kernel, n int) ([]Sample, *distmv.Normal) {
	source := rand.NewPCG(1, 1)
	random, samples, covariance := rand.New(source), make([]Sample, n), mat.NewSymDense(n, nil)
	for i := range samples {
		samples[i].Point = site.Point{X: 20 * random.Float64(), Y: 15 * random.Float64()}
		for j := range i {
			covariance.SetSym(i, j, k.Signal*k.Signal*math.Exp(-math.Pow(samples[i].Dist(samples[j].Point)/k.Length, 2)/2))
		}
		covariance.SetSym(i, i, k.Signal*k.Signal+k.Nugget*k.Nugget)
	}
	normal, _ := distmv.NewNormal(make([]float64, n), covariance, source)
	for i, v := range normal.Rand(nil) {
		samples[i].Value = v
	}
	return samples, normal
}

func TestOneSampleByHand(t *testing.T) {
	p, err := New([]Sample{{Value: -50, Variance: 3}}, Trend{Level: -60}, Kernel{Length: 2, Signal: 2, Nugget: 1})
	if err != nil {
		t.Fatal(err)
	}
	k := 4 * math.Exp(-0.5) // at 2 m; the sample's own variance is 4 + 1 + 3
	if mean, variance := p.At(site.Point{X: 2}); math.Abs(mean-(-60+k*10/8)) > 1e-9 || math.Abs(variance-(4-k*k/8)) > 1e-9 {
		t.Errorf("mean %g, variance %g", mean, variance)
	}
}

func TestMarginalLikelihood(t *testing.T) {
	k := Kernel{Length: 3, Signal: 4, Nugget: 1}
	samples, normal := draw(k, 40)
	values := make([]float64, len(samples))
	for i, s := range samples {
		values[i] = s.Value
	}
	if got, want := k.logLikelihood(samples, Trend{}, nil), normal.LogProb(values); math.Abs(got-want) > 1e-5 {
		t.Errorf("log-likelihood is %g, not %g", got, want)
	}
}

func TestFitFindsTheKernel(t *testing.T) {
	samples, _ := draw(Kernel{Length: 1.5, Signal: 5, Nugget: 1}, 400)
	if k := Fit(Kernel{Length: 3, Signal: 3, Nugget: 2.5}, 0.7, Series{Samples: samples}); math.Abs(k.Length-1.5) > 0.2 || math.Abs(k.Signal-5) > 1 || math.Abs(k.Nugget-1) > 0.2 {
		t.Errorf("the kernel is %+v", k)
	}
}

func TestAShadowCarriesOnAlongItsBearing(t *testing.T) {
	trend := Trend{Level: -40, Exponent: 2}
	near := site.Point{X: 2.125, Y: 2.125}
	p, err := New([]Sample{{Point: near, Value: trend.At(near) - 10}}, trend, Kernel{Length: 0.5, Signal: 2, Nugget: 1, Bearing: 0.5})
	if err != nil {
		t.Fatal(err)
	}
	grid := site.NewGrid(site.Rect{Max: site.Point{X: 8, Y: 8}}, 0.25, 2000)
	means, _ := p.Render(grid)
	// Far along the bearing, 10 dB times 0.5·2² / (2² + 1²) are left, and across it none.
	for at, want := range map[site.Point]float64{{X: 7.125, Y: 7.125}: -4, {X: 7.125, Y: 0.125}: -0.18} {
		if mean, _ := p.At(at); math.Abs(mean-trend.At(at)-want) > 0.01 || math.Abs(means[grid.Cell(at)]-mean) > 0.01 {
			t.Errorf("at %v the mean is %.2f dB from the trend, and %.2f as rendered", at, mean-trend.At(at), means[grid.Cell(at)]-trend.At(at))
		}
	}
}

func TestRenderAgreesWithAt(t *testing.T) {
	k := Kernel{Length: 3, Signal: 4, Nugget: 1}
	samples, _ := draw(k, 50)
	p, err := New(samples, Trend{site.Point{X: 3}, -40, 2}, k)
	if err != nil {
		t.Fatal(err)
	}
	grid := site.NewGrid(floor, 0.25, 10_000)
	means, variances := p.Render(grid)
	for cell := range means {
		if mean, variance := p.At(grid.Centre(cell)); math.Abs(mean-means[cell]) > 1e-3 || math.Abs(variance-variances[cell]) > 0.5 {
			t.Fatalf("cell %d has %g and %g, not %g and %g", cell, means[cell], variances[cell], mean, variance)
		}
	}
}

func TestPathLossFindsItsSource(t *testing.T) {
	want := Trend{site.Point{X: 14, Y: 4}, -45, 3}
	samples, _ := draw(Kernel{Length: 1, Signal: 0.1, Nugget: 1}, 200)
	for i := range samples {
		samples[i].Value += want.At(samples[i].Point)
	}
	got := PathLoss(samples, site.Point{X: site.Unknown}, floor)
	if got.Source.Dist(want.Source) > 0.3 || math.Abs(got.Level-want.Level) > 1 || math.Abs(got.Exponent-want.Exponent) > 0.1 {
		t.Errorf("the trend is %+v", got)
	}
}
