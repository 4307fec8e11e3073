package study

import (
	"path/filepath"
	"runtime"
	"testing"
	"time"

	"shadowfix/app/project"
	"shadowfix/internal/testkit/trackertest"
	"shadowfix/site"
)

// BenchmarkSweepOnTwoCores holds two cores against one, with the collector
// confined to them too. It means something only on an idle machine.
func BenchmarkSweepOnTwoCores(b *testing.B) {
	if runtime.NumCPU() < 2 {
		b.Skip("it needs two cores")
	}
	p, err := project.Create(filepath.Join(b.TempDir(), "p"))
	if err != nil {
		b.Fatal(err)
	}
	defer p.Close()
	scene := trackertest.Scene(b, "corner")
	if err := p.SetLayout(scene.Layout()); err != nil {
		b.Fatal(err)
	}
	if _, err := p.AddSimulated(b.Context(), "empty", site.Baseline, scene.WithPeople().Take(30, 1)); err != nil {
		b.Fatal(err)
	}
	if _, err := p.AddSimulated(b.Context(), "walk", site.Run, scene.Take(60, 2)); err != nil {
		b.Fatal(err)
	}
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	var took [3]time.Duration
	for b.Loop() {
		for cores := 1; cores <= 2; cores++ {
			runtime.GOMAXPROCS(cores)
			began := time.Now()
			if _, err := RunSweep(b.Context(), p, Sweep{Preset: "phase-particles", Axes: []string{"seed=1:10"}}, nil); err != nil {
				b.Fatal(err)
			}
			took[cores] += time.Since(began)
		}
	}
	b.ReportMetric(took[1].Seconds()/took[2].Seconds(), "times-one-core")
}
