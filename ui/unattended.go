//go:build !nogui

package ui

import (
	"context"
	"slices"
	"strings"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"shadowfix/app/unattended"
	"shadowfix/ui/internal/kit"
)

// pinPatience is how long the question for the PIN may cover the kiosk.
const pinPatience = time.Minute

// startLabels are in the order of unattended.Whens.
var startLabels = []string{"Only by hand", "At login, as a kiosk", "At boot, with no window"}

// editUnattended chooses when the room starts by itself, and the kiosk's PIN.
func (s *shell) editUnattended() {
	env := s.open.env
	starter, err := unattended.StarterOf(env.Project.Path(), true)
	if env.Error("Could not find what this computer starts", err) {
		return
	}
	was, locked := starter.When(), s.open.lock.Needed(env.Project)
	start, pin := kit.NewSelect(startLabels, startLabels[slices.Index(unattended.Whens, was)], nil), kit.NewEntry("")
	if pin.Password, pin.PlaceHolder = true, "4 to 12 digits"; locked {
		pin.PlaceHolder = "As it is"
	}
	needed := kit.NewCheck("Leaving the kiosk needs a PIN", locked, func(on bool) { kit.SetEnabled(pin, on) })
	kit.SetEnabled(pin, locked)
	d := &kit.Dialog{Title: "Run unattended", Width: 520, Confirm: "Save", Focus: start, Body: container.NewVBox(
		kit.Fields(kit.Field{Label: "Start counting", Input: start}),
		kit.Hint("It then also resumes after a power cut, if the computer switches itself on."),
		needed, kit.Fields(kit.Field{Label: "PIN", Input: pin}))}
	d.OnConfirm = func() error {
		when, digits, wanted := unattended.Whens[start.SelectedIndex()], strings.TrimSpace(pin.Text), needed.Checked
		return d.Await(func() (err error) {
			if when != was && when != unattended.Off {
				err = unattended.CheckReady(env.Project)
			}
			switch {
			case err != nil, !wanted && !locked, wanted && locked && digits == "":
			case wanted:
				err = unattended.SetPIN(env.Project, digits)
			default:
				err = unattended.RemovePIN(env.Project)
			}
			if err != nil || when == was {
				return err
			}
			return starter.Set(context.Background(), when)
		}, func() { s.Notify(starter.String()) })
	}
	env.Show(d)
}

// unlock goes on at once, unless the kiosk is shown and has a PIN.
func (s *shell) unlock(then func()) {
	switch {
	case s.kiosk == nil || !s.open.lock.Needed(s.kiosk.Project):
		then()
		return
	case s.root.InDialog():
		return
	}
	env, lock, entry := s.kiosk, &s.open.lock, kit.NewEntry("")
	entry.Password = true
	d := &kit.Dialog{Title: "Enter the PIN", Width: 320, Confirm: "Unlock", Focus: entry, Body: container.NewVBox(kit.Fields(kit.Field{Label: "PIN", Input: entry}), keypad(entry))}
	d.OnConfirm = func() error {
		err := lock.Try(entry.Text, time.Now())
		if entry.Set(""); err == nil {
			d.Close()
			then()
		}
		return err
	}
	env.Show(d)
	time.AfterFunc(pinPatience, func() { env.Do(d.Close) })
}

// keypad is for a screen with no keyboard.
func keypad(entry *kit.Entry) fyne.CanvasObject {
	keys := container.NewGridWithColumns(5)
	for _, digit := range "1234567890" {
		keys.Add(kit.NewButton(string(digit), nil, func() { entry.Set(entry.Text + string(digit)) }))
	}
	return keys
}
