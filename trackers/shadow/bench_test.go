package shadow_test

import (
	"fmt"
	"runtime"
	"testing"

	"shadowfix/internal/analysis/score"
	"shadowfix/internal/testkit/trackertest"
	"shadowfix/readers/sim"
	"shadowfix/site"
	"shadowfix/trackers/shadow"
)

// benchmark reports speed on one core, baseline included, and the memory that the tracker holds at the end.
func benchmark(b *testing.B, run trackertest.Run) {
	var result score.Result
	for b.Loop() {
		result = run.Score(b, shadow.Method)
	}
	b.ReportMetric(run.Seconds()*float64(b.N)/b.Elapsed().Seconds(), "x-real-time")
	b.ReportMetric(result.Median, "m-median")
	b.ReportMetric(100*result.CountExact, "%-count")

	heap := func() float64 {
		var m runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&m)
		return float64(m.HeapAlloc) / 1e6
	}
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
