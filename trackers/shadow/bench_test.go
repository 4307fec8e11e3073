package shadow_test

import (
	"fmt"
	"runtime"
	"testing"

	"shadowfix/internal/analysis/score"
	"shadowfix/internal/testkit/expect"
	"shadowfix/internal/testkit/shared"
	"shadowfix/internal/testkit/trackertest"
	"shadowfix/readers/sim"
	"shadowfix/site"
	"shadowfix/trackers"
	"shadowfix/trackers/shadow"
)

// heap returns the megabytes in use.
func heap() float64 {
	var m runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&m)
	return float64(m.HeapAlloc) / 1e6
}

// benchmark reports speed, baseline included, and the memory that the tracker holds at the end.
func benchmark(b *testing.B, run trackertest.Run) {
	var result score.Result
	for b.Loop() {
		result = run.Score(b, shadow.Method)
	}
	b.ReportMetric(run.Seconds()*float64(b.N)/b.Elapsed().Seconds(), "x-real-time")
	b.ReportMetric(result.Median, "m-median")
	b.ReportMetric(result.F1, "F1")
	b.ReportMetric(100*result.CountExact, "%-count")

	before := heap()
	d, _ := drive(b, run)
	b.ReportMetric(heap()-before, "MB-held")
	runtime.KeepAlive(d)
	runtime.KeepAlive(run)
}

func BenchmarkGalleryThree(b *testing.B) {
	benchmark(b, trackertest.Load(b, "synthetic/gallery", "three"))
}

func BenchmarkOfficeFour(b *testing.B) { benchmark(b, trackertest.Load(b, "office", "four")) }

// 64 radios round a hall make 2,016 paths, each read both ways.
func Benchmark2000LinksEightPeople(b *testing.B) {
	l := site.Layout{Area: site.Rect{Max: site.Point{X: 12, Y: 12}}}
	outline := site.Polygon{{}, {X: 12}, {X: 12, Y: 12}, {Y: 12}}
	for i := range 64 {
		p := outline.Edge(i / 16).At(float64(i%16) / 16)
		l.Nodes = append(l.Nodes, site.Node{ID: fmt.Sprint(i), Kind: site.Radio, X: p.X, Y: p.Y, Z: 1})
	}
	benchmark(b, trackertest.Simulate(b, sim.SceneOf(l).WithWanderers(8), 15, 1))
}

func BenchmarkHallOf25People(b *testing.B) {
	benchmark(b, trackertest.Simulate(b, trackertest.Scene(b, shared.Path(b, "faults", "hall.toml")).WithWanderers(25), 30, 1))
}

// BenchmarkThreeDays tracks 72 hours against one baseline. Every node drifts, and
// each day one thing is brought in and another is taken away. Visitors come for six hours a day.
func BenchmarkThreeDays(b *testing.B) {
	const hour, day = 3600.0, 24 * 3600.0
	floor := site.Polygon{{}, {X: 6}, {X: 6, Y: 5}, {Y: 5}}
	l := site.Layout{Outline: floor, Doors: []site.Segment{{A: site.Point{X: 0.5}, B: site.Point{X: 1.5}}}}
	for i := range 12 {
		p := floor.Edge(i / 3).At(float64(i%3) / 3)
		l.Nodes = append(l.Nodes, site.Node{ID: fmt.Sprint(i), Kind: site.Radio, X: p.X, Y: p.Y, Z: 1.1})
	}
	scene := sim.SceneOf(l).WithPeople()
	scene.Radio.SweepsPerSecond, scene.Multipath.Scatterers, scene.Drift = 2, 3, sim.Drift{GainDB: 1, Seconds: 6 * hour}
	baseline := scene.Take(60, 2).Readings()
	for d, at := range [][]float64{{3, 2.5}, {4.5, 1.5}, {2, 3.2}} {
		start := float64(d) * day
		scene.Things = append(scene.Things, sim.Thing{Path: [][]float64{{1, -1}, {1, 1}, at}, Height: 1.4, Enter: start + 11*hour, Leave: start + day + 13*hour})
		for k, path := range [][][]float64{{{1, -1}, {1, 1}, {1, 4, 15}, {5, 4, 10}, {1, 1}, {1, -1}}, {{1, -1}, {1, 1}, {5.2, 2.8, 20}, {1, 1}, {1, -1}}} {
			scene.People = append(scene.People, sim.Person{Path: path, Height: 1.7, Speed: 0.9, Enter: start + 10*hour + 20*float64(k), Leave: start + 16*hour, Every: 300 + 100*float64(k)})
		}
	}
	expect.NoError(b, scene.Validate())
	for b.Loop() {
		take := scene.Take(3*day, 1)
		truth := take.Truth()
		var days [3]score.Detection
		d, err := trackers.NewDriver(b.Context(), shadow.Method, trackers.Setup{Layout: l, Baseline: baseline, Seed: 1, Params: trackers.Values{"interval": 1}}, func(u site.Update) {
			today := &days[min(int(u.T/day), 2)]
			*today = today.Plus(score.Detect([]site.Update{u}, truth))
		})
		expect.NoError(b, err)
		var first float64
		expect.NoError(b, take.Readings()(func(batch []site.Reading) error {
			if d.Feed(batch); first == 0 && batch[0].T > day {
				first = heap()
			}
			return nil
		}))
		b.ReportMetric(heap()-first, "MB-grown-after-day-1")
		runtime.KeepAlive(d)
		for i, got := range days {
			b.ReportMetric(got.F1(), fmt.Sprint("F1-day-", i+1))
			b.ReportMetric(100*got.CountExact(), fmt.Sprintf("%%-count-day-%d", i+1))
		}
	}
}
