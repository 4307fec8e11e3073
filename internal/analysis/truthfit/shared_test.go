package truthfit

import (
	"math"
	"path/filepath"
	"strings"
	"testing"

	"shadowfix/internal/testkit/expect"
	"shadowfix/internal/testkit/shared"
	"shadowfix/readers/logfile"
	"shadowfix/site"
)

// BenchmarkPublicTruth checks every public recording as it is, and with each of three faults.
func BenchmarkPublicTruth(b *testing.B) {
	paths, err := filepath.Glob(filepath.Join(shared.Path(b), "*", "*-truth.csv"))
	expect.NoError(b, err)
	for b.Loop() {
		counts := map[string]float64{}
		for _, path := range paths {
			truth, r := recorded(b, path)
			counts["recordings"]++
			for name, fault := range map[string]Repair{"doubted": {}, "centimetres-found": {Scale: 100}, "swaps-found": {Swap: true}, "shifts-found": {Shift: 20}} {
				f, err := Check(b.Context(), fault.Apply(truth), r)
				expect.NoError(b, err)
				undone := f.Move == site.Point{} && f.Repair.Swap == fault.Swap && math.Abs(f.Repair.Shift+fault.Shift) < 1 && (f.Repair.Scale == 0.01) == (fault.Scale == 100)
				if fault == (Repair{}) && (f.Outside > 0 || f.Fit != (Fit{Heard: f.Heard})) || fault != (Repair{}) && undone {
					counts[name]++
				} else if counts[name] += 0; fault != (Repair{}) {
					b.Logf("%s, %s: %s", path, fault, f.Repair)
				}
			}
		}
		for name, n := range counts {
			b.ReportMetric(n, name)
		}
	}
}

func recorded(tb testing.TB, truthPath string) (*site.Truth, Recording) {
	truth, _, err := logfile.Truth(truthPath)
	expect.NoError(tb, err)
	nodes, err := logfile.Nodes(filepath.Join(filepath.Dir(truthPath), "nodes.csv"))
	expect.NoError(tb, err)
	files, err := filepath.Glob(strings.TrimSuffix(truthPath, "-truth.csv") + ".csv*")
	expect.NoError(tb, err)
	var all []site.Reading
	_, err = logfile.Readings(files[0], logfile.Options{}, func(batch []site.Reading) error {
		all = append(all, batch...)
		return nil
	})
	expect.NoError(tb, err)
	return truth, Recording{Readings: func(site.Span) site.Stream { return site.StreamOf(all) }, Span: site.Span{From: all[0].T, To: all[len(all)-1].T}, Layout: site.Layout{Nodes: nodes}}
}
