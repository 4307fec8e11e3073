//go:build !nogui

package coverage_test

import (
	"fmt"
	"testing"
	"time"

	"shadowfix/site"
	"shadowfix/ui/internal/uitest"
)

// BenchmarkCoverageFollowsADrag drags an antenna in the real window, and counts the new coverage maps that reach the screen.
func BenchmarkCoverageFollowsADrag(b *testing.B) {
	for _, size := range []struct{ antennas, tags int }{{4, 48}, {8, 200}} {
		b.Run(fmt.Sprint(size.tags, "tags"), func(b *testing.B) {
			var nodes []site.Node
			for i := range size.antennas {
				nodes = append(nodes, site.Node{ID: fmt.Sprint(i + 1), Kind: site.Antenna, X: 2 + 6*float64(i)/float64(size.antennas-1), Y: 1, Z: 1.2})
			}
			for i := range size.tags {
				nodes = append(nodes, site.Node{ID: fmt.Sprint("tag", i), Kind: site.Tag, X: 10 * float64(i) / float64(size.tags), Y: 5 * float64(i%2), Z: 1})
			}
			w := uitest.Start(b, roomProject(b, nodes...))
			w.Click("Site")
			w.Click("Coverage")
			w.WaitMap("the coverage", func(m uitest.Map) bool { return m.HasField })
			p := w.MeasureDrag(nodes[0].Point(), site.Point{X: 7, Y: 4}, 5*time.Second)
			b.ReportMetric(p.FieldsPerSecond, "maps/s")
			b.ReportMetric(p.FramesPerSecond, "frames/s")
			b.ReportMetric(p.CPUPerFrame.Seconds()*1000, "cpu-ms/frame")
			w.Quit()
		})
	}
}
