package acceptance

import (
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"codeberg.org/go-pdf/fpdf"

	"shadowfix/internal/testkit/plantest"
)

// loadPlan times the whole command. Its memory is that of the largest process so
// far, a PDF's renderer included, so run these benchmarks one at a time.
func loadPlan(b *testing.B, prefix string, flags ...string) {
	var before, after syscall.Rusage
	check(b, syscall.Getrusage(syscall.RUSAGE_CHILDREN, &before))
	seconds, _ := measured(b, append([]string{"site", filepath.Join(b.TempDir(), "room.shadowfix"), "--plan"}, flags...)...)
	check(b, syscall.Getrusage(syscall.RUSAGE_CHILDREN, &after))
	b.ReportMetric(seconds, prefix+"s")
	b.ReportMetric(float64(after.Utime.Nano()+after.Stime.Nano()-before.Utime.Nano()-before.Stime.Nano())/1e9, prefix+"cpu-s")
	b.ReportMetric(float64(after.Maxrss)/1000, "peak-MB")
}

// BenchmarkOpenDXF loads 100,000 lines, polylines, arcs, circles and blocks of four lines, on 20 layers.
func BenchmarkOpenDXF(b *testing.B) {
	random := rand.New(rand.NewPCG(1, 1))
	var entities strings.Builder
	for i := range 100_000 {
		x, y := 120e3*random.Float64(), 80e3*random.Float64()
		dx, dy := 3e3*random.Float64(), 3e3*random.Float64()
		fmt.Fprintf(&entities, "0 %s 5 %X 100 AcDbEntity 8 L%d 10 %f 20 %f ", []string{"LINE", "LWPOLYLINE", "ARC", "CIRCLE", "INSERT"}[i%5], i, i%20, x, y)
		entities.WriteString([]string{
			fmt.Sprintf("11 %f 21 %f ", x+dx, y+dy), fmt.Sprintf("10 %f 20 %f 10 %[1]f 20 %[3]f 10 %f 20 %[3]f 70 1 ", x+dx, y, y+dy, x),
			"40 900 50 0 51 90 ", "40 300 ", "2 DESK 50 30 ",
		}[i%5])
	}
	path := plantest.Write(b, "floor.dxf", plantest.DXF("9 $INSUNITS 70 4", "",
		"0 BLOCK 2 DESK 0 LINE 11 1600 0 LINE 21 800 0 LINE 10 1600 11 1600 21 800 0 LINE 20 800 11 1600 21 800 0 ENDBLK", entities.String()))
	for b.Loop() {
		loadPlan(b, "", path)
	}
}

// BenchmarkOpenPDF loads an A0 page of 50,000 lines and 2,000 labels: for the first time on a machine, and again.
func BenchmarkOpenPDF(b *testing.B) {
	random := rand.New(rand.NewPCG(1, 1))
	path := plantest.Write(b, "floor.pdf", plantest.PDF(b, 1189, 841, func(pdf *fpdf.Fpdf) {
		pdf.AddPage()
		for i := range 50_000 {
			x, y := 1189*random.Float64(), 841*random.Float64()
			if pdf.Line(x, y, x+float64(i%2)*20, y+float64(1-i%2)*20); i%25 == 0 {
				pdf.Text(x, y, fmt.Sprint("Room ", i))
			}
		}
	}))
	for b.Loop() {
		b.Setenv("XDG_CACHE_HOME", b.TempDir())
		loadPlan(b, "first-", path, "--plan-scale", "1:100")
		loadPlan(b, "again-", path, "--plan-scale", "1:100")
	}
}
