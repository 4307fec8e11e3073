package visits_test

import (
	"math"
	"path/filepath"
	"testing"

	"shadowfix/app/demo"
	"shadowfix/app/project"
	"shadowfix/app/visits"
	"shadowfix/readers/sim"
	"shadowfix/site"
)

// visitErrors counts some minutes of the demo gallery from its radio readings,
// with the default method, and returns the relative errors of the number of
// visits and of the mean dwell time, against the true paths.
func visitErrors(tb testing.TB, minutes float64) (count, dwell float64) {
	p, err := demo.Create(tb.Context(), filepath.Join(tb.TempDir(), "demo.shadowfix"), nil)
	if err != nil {
		tb.Fatal(err)
	}
	defer p.Close()
	scene, _ := sim.Load("gallery")
	r, err := p.AddSimulated(tb.Context(), "open", site.Run, scene.Take(60*minutes, 11))
	if err != nil {
		tb.Fatal(err)
	}
	job, err := p.Prepare(r, project.TrackOptions{})
	if err != nil {
		tb.Fatal(err)
	}
	report, _, err := visits.CountRecording(tb.Context(), p, job, p.Layout(), 0, nil)
	if err != nil {
		tb.Fatal(err)
	}
	truth, _ := p.Truth(r)
	var found, foundSeconds, made, madeSeconds float64
	// The entrance is left out: its stays last about as long as the shortest visit.
	for i, zone := range p.Layout().Zones[:3] {
		n, seconds := staysIn(zone.Outline, truth)
		tb.Logf("%s: %d visits and %.0f s, truly %.0f and %.0f s", zone.Name, report.Zones[i].Visits, report.Zones[i].Total, n, seconds)
		found, foundSeconds, made, madeSeconds = found+float64(report.Zones[i].Visits), foundSeconds+report.Zones[i].Total, made+n, madeSeconds+seconds
	}
	tb.Logf("%d visitors, truly %d", report.Total.Arrivals, len(truth.Paths()))
	return found/made - 1, foundSeconds/found/(madeSeconds/made) - 1
}

func staysIn(outline site.Polygon, truth *site.Truth) (n, seconds float64) {
	for _, path := range truth.Paths() {
		since := site.Unknown
		for i, row := range path {
			switch inside := outline.Contains(row.Point) && i < len(path)-1; {
			case inside && !site.Known(since):
				since = row.T
			case !inside && site.Known(since):
				if math.Round(row.T-since) >= 3 {
					n, seconds = n+1, seconds+row.T-since
				}
				since = site.Unknown
			}
		}
	}
	return n, seconds
}

func TestVisitsAreCountedFromRadioReadings(t *testing.T) {
	if visits, dwell := visitErrors(t, 4); math.Abs(visits) > 0.05 || math.Abs(dwell) > 0.10 {
		t.Errorf("visits are off by %.1f%% and dwell times by %.1f%%", 100*visits, 100*dwell)
	}
}

func BenchmarkVisitsFromRadioReadings(b *testing.B) {
	visits, dwell := visitErrors(b, 10)
	b.ReportMetric(100*visits, "%-error-of-visits")
	b.ReportMetric(100*dwell, "%-error-of-dwell")
}
