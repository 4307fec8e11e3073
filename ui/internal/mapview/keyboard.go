//go:build !nogui

package mapview

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"

	"shadowfix/site"
)

// Arrows gives the direction on the floor of each arrow key.
var Arrows = map[fyne.KeyName]site.Point{
	fyne.KeyLeft: {X: -1}, fyne.KeyRight: {X: 1}, fyne.KeyUp: {Y: 1}, fyne.KeyDown: {Y: -1},
}

// Focus gives the map the keyboard.
func (m *Map) Focus() {
	if c := fyne.CurrentApp().Driver().CanvasForObject(m); c != nil && !m.focused {
		c.Focus(m)
	}
}

// FocusGained is for Fyne.
func (m *Map) FocusGained() {
	m.focused = true
	m.focusRing.Show()
	m.placeCrosshair()
}

// FocusLost is for Fyne.
func (m *Map) FocusLost() {
	m.focused, m.shift = false, false
	m.focusRing.Hide()
	m.placeCrosshair()
}

// KeyDown is for Fyne.
func (m *Map) KeyDown(e *fyne.KeyEvent) { m.shift = m.shift || isShift(e.Name) }

// KeyUp is for Fyne.
func (m *Map) KeyUp(e *fyne.KeyEvent) { m.shift = m.shift && !isShift(e.Name) }

func isShift(key fyne.KeyName) bool {
	return key == desktop.KeyShiftLeft || key == desktop.KeyShiftRight
}

// TypedRune is for Fyne.
func (m *Map) TypedRune(r rune) {
	switch r {
	case '+', '=':
		m.zoom(zoomStep)
	case '-':
		m.zoom(1 / zoomStep)
	case '0':
		m.cursor = nowhere
		m.placeCrosshair()
		m.Fit()
	}
}

// TypedKey is for Fyne. A key that the map has no use for goes to the window.
func (m *Map) TypedKey(e *fyne.KeyEvent) {
	direction, arrow := Arrows[e.Name]
	switch {
	case m.OnKey != nil && m.OnKey(e.Name, m.shift):
	case arrow:
		m.step(direction)
	case m.cursor.Known() && (e.Name == fyne.KeyReturn || e.Name == fyne.KeyEnter || e.Name == fyne.KeySpace):
		m.tap(m.pointer(m.cursor))
	default:
		if c := fyne.CurrentApp().Driver().CanvasForObject(m); c != nil && c.OnTypedKey() != nil {
			c.OnTypedKey()(e)
		}
	}
}

// step moves the cursor on a map that takes taps, and pans any other.
func (m *Map) step(direction site.Point) {
	v := m.currentView()
	points := 16.0
	if m.shift {
		points = 2
	}
	if m.OnTap == nil {
		v.Centre = v.Centre.Add(direction.Scale(3 * points / v.PixelsPerMetre))
		m.setView(v)
		return
	}
	if !m.cursor.Known() {
		m.cursor = v.Centre
	}
	m.cursor = m.cursor.Add(direction.Scale(points / v.PixelsPerMetre))
	m.Reveal(m.cursor)
	m.placeCrosshair()
	m.hover(m.pointer(m.cursor))
}

func (m *Map) placeCrosshair() {
	m.crosshair.Hidden = !m.focused || !m.cursor.Known()
	if !m.crosshair.Hidden {
		m.crosshair.Move(m.PositionOf(m.cursor))
	}
	m.Redraw()
}
