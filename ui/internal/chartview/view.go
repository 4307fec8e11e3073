//go:build !nogui

// Package chartview is the widget that shows a chart.Figure.
package chartview

import (
	"context"
	"image/color"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"shadowfix/internal/render/chart"
	"shadowfix/internal/render/mapdraw"
	"shadowfix/ui/internal/kit"
	"shadowfix/ui/internal/mapview"
)

// View shows a figure, which it draws in the background to fit its size and the
// theme. A widget that embeds it and adds TypedKey can take the focus, and then
// has a ring.
type View struct {
	widget.BaseWidget
	Picture chart.Picture
	// Marker lies over the figure, where Mark puts it. It has no colour of its own.
	Marker canvas.Rectangle
	// OnDrawn is called whenever there is a new Picture.
	OnDrawn func()

	env    *kit.Env
	image  canvas.Image
	ring   canvas.Rectangle
	figure *chart.Figure
	// drawn is what the picture shows or, while busy, is about to.
	drawn drawing
	busy  bool
}

type drawing struct {
	figure  *chart.Figure
	size    fyne.Size
	palette *mapdraw.Palette
}

// Extend readies a view. outer is the widget that embeds it, or the view itself.
func (v *View) Extend(outer fyne.Widget, e *kit.Env) {
	v.env, v.image.ScaleMode = e, canvas.ImageScaleFastest
	v.ring.CornerRadius, v.ring.StrokeWidth, v.ring.Hidden = 4, 1.5, true
	v.ExtendBaseWidget(outer)
}

// SetFigure replaces the figure.
func (v *View) SetFigure(f chart.Figure) {
	v.figure = &f
	v.redraw()
}

// Resize is for Fyne.
func (v *View) Resize(size fyne.Size) {
	v.BaseWidget.Resize(size)
	v.redraw()
}

// Refresh is for Fyne.
func (v *View) Refresh() {
	v.ring.StrokeColor = theme.Color(theme.ColorNamePrimary)
	v.BaseWidget.Refresh()
	v.redraw()
}

// redraw keeps one drawing under way at most, and then catches up.
func (v *View) redraw() {
	wanted := drawing{v.figure, v.Size(), mapview.Palette()}
	if v.busy || wanted == v.drawn || v.figure == nil || wanted.size.Width < 40 || wanted.size.Height < 40 {
		return
	}
	v.busy, v.drawn = true, wanted
	colours, scale := chartTheme(), v.pixelsPerPoint()
	var picture chart.Picture
	v.env.Go(func(context.Context) error {
		picture = wanted.figure.Picture(float64(wanted.size.Width), float64(wanted.size.Height), scale, colours)
		return nil
	}, func(error) {
		v.busy, v.Picture, v.image.Image = false, picture, picture.Image
		if v.OnDrawn != nil {
			v.OnDrawn()
		}
		v.BaseWidget.Refresh()
		v.redraw()
	})
}

func (v *View) pixelsPerPoint() float64 {
	const points = 1000
	pixels, _ := v.env.Window.Canvas().PixelCoordinateForPosition(fyne.NewPos(points, 0))
	return max(float64(pixels)/points, 1)
}

// XAt returns where a share of the x axis lies on the widget.
func (v *View) XAt(share float64) float32 {
	return float32(v.Picture.Left+share*(v.Picture.Right-v.Picture.Left)) * v.Size().Width
}

// ShareAt is the inverse of XAt.
func (v *View) ShareAt(x float32) float64 { return float64((x - v.XAt(0)) / max(v.XAt(1)-v.XAt(0), 1)) }

// Mark lays the Marker over the axes' whole height, between two places on the widget.
func (v *View) Mark(left, right float32) {
	height := v.Size().Height
	v.Marker.Move(fyne.NewPos(left, float32(v.Picture.Top)*height))
	v.Marker.Resize(fyne.NewSize(right-left, float32(v.Picture.Bottom-v.Picture.Top)*height))
}

// FocusGained is for Fyne.
func (v *View) FocusGained() {
	v.ring.Hidden = false
	v.Refresh()
}

// FocusLost is for Fyne.
func (v *View) FocusLost() { v.ring.Hide() }

// TypedRune is for Fyne.
func (v *View) TypedRune(rune) {}

// CreateRenderer is for Fyne.
func (v *View) CreateRenderer() fyne.WidgetRenderer {
	return widget.NewSimpleRenderer(container.NewStack(&v.image, container.NewWithoutLayout(&v.Marker), &v.ring))
}

// chartTheme gives a method the colour that it has on the map.
func chartTheme() chart.Theme {
	palette, t := mapview.Palette(), chart.Paper
	if palette == mapdraw.Dark {
		t = chart.Night
	}
	t.Background, t.Series = theme.Color(theme.ColorNameBackground), make([]color.Color, 8)
	for i := range t.Series {
		t.Series[i] = palette.Colour(mapdraw.Series(i))
	}
	return t
}
