//go:build !nogui

package kit

import (
	"context"
	"errors"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/widget"
)

// Dialog is a question or a form above the window. Enter confirms it, and
// Escape closes it. Fill it in and pass it to Env.Show.
type Dialog struct {
	Title string
	Body  fyne.CanvasObject
	// Width is in points. Zero means 460.
	Width float32
	// Confirm names the main button, with a verb. Without one the dialog only closes.
	Confirm string
	// Danger marks a main button that destroys something.
	Danger bool
	// OnConfirm closes the dialog by returning nil. An error is shown in the
	// dialog, which stays open with all that was typed; so it does for StayOpen.
	OnConfirm func() error
	// Dismiss names the other button. Empty means Cancel, or Close if it is alone.
	Dismiss string
	// OnDismiss is called when the user closes the dialog without confirming.
	OnDismiss func()
	// Extra stands to the left of the buttons.
	Extra []fyne.CanvasObject
	// Focus gets the keyboard first. Nil means the main button.
	Focus fyne.Focusable

	env     *Env
	popUp   *widget.PopUp
	problem *Notice
	working bool
}

// StayOpen is what OnConfirm returns to keep its dialog, for example until a
// task has succeeded and calls Close.
var StayOpen = errors.New("the dialog stays open") //nolint:staticcheck // a signal, as fs.SkipDir is

// Show opens a dialog.
func (e *Env) Show(d *Dialog) *Dialog {
	if d.Width == 0 {
		d.Width = 460
	}
	d.env, d.problem = e, NewNotice(Bad, "")
	buttons, main := d.buttons()
	content := Edges(Title(d.Title), container.NewVBox(d.problem, Inset(buttons, 4, 0)), nil, nil, Inset(d.Body, 4, 0))
	d.popUp = widget.NewModalPopUp(Width(d.Width, Inset(content, 4, 10)), e.Window.Canvas())
	e.dialogs = append(e.dialogs, d)
	d.popUp.Show()
	d.Refit()
	if d.Focus == nil {
		d.Focus = main
	}
	e.Window.Canvas().Focus(d.Focus)
	return d
}

func (d *Dialog) buttons() (row *fyne.Container, main *Button) {
	switch {
	case d.Dismiss != "":
	case d.Confirm == "":
		d.Dismiss = "Close"
	default:
		d.Dismiss = "Cancel"
	}
	main = NewButton(d.Dismiss, nil, d.dismiss)
	row = container.NewHBox(append(slices.Clone(d.Extra), layout.NewSpacer(), main)...)
	if d.Confirm != "" {
		main = Primary(d.Confirm, nil, d.Submit)
		if d.Danger {
			main.Importance = widget.DangerImportance
		}
		row.Add(main)
	}
	return row, main
}

// Refit sizes the dialog to its content, after that has grown or shrunk.
func (d *Dialog) Refit() { d.popUp.Resize(d.popUp.MinSize()) }

// Submit does what the main button does.
func (d *Dialog) Submit() {
	var err error
	if d.OnConfirm != nil {
		err = d.OnConfirm()
	}
	switch {
	case err == nil:
		d.Close()
	case !errors.Is(err, StayOpen):
		d.SetError(err)
	}
}

// Await is for OnConfirm to return. It does work in the background, and then closes
// the dialog and calls done, or shows the error. It ignores a second press meanwhile.
func (d *Dialog) Await(work func() error, done func()) error {
	if !d.working {
		d.working = true
		d.env.Go(func(context.Context) error { return work() }, func(err error) {
			if d.working = false; err != nil {
				d.SetError(err)
				return
			}
			d.Close()
			done()
		})
	}
	return StayOpen
}

// SetError shows err above the buttons, or nothing if it is nil.
func (d *Dialog) SetError(err error) {
	d.problem.Set(Bad, d.env.explain(err))
	d.Refit()
}

func (d *Dialog) dismiss() {
	d.Close()
	if d.OnDismiss != nil {
		d.OnDismiss()
	}
}

// Close takes the dialog away. Those opened since stay.
func (d *Dialog) Close() {
	i := slices.Index(d.env.dialogs, d)
	if i < 0 {
		return
	}
	// Fyne removes every overlay above the one that it hides.
	above := slices.Clone(d.env.dialogs[i+1:])
	for _, later := range slices.Backward(d.env.dialogs[i:]) {
		later.popUp.Hide()
	}
	d.env.dialogs = append(d.env.dialogs[:i], above...)
	for _, later := range above {
		later.popUp.Show()
		d.env.Window.Canvas().Focus(later.Focus)
	}
}

// DialogKey gives Enter or Escape to the top dialog, and reports whether one is open.
func (e *Env) DialogKey(key *fyne.KeyEvent) bool {
	if !e.InDialog() {
		return false
	}
	switch top := e.dialogs[len(e.dialogs)-1]; {
	case key.Name == fyne.KeyEscape:
		top.dismiss()
	case isEnter(key) && top.Confirm != "":
		top.Submit()
	}
	return true
}

// InDialog reports whether a dialog is open.
func (e *Env) InDialog() bool { return len(e.dialogs) > 0 }

// Error says what could not be done, as in "Could not import", and why. It
// shows nothing for nil or for cancelled work, and reports whether err is not nil.
func (e *Env) Error(title string, err error) bool {
	if err == nil || errors.Is(err, context.Canceled) {
		return err != nil
	}
	text := e.explain(err)
	duplicate := NewButton("Copy", nil, func() { fyne.CurrentApp().Clipboard().SetContent(text) })
	e.Show(&Dialog{Title: title, Body: scrollIfLong(text, NewNotice(Bad, text)), Extra: []fyne.CanvasObject{duplicate}})
	return true
}

// explain words an error. It leaves out the open project's path, which tells the user nothing.
func (e *Env) explain(err error) string {
	switch {
	case err == nil:
		return ""
	case e.Project == nil:
		return Sentence(err.Error())
	}
	return Sentence(strings.TrimPrefix(err.Error(), e.Project.Path()+": "))
}

// Inform shows a result that the user should read before going on.
func (e *Env) Inform(title string, level Level, text string) {
	e.Show(&Dialog{Title: title, Body: scrollIfLong(text, NewNotice(level, text))})
}

// Warn shows warnings about work that succeeded, if there are any.
func (e *Env) Warn(title string, warnings []string) {
	sentences := make([]string, len(warnings))
	for i, warning := range warnings {
		sentences[i] = Sentence(warning)
	}
	if len(sentences) > 0 {
		e.Inform(title, Warning, strings.Join(sentences, "\n"))
	}
}

func scrollIfLong(text string, body fyne.CanvasObject) fyne.CanvasObject {
	if len(text) > 700 {
		return Height(300, container.NewVScroll(body))
	}
	return body
}

// Confirm asks before something that cannot be undone. The verb names the button.
func (e *Env) Confirm(title, consequence, verb string, confirmed func()) {
	d := &Dialog{Title: title, Body: Paragraph(consequence), Confirm: verb, Danger: true}
	d.OnConfirm = func() error {
		d.Close()
		confirmed()
		return nil
	}
	e.Show(d)
}

// Ask asks for one line of text, and keeps asking while answer returns an error.
func (e *Env) Ask(title, label, text, verb string, answer func(string) error) {
	entry := NewEntry(text)
	e.Show(&Dialog{
		Title: title, Body: Fields(Field{label, entry}), Confirm: verb, Focus: entry,
		OnConfirm: func() error { return answer(entry.Text) },
	})
	entry.SelectAll()
}
