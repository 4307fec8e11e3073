//go:build !nogui

package livepage

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"shadowfix/app/live"
	"shadowfix/app/project"
	"shadowfix/site"
	"shadowfix/ui/internal/kit"
)

func newRecordButton(env *kit.Env) fyne.CanvasObject {
	dot := theme.NewErrorThemedResource(theme.MediaRecordIcon())
	button := kit.NewButton("Record…", dot, func() {
		if session := env.Live.Session(); env.Live.Recording() {
			// Whoever started the recording awaits it, and reports how it went.
			env.Go(func(context.Context) error {
				_, err := session.StopRecording()
				return err
			}, nil)
		} else if session != nil {
			askRecord(env, session)
		}
	})
	env.Every(textInterval, func() {
		if env.Live.Recording() {
			button.Set("Stop recording", theme.MediaStopIcon(), widget.DangerImportance)
		} else {
			button.Set("Record…", dot, widget.MediumImportance)
		}
		kit.SetEnabled(button, env.Live.Running())
	})
	return button
}

func askRecord(env *kit.Env, session *live.Session) {
	name, note, length := kit.NewEntry(env.Project.FreeName("run")), kit.NewEntry(""), kit.NewEntry("")
	length.PlaceHolder = "until stopped"
	role := kit.NewRoleSelect(site.Run)
	dialog := &kit.Dialog{Title: "Record", Confirm: "Start recording", Focus: name, Body: container.NewVBox(kit.Fields(
		kit.Field{Label: "Name", Input: name},
		kit.Field{Label: "Role", Input: role},
		kit.Field{Label: "Seconds", Input: length},
		kit.Field{Label: "Note", Input: note},
	), kit.Hint("The Calibrate page guides you through a baseline or training."))}
	dialog.OnConfirm = func() error {
		record := live.Record{Name: strings.TrimSpace(name.Text), Role: role.Role(), Note: note.Text}
		if strings.TrimSpace(length.Text) != "" {
			var err error
			if record.For, err = kit.Number("length", length.Text); err != nil {
				return err
			}
			if record.For <= 0 {
				return errors.New("the length must be above zero, or left empty")
			}
		}
		return dialog.Await(func() error { return session.Record(record) }, func() { await(env, session) })
	}
	env.Show(dialog)
	name.SelectAll()
}

// await reports the end of the recording in progress, on whichever page the user is by then.
func await(env *kit.Env, session *live.Session) {
	var made project.Recording
	var warnings []string
	env.Go(func(ctx context.Context) (err error) {
		if made, err = session.AwaitRecording(ctx); err == nil {
			warnings = env.Project.Review(made)
		}
		return err
	}, func(err error) {
		if env.Error("The recording failed", err) {
			return
		}
		env.Notify(fmt.Sprintf("Recorded %s: %s in %s.", made.Name, kit.Count(made.Readings, "reading"), kit.Duration(made.Span.Duration())))
		env.Warn("Recorded "+made.Name, warnings)
	})
}
