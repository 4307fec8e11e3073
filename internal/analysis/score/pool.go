package score

import (
	"math"
	"math/rand/v2"
	"slices"
	"sort"

	"shadowfix/internal/analysis/assign"
	"shadowfix/site"
)

// Run is one track beside its truth, on its floor.
type Run struct {
	Alignment
	Floor site.Rect
}

// Pool is the runs of one method, scored as if they were one: every update
// counts alike, so a long run weighs more than a short one. Runs that share
// their Truth are repeats of one recording, such as with other seeds.
type Pool []Run

// Errors returns the distance of every pair, smallest first.
func (p Pool) Errors() []float64 { return p.sorted(func(r Run) []float64 { return r.Errors() }) }

// CentreErrors returns, smallest first, the errors of always answering the middle of the floor.
func (p Pool) CentreErrors() []float64 {
	return p.sorted(func(r Run) []float64 { return r.ErrorsFrom(r.Floor.Centre()) })
}

func (p Pool) sorted(of func(Run) []float64) (all []float64) {
	for _, r := range p {
		all = append(all, of(r)...)
	}
	slices.Sort(all)
	return all
}

// Estimate is a figure with the ends of its 95% interval.
type Estimate struct{ Value, Low, High float64 }

// Estimates are the figures that Resample gives intervals for.
type Estimates struct{ Median, Mean, RMSE, P90, F1, GOSPA Estimate }

// figures are in the order of Estimates.
type figures [6]float64

// Resampled holds the intervals of several methods on the same recordings.
type Resampled struct {
	// Each has an entry for each pool. Differences are those less the first's.
	Each, Differences []Estimates
	// Block is the length of the resampled stretches, in seconds.
	Block float64
}

// slotsPerBlock is how finely the start of a block is chosen.
const slotsPerBlock = 4

// Resample is a circular block bootstrap over the recordings laid end to end.
// Every method and every repeat gets the same stretches of time. That pairs the
// differences, and keeps more seeds from passing for more data.
func Resample(pools []Pool, seed uint64) Resampled {
	line := newTimeline(pools)
	tallies, draws := make([]*slotTally, len(pools)), make([][]figures, len(pools))
	weights := slices.Repeat([]int{1}, line.slots)
	whole := make([]figures, len(pools))
	for i, p := range pools {
		tallies[i] = line.tally(p)
		whole[i] = tallies[i].weighted(weights)
	}
	result := Resampled{Block: site.Unknown}
	if line.slots >= fewestBlocks*slotsPerBlock {
		result.Block = line.slot * slotsPerBlock
		random := rand.New(rand.NewPCG(seed, 0xb007))
		for range resamples {
			clear(weights)
			drawBlocks(random, line.slots, slotsPerBlock, func(slot int) { weights[slot]++ })
			for i, t := range tallies {
				draws[i] = append(draws[i], t.weighted(weights))
			}
		}
	}
	for i := range pools {
		differences := make([]figures, len(draws[i]))
		for k := range differences {
			differences[k] = draws[i][k].minus(draws[0][k])
		}
		result.Each = append(result.Each, estimates(whole[i], draws[i]))
		result.Differences = append(result.Differences, estimates(whole[i].minus(whole[0]), differences))
	}
	return result
}

func (f figures) minus(o figures) figures {
	for i := range f {
		f[i] -= o[i]
	}
	return f
}

// estimates gives no interval for a figure that over a twentieth of the draws lack.
func estimates(whole figures, draws []figures) (e Estimates) {
	for i, out := range []*Estimate{&e.Median, &e.Mean, &e.RMSE, &e.P90, &e.F1, &e.GOSPA} {
		var values []float64
		for _, d := range draws {
			if site.Known(d[i]) {
				values = append(values, d[i])
			}
		}
		if slices.Sort(values); 20*len(values) < 19*len(draws) {
			values = nil
		}
		*out = Estimate{whole[i], quantile(values, 0.025), quantile(values, 0.975)}
	}
	return e
}

// timeline cuts the recordings into slots of equal length, and numbers those in
// which any method is scored.
type timeline struct {
	// slot is in seconds.
	slot    float64
	slots   int
	numbers map[*site.Truth]map[int]int
}

func newTimeline(pools []Pool) timeline {
	runs := slices.Concat(pools...)
	line := timeline{slot: shortestBlock / slotsPerBlock, numbers: map[*site.Truth]map[int]int{}}
	for _, r := range runs {
		sorted := r.Errors()
		line.slot = max(line.slot, float64(r.blockLength(rankErrors(r.Frames, sorted), sorted))*r.Interval/slotsPerBlock)
	}
	for _, first := range runs {
		if line.numbers[first.Truth] != nil {
			continue
		}
		var used []int
		for _, r := range runs {
			if r.Truth == first.Truth {
				for _, f := range r.Due() {
					used = append(used, line.index(r, f))
				}
			}
		}
		slices.Sort(used)
		line.numbers[first.Truth] = map[int]int{}
		for _, index := range slices.Compact(used) {
			line.numbers[first.Truth][index] = line.slots
			line.slots++
		}
	}
	return line
}

func (line timeline) index(r Run, f Frame) int {
	return int(math.Floor((f.T-r.Truth.Span().From)/line.slot + 1e-6))
}

// slotTally is what one method scored in each slot.
type slotTally struct {
	// errors are smallest first.
	errors    []slotError
	detection []Detection
	gospa     []float64
	sample    []float64
}

type slotError struct {
	metres float64
	slot   int
}

func (line timeline) tally(p Pool) *slotTally {
	t := &slotTally{detection: make([]Detection, line.slots), gospa: make([]float64, line.slots)}
	var solver assign.Solver
	for _, r := range p {
		for _, f := range r.Due() {
			slot := line.numbers[r.Truth][line.index(r, f)]
			t.detection[slot] = t.detection[slot].Plus(detect(&solver, f.Truth, f.People))
			t.gospa[slot] += gospa(&solver, f.Truth, f.People)
			for _, pair := range f.Pairs {
				t.errors = append(t.errors, slotError{pair.Distance(), slot})
			}
		}
	}
	sort.Slice(t.errors, func(i, j int) bool { return t.errors[i].metres < t.errors[j].metres })
	return t
}

// weighted returns the figures with each slot taken that many times.
func (t *slotTally) weighted(times []int) figures {
	t.sample = t.sample[:0]
	for _, e := range t.errors {
		for range times[e.slot] {
			t.sample = append(t.sample, e.metres)
		}
	}
	var d Detection
	sum := 0.0
	for slot, n := range times {
		for range n {
			d, sum = d.Plus(t.detection[slot]), sum+t.gospa[slot]
		}
	}
	a := accuracy(t.sample)
	return figures{a.Median, a.Mean, a.RMSE, a.P90, d.F1(), sum / float64(d.Updates)}
}
