//go:build !nogui

package kit

import (
	"slices"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
)

// focusMargin is the room left between a control that is scrolled to and the edge.
const focusMargin = 12

// FollowFocus scrolls to each control that gets the focus, which Fyne does not.
// Fyne tells nobody of a new focus either, so this looks now and then.
func (e *Env) FollowFocus() {
	var last fyne.Focusable
	e.tick(100*time.Millisecond, func() {
		c := e.Window.Canvas()
		focused := c.Focused()
		o, _ := focused.(fyne.CanvasObject)
		if o != nil && focused != last {
			reveal(e.front(), o)
		}
		last = focused
	})
}

// front returns the top dialog, or else the window's content.
func (e *Env) front() fyne.CanvasObject {
	if e.InDialog() {
		return e.dialogs[len(e.dialogs)-1].popUp.Content
	}
	return e.Window.Canvas().Content()
}

// ScrollKey gives Page Up and Page Down to the widest thing in view that is too
// tall for its place. Tab cannot reach text, such as a long table.
func (e *Env) ScrollKey(key *fyne.KeyEvent) {
	pages := map[fyne.KeyName]float32{fyne.KeyPageUp: -0.8, fyne.KeyPageDown: 0.8}[key.Name]
	if pages == 0 {
		return
	}
	if s := widestScroll(e.front()); s != nil {
		scrollTo(s, s.Offset.Y+pages*s.Size().Height)
	}
}

func widestScroll(o fyne.CanvasObject) (widest *container.Scroll) {
	if !o.Visible() {
		return nil
	}
	if s, ok := o.(*container.Scroll); ok && s.Content.Size().Height > s.Size().Height+1 {
		return s
	}
	for _, part := range partsOf(o) {
		if s := widestScroll(part); s != nil && (widest == nil || s.Size().Width > widest.Size().Width) {
			widest = s
		}
	}
	return widest
}

func scrollTo(s *container.Scroll, y float32) {
	s.ScrollToOffset(fyne.NewPos(s.Offset.X, max(min(y, s.Content.Size().Height-s.Size().Height), 0)))
}

// reveal scrolls what lies between root and o, and returns the top of o in root.
func reveal(root, o fyne.CanvasObject) (top float32, found bool) {
	if root == o {
		return 0, true
	}
	for _, part := range partsOf(root) {
		if !part.Visible() {
			continue
		}
		if top, found = reveal(part, o); !found {
			continue
		}
		if s, ok := root.(*container.Scroll); ok {
			showsEnd, showsStart := top+o.Size().Height+focusMargin-s.Size().Height, top-focusMargin
			scrollTo(s, min(max(s.Offset.Y, showsEnd), showsStart))
		}
		return top + part.Position().Y, true
	}
	return 0, false
}

// holds reports whether o is root or lies within it.
func holds(root, o fyne.CanvasObject) bool {
	return root == o || slices.ContainsFunc(partsOf(root), func(part fyne.CanvasObject) bool { return holds(part, o) })
}

// partsOf opens the objects that can hold controls.
func partsOf(o fyne.CanvasObject) []fyne.CanvasObject {
	switch o := o.(type) {
	case *fyne.Container:
		return o.Objects
	case *container.Scroll:
		return []fyne.CanvasObject{o.Content}
	case *Tabs:
		return []fyne.CanvasObject{o.frame}
	case *Params:
		return []fyne.CanvasObject{o.rows}
	}
	return nil
}
