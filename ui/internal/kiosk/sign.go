//go:build !nogui

package kiosk

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

// sign is one line of text, as large as its place allows, whatever the screen.
type sign struct {
	widget.BaseWidget
	text   canvas.Text
	colour fyne.ThemeColorName
}

func newSign(bold bool) *sign {
	s := &sign{colour: theme.ColorNameForeground}
	s.text.Alignment, s.text.TextStyle.Bold = fyne.TextAlignCenter, bold
	s.ExtendBaseWidget(s)
	return s
}

// set is cheap when nothing differs.
func (s *sign) set(text string, colour fyne.ThemeColorName) {
	if text != s.text.Text || colour != s.colour {
		s.text.Text, s.colour = text, colour
		s.Refresh()
	}
}

func (s *sign) CreateRenderer() fyne.WidgetRenderer { return signRenderer{s} }

type signRenderer struct{ *sign }

func (r signRenderer) Layout(size fyne.Size) {
	const reference = 100
	natural := fyne.MeasureText(r.text.Text, reference, r.text.TextStyle)
	scale := min(size.Height/max(natural.Height, 1), 0.92*size.Width/max(natural.Width, 1))
	r.text.TextSize, r.text.Color = max(float32(int(reference*scale)), 1), theme.Color(r.colour)
	r.text.Resize(size)
}

func (r signRenderer) Refresh() {
	r.Layout(r.Size())
	r.text.Refresh()
}

func (r signRenderer) MinSize() fyne.Size           { return fyne.Size{} }
func (r signRenderer) Objects() []fyne.CanvasObject { return []fyne.CanvasObject{&r.text} }
func (r signRenderer) Destroy()                     {}

// shares lays objects out in boxes given as shares of the whole: left, top, right and bottom.
type shares [][4]float32

func (s shares) Layout(objects []fyne.CanvasObject, size fyne.Size) {
	for i, box := range s {
		at := func(x, y float32) fyne.Position {
			return fyne.NewPos(float32(int(x*size.Width)), float32(int(y*size.Height)))
		}
		from, to := at(box[0], box[1]), at(box[2], box[3])
		objects[i].Move(from)
		objects[i].Resize(fyne.NewSize(to.X-from.X, to.Y-from.Y))
	}
}

func (shares) MinSize([]fyne.CanvasObject) fyne.Size { return fyne.NewSize(640, 360) }
