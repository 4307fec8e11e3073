//go:build !nogui

package kit

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

// Tabs shows one of several parts under a row of their names. Unlike Fyne's
// own, they can be reached by keyboard, and each has its own Env.
type Tabs struct {
	widget.BaseWidget
	// OnChanged is called after another tab has been chosen.
	OnChanged func(name string)

	env       *Env
	tabs      []*tab
	current   *tab
	bar, body *fyne.Container
	frame     *fyne.Container
}

type tab struct {
	name      string
	build     func(*Env) fyne.CanvasObject
	button    *Button
	underline *Surface
	env       *Env
	content   fyne.CanvasObject
}

// NewTabs returns tabs to which the parts are still to be added.
func NewTabs(e *Env) *Tabs {
	t := &Tabs{env: e, bar: container.NewHBox(), body: container.NewStack()}
	t.frame = Edges(Edges(Inset(t.bar, 0, 8), widget.NewSeparator(), nil, nil, nil), nil, nil, nil, t.body)
	t.ExtendBaseWidget(t)
	return t
}

// Add adds a tab, which is built when it is first chosen. The first is chosen at once.
func (t *Tabs) Add(name string, build func(*Env) fyne.CanvasObject) {
	added := &tab{name: name, build: build, underline: NewSurface(theme.ColorNameBackground, 0)}
	added.button = NewButton(name, nil, func() { t.Select(name) })
	added.button.Importance = widget.LowImportance
	t.tabs = append(t.tabs, added)
	t.bar.Add(Edges(nil, Height(2, added.underline), nil, nil, Inset(added.button, 3, -2)))
	if t.current == nil {
		t.Select(name)
	}
}

// Names lists the tabs in order.
func (t *Tabs) Names() (names []string) {
	for _, tab := range t.tabs {
		names = append(names, tab.name)
	}
	return names
}

// Selected returns the name of the tab in view.
func (t *Tabs) Selected() string { return t.current.name }

// Select shows the tab of that name.
func (t *Tabs) Select(name string) {
	for _, next := range t.tabs {
		if next.name != name || next == t.current {
			continue
		}
		if t.current != nil {
			t.passFocus(next)
			t.current.env.SetShown(false)
			t.current.underline.SetColour(theme.ColorNameBackground)
		}
		if t.current = next; next.env == nil {
			next.env = t.env.Part()
			next.content = next.build(next.env)
		}
		next.underline.SetColour(theme.ColorNamePrimary)
		t.body.Objects = []fyne.CanvasObject{next.content}
		next.env.SetShown(true)
		t.body.Refresh()
		if t.OnChanged != nil {
			t.OnChanged(name)
		}
	}
}

// passFocus takes the keyboard out of the tab that is being left, or keys would
// work what is out of sight. After a button, Tab goes on from the next tab's name.
func (t *Tabs) passFocus(next *tab) {
	c := t.env.Window.Canvas()
	focused, _ := c.Focused().(fyne.CanvasObject)
	if focused == nil || !holds(t.current.content, focused) {
		return
	}
	c.Unfocus()
	if _, pressed := focused.(*Button); pressed {
		c.Focus(next.button)
	}
}

// CreateRenderer is for Fyne.
func (t *Tabs) CreateRenderer() fyne.WidgetRenderer { return widget.NewSimpleRenderer(t.frame) }
