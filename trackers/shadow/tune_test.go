//go:build tune

package shadow_test

import (
	"flag"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"

	"gonum.org/v1/gonum/stat"

	"shadowfix/internal/testkit/trackertest"
	"shadowfix/trackers/shadow"
)

var pairs = flag.Int("pairs", 24, "pairs of opposite settings to try")

// figures tracks a trial with the knobs turned, and returns a figure for each of its goals.
func (c trial) figures(t *testing.T, run trackertest.Run, turns []float64, seed uint64, settings ...string) (all []float64) {
	m, _ := shadow.Turned(turns)
	run.Seed = seed
	o := outcomeOf(run, run.Track(t, m, settings...), c.from)
	for _, g := range c.goals {
		all = append(all, g.of(o))
	}
	return all
}

// merit falls by one for each unit that a goal is missed by, and soon stops rising once it is met.
func merit(margin float64) float64 { return -math.Log1p(math.Exp(-max(margin, -6))) }

// TestTune turns all knobs at once, at random and then the opposite way, and so
// estimates what each does to each room.
// It prints each room's figures with the knobs as the other rooms would set them,
// and fails if all rooms together would set one otherwise than it is.
func TestTune(t *testing.T) {
	all, runs := trials(), map[string]trackertest.Run{}
	for _, c := range all {
		runs[c.room+c.name] = c.load(t)
	}
	random := rand.New(rand.NewPCG(1, 1))
	var tried [][]float64
	gains := map[string][]float64{}
	for pair := range *pairs {
		var turns [2][]float64
		for range shadow.Knobs {
			turn := float64(2*random.IntN(2) - 1)
			turns[0], turns[1] = append(turns[0], turn), append(turns[1], -turn)
		}
		tried = append(tried, turns[0])
		for _, c := range slices.DeleteFunc(slices.Clone(all), func(c trial) bool { return !c.tuned }) {
			var figures [2][]float64
			var both sync.WaitGroup
			for side := range figures {
				both.Go(func() {
					figures[side] = c.figures(t, runs[c.room+c.name], turns[side], uint64(100+pair), "particles=200")
				})
			}
			both.Wait()
			if len(gains[c.room]) == pair {
				gains[c.room] = append(gains[c.room], 0)
			}
			for i, g := range c.goals {
				gains[c.room][pair] += merit(g.margin(figures[0][i])) - merit(g.margin(figures[1][i]))
			}
		}
	}
	for _, room := range slices.Sorted(maps.Keys(gains)) {
		turns := choose(tried, gains, room)
		for _, c := range all {
			if c.room == room && c.tuned {
				var cells []string
				for i, figure := range c.figures(t, runs[c.room+c.name], turns, 1) {
					cells = append(cells, fmt.Sprintf("%s %.2f", c.goals[i].name, figure))
				}
				fmt.Printf("| %s %s | %s |\n", room, c.name, strings.Join(cells, ", "))
			}
		}
	}
	turns := choose(tried, gains, "")
	_, values := shadow.Turned(turns)
	for i, knob := range shadow.Knobs {
		if turns[i] == 1 || turns[i] == -1 {
			t.Errorf("%s would be better at %.3g", knob.Name, values[i])
		}
	}
}

// choose turns each knob as far as the rooms other than one agree: not at all
// within one standard error, and a whole turn from three.
func choose(tried [][]float64, gains map[string][]float64, without string) []float64 {
	turns, effects := make([]float64, len(shadow.Knobs)), make([]float64, len(tried))
	for k := range turns {
		clear(effects)
		for _, room := range slices.Sorted(maps.Keys(gains)) {
			for pair, gain := range gains[room] {
				if room != without {
					effects[pair] += gain * tried[pair][k]
				}
			}
		}
		mean, deviation := stat.MeanStdDev(effects, nil)
		errors := math.Abs(mean) / stat.StdErr(deviation, float64(len(effects)))
		turns[k] = math.Copysign(min(max(errors-1, 0)/2, 1), mean)
	}
	return turns
}
