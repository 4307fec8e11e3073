//go:build !nogui

// Package mapview is the map widget of every page: a mapdraw.Scene that can be
// panned, zoomed, tapped and dragged, by mouse or by keyboard.
package mapview

import (
	"image"
	"math"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"shadowfix/assets"
	"shadowfix/internal/render/mapdraw"
	"shadowfix/site"
)

// Pointer is where on the floor the user points.
type Pointer struct {
	site.Point
	// Reach is the distance in metres within which something counts as hit.
	Reach float64
	Shift bool
	// Double is true for the second tap of a double click.
	Double bool
}

// Drag follows one drag. Move is called for each step, and End once.
type Drag struct {
	Move func(to Pointer)
	End  func()
}

// Map shows a scene. Edit Scene on the UI goroutine and call Redraw. The view
// fits the whole scene until the user first works in it.
type Map struct {
	widget.BaseWidget
	Scene mapdraw.Scene

	// OnTap is called for a click, and for Enter or Space at the keyboard's cursor.
	OnTap func(Pointer)
	// OnDrag is asked when a drag begins. If it returns nil the drag pans.
	OnDrag func(from Pointer) *Drag
	// OnHover follows the mouse and the keyboard's cursor. The point is unknown
	// when the mouse has left.
	OnHover func(Pointer)
	// OnKey sees a key first, and returns true if it used it.
	OnKey func(key fyne.KeyName, shift bool) bool
	// Time is when a live scene was true, and OnDrawn is told it whenever the
	// scene has been drawn for the screen. Benchmarks measure the delay by them.
	Time    float64
	OnDrawn func(time float64)
	// Enlarge multiplies the size of text and symbols. Zero means one.
	Enlarge float64
	// HideButtons leaves out the zoom buttons. Set it before the map is shown.
	HideButtons bool

	renderer mapdraw.Renderer
	raster   *canvas.Raster
	// view is in points. It fits area until moved is set, and area follows the
	// scene until held is.
	view        mapdraw.View
	area        site.Rect
	held, moved bool

	drag             *Drag
	pressedAt        fyne.Position
	lastTap          time.Time
	lastTapAt        site.Point
	shift, panButton bool
	focused          bool
	// cursor is the keyboard's pointer, unknown until an arrow key is used.
	cursor    site.Point
	crosshair *fyne.Container
	focusRing *canvas.Rectangle
}

// New returns an empty map.
func New() *Map {
	m := &Map{cursor: nowhere, focusRing: &canvas.Rectangle{}}
	m.focusRing.Hidden = true
	m.raster = canvas.NewRaster(m.draw)
	m.raster.ScaleMode = canvas.ImageScalePixels
	m.crosshair = container.NewWithoutLayout(
		&canvas.Line{Position1: fyne.NewPos(-11, 0), Position2: fyne.NewPos(11, 0), StrokeWidth: 2},
		&canvas.Line{Position1: fyne.NewPos(0, -11), Position2: fyne.NewPos(0, 11), StrokeWidth: 2},
	)
	m.crosshair.Hidden = true
	m.ExtendBaseWidget(m)
	return m
}

var nowhere = site.Point{X: site.Unknown, Y: site.Unknown}

// Palette returns the map's colours for the theme in use.
func Palette() *mapdraw.Palette {
	if assets.IsDark() {
		return mapdraw.Dark
	}
	return mapdraw.Light
}

// Redraw shows the scene as it now is, with the next frame. It is cheap to call often.
func (m *Map) Redraw() { canvas.Refresh(m.raster) }

// Fit shows the whole scene, and goes on doing so as it changes.
func (m *Map) Fit() {
	m.held, m.moved = false, false
	m.Redraw()
}

// FitTo shows one part of the floor.
func (m *Map) FitTo(area site.Rect) {
	m.area, m.held, m.moved = area, true, false
	m.Redraw()
}

// Reveal pans to p if it is out of sight.
func (m *Map) Reveal(p site.Point) {
	v := m.currentView()
	if inner := v.Visible().Grow(-24 / v.PixelsPerMetre); p.Known() && !inner.Contains(p) {
		v.Centre = v.Centre.Add(p.Sub(inner.Clamp(p)))
		m.setView(v)
	}
}

// PositionOf returns where in the widget a place on the floor is shown.
func (m *Map) PositionOf(p site.Point) fyne.Position {
	at := m.currentView().Pixel(p)
	return fyne.NewPos(float32(at.X), float32(at.Y))
}

func (m *Map) enlargement() float64 {
	if m.Enlarge > 0 {
		return m.Enlarge
	}
	return 1
}

func (m *Map) currentView() mapdraw.View {
	width, height := int(m.Size().Width+0.5), int(m.Size().Height+0.5)
	if !m.held {
		m.area = m.Scene.Bounds()
	}
	if !m.moved {
		m.view = mapdraw.Fit(m.area, width, height, m.enlargement())
	}
	m.view.Width, m.view.Height = width, height
	return m.view
}

func (m *Map) setView(v mapdraw.View) {
	m.view, m.held, m.moved = v, true, true
	m.placeCrosshair()
	m.Redraw()
}

func (m *Map) zoom(factor float64) {
	v := m.currentView()
	about := v.Centre
	if m.cursor.Known() {
		about = m.cursor
	}
	m.setView(v.Zoom(about, factor))
}

func (m *Map) draw(width, height int) image.Image {
	v := m.currentView()
	pixelsPerPoint := float64(width) / float64(max(v.Width, 1))
	v.Width, v.Height = width, height
	v.PixelsPerMetre *= pixelsPerPoint
	// Rounded, since each new density has its letters drawn afresh.
	v.Density = math.Round(20*pixelsPerPoint*m.enlargement()) / 20
	picture := m.renderer.Draw(&m.Scene, v, Palette())
	if m.OnDrawn != nil {
		m.OnDrawn(m.Time)
	}
	return picture
}

// CreateRenderer is for Fyne.
func (m *Map) CreateRenderer() fyne.WidgetRenderer {
	button := func(icon fyne.Resource, tapped func()) fyne.CanvasObject {
		return &widget.Button{Icon: icon, OnTapped: tapped, Importance: widget.LowImportance}
	}
	card := &canvas.Rectangle{CornerRadius: 6, StrokeWidth: 1}
	buttons := container.NewStack(card, container.New(layout.NewCustomPaddedVBoxLayout(0),
		button(theme.ContentAddIcon(), func() { m.zoom(zoomStep) }),
		button(theme.ContentRemoveIcon(), func() { m.zoom(1 / zoomStep) }),
		button(theme.ViewFullScreenIcon(), m.Fit),
	))
	buttons.Hidden = m.HideButtons
	r := &mapRenderer{m, card, buttons, []fyne.CanvasObject{m.raster, m.crosshair, m.focusRing, buttons}}
	r.Refresh()
	return r
}

type mapRenderer struct {
	m       *Map
	card    *canvas.Rectangle
	buttons *fyne.Container
	objects []fyne.CanvasObject
}

func (r *mapRenderer) Layout(size fyne.Size) {
	r.m.raster.Resize(size)
	r.m.focusRing.Resize(fyne.NewSize(size.Width, 2))
	buttons := r.buttons.MinSize()
	r.buttons.Resize(buttons)
	r.buttons.Move(fyne.NewPos(size.Width-buttons.Width-9, size.Height-buttons.Height-52))
	r.m.placeCrosshair()
}

func (r *mapRenderer) Refresh() {
	accent := theme.Color(theme.ColorNamePrimary)
	r.m.focusRing.FillColor = accent
	for _, line := range r.m.crosshair.Objects {
		line.(*canvas.Line).StrokeColor = accent
	}
	r.m.crosshair.Refresh()
	r.card.FillColor, r.card.StrokeColor = theme.Color(theme.ColorNameMenuBackground), theme.Color(theme.ColorNameSeparator)
	r.buttons.Refresh()
	r.m.Redraw()
}

func (r *mapRenderer) MinSize() fyne.Size           { return fyne.NewSize(240, 180) }
func (r *mapRenderer) Objects() []fyne.CanvasObject { return r.objects }
func (r *mapRenderer) Destroy()                     {}
