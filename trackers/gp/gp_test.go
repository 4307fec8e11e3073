package gp

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"shadowfix/internal/analysis/score"
	"shadowfix/internal/testkit/trackertest"
	"shadowfix/readers/sim"
	"shadowfix/site"
	"shadowfix/trackers/knn"
)

func officeWalks(t *testing.T) (walks []trackertest.Run) {
	training, models := trackertest.Load(t, "office-ble", "training"), trackertest.Models{}
	for _, name := range []string{"straight-01", "straight-02", "straight-04", "straight-05", "rectangular-without-rotation", "zigzagging-with-rotation"} {
		walks = append(walks, trackertest.Load(t, "office-ble", name).TrainedOn(training))
		walks[len(walks)-1].Models = models
	}
	return walks
}

func TestOfficeBLE(t *testing.T) {
	walks := officeWalks(t)
	pooled := func(seed uint64, smooth bool) (median, mean float64) {
		for i := range walks {
			walks[i].Seed, walks[i].Smooth = seed, smooth
		}
		return trackertest.Pooled(t, Method, walks)
	}
	knnMedian, knnMean := trackertest.Pooled(t, knn.Method, walks)
	t.Logf("knn: median %.2f m, mean %.2f m", knnMedian, knnMean)
	for seed := range uint64(5) {
		median, mean := pooled(seed, false)
		smoothed, _ := pooled(seed, true)
		t.Logf("seed %d: median %.3f m, mean %.3f m; smoothed, median %.3f m", seed, median, mean, smoothed)
		if !(median <= min(1.25, knnMedian) && mean <= min(1.45, knnMean) && smoothed <= 0.95) {
			t.Fail()
		}
	}
}

// rooms returns a function that simulates people in the two rooms of the beacon scene, trained on spots.
func rooms(tb testing.TB, seed uint64) func(seconds float64, people ...sim.Person) trackertest.Run {
	scene, models := trackertest.Scene(tb, "beacon"), trackertest.Models{}
	training := trackertest.Spots(tb, scene, 2, 20, seed)
	return func(seconds float64, people ...sim.Person) trackertest.Run {
		run := trackertest.Simulate(tb, scene.WithPeople(people...), seconds, seed).TrainedOn(training)
		run.Models = models
		return run
	}
}

var walker = sim.Person{Device: "beacon", Speed: 0.8}

func TestConforms(t *testing.T) {
	run := rooms(t, 1)(30, walker)
	run.Models = nil
	trackertest.Conform(t, Method, run)
	trackertest.Conform(t, trackertest.Paper(t, Method), run)
}

func TestAPanicInTrainingIsAnError(t *testing.T) {
	setup := rooms(t, 1)(1, walker).Setup
	setup.Params, _ = Method.Values()
	setup.Progress = func(doing string, _ float64) {
		if doing == "Fitting the radio maps" {
			panic("broken")
		}
	}
	if _, err := train(t.Context(), setup); err == nil || !strings.Contains(err.Error(), "broken") {
		t.Errorf("got %v", err)
	}
}

func TestOdometryLowersTheError(t *testing.T) {
	for seed := uint64(11); seed <= 13; seed++ {
		run := rooms(t, seed)(100, walker)
		with, without, yardstick := run.Score(t, Method), run.Score(t, Method, "odometry=off"), run.Score(t, knn.Method)
		t.Logf("median %.2f m with odometry, %.2f m without, %.2f m by knn", with.Median, without.Median, yardstick.Median)
		if !(with.Median < 0.8*without.Median && without.Median < yardstick.Median) {
			t.Fail()
		}
	}
}

func TestOdometryCarriesADeviceThroughASilence(t *testing.T) {
	run := rooms(t, 11)(70, sim.Person{Device: "beacon", Speed: 0.1}).Changed(func(r *site.Reading) bool { return r.T < 50 || r.T > 65 })
	sigmaAfter := func(r trackertest.Run) float64 {
		track := r.Track(t, Method)
		return track[slices.IndexFunc(track, func(u site.Update) bool { return u.T > 65 })].People[0].Sigma
	}
	broken := run
	broken.Odometry = slices.DeleteFunc(slices.Clone(run.Odometry), func(s site.Odometry) bool { return s.T > 52 && s.T < 63 })
	if carried, anew := sigmaAfter(run), sigmaAfter(broken); !(carried < 0.8*anew) {
		t.Errorf("sigma is %.2f m after the silence, and %.2f m if the odometry broke off too", carried, anew)
	}
}

func TestAnOdometersShortfallIsLearntAsByRegression(t *testing.T) {
	s, random := shortfall{variance: 0.01}, rand.New(rand.NewPCG(1, 2))
	precision, moment := 1/s.variance, 0.0
	for _, step := range []float64{1, -0.5, 0, 2} {
		drawn := s.draw(step, 0.2, random)
		precision, moment = precision+step*step/0.04, moment+step*drawn/0.04
	}
	if math.Abs(s.variance*precision-1) > 1e-9 || math.Abs(s.mean-moment/precision) > 1e-9 {
		t.Errorf("got %+v, want %g and %g", s, moment/precision, 1/precision)
	}
}

func TestTrainsFromAWalk(t *testing.T) {
	simulate := rooms(t, 2)
	run := simulate(100, walker)
	run.Training, run.Models, run.Odometry = nil, nil, nil
	walk := simulate(500, walker).Changed(func(r *site.Reading) bool { return r.T > 100 })
	if result := run.TrainedOn(walk).Score(t, Method); !(result.Median < 1.3) {
		t.Errorf("median %.2f m", result.Median)
	}
}

func TestCopes(t *testing.T) {
	run := rooms(t, 3)(100, walker)
	run.Odometry = nil
	usual := run.Score(t, Method).Median
	louder := func(dB float64) trackertest.Run {
		return run.Changed(func(r *site.Reading) bool { r.RSSI += dB; return true })
	}
	vanished := run.Changed(func(r *site.Reading) bool { return r.Rx != "receiver2" || r.T < 10 })
	unplaced := run
	unplaced.Layout, unplaced.Models = site.Layout{Area: run.Layout.Area}, nil
	unplaced.Training = slices.Clone(run.Training)
	unplaced.Training[0].Layout = unplaced.Layout
	for name, hard := range map[string]trackertest.Run{"10 dB down": louder(-10), "8 dB up": louder(8), "a vanished access point": vanished, "no nodes": unplaced} {
		if median := hard.Score(t, Method).Median; !(median < 1.25*usual) {
			t.Errorf("with %s the median is %.2f m, against %.2f m", name, median, usual)
		}
	}
	if median := louder(-10).Score(t, Method, "offset=0", "receiver_offset=0").Median; median < 1.5*usual {
		t.Errorf("10 dB do no harm even when not allowed for (%.2f m), so this shows nothing", median)
	}
	if text := vanished.Noticed(t, Method); !strings.HasPrefix(text, "receiver2 is no longer heard") || strings.Contains(text, "\n") {
		t.Errorf("the notices are %q", text)
	}
}

func TestRecoversWhenLost(t *testing.T) {
	jump := sim.Standing(30, site.Point{X: 2, Y: 2}, site.Point{X: 12, Y: 2})
	jump.Device, jump.Speed = "beacon", 10
	run := rooms(t, 4)(45, jump)
	run.Odometry = nil
	trackertest.EachMatters(t, Method, run, "relocalise=off", "robust=off")
	for _, u := range run.Track(t, Method) {
		if miss := u.People[0].Dist(site.Point{X: 12, Y: 2}); u.T > 38 && miss > 2.5 {
			t.Fatalf("%.1f s after a jump through a wall, the estimate is %.1f m off", u.T-30, miss)
		}
	}
}

func TestParticlesKeepOutOfWalls(t *testing.T) {
	run := rooms(t, 1)(1, walker)
	run.Layout.Walls = []site.Segment{{A: site.Point{X: 9, Y: -1}, B: site.Point{X: 9, Y: 11}}}
	run.Params, _ = Method.Values()
	made, err := Method.New(t.Context(), run.Setup)
	if err != nil {
		t.Fatal(err)
	}
	f := newFilter(&made.(*tracker).settings, run.Rand())
	start := slices.Clone(f.cloud)
	for i := range 50 {
		f.predict(float64(10*i), 0.5)
		f.stride(site.Odometry{T: float64(10 * i), Distance: float64(i % 4), Turn: 1})
	}
	for i, p := range f.cloud {
		if p.Point == start[i].Point || (p.X < 9) != (start[i].X < 9) || !run.Layout.Area.Contains(p.Point) {
			t.Fatalf("a particle went from %v to %v", start[i].Point, p.Point)
		}
	}
}

func TestSeveralDevices(t *testing.T) {
	run := rooms(t, 5)(80, walker, sim.Person{Device: "badge", Enter: 10, Leave: 50})
	run.Odometry = nil
	only := func(track []site.Update) (people []site.Estimate) {
		for _, u := range track {
			people = append(people, slices.DeleteFunc(slices.Clone(u.People), func(e site.Estimate) bool { return e.Target != "beacon" })...)
		}
		return people
	}
	for _, run.Smooth = range []bool{false, true} {
		track := run.Track(t, Method)
		result, err := score.Evaluate(track, run.Truth, run.Layout.Floor())
		if err != nil || !(result.Median < 1.3 && result.Found > 0.98) || len(track[len(track)-1].People) != 1 {
			t.Errorf("median %.2f m, found %.2f, at the end %v, error %v", result.Median, result.Found, track[len(track)-1].People, err)
		}
		alone := run
		alone.Device = "beacon"
		if !reflect.DeepEqual(only(track), only(alone.Track(t, Method))) {
			t.Error("one device's track depends on the other")
		}
	}
}

// warehouse is 50 access points, and a training walk of 5,000 scans of them all.
func warehouse(b *testing.B) trackertest.Run {
	scene := trackertest.Scene(b, "beacon")
	scene.Area, scene.Rows, scene.Device.SensitivityDBm, scene.Device.Loss = [4]float64{0, 0, 50, 30}, nil, -120, 0
	for row := range 5 {
		y := 3 + 6*float64(row)
		scene.Rows = append(scene.Rows, sim.Row{Kind: site.Radio, Prefix: fmt.Sprint("ap", row, "-"), From: [3]float64{2, y, 3}, To: [3]float64{48, y, 3}, Count: 10})
	}
	run := trackertest.Simulate(b, scene, 2500, 1)
	run = run.TrainedOn(run)
	run.Params, _ = Method.Values()
	return run
}

func BenchmarkTraining(b *testing.B) {
	run := warehouse(b)
	for b.Loop() {
		if _, err := train(b.Context(), run.Setup); err != nil {
			b.Fatal(err)
		}
	}
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)
	b.ReportMetric(b.Elapsed().Seconds()/float64(b.N), "s/training")
	b.ReportMetric(float64(memory.Sys)/1e6, "peak-MB") // all that the process has ever taken from the system
}

// BenchmarkUpdate times one update of 2,000 particles against 50 access points.
func BenchmarkUpdate(b *testing.B) {
	run := warehouse(b)
	tracker, err := Method.New(b.Context(), run.Setup)
	if err != nil {
		b.Fatal(err)
	}
	next, now := 0, 0.0
	for b.Loop() {
		now += 0.5
		for range 50 {
			r := run.Readings[next%len(run.Readings)]
			r.T = now
			tracker.Observe(r)
			next++
		}
		tracker.Update(now)
	}
	b.ReportMetric(b.Elapsed().Seconds()*1000/float64(b.N), "ms/update")
}
