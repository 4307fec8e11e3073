//go:build !nogui

package analyse

import (
	"math/rand/v2"
	"path/filepath"
	"testing"
	"time"

	"shadowfix/app/project"
	"shadowfix/app/study"
	"shadowfix/internal/render/mapdraw"
	"shadowfix/internal/testkit/trackertest"
	"shadowfix/site"
)

// BenchmarkSeekInAnHour times a click on the timeline of two methods: finding
// the peak under it, and drawing both maps with their links.
func BenchmarkSeekInAnHour(b *testing.B) {
	must := func(err error) {
		if err != nil {
			b.Fatal(err)
		}
	}
	project, err := project.Create(filepath.Join(b.TempDir(), "p"))
	must(err)
	defer project.Close()
	scene := trackertest.Scene(b, "corner")
	must(project.SetLayout(scene.Layout()))
	_, err = project.AddSimulated(b.Context(), "empty", site.Baseline, scene.WithPeople().Take(30, 1))
	must(err)
	hour, err := project.AddSimulated(b.Context(), "hour", site.Run, scene.Take(3600, 2))
	must(err)
	study, err := study.Run(b.Context(), project, study.Request{
		Comparison: study.Comparison{Methods: []string{"phase", "rti"}, Replay: true}, Subjects: []study.Subject{{Names: []string{hour.Name}}},
	}, nil)
	must(err)

	var (
		r        replay
		shown    mapdraw.Scene
		renderer mapdraw.Renderer
		slowest  time.Duration
	)
	r.load(study.Parts[0].Evaluation)
	r.changed = func() {
		for i, entry := range r.Entries {
			r.fill(&shown, entry, r.Entries[i:i+1])
			renderer.Draw(&shown, mapdraw.Fit(r.Layout.Floor(), 400, 400, 1), mapdraw.Light)
		}
	}
	random := rand.New(rand.NewPCG(1, 1))
	for b.Loop() {
		began, t := time.Now(), 3540*random.Float64()
		if !r.seekPeak(site.Span{From: t, To: t + 60}) || len(shown.Links) == 0 {
			b.Fatalf("nothing is shown at %.0f s", t)
		}
		slowest = max(slowest, time.Since(began))
	}
	b.ReportMetric(b.Elapsed().Seconds()*1000/float64(b.N), "ms/seek")
	b.ReportMetric(slowest.Seconds()*1000, "ms/slowest-seek")
}
