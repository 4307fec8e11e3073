//go:build !nocv

package acceptance

import (
	"os"
	"path/filepath"
	"testing"

	"shadowfix/internal/testkit/visiontest"
	"shadowfix/site"
)

// Making the video takes minutes. SHADOWFIX_VIDEO names a file in which to keep it between runs.
func BenchmarkSurveyTwoMinutesOf1080p(b *testing.B) {
	path := os.Getenv("SHADOWFIX_VIDEO")
	if path == "" {
		path = filepath.Join(b.TempDir(), "walk.mp4")
	}
	if _, err := os.Stat(path); err != nil {
		room, _ := visiontest.Room(b, site.Rect{Min: site.Point{X: -2.3, Y: -2.2}, Max: site.Point{X: 2.7, Y: 1.8}}, site.Point{}, 1)
		visiontest.WriteWalk(b, path, room, 120)
	}
	for b.Loop() {
		seconds, megabytes := measured(b, "survey", path)
		b.ReportMetric(seconds, "s/survey")
		b.ReportMetric(megabytes, "MB")
	}
}
