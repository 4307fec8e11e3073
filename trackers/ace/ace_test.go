package ace

import (
	"fmt"
	"reflect"
	"strings"
	"testing"

	"shadowfix/internal/testkit/trackertest"
	"shadowfix/readers/sim"
	"shadowfix/site"
	"shadowfix/trackers"
)

func checkTargets(t *testing.T, training, one, two, empty trackertest.Run, medianOfTwo float64) {
	t.Helper()
	models := trackertest.Models{}
	one.Models, two.Models, empty.Models = models, models, models
	a, b := one.TrainedOn(training).Score(t, Method), two.TrainedOn(training).Score(t, Method)
	nobody := trackertest.ShareEmpty(empty.TrainedOn(training).Track(t, Method))
	t.Logf("one: %.2f m, count %.2f; two: %.2f m, count %.2f, within one %.2f; empty: %.2f", a.Median, a.CountExact, b.Median, b.CountExact, b.CountWithinOne, nobody)
	if !(a.Median <= 0.9 && a.CountExact >= 0.8) {
		t.Error("one person is missed or misplaced")
	}
	if !(b.Median <= medianOfTwo && b.CountWithinOne >= 0.95 && b.CountExact >= 0.6) {
		t.Error("two people are miscounted or misplaced")
	}
	if nobody < 0.95 {
		t.Error("the empty room has ghosts")
	}
}

// The office is trained on spots, and the gallery on a walk.
func TestSyntheticRooms(t *testing.T) {
	for _, set := range []string{"synthetic/office", "synthetic/gallery"} {
		t.Run(set, func(t *testing.T) {
			load := func(name string) trackertest.Run { return trackertest.Load(t, set, name) }
			checkTargets(t, load("training"), load("one"), load("two"), load("empty"), 1.1)
		})
	}
}

func TestAStillPersonAmongManyLinksIsOne(t *testing.T) {
	run := trackertest.Load(t, "synthetic/gallery", "still").TrainedOn(trackertest.Load(t, "synthetic/gallery", "training"))
	if result := run.Score(t, Method); result.CountExact < 0.8 {
		t.Errorf("the count is right in %.2f of updates", result.CountExact)
	}
}

func TestSimulatedRooms(t *testing.T) {
	scene := trackertest.Scene(t, "office")
	for seed := uint64(11); seed <= 14; seed++ {
		run := func(people int) trackertest.Run {
			return trackertest.Simulate(t, scene.WithWanderers(people), 180, seed)
		}
		checkTargets(t, trackertest.Spots(t, scene, 1.15, 20, seed), run(1), run(2), run(0), 1.1)
	}
}

func office(tb testing.TB, seconds float64, people ...sim.Person) trackertest.Run {
	scene := trackertest.Scene(tb, "office")
	return trackertest.Simulate(tb, scene.WithPeople(people...), seconds, 1).TrainedOn(trackertest.Spots(tb, scene, 1.15, 10, 1))
}

func TestConforms(t *testing.T) { trackertest.Conform(t, Method, office(t, 40, sim.Person{})) }

func TestEachPartSwitchesOff(t *testing.T) {
	run := office(t, 60, sim.Person{}, sim.Person{})
	run.Models = trackertest.Models{}
	whole := run.Track(t, Method)
	if !reflect.DeepEqual(whole, run.Track(t, Method)) {
		t.Error("the cached model tracks differently")
	}
	for _, setting := range []string{"cross_calibration=off", "trim=off", "spatial=off", "temporal=1", "temporal=0", "clustering=off", "census=off"} {
		if track := run.Track(t, Method, setting); reflect.DeepEqual(whole, track) || trackertest.ShareEmpty(track) > 0.2 {
			t.Errorf("%s changes nothing, or finds nobody", setting)
		}
	}
}

func TestDriftedStreamsAreLeftOut(t *testing.T) {
	run := office(t, 120, sim.Person{Enter: 30}).Changed(func(r *site.Reading) bool {
		if r.Tx == "ap1" && r.Rx == "monitor1" {
			r.RSSI -= 6
		}
		return true
	})
	if text := run.Noticed(t, Method); !strings.Contains(text, "1 of 25 streams, most of all ap1 > monitor1, by -") {
		t.Errorf("the notice is %q", text)
	}
	with, without := run.Score(t, Method), run.Score(t, Method, "anova=off")
	if with.OSPA >= without.OSPA/2 {
		t.Errorf("OSPA is %.2f m with the test and %.2f m without", with.OSPA, without.OSPA)
	}
}

func TestTrainingOutlastsANewBaseline(t *testing.T) {
	scene := trackertest.Scene(t, "office")
	older := trackertest.Spots(t, scene, 1.15, 10, 1).Changed(func(r *site.Reading) bool {
		if r.Tx == "ap1" || r.Rx == "monitor2" {
			r.RSSI -= 5
		}
		return true
	})
	if result := trackertest.Simulate(t, scene, 90, 1).TrainedOn(older).Score(t, Method); !(result.Median < 0.9 && result.CountExact > 0.8) {
		t.Errorf("median %.2f m, and the count right in %.2f", result.Median, result.CountExact)
	}
}

func TestAStillPersonIsNotDrift(t *testing.T) {
	run := office(t, 120, sim.Standing(200, site.Point{X: 3.7, Y: 2.7}))
	if result, text := run.Score(t, Method), run.Noticed(t, Method); result.Found < 0.95 || text != "" {
		t.Errorf("found in %.2f of updates, with notice %q", result.Found, text)
	}
}

// BenchmarkUpdate times one update of six streams, with its readings, for two people.
func BenchmarkUpdate(b *testing.B) {
	for spots, spacing := range map[int]float64{25: 4, 1000: 0.625} {
		b.Run(fmt.Sprint(spots, " spots"), func(b *testing.B) {
			scene := trackertest.Scene(b, "office")
			scene.Area, scene.Nodes, scene.Radio.Senders = [4]float64{0, 0, 20, 20}, nil, []string{"1", "2"}
			for i, at := range [][3]float64{{0, 4, 1}, {0, 16, 1}, {20, 1, 1}, {20, 10, 1}, {20, 19, 1}} {
				scene.Nodes = append(scene.Nodes, sim.Node{ID: fmt.Sprint(i + 1), Kind: site.Radio, At: at})
			}
			scene.Radio.NoiseDB = 0.3
			run := trackertest.Simulate(b, scene.WithPeople(sim.Standing(99, site.Point{X: 10, Y: 2.3}), sim.Standing(99, site.Point{X: 10, Y: 17.7})), 60, 1)
			run = run.TrainedOn(trackertest.Spots(b, scene, spacing, 4, 1))
			// The loop stands for hours, after which ANOVA would take two still people for drift.
			run.Params, _ = Method.Values("anova=off")
			tracker, err := Method.New(b.Context(), run.Setup)
			if err != nil {
				b.Fatal(err)
			}
			benchmarkUpdates(b, tracker, run.Readings)
		})
	}
}

func benchmarkUpdates(b *testing.B, tracker trackers.Tracker, readings []site.Reading) {
	const perUpdate = 15 // half a second's worth
	next, now, found := 0, 0.0, 0
	for b.Loop() {
		for range perUpdate {
			r := readings[next%len(readings)]
			next, now = next+1, now+0.5/perUpdate
			r.T = now
			tracker.Observe(r)
		}
		found += len(tracker.Update(now))
	}
	b.ReportMetric(b.Elapsed().Seconds()*1000/float64(b.N), "ms/update")
	b.ReportMetric(float64(found)/float64(b.N), "people")
}
