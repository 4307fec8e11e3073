package acceptance

import (
	"encoding/json"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"shadowfix/internal/testkit/shared"
)

// throughDoor tracks a run, and returns the arrivals at the site's one door and the people in the run's truth.
func throughDoor(t testing.TB, proj, readings, truth string) (counted, came float64) {
	name := filepath.Base(readings)
	run(t, "import", proj, name, readings, "--role", "run")
	var doors []struct{ Arrivals float64 }
	check(t, json.Unmarshal([]byte(run(t, "visitors", proj, name, "--what", "doors", "--json")), &doors))
	targets := map[string]bool{}
	for line := range strings.Lines(read(t, truth)) {
		if cells := strings.Split(line, ","); len(cells) > 2 && cells[0] != "t" && cells[2] != "" {
			targets[cells[1]] = true
		}
	}
	return doors[0].Arrivals, float64(len(targets))
}

func TestOneWhoEntersAsAnotherLeavesIsCounted(t *testing.T) {
	r := newRoom(t, "gallery", 200)
	if counted, came := throughDoor(t, r.project, r.file("run.csv"), r.file("run-truth.csv")); counted != came {
		t.Errorf("%g of %g were counted", counted, came)
	}
}

// BenchmarkDoors reports the error of arrivals counted from radio readings.
func BenchmarkDoors(b *testing.B) {
	report := func(b *testing.B, counted, came float64) {
		b.ReportMetric(counted, "counted")
		b.ReportMetric(came, "came")
		b.ReportMetric(math.Round(100*(counted/came-1)), "%-error")
	}
	for scene, site := range map[string][]string{"gallery": {"--area", "0,0,6,4.5"}, "museum": {"--area", "0,0,8,5.5", "--door", "1,0,2.1,0"}} {
		b.Run(scene, func(b *testing.B) {
			r := newRoom(b, scene, 720)
			run(b, append([]string{"site", r.project}, site...)...)
			counted, came := throughDoor(b, r.project, r.file("run.csv"), r.file("run-truth.csv"))
			report(b, counted, came)
		})
	}
	for _, day := range []string{"visits", "next-day", "group"} {
		b.Run(day, func(b *testing.B) {
			var counted, came float64
			for _, room := range []string{"museum-1", "museum-2", "ward-1", "ward-2"} {
				file := func(name string) string { return shared.Path(b, "days", room, name) }
				proj := filepath.Join(b.TempDir(), "room")
				run(b, "site", proj, "--nodes", file("nodes.csv"), "--area", "0,0,7,5", "--door", "5.3,0,6.4,0")
				run(b, "import", proj, "empty", file("baseline.csv.gz"), "--role", "baseline")
				some, of := throughDoor(b, proj, file(day+".csv.gz"), file(day+"-truth.csv"))
				counted, came = counted+some, came+of
			}
			report(b, counted, came)
		})
	}
}
