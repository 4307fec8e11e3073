package plantest

import (
	"bytes"
	"testing"

	"codeberg.org/go-pdf/fpdf"

	"shadowfix/internal/testkit/expect"
)

// PDF returns a file whose pages, of that size in millimetres, draw fills in.
func PDF(tb testing.TB, width, height float64, draw func(*fpdf.Fpdf)) []byte {
	tb.Helper()
	pdf := fpdf.NewCustom(&fpdf.InitType{UnitStr: "mm", Size: fpdf.SizeType{Wd: width, Ht: height}})
	pdf.SetFont("Helvetica", "", 10)
	draw(pdf)
	var file bytes.Buffer
	expect.NoError(tb, pdf.Output(&file))
	return file.Bytes()
}

// GalleryPDF writes gallery.pdf: a title page, the room of GalleryFloor at 1:50
// with its origin 20 mm from the left and from the bottom, and a blank page.
func GalleryPDF(tb testing.TB) string {
	const width, height = 200, 160
	return Write(tb, "gallery.pdf", PDF(tb, width, height, func(pdf *fpdf.Fpdf) {
		pdf.AddPage()
		pdf.Text(20, 20, "Ground floor")
		pdf.AddPage()
		pdf.Text(30, 40, "Gallery, 1:50")
		pdf.SetLineWidth(1)
		for _, s := range GalleryFloor().Barriers() {
			pdf.Line(20+20*s.A.X, height-20-20*s.A.Y, 20+20*s.B.X, height-20-20*s.B.Y)
		}
		pdf.AddPage()
	}))
}
