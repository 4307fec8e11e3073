package radiomap

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/optimize"

	"shadowfix/site"
)

// blockSize is the most samples whose joint likelihood is taken. More are cut
// into blocks of neighbours that count as independent, so that the cost of a
// fit grows with n and not n³.
const blockSize = 100

// Series is one stream's samples, and the trend that they vary about.
type Series struct {
	Samples []Sample
	Trend   Trend
}

// Fit returns the one kernel that gives all the series the greatest marginal
// likelihood (equation 5.8), under a log-normal prior about guess whose
// logarithms have the standard deviation spread. A guess with no share by bearing gets none.
func Fit(guess Kernel, spread float64, series ...Series) Kernel {
	var blocks []Series
	for _, s := range series {
		for _, block := range split(slices.Clone(s.Samples)) {
			blocks = append(blocks, Series{block, s.Trend})
		}
	}
	buffer := make([]float64, blockSize*blockSize)
	kernel := func(x []float64) Kernel {
		k := Kernel{Length: guess.Length * math.Exp(x[0]), Signal: guess.Signal * math.Exp(x[1]), Nugget: guess.Nugget * math.Exp(x[2])}
		if len(x) > 3 {
			odds := guess.Bearing / (1 - guess.Bearing) * math.Exp(2*x[3])
			k.Bearing = odds / (1 + odds)
		}
		return k
	}
	cost := func(x []float64) float64 {
		sum := floats.Dot(x, x) / (2 * spread * spread)
		for _, block := range blocks {
			sum -= kernel(x).logLikelihood(block.Samples, block.Trend, buffer)
		}
		return sum
	}
	start := make([]float64, 3, 4)
	if guess.Bearing > 0 {
		start = start[:4]
	}
	settings := &optimize.Settings{FuncEvaluations: 80, Converger: &optimize.FunctionConverge{Absolute: 0.05, Iterations: 8}}
	best, err := optimize.Minimize(optimize.Problem{Func: cost}, start, settings, &optimize.NelderMead{SimplexSize: spread * 0.7})
	if err != nil {
		return guess
	}
	return kernel(best.X)
}

// logLikelihood returns -½·yᵀK⁻¹y - ½·log|K| - n/2·log 2π for at most blockSize samples.
func (k Kernel) logLikelihood(samples []Sample, trend Trend, buffer []float64) float64 {
	factor, ok := k.factor(samples, trend, buffer)
	if !ok {
		return math.Inf(-1)
	}
	residuals := make([]float64, len(samples))
	for i, s := range samples {
		residuals[i] = s.Value - trend.At(s.Point)
	}
	blas64.Trsv(blas.Trans, factor, vector(residuals))
	sum := 0.0
	for i, r := range residuals {
		sum -= r*r/2 + math.Log(factor.Data[i*factor.Stride+i]*math.Sqrt(2*math.Pi))
	}
	return sum
}

// split halves samples across their longer side until each part is a block.
func split(samples []Sample) [][]Sample {
	if len(samples) <= blockSize {
		return [][]Sample{samples}
	}
	points := make([]site.Point, len(samples))
	for i, s := range samples {
		points[i] = s.Point
	}
	along := site.Point{X: 1}
	if bounds := site.Bounds(points...); bounds.Height() > bounds.Width() {
		along = site.Point{Y: 1}
	}
	slices.SortStableFunc(samples, func(a, b Sample) int { return cmp.Compare(a.Dot(along), b.Dot(along)) })
	return append(split(samples[:len(samples)/2]), split(samples[len(samples)/2:])...)
}
