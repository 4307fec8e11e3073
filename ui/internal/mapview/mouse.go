//go:build !nogui

package mapview

import (
	"math"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"

	"shadowfix/site"
)

const (
	zoomStep = 1.4
	// reach is how near, in points, the pointer must come to hit something.
	reach = 10
	// Fyne's own double tap holds back every single one, so the map times its own.
	doubleTap = 400 * time.Millisecond
)

func (m *Map) pointer(p site.Point) Pointer {
	return Pointer{Point: p, Reach: reach / m.currentView().PixelsPerMetre, Shift: m.shift}
}

func (m *Map) pointerAt(at fyne.Position) Pointer {
	return m.pointer(m.currentView().Place(site.Point{X: float64(at.X), Y: float64(at.Y)}))
}

// Tapped is for Fyne.
func (m *Map) Tapped(e *fyne.PointEvent) { m.tap(m.pointerAt(e.Position)) }

func (m *Map) tap(p Pointer) {
	if m.OnTap == nil {
		return
	}
	p.Double = time.Since(m.lastTap) < doubleTap && p.Dist(m.lastTapAt) < p.Reach/2
	m.lastTap, m.lastTapAt, m.held = time.Now(), p.Point, true
	m.OnTap(p)
}

// MouseDown is for Fyne.
func (m *Map) MouseDown(e *desktop.MouseEvent) {
	m.pressedAt, m.shift = e.Position, e.Modifier&fyne.KeyModifierShift != 0
	m.panButton = e.Button == desktop.MouseButtonTertiary
	m.Focus()
	m.focusRing.Hide()
	m.cursor = nowhere
	m.placeCrosshair()
}

// MouseUp is for Fyne.
func (m *Map) MouseUp(*desktop.MouseEvent) {}

// Dragged is for Fyne.
func (m *Map) Dragged(e *fyne.DragEvent) {
	if m.drag == nil {
		from := m.pointerAt(m.pressedAt)
		m.held = true
		if m.OnDrag != nil && !m.panButton {
			m.drag = m.OnDrag(from)
		}
		if m.drag == nil {
			m.drag = &Drag{Move: func(to Pointer) {
				v := m.currentView()
				v.Centre = v.Centre.Add(from.Sub(to.Point))
				m.setView(v)
			}}
		}
	}
	m.drag.Move(m.pointerAt(e.Position))
}

// DragEnd is for Fyne.
func (m *Map) DragEnd() {
	drag := m.drag
	m.drag = nil
	if drag != nil && drag.End != nil {
		drag.End()
	}
}

// Scrolled is for Fyne.
func (m *Map) Scrolled(e *fyne.ScrollEvent) {
	notches := min(max(float64(e.Scrolled.DY)/25, -2), 2)
	m.setView(m.currentView().Zoom(m.pointerAt(e.Position).Point, math.Pow(1.2, notches)))
}

// MouseIn is for Fyne.
func (m *Map) MouseIn(e *desktop.MouseEvent) { m.MouseMoved(e) }

// MouseMoved is for Fyne.
func (m *Map) MouseMoved(e *desktop.MouseEvent) { m.hover(m.pointerAt(e.Position)) }

// MouseOut is for Fyne.
func (m *Map) MouseOut() { m.hover(m.pointer(nowhere)) }

func (m *Map) hover(p Pointer) {
	if m.OnHover != nil {
		m.OnHover(p)
	}
}
