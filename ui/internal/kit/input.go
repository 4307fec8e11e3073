//go:build !nogui

package kit

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"
)

// passOn gives a key to the window, where an open dialog takes Enter and Escape.
// Fyne itself shows a key only to the widget that has the focus.
func passOn(o fyne.CanvasObject, e *fyne.KeyEvent) {
	if c := fyne.CurrentApp().Driver().CanvasForObject(o); c != nil && c.OnTypedKey() != nil {
		c.OnTypedKey()(e)
	}
}

func isEnter(e *fyne.KeyEvent) bool { return e.Name == fyne.KeyReturn || e.Name == fyne.KeyEnter }

// Button is a button that Enter presses too, and that lets Escape close its dialog.
type Button struct{ widget.Button }

// NewButton returns a button. The icon may be nil.
func NewButton(label string, icon fyne.Resource, tapped func()) *Button {
	b := &Button{widget.Button{Text: label, Icon: icon, OnTapped: tapped}}
	b.ExtendBaseWidget(b)
	return b
}

// Primary returns the button for the step that a screen expects next.
func Primary(label string, icon fyne.Resource, tapped func()) *Button {
	b := NewButton(label, icon, tapped)
	b.Importance = widget.HighImportance
	return b
}

// Set changes what the button says and how it looks, if either differs.
func (b *Button) Set(label string, icon fyne.Resource, importance widget.Importance) {
	if b.Text != label || b.Icon != icon || b.Importance != importance {
		b.Text, b.Icon, b.Importance = label, icon, importance
		b.Refresh()
	}
}

// MinSize is for Fyne. It leaves more room beside a label than the compact theme does.
func (b *Button) MinSize() fyne.Size {
	if b.Text == "" {
		return b.Button.MinSize()
	}
	return b.Button.MinSize().AddWidthHeight(10, 0)
}

// Tapped is for Fyne. A click leaves the focus where it is, so an entry that
// has it is finished here, or the button would act on its old value.
func (b *Button) Tapped(e *fyne.PointEvent) {
	if c := fyne.CurrentApp().Driver().CanvasForObject(b); c != nil {
		if entry, ok := c.Focused().(*Entry); ok {
			entry.done()
		}
	}
	b.Button.Tapped(e)
}

// TypedKey is for Fyne.
func (b *Button) TypedKey(e *fyne.KeyEvent) {
	if isEnter(e) || e.Name == fyne.KeySpace {
		b.Tapped(nil)
		return
	}
	passOn(b, e)
}

// Entry is a line of text in which Enter confirms its dialog and Escape closes it.
type Entry struct {
	widget.Entry
	// OnDone is called on Enter and on leaving the entry, if the user changed the text.
	OnDone func(text string)
	// onKey sees a key first, and returns true if it used it.
	onKey  func(fyne.KeyName) bool
	edited bool
	// fresh is true from getting the focus until the first key.
	fresh bool
}

// NewEntry returns an entry that holds text.
func NewEntry(text string) *Entry {
	e := &Entry{}
	e.Text, e.CursorColumn, e.Wrapping = text, len([]rune(text)), fyne.TextWrap(fyne.TextTruncateClip)
	e.ExtendBaseWidget(e)
	return e
}

// Set replaces the text, and puts the cursor at its end.
func (e *Entry) Set(text string) {
	e.edited = false
	if e.Text != text {
		e.SetText(text)
		e.CursorColumn = len([]rune(text))
		e.Refresh()
	}
}

// SelectAll selects the text, so that typing replaces it.
func (e *Entry) SelectAll() { e.Entry.TypedShortcut(&fyne.ShortcutSelectAll{}) }

// watch notes whether input changes the text.
func (e *Entry) watch(input func()) {
	before := e.Text
	input()
	e.edited = e.edited || e.Text != before
}

// FocusGained is for Fyne.
func (e *Entry) FocusGained() {
	e.fresh = true
	e.Entry.FocusGained()
}

// TypedRune is for Fyne. A press of Space comes as a key and then as a letter. If
// the key opened this entry's dialog, the letter must not replace what it proposes.
func (e *Entry) TypedRune(r rune) {
	stray := e.fresh && r == ' '
	if e.fresh = false; !stray {
		e.watch(func() { e.Entry.TypedRune(r) })
	}
}

// TypedShortcut is for Fyne.
func (e *Entry) TypedShortcut(s fyne.Shortcut) { e.watch(func() { e.Entry.TypedShortcut(s) }) }

// TypedKey is for Fyne.
func (e *Entry) TypedKey(key *fyne.KeyEvent) {
	e.fresh = false
	switch {
	case e.onKey != nil && e.onKey(key.Name):
	case key.Name == fyne.KeyEscape:
		passOn(e, key)
	case isEnter(key) && !e.MultiLine && e.OnSubmitted == nil:
		e.done()
		passOn(e, key)
	default:
		e.watch(func() { e.Entry.TypedKey(key) })
	}
}

// FocusLost is for Fyne.
func (e *Entry) FocusLost() {
	e.Entry.FocusLost()
	e.done()
}

func (e *Entry) done() {
	if e.edited && e.OnDone != nil {
		e.edited = false
		e.OnDone(e.Text)
	}
}

// Select is a drop-down list in which Enter confirms its dialog and Escape closes it.
type Select struct{ widget.Select }

// NewSelect returns a list with one option chosen, for which changed is not called.
func NewSelect(options []string, chosen string, changed func(string)) *Select {
	s := &Select{widget.Select{Options: options, Selected: chosen, OnChanged: changed, PlaceHolder: "Choose"}}
	s.ExtendBaseWidget(s)
	return s
}

// Set replaces the options and the choice, and does not call OnChanged.
func (s *Select) Set(options []string, chosen string) {
	s.Options, s.Selected = options, chosen
	s.Refresh()
}

// TypedKey is for Fyne.
func (s *Select) TypedKey(e *fyne.KeyEvent) {
	if e.Name == fyne.KeyEscape || isEnter(e) {
		passOn(s, e)
		return
	}
	s.Select.TypedKey(e)
}

// NewCheck returns a check box that starts on or off without calling changed.
func NewCheck(label string, on bool, changed func(bool)) *widget.Check {
	check := widget.NewCheck(label, changed)
	check.Checked = on
	return check
}
