//go:build !nogui

package analyse

import (
	"image/color"
	"math"
	"testing"

	"fyne.io/fyne/v2"

	"shadowfix/internal/analysis/evaluation"
	"shadowfix/internal/render/chart"
	"shadowfix/site"
)

func TestClickingTheDrawnPeakJumpsToIt(t *testing.T) {
	const start, peak = 1.7e9, 1.7e9 + 412
	e := &evaluation.Evaluation{Span: site.Span{From: start, To: start + 600}, Truth: site.NewTruth([]site.TruthRow{{T: start}, {T: start + 500}})}
	e.Add(&evaluation.Entry{Name: "blind"})
	spiky := &evaluation.Entry{Name: "spiky"}
	for t := start; t <= start+600; t++ {
		spiky.Track = append(spiky.Track, site.Update{T: t, People: []site.Estimate{{Point: site.Point{X: 5 / (1 + math.Abs(t-peak))}}}})
	}
	e.Add(spiky)
	p := &player{changed: func() {}}
	p.load(e)
	line := &timeline{player: p}
	line.BaseWidget.Resize(fyne.NewSize(800, 160))
	colours := chart.Paper
	colours.Series = []color.Color{color.Black, color.NRGBA{R: 255, A: 255}}
	line.Picture = e.Timeline().Picture(800, 160, 1, colours)

	// The second method keeps the second colour, though the first has no line.
	for x := range 800 {
		if r, g, _, _ := line.Picture.At(x, 60).RGBA(); r > g+0x4000 {
			line.click(float32(x + 3))
		}
	}
	if p.now != peak || p.leading != spiky {
		t.Errorf("it went to %.1f s of %s", p.now-start, p.leading.Name)
	}
	if line.click(795); p.now != start+600 {
		t.Errorf("a click past the end went to %.1f s", p.now-start)
	}
}
