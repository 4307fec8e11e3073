//go:build !nogui

package readerspage

import (
	"fmt"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"shadowfix/internal/analysis/linkhealth"
	"shadowfix/site"
)

const (
	// mostDots is about one for each point of the plot's width.
	mostDots = 300
	dotSize  = 4
	// The margins hold the labels.
	leftMargin, rightMargin, topMargin, bottomMargin = 40, 12, 26, 22
)

// trace is a scatter plot of one value over the last seconds. It makes its
// objects once, and then only moves them.
type trace struct {
	widget.BaseWidget
	name, then, now canvas.Text
	ticks           [3]canvas.Text
	rules           [3]canvas.Rectangle
	dots            [mostDots]canvas.Circle
	// points run from 0 to 1 along both axes.
	points  []site.Point
	objects []fyne.CanvasObject
}

func newTrace() *trace {
	t := &trace{}
	t.then.Text, t.now.Text, t.now.Alignment = fmt.Sprintf("%d s ago", linkhealth.TraceSeconds), "now", fyne.TextAlignTrailing
	t.objects = []fyne.CanvasObject{&t.name, &t.then, &t.now}
	for i := range t.ticks {
		t.ticks[i].Alignment = fyne.TextAlignTrailing
		t.objects = append(t.objects, &t.ticks[i], &t.rules[i])
	}
	for i := range t.dots {
		t.objects = append(t.objects, &t.dots[i])
	}
	t.ExtendBaseWidget(t)
	return t
}

// show plots each read at its height from 0 to 1. The ticks name the bottom, middle and top.
func (t *trace) show(name string, ticks [3]string, reads []site.Reading, height func(site.Reading) float64) {
	t.points = t.points[:0]
	for i := 0; i < len(reads); i += (len(reads) + mostDots - 1) / mostDots {
		if y := height(reads[i]); site.Known(y) {
			t.points = append(t.points, site.Point{X: 1 + reads[i].T/linkhealth.TraceSeconds, Y: y})
		}
	}
	retitle(&t.name, name)
	for i, tick := range ticks {
		retitle(&t.ticks[i], tick)
	}
	t.place(t.Size())
}

func retitle(label *canvas.Text, text string) {
	if label.Text != text {
		label.Text = text
		label.Refresh()
	}
}

func (t *trace) place(size fyne.Size) {
	width, height := size.Width-leftMargin-rightMargin, size.Height-topMargin-bottomMargin
	at := func(x, y float64) fyne.Position {
		return fyne.NewPos(leftMargin+float32(x)*width, topMargin+float32(1-y)*height)
	}
	t.name.Move(fyne.NewPos(leftMargin, 2))
	t.then.Move(at(0, 0).AddXY(0, 4))
	t.now.Move(at(1, 0).AddXY(0, 4))
	for i := range t.ticks {
		t.ticks[i].Move(at(0, float64(i)/2).SubtractXY(6, 8))
		t.rules[i].Move(at(0, float64(i)/2))
		t.rules[i].Resize(fyne.NewSize(width, 1))
	}
	for i := range t.dots {
		if dot := &t.dots[i]; i < len(t.points) {
			dot.Hidden = false
			dot.Resize(fyne.NewSquareSize(dotSize))
			dot.Move(at(t.points[i].X, t.points[i].Y).SubtractXY(dotSize/2, dotSize/2))
		} else if !dot.Hidden {
			dot.Hide()
		}
	}
}

func (t *trace) paint() {
	for _, o := range t.objects {
		switch o := o.(type) {
		case *canvas.Text:
			o.Color, o.TextSize = theme.Color(theme.ColorNamePlaceHolder), theme.CaptionTextSize()
		case *canvas.Rectangle:
			o.FillColor = theme.Color(theme.ColorNameSeparator)
		case *canvas.Circle:
			o.FillColor = theme.Color(theme.ColorNamePrimary)
		}
		o.Refresh()
	}
}

// CreateRenderer is for Fyne.
func (t *trace) CreateRenderer() fyne.WidgetRenderer {
	t.paint()
	return traceRenderer{t}
}

type traceRenderer struct{ trace *trace }

func (r traceRenderer) Layout(size fyne.Size)        { r.trace.place(size) }
func (r traceRenderer) MinSize() fyne.Size           { return fyne.NewSize(160, 100) }
func (r traceRenderer) Objects() []fyne.CanvasObject { return r.trace.objects }
func (r traceRenderer) Refresh()                     { r.trace.paint() }
func (r traceRenderer) Destroy()                     {}
