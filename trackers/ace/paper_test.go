package ace

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"shadowfix/internal/testkit/trackertest"
	"shadowfix/readers/sim"
	"shadowfix/site"
)

func TestThePaperAsPublished(t *testing.T) {
	paper, training := trackertest.Paper(t, Method), trackertest.Load(t, "synthetic/office", "training")
	for name, most := range map[string]float64{"one": 1.33, "two": 1.44} {
		result := trackertest.Load(t, "synthetic/office", name).TrainedOn(training).Score(t, paper)
		t.Logf("%s: median %.2f m, count %.2f, within one %.2f", name, result.Median, result.CountExact, result.CountWithinOne)
		if !(result.Median <= most && result.CountWithinOne >= 0.95 && result.Found > 0.45) {
			t.Fail()
		}
	}
}

func TestEachPartOfThePaperMatters(t *testing.T) {
	paper, run := trackertest.Paper(t, Method), office(t, 30, sim.Person{}, sim.Person{})
	trackertest.Conform(t, paper, run)
	run.Models = trackertest.Models{}
	trackertest.EachMatters(t, paper, run, "learn=off", "temporal=3", "inconsistency=0.6", "mixture=0.3", "recency=on", "census=on")
}

func TestThePaperReadsItsTrainingOnce(t *testing.T) {
	run, passes := office(t, 2, sim.Person{}), 0
	readings := run.Training[0].Readings
	run.Training[0].Readings = func(each func([]site.Reading) error) error {
		passes++
		return readings(each)
	}
	if run.Track(t, trackertest.Paper(t, Method)); passes != 1 {
		t.Errorf("it was read %d times", passes)
	}
}

// Where there is little multipath, a second person often shadows no link at all.
func TestTwoAreCountedInRoomsOfAnyMultipath(t *testing.T) {
	scene := trackertest.Scene(t, "office")
	for i, strength := range []float64{0.12, 0.2, 0.3, 0.45} {
		scene.Multipath.Strength, scene.Multipath.Scatterers = strength, 8
		seed := uint64(101 + i)
		training := trackertest.Spots(t, scene, 1.15, 20, seed)
		two := trackertest.Simulate(t, scene.WithWanderers(2), 180, seed).TrainedOn(training).Score(t, Method)
		leaving := trackertest.Simulate(t, scene.WithPeople(sim.Person{}, sim.Person{Leave: 40}), 120, seed).TrainedOn(training)
		last := 0.0
		for _, u := range leaving.Track(t, Method) {
			if len(u.People) > 1 {
				last = u.T - 40
			}
		}
		t.Logf("strength %g: the count is right in %.2f; one who left is counted for %.0f s", strength, two.CountExact, last)
		if two.CountExact < 0.75 || last > 30 {
			t.Fail()
		}
	}
}

func TestFewLinksDoNotAddPeople(t *testing.T) {
	for _, gone := range [][]string{{"tx1", "tx3"}, {"tx1", "tx3", "rx2", "rx4"}} {
		load := func(name string) trackertest.Run {
			return trackertest.Load(t, "synthetic/office", name).Changed(func(r *site.Reading) bool { return !slices.Contains(gone, r.Tx) && !slices.Contains(gone, r.Rx) })
		}
		training := load("training")
		for _, name := range []string{"one", "two"} {
			if right := load(name).TrainedOn(training).Score(t, Method).CountExact; right < 0.8 {
				t.Errorf("without %v, the count of %s is right in %.2f", gone, name, right)
			}
		}
	}
}

func TestTheTreeIsSplitWhereItIsInconsistent(t *testing.T) {
	// The pairs have radii of √(0.25 + 1/6) = 0.645 m and lie 4 m apart; a spot's is 0.408 m.
	for r, want := range map[float64]int{0.16: 1, 0.17: 2, 0.4: 2, 0.41: 4} {
		var spots []cluster
		for _, x := range []float64{0, 1, 4, 5} {
			spots = append(spots, cluster{Point: site.Point{X: x}, mass: 1})
		}
		if got := consistent(spots, r, 1); len(got) != want {
			t.Errorf("r = %g gives %v, want %d clusters", r, got, want)
		}
	}
}

func TestIterativeScalingFindsTheWeightsThatMadeTheLabels(t *testing.T) {
	want, random := [3]float64{0.2, 0.7, 0.45}, rand.New(rand.NewPCG(1, 2))
	examples := make([]example, 20_000)
	for i := range examples {
		f := [3]float64{3 * random.NormFloat64(), random.NormFloat64(), 2 * random.NormFloat64()}
		label := sign(random.Float64() < 1/(1+math.Exp(-want[0]*f[0]-want[1]*f[1]-want[2]*f[2])))
		examples[i] = example{[3]float64{label * f[0], label * f[1], label * f[2]}, 1}
	}
	for k, got := range iterativeScaling(examples) {
		if math.Abs(got-want[k]) > 0.04 {
			t.Errorf("weight %d is %.3f, want %g", k, got, want[k])
		}
	}
}
