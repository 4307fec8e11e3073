package acceptance

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"shadowfix/internal/testkit/shared"
)

// measured runs the program as a process, and returns its wall time and peak of resident memory.
func measured(b *testing.B, args ...string) (seconds, megabytes float64) {
	b.Helper()
	var messages strings.Builder
	cmd, began := child(args...), time.Now()
	cmd.Stderr = &messages
	if err := cmd.Run(); err != nil {
		b.Fatal(err, messages.String())
	}
	kilobytes, err := strconv.ParseFloat(regexp.MustCompile(`VmHWM:\s*(\d+)`).FindStringSubmatch(messages.String())[1], 64)
	check(b, err)
	return time.Since(began).Seconds(), kilobytes / 1000
}

func BenchmarkTrackTheBasementWithRTI(b *testing.B) {
	in := func(name string) string { return shared.Path(b, "basement", name) }
	project := filepath.Join(b.TempDir(), "basement.shadowfix")
	run(b, "site", project, "--nodes", in("nodes.csv"), "--area", "0,0,8.2,8")
	run(b, "import", project, "empty", in("baseline.csv"), "--role", "baseline")
	run(b, "import", project, "walk1", in("walk1.csv.gz"), "--role", "run")
	const walkSeconds = 372.6
	for b.Loop() {
		measured(b, "track", project, "walk1", "--method", "rti")
	}
	b.ReportMetric(walkSeconds*float64(b.N)/b.Elapsed().Seconds(), "times-real-time")
}

// BenchmarkTenfold imports and tracks one million RFID readings, and then ten.
func BenchmarkTenfold(b *testing.B) {
	for _, millions := range []int{1, 10} {
		b.Run(fmt.Sprintf("%dM", millions), func(b *testing.B) {
			r := newRoom(b, "corner-hopping", 2600*millions) // 400 reads a second, less losses
			readings := float64(strings.Count(read(b, r.file("run.csv")), "\n") - 1)
			for i := 0; b.Loop(); i++ {
				if i > 0 {
					run(b, "recordings", "delete", r.project, "long")
				}
				seconds, megabytes := measured(b, "import", r.project, "long", r.file("run.csv"), "--role", "run")
				b.ReportMetric(readings/seconds, "import-readings/s")
				b.ReportMetric(seconds, "import-s")
				b.ReportMetric(megabytes, "import-MB")
				info, err := os.Stat(r.project)
				check(b, err)
				b.ReportMetric(float64(info.Size())/1e6, "disk-MB")
				seconds, _ = measured(b, "recordings", r.project)
				b.ReportMetric(seconds, "open-s")
				seconds, megabytes = measured(b, "track", r.project, "long", "--method", "rti")
				b.ReportMetric(seconds, "track-s")
				b.ReportMetric(megabytes, "track-MB")
			}
		})
	}
}
