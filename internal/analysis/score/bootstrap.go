package score

import (
	"math"
	"math/rand/v2"
	"slices"
	"sort"

	"shadowfix/site"
)

const (
	resamples = 1000
	// shortestBlock, in seconds, is about as long as a filter remembers.
	shortestBlock = 2.0
	// A run shorter than fewestBlocks blocks gives no intervals.
	fewestBlocks = 4
)

// Intervals holds the ends of a 95% confidence interval for each figure of
// accuracy but the largest error, which a bootstrap cannot bound.
type Intervals struct {
	Low, High Accuracy
	// Block is the length of the resampled stretches, in seconds.
	Block float64
}

// Bootstrap returns percentile intervals from a circular block bootstrap
// (Politis and Romano, 1992). The errors of neighbouring updates are alike, so
// resampling them one by one would give intervals that are far too narrow. The
// intervals are unknown for a run that is too short.
func (a Alignment) Bootstrap(seed uint64) Intervals {
	sorted := a.Errors()
	frames := rankErrors(a.Frames, sorted)
	block := a.blockLength(frames, sorted)
	if len(frames) < fewestBlocks*block {
		return Intervals{accuracy(nil), accuracy(nil), site.Unknown}
	}
	random := rand.New(rand.NewPCG(seed, 0xb007))
	var figures [4][]float64
	drawn := make([]int, len(sorted))
	sample := make([]float64, 0, len(sorted))
	for range resamples {
		clear(drawn)
		drawBlocks(random, len(frames), block, func(frame int) {
			for _, rank := range frames[frame] {
				drawn[rank]++
			}
		})
		// Counting draws by rank leaves the sample sorted at no cost.
		sample = sample[:0]
		for rank, times := range drawn {
			for range times {
				sample = append(sample, sorted[rank])
			}
		}
		got := accuracy(sample)
		for i, v := range [...]float64{got.Median, got.Mean, got.RMSE, got.P90} {
			figures[i] = append(figures[i], v)
		}
	}
	for _, f := range figures {
		slices.Sort(f)
	}
	end := func(q float64) Accuracy {
		return Accuracy{quantile(figures[0], q), quantile(figures[1], q), quantile(figures[2], q), quantile(figures[3], q), site.Unknown}
	}
	return Intervals{end(0.025), end(0.975), float64(block) * a.Interval}
}

// drawBlocks draws n of n places that lie in a circle, in runs of block.
func drawBlocks(random *rand.Rand, n, block int, draw func(int)) {
	for left := n; left > 0; left -= block {
		start := random.IntN(n)
		for i := range min(block, left) {
			draw((start + i) % n)
		}
	}
}

// rankErrors returns, for each frame that has pairs, where their errors stand in sorted.
func rankErrors(frames []Frame, sorted []float64) [][]int {
	var ranked [][]int
	for _, f := range frames {
		var ranks []int
		for _, p := range f.Pairs {
			ranks = append(ranks, sort.SearchFloat64s(sorted, p.Distance()))
		}
		if ranks != nil {
			ranked = append(ranked, ranks)
		}
	}
	return ranked
}

// blockLength returns the frames in a block. It is the best length for a
// first-order autoregression with the errors' correlation ρ (Carlstein, 1986;
// Politis and White, 2004), (2ρ/(1−ρ²))^⅔ · (1.5n)^⅓, kept between
// shortestBlock and what leaves enough blocks to draw from.
func (a Alignment) blockLength(frames [][]int, sorted []float64) int {
	shortest := 1
	if a.Interval > 0 {
		shortest = int(math.Ceil(shortestBlock/a.Interval - 1e-6))
	}
	series, n := make([]float64, len(frames)), float64(len(frames))
	mean := 0.0
	for i, ranks := range frames {
		for _, rank := range ranks {
			series[i] += sorted[rank] / float64(len(ranks))
		}
		mean += series[i] / n
	}
	var variance, covariance float64
	for i, v := range series {
		variance += (v - mean) * (v - mean)
		if i > 0 {
			covariance += (v - mean) * (series[i-1] - mean)
		}
	}
	rho := covariance / variance
	if !(rho > 0) {
		return shortest
	}
	best := math.Pow(2*rho/(1-rho*rho), 2.0/3) * math.Cbrt(1.5*n)
	return max(shortest, int(min(best, n/(2*fewestBlocks))))
}
