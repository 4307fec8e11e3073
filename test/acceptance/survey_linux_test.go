//go:build !nocv

package acceptance

import (
	"os"
	"path/filepath"
	"syscall"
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
		before := childrenCPU(b)
		seconds, megabytes := measured(b, "survey", path)
		b.ReportMetric(childrenCPU(b)-before, "cpu-s")
		b.ReportMetric(seconds, "s/survey")
		b.ReportMetric(megabytes, "MB")
	}
}

// childrenCPU returns the processor time of all child processes that have ended, in seconds.
func childrenCPU(b *testing.B) float64 {
	var usage syscall.Rusage
	check(b, syscall.Getrusage(syscall.RUSAGE_CHILDREN, &usage))
	return float64(usage.Utime.Nano()+usage.Stime.Nano()) / 1e9
}
