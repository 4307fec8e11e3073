//go:build !nogui

package uitest

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"

	"shadowfix/internal/testkit/expect"
	"shadowfix/site"
)

func (w *Window) look() answer {
	w.t.Helper()
	return w.ask(question{})
}

// Texts returns every text of the top dialog or menu, or else of the window.
func (w *Window) Texts() []string {
	w.t.Helper()
	var texts []string
	for _, i := range w.look().Items {
		if i.Text != "" {
			texts = append(texts, i.Text)
		}
	}
	return texts
}

// Shows reports whether some text on the screen contains text.
func (w *Window) Shows(text string) bool {
	w.t.Helper()
	return slices.ContainsFunc(w.Texts(), func(shown string) bool { return strings.Contains(shown, text) })
}

func (w *Window) until(what string, holds func() bool) {
	w.t.Helper()
	if !expect.Within(w.Patience, holds) {
		w.fail(what)
	}
}

func (w *Window) fail(what string) {
	w.t.Helper()
	w.Screenshot("failed-" + strings.ReplaceAll(w.t.Name(), "/", "-"))
	w.t.Fatalf("waited in vain for %s. The screen says: %q", what, w.Texts())
}

// Wait waits until some text on the screen contains text.
func (w *Window) Wait(text string) {
	w.t.Helper()
	w.until(strconv.Quote(text), func() bool { return w.Shows(text) })
}

// WaitGone waits until none does.
func (w *Window) WaitGone(text string) {
	w.t.Helper()
	w.until(strconv.Quote(text)+" to go", func() bool { return !w.Shows(text) })
}

// WaitMap waits until the map in view shows what is wanted, and returns it.
func (w *Window) WaitMap(what string, wanted func(Map) bool) Map {
	w.t.Helper()
	var m *Map
	w.until(what, func() bool {
		m = w.look().Map
		return m != nil && wanted(*m)
	})
	return *m
}

// find waits until pick names an item that is enabled, in sight and at rest.
func (w *Window) find(what string, pick func([]item) int) item {
	w.t.Helper()
	var found item
	w.until(what, func() bool {
		items := w.look().Items
		i := pick(items)
		if i < 0 || items[i].Disabled {
			return false
		}
		if items[i].Clipped {
			w.ask(question{Reveal: i + 1})
			return false
		}
		before := found
		found = items[i]
		return found == before
	})
	return found
}

// best returns the item that text means: the whole of a text before a part of
// one, and what can be tapped before what cannot. Of equals it takes the last,
// so that a page comes before the sidebar.
func best(items []item, text string) int {
	chosen, highest := -1, 1
	for i, candidate := range items {
		rank := 0
		switch {
		case candidate.Text == text:
			rank = 3
		case strings.Contains(candidate.Text, text):
			rank = 1
		default:
			continue
		}
		if candidate.Tappable {
			rank++
		}
		// A part of a plain label is most likely a sentence about the button to come.
		if rank > 1 && rank >= highest {
			chosen, highest = i, rank
		}
	}
	return chosen
}

// Click clicks on a text, scrolling to it if need be.
func (w *Window) Click(text string) {
	w.t.Helper()
	target := w.find("something to click named "+strconv.Quote(text), func(items []item) int { return best(items, text) })
	w.click(target.At.AddXY(min(target.Size.Width/2, 20), target.Size.Height/2))
}

// Holding does something with a key held down, such as "shift".
func (w *Window) Holding(key string, do func()) {
	w.t.Helper()
	w.xdotool("keydown", key)
	w.look()
	do()
	w.xdotool("keyup", key)
	w.look()
}

func (w *Window) moveTo(at fyne.Position) {
	w.t.Helper()
	w.xdotool("mousemove", fmt.Sprintf("%.0f", at.X*float32(w.monitor.scale)), fmt.Sprintf("%.0f", at.Y*float32(w.monitor.scale)))
	w.look()
}

func (w *Window) click(at fyne.Position) {
	w.t.Helper()
	w.moveTo(at)
	w.xdotool("click", "1")
	w.until("the click to end", func() bool { return !w.look().Clicking })
}

// labelled returns the entry or list that stands to the right of a label, or else below it.
func labelled(items []item, label string) int {
	chosen, nearest := -1, 400.0
	for _, name := range items {
		for i, input := range items {
			if name.Text != label || name.Tappable || !input.Input {
				continue
			}
			dx, dy := float64(input.At.X-name.At.X), float64(input.centre().Y-name.centre().Y)
			if distance := math.Abs(dx)/4 + 4*math.Abs(dy); dx > -12 && dy > -12 && distance < nearest {
				chosen, nearest = i, distance
			}
		}
	}
	return chosen
}

func (w *Window) input(label string) item {
	w.t.Helper()
	return w.find("an input labelled "+strconv.Quote(label), func(items []item) int { return labelled(items, label) })
}

// Fill replaces the text of the entry that has that label.
func (w *Window) Fill(label, text string) {
	w.t.Helper()
	w.click(w.input(label).centre())
	w.Key("ctrl+a", "BackSpace")
	w.Type(text)
}

// Choose picks an option from the drop-down list that has that label.
func (w *Window) Choose(label, option string) {
	w.t.Helper()
	w.click(w.input(label).centre())
	w.Click(option)
}

// PickFile answers the file dialog that is open, or about to be.
func (w *Window) PickFile(path string) {
	w.t.Helper()
	w.Fill("Path", path)
	w.Key("Return")
}

// Type types text.
func (w *Window) Type(text string) {
	w.t.Helper()
	w.xdotool("type", "--delay", "4", "--", text)
	w.look()
}

// Key presses keys in turn, by their X names: "ctrl+o", "Return", "Tab", "Escape".
func (w *Window) Key(keys ...string) {
	w.t.Helper()
	for _, key := range keys {
		w.xdotool("key", key)
		if key != "ctrl+q" {
			w.look()
		}
	}
}

// TabTo presses Tab until the control with that text has the focus.
func (w *Window) TabTo(text string) {
	w.t.Helper()
	w.until("Tab to reach "+strconv.Quote(text), func() bool {
		w.xdotool("key", "Tab")
		return slices.ContainsFunc(w.look().Items, func(i item) bool { return i.Focused && i.Text == text })
	})
}

// Menu runs an item of the menu bar or of a submenu. It goes by no click, since
// Fyne lets nothing see where the bar's menus are.
func (w *Window) Menu(menu, item string) {
	w.t.Helper()
	w.ask(question{Menu: menu, Item: item})
}

func (w *Window) positionOf(p site.Point) fyne.Position {
	w.t.Helper()
	w.WaitMap("a map", func(Map) bool { return true })
	return w.ask(question{Place: p}).Place
}

// ClickMap clicks on a place of the map in view, given in metres.
func (w *Window) ClickMap(x, y float64) {
	w.t.Helper()
	w.click(w.positionOf(site.Point{X: x, Y: y}))
}

// DragMap drags from one place of the map to another.
func (w *Window) DragMap(x0, y0, x1, y1 float64) {
	w.t.Helper()
	from, to := w.positionOf(site.Point{X: x0, Y: y0}), w.positionOf(site.Point{X: x1, Y: y1})
	w.moveTo(from)
	w.xdotool("mousedown", "1")
	w.look()
	w.moveTo(fyne.NewPos((from.X+to.X)/2, (from.Y+to.Y)/2))
	w.moveTo(to)
	w.xdotool("mouseup", "1")
	w.look()
}
