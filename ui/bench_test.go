//go:build !nogui

package ui_test

import (
	"fmt"
	"path/filepath"
	"testing"
	"time"

	"shadowfix/app/project"
	"shadowfix/readers/sim"
	"shadowfix/site"
	"shadowfix/ui/internal/uitest"
)

// projectOf200Links has four antennas, fifty tags and the simulated empty room.
func projectOf200Links(b *testing.B) string {
	layout := site.Layout{Area: site.Rect{Max: site.Point{X: 7, Y: 5}}}
	for i := range 4 {
		layout.Nodes = append(layout.Nodes, site.Node{ID: fmt.Sprint(i + 1), Kind: site.Antenna, X: 0.5 + 2*float64(i), Z: 1.2})
	}
	for i := range 50 {
		tag := site.Node{ID: fmt.Sprint("tag", i), Kind: site.Tag, X: float64(i-26) * 7 / 23, Y: 5, Z: 1.2}
		if i < 26 {
			tag.X, tag.Y = float64(i%2)*7, 1+float64(i/2)*0.3
		}
		layout.Nodes = append(layout.Nodes, tag)
	}
	project, err := project.Create(filepath.Join(b.TempDir(), "links"+project.Extension))
	if err != nil {
		b.Fatal(err)
	}
	defer project.Close()
	if err := project.SetLayout(layout); err != nil {
		b.Fatal(err)
	}
	if _, err := project.AddSimulated(b.Context(), "empty", site.Baseline, sim.SceneOf(layout).WithPeople().Take(20, 2)); err != nil {
		b.Fatal(err)
	}
	return project.Path()
}

// BenchmarkLive200Links watches a simulated room in the real window, with every
// layer on and the default method. Each iteration is 20 s.
func BenchmarkLive200Links(b *testing.B) {
	w := uitest.Start(b, projectOf200Links(b))
	w.Choose("Watch", "A simulation of this site")
	w.WaitMap("a person among 200 links", func(m uitest.Map) bool { return m.Links >= 200 && len(m.People) > 0 })
	w.Measure(5 * time.Second) // fills the caches
	var p uitest.Performance
	for b.Loop() {
		p = w.Measure(20 * time.Second)
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(p.FramesPerSecond, "frames/s")
	b.ReportMetric(p.CPUPerFrame.Seconds()*1000, "CPU-ms/frame")
	b.ReportMetric(float64(p.HeapGrowth)/1e6, "MB-growth")
	b.ReportMetric(p.MedianDelay.Seconds()*1000, "ms-to-screen")
	b.ReportMetric(p.WorstDelay.Seconds()*1000, "ms-to-screen-p99")
}
