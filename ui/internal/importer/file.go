//go:build !nogui

package importer

import (
	"context"
	"errors"
	"io/fs"
	"os"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"shadowfix/readers/logfile"
	"shadowfix/ui/internal/kit"
)

// fileField is the path of a file of nodes, readings or truth. Once that names a
// file, a line below says what it is taken for, and offers its preview.
type fileField struct {
	*kit.Entry
	content fyne.CanvasObject
	options logfile.Options
	// changed is told of a new path. It may be nil.
	changed func(path string)

	form    *form
	holds   logfile.Content
	verdict *widget.Label
	below   fyne.CanvasObject
	looking kit.Newest[logfile.Preview]
}

func (f *form) newFileField(holds logfile.Content, hint string, actions ...fyne.CanvasObject) *fileField {
	field := &fileField{form: f, holds: holds, verdict: kit.Line("")}
	var input fyne.CanvasObject
	field.Entry, input = f.env.PathEntry("Import "+string(holds), nil)
	field.PlaceHolder = hint
	field.OnChanged = func(path string) {
		if field.options = (logfile.Options{}); field.changed != nil {
			field.changed(path)
		}
		field.look()
	}
	buttons := container.NewHBox(append(actions, kit.NewButton("Preview "+string(holds)+"…", nil, field.showColumns))...)
	field.below = container.NewBorder(nil, nil, nil, buttons, field.verdict)
	field.below.Hide()
	field.content = container.NewVBox(input, field.below)
	return field
}

func (f *fileField) path() string { return text(f.Entry) }

func (f *fileField) look() {
	path, options := f.path(), clone(f.options)
	f.looking.Load(f.form.env, func(context.Context) (logfile.Preview, error) {
		// Half a typed path may name a device or a pipe, whose reading would never end.
		if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
			return logfile.Preview{}, fs.ErrNotExist
		}
		return logfile.LookFor(f.holds, path, options), nil
	}, func(p logfile.Preview, err error) {
		kit.SetText(f.verdict, verdict(p))
		kit.SetVisible(f.below, err == nil)
		f.form.dialog.Body.Refresh()
		f.form.dialog.Refit()
	})
}

func (f *fileField) showColumns() {
	showColumns(f.form.env, f.holds, f.path(), f.options, func(o logfile.Options) {
		f.options = o
		f.form.dialog.SetError(nil)
		f.form.env.Window.Canvas().Focus(f.form.name)
		f.look()
	})
}

// Settle calls then with the options under which a file of nodes or truth is to
// be read. It shows the file's preview first, if something had to be assumed
// or an option is needed.
func Settle(env *kit.Env, holds logfile.Content, path string, then func(logfile.Options)) {
	kit.Load(env, func(context.Context) (logfile.Preview, error) {
		return logfile.LookFor(holds, path, logfile.Options{}), nil
	}, func(p logfile.Preview, _ error) {
		if p.Problem == nil && len(p.Warnings) > 0 || errors.As(p.Problem, new(*logfile.AmbiguityError)) {
			showColumns(env, holds, path, logfile.Options{}, then)
		} else {
			then(logfile.Options{})
		}
	})
}
