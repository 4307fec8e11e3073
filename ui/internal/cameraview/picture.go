//go:build !nogui

package cameraview

import (
	"errors"
	"image"
	"image/png"
	"io"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"shadowfix/app/camera"
	"shadowfix/site"
	"shadowfix/ui/internal/kit"
	"shadowfix/vision/overlay"
)

// Picture shows a camera's newest frame, or something else while there is none.
type Picture struct {
	// Content is the widget to show.
	Content fyne.CanvasObject

	drawing     overlay.Canvas
	image       *canvas.Image
	shown, idle fyne.CanvasObject
}

// NewPicture returns a picture that shows idle at first.
func NewPicture(idle fyne.CanvasObject) *Picture {
	p := &Picture{image: &canvas.Image{FillMode: canvas.ImageFillContain, ScaleMode: canvas.ImageScaleFastest}, idle: idle}
	p.shown = container.NewStack(kit.NewSurface(theme.ColorNameInputBackground, 0), p.image)
	p.shown.Hide()
	p.Content = container.NewStack(idle, p.shown)
	return p
}

// Show draws a frame with what was found in it, and then lets more, if not nil, draw too.
func (p *Picture) Show(preview *camera.Preview, origin site.Origin, more func(*overlay.Canvas)) {
	p.drawing.Start(preview.Frame)
	if preview.Coverage != nil {
		p.drawing.Board(preview.Board, *preview.Coverage)
	}
	p.drawing.Markers(preview.Markers)
	if more != nil {
		more(&p.drawing)
	}
	p.drawing.Badge(string(origin))
	p.image.Image = p.drawing.Image
	p.image.Refresh()
	kit.SetVisible(p.idle, false)
	kit.SetVisible(p.shown, true)
}

// Clear forgets the picture.
func (p *Picture) Clear() {
	p.drawing, p.image.Image = overlay.Canvas{}, nil
	kit.SetVisible(p.shown, false)
	kit.SetVisible(p.idle, true)
}

// Save asks where to store the picture as it is now. Nothing else stores one.
func (p *Picture) Save(env *kit.Env) {
	if p.drawing.Image == nil {
		env.Error("Could not save the picture", errors.New("there is none: switch the camera on first"))
		return
	}
	still := &image.RGBA{Pix: slices.Clone(p.drawing.Image.Pix), Stride: p.drawing.Image.Stride, Rect: p.drawing.Image.Rect}
	env.Export("Save the picture", "camera.png", func(w io.Writer) error { return png.Encode(w, still) })
}
