//go:build !nogui

package analyse

import (
	"context"
	"image/color"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"shadowfix/internal/render/chart"
	"shadowfix/internal/render/mapdraw"
	"shadowfix/ui/internal/kit"
	"shadowfix/ui/internal/mapview"
)

// figureView shows a figure, which it draws in the background to fit its size
// and the theme.
type figureView struct {
	widget.BaseWidget
	onDrawn func()

	env     *kit.Env
	image   *canvas.Image
	figure  *chart.Figure
	picture chart.Picture
	// drawn is what the picture shows or, while busy, is about to.
	drawn drawing
	busy  bool
}

type drawing struct {
	figure  *chart.Figure
	size    fyne.Size
	palette *mapdraw.Palette
}

func newFigureView(e *kit.Env) *figureView {
	v := &figureView{env: e, image: &canvas.Image{ScaleMode: canvas.ImageScaleFastest}}
	v.ExtendBaseWidget(v)
	return v
}

func (v *figureView) show(f chart.Figure) {
	v.figure = &f
	v.redraw()
}

func (v *figureView) Resize(size fyne.Size) {
	v.BaseWidget.Resize(size)
	v.redraw()
}

func (v *figureView) Refresh() {
	v.BaseWidget.Refresh()
	v.redraw()
}

// redraw keeps one drawing under way at most, and then catches up.
func (v *figureView) redraw() {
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
		v.busy, v.picture, v.image.Image = false, picture, picture.Image
		v.image.Refresh()
		if v.onDrawn != nil {
			v.onDrawn()
		}
		v.redraw()
	})
}

func (v *figureView) pixelsPerPoint() float64 {
	const points = 1000
	pixels, _ := v.env.Window.Canvas().PixelCoordinateForPosition(fyne.NewPos(points, 0))
	return max(float64(pixels)/points, 1)
}

func (v *figureView) CreateRenderer() fyne.WidgetRenderer { return widget.NewSimpleRenderer(v.image) }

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
