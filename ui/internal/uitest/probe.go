//go:build !nogui

package uitest

import (
	"encoding/json"
	"fmt"
	"io"
	"os"
	"reflect"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/test"
	"fyne.io/fyne/v2/widget"

	"shadowfix/internal/testkit/expect"
	"shadowfix/site"
	"shadowfix/ui/internal/kit"
	"shadowfix/ui/internal/mapview"
)

// question is what a test asks of the probe. The answer always says what is on the screen.
type question struct {
	// Reveal scrolls to the item of that number, counted from one.
	Reveal int
	// Place is to be found on the map.
	Place      site.Point
	Menu, Item string
	Drop       []string
	Tab        string
	Measure    time.Duration
}

type answer struct {
	Items []item
	fit
	// Map is nil if no map is in view.
	Map         *Map
	Place       fyne.Position
	Performance Performance
	// Clicking is true while Fyne waits to see whether a click on an entry is half
	// of a double one. As it stops waiting it forgets any button that is down.
	Clicking bool
	Error    string
}

// item is a text or an input on the screen.
type item struct {
	Text              string
	At                fyne.Position
	Size              fyne.Size
	Input, Tappable   bool
	Disabled, Focused bool
	// Clipped is true if it is scrolled out of sight.
	Clipped bool
	// Scrolls is true within what scrolls up and down, and Pans within a table that scrolls sideways.
	Scrolls, Pans bool

	scroll   *container.Scroll
	scrollAt fyne.Position
}

func (i item) centre() fyne.Position { return i.At.AddXY(i.Size.Width/2, i.Size.Height/2) }

// Map is what the map in view shows.
type Map struct {
	Origin        site.Origin
	People, Truth []site.Point
	// Marks are where Analyse draws each method's people.
	Marks        []site.Point
	Nodes, Links int
	HasField     bool
}

// startProbe answers questions inside the program, which it ends if the test goes away.
func startProbe(questions io.Reader, answers io.Writer) {
	// Fyne's test package, which lends the way into widgets, has made an app of its own.
	standIn := fyne.CurrentApp()
	go func() {
		expect.Within(time.Hour, func() bool { return fyne.CurrentApp() != standIn })
		decoder, encoder := json.NewDecoder(questions), json.NewEncoder(answers)
		for {
			var q question
			if decoder.Decode(&q) != nil {
				os.Exit(1)
			}
			if err := encoder.Encode(respond(q)); err != nil {
				fmt.Fprintln(os.Stderr, "the probe cannot answer:", err)
				os.Exit(1)
			}
		}
	}()
}

func respond(q question) answer {
	// Input is taken in once a frame. Two frames on, what was sent has had its effect.
	for range 2 {
		frame := make(chan struct{})
		fyne.Do(fyne.NewAnimation(0, func(float32) { close(frame) }).Start) // it ticks once, in the next frame
		<-frame
	}
	var s screen
	fyne.DoAndWait(func() {
		windows := fyne.CurrentApp().Driver().AllWindows()
		if len(windows) == 0 {
			return // the program is quitting
		}
		window := windows[0]
		s.read(window.Canvas())
		s.Clicking = reflect.ValueOf(window).Elem().FieldByName("mouseClickCount").Int() > 0
		if err := s.act(q, window); err != nil {
			s.Error = err.Error()
		}
	})
	if q.Measure > 0 && s.view != nil {
		s.Performance = measure(s.view, q.Measure)
	}
	return s.answer
}

// screen is one walk through the widgets.
type screen struct {
	answer
	view    *mapview.Map
	viewAt  fyne.Position
	focused fyne.Focusable
	tabs    []*kit.Tabs
}

// read lists the top dialog or menu, or else the window.
func (s *screen) read(c fyne.Canvas) {
	s.focused, s.Canvas = c.Focused(), c.Size()
	root := c.Overlays().Top()
	if root == nil {
		root = c.Content()
	}
	s.walk(root, fyne.CurrentApp().Driver().AbsolutePositionForObject(root), item{})
}

// walk lists o, which is at at and inherits from within.
func (s *screen) walk(o fyne.CanvasObject, at fyne.Position, within item) {
	if o == nil || !o.Visible() {
		return
	}
	within.At, within.Size = at, o.Size()
	if d, ok := o.(fyne.Disableable); ok && d.Disabled() {
		within.Disabled = true
	}
	if f, ok := o.(fyne.Focusable); ok {
		within.Focused = f == s.focused
	}
	page := s.Room.IsZero()
	s.note(o)
	switch o := o.(type) {
	case *kit.Tabs:
		s.tabs = append(s.tabs, o)
	case *widget.Label:
		s.add(within, o.Text)
		return
	case *canvas.Text:
		s.add(within, o.Text)
	case *container.Scroll:
		if !page || o.Direction != container.ScrollBoth {
			within.Scrolls, within.Pans = true, within.Pans || o.Direction != container.ScrollVerticalOnly
		}
		if o.Content.Size().Height > o.Size().Height+1 {
			within.scroll, within.scrollAt = o, at
		}
	case *mapview.Map:
		s.view, s.viewAt, s.Map = o, at, describe(o)
	case interface{ SelectedText() string }, interface{ SelectedIndex() int }:
		input := within
		input.Input = true
		s.add(input, "")
	case fyne.Tappable:
		_, popUp := o.(*widget.PopUp)
		within.Tappable = !popUp
	}
	for _, child := range children(o) {
		if child != nil {
			s.walk(child, at.Add(child.Position()), within)
		}
	}
}

func children(o fyne.CanvasObject) []fyne.CanvasObject {
	switch o := o.(type) {
	case *fyne.Container:
		return o.Objects
	case fyne.Widget:
		return test.WidgetRenderer(o).Objects()
	}
	return nil
}

func (s *screen) add(i item, text string) {
	if text == "" && !i.Input {
		return
	}
	if i.Text = text; i.scroll != nil {
		y := i.centre().Y - i.scrollAt.Y
		i.Clipped = y < 4 || y > i.scroll.Size().Height-4
	}
	s.Items = append(s.Items, i)
}

func describe(view *mapview.Map) *Map {
	scene := &view.Scene
	m := &Map{Origin: scene.Origin, Nodes: len(scene.Layout.Nodes), Links: len(scene.Links), HasField: len(scene.Field.Values) > 0}
	for _, person := range scene.People {
		m.People = append(m.People, person.Point)
	}
	for _, mark := range scene.Marks {
		if mark.Known() {
			m.Marks = append(m.Marks, mark.Point)
		}
	}
	for _, row := range scene.Truth {
		if row.Known() {
			m.Truth = append(m.Truth, row.Point)
		}
	}
	return m
}

func (s *screen) act(q question, window fyne.Window) error {
	if s.view != nil {
		s.Place = s.viewAt.Add(s.view.PositionOf(q.Place))
	}
	switch {
	case q.Reveal > 0 && q.Reveal <= len(s.Items) && s.Items[q.Reveal-1].scroll != nil:
		i := s.Items[q.Reveal-1]
		i.scroll.ScrollToOffset(i.scroll.Offset.AddXY(0, i.centre().Y-i.scrollAt.Y-i.scroll.Size().Height/2))
	case q.Tab != "":
		for _, tabs := range s.tabs {
			tabs.Select(q.Tab)
		}
	case q.Drop != nil:
		drop(window, q.Drop)
	case q.Menu != "":
		return choose(window.MainMenu(), q.Menu, q.Item)
	}
	return nil
}

func choose(bar *fyne.MainMenu, menu, label string) error {
	for _, m := range bar.Items {
		if found := findItem(m, label); m.Label == menu && found != nil {
			found.Action()
			return nil
		}
	}
	return fmt.Errorf("the %s menu offers no %q", menu, label)
}

func findItem(m *fyne.Menu, label string) *fyne.MenuItem {
	for _, i := range m.Items {
		if i.ChildMenu != nil {
			if found := findItem(i.ChildMenu, label); found != nil {
				return found
			}
		} else if i.Label == label && !i.Disabled {
			return i
		}
	}
	return nil
}
