package logfile

import (
	"syscall"
	"testing"

	"shadowfix/internal/testkit/expect"
	"shadowfix/site"
)

// processorSeconds counts all cores, the collector included, and holds on a busy machine.
func processorSeconds(b *testing.B) float64 {
	var used syscall.Rusage
	expect.NoError(b, syscall.Getrusage(syscall.RUSAGE_SELF, &used))
	return float64(used.Utime.Nano()+used.Stime.Nano()) / 1e9
}

func BenchmarkFormats(b *testing.B) {
	const n = 300_000
	for _, f := range longFiles {
		b.Run(f.name, func(b *testing.B) {
			path := saveLong(b, f.header, n/f.each, f.line)
			var s Summary
			var err error
			before := processorSeconds(b)
			for b.Loop() {
				if f.content == OfReadings {
					s, err = Readings(path, Options{}, func([]site.Reading) error { return nil })
				} else {
					_, s, err = ReadTruth(path, Options{})
				}
				expect.NoError(b, err)
			}
			b.ReportMetric(float64(s.Count*b.N)/b.Elapsed().Seconds(), "rows/s")
			b.ReportMetric(float64(s.Count*b.N)/(processorSeconds(b)-before), "rows/cpu-s")
		})
	}
}
