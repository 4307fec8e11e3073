//go:build !nogui

package uitest

import (
	"fmt"
	"slices"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"shadowfix/ui/internal/kit"
)

// monitor is a display's pixels, and the FYNE_SCALE of the program on it.
type monitor struct{ width, height, scale int }

// StartEnlarged is Start on a display of 1920 by 1080, at FYNE_SCALE=2.
func StartEnlarged(t testing.TB, args ...string) *Window {
	t.Helper()
	return start(t, monitor{1920, 1080, 2}, args)
}

// fit is how the content sits in the window.
type fit struct {
	Canvas fyne.Size
	// Page is what the page in view needs, and Room what it has, beyond which it scrolls.
	Page, Room fyne.Size
	// Tabs names the tabs in view, the outer ones first.
	Tabs []string
}

// note takes each object of a walk through the widgets.
func (f *fit) note(o fyne.CanvasObject) {
	switch o := o.(type) {
	case *kit.Tabs:
		f.Tabs = append(f.Tabs, o.Names()...)
	case *container.Scroll:
		if o.Direction == container.ScrollBoth && f.Room.IsZero() {
			f.Page, f.Room = o.Content.MinSize(), o.Size()
		}
	}
}

// Misfits says what is cut off, or can be seen only by scrolling the whole page.
func (w *Window) Misfits() (all []string) {
	w.t.Helper()
	a, screen := w.look(), fyne.NewSize(float32(w.monitor.width/w.monitor.scale), float32(w.monitor.height/w.monitor.scale))
	exceeds := func(size, room fyne.Size) bool { return size.Width > room.Width+1 || size.Height > room.Height+1 }
	if exceeds(a.Canvas, screen) {
		all = append(all, fmt.Sprintf("the window is %v on a screen of %v", a.Canvas, screen))
	}
	if exceeds(a.Page, a.Room) {
		all = append(all, fmt.Sprintf("the page needs %v and has %v", a.Page, a.Room))
	}
	for _, i := range a.Items {
		corner := fyne.NewSize(i.At.X+i.Size.Width, i.At.Y+i.Size.Height)
		if i.Scrolls {
			corner.Height = 0
		}
		if exceeds(corner, screen) && !i.Pans {
			all = append(all, fmt.Sprintf("%q reaches %v", i.Text, corner))
		}
	}
	return all
}

// EachTab calls visit for the view as it is, with no name, and then in each tab that can be reached from it.
func (w *Window) EachTab(visit func(name string)) {
	w.t.Helper()
	visit("")
	for visited := []string{}; ; {
		// The innermost first, while their outer tab is still in view.
		tabs := slices.DeleteFunc(w.look().Tabs, func(name string) bool { return slices.Contains(visited, name) })
		if len(tabs) == 0 {
			return
		}
		name := tabs[len(tabs)-1]
		visited = append(visited, name)
		w.ask(question{Tab: name})
		visit(name)
	}
}
