//go:build !nogui

package calibratepage

import (
	"fmt"
	"slices"
	"strconv"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"shadowfix/app/calibrate"
	"shadowfix/app/live"
	"shadowfix/ui/internal/kit"
)

const noDevice = "Nothing, or detect"

// startRow returns a tab's main button, or in its place the way to the Readers
// page while there is nothing to record from.
func (p *page) startRow(env *kit.Env, start *kit.Button, possible func() bool) (row fyne.CanvasObject, update func()) {
	missing := container.NewVBox(
		kit.NewNotice(kit.Info, "There is no reader to record from yet."),
		kit.Primary("Add a reader", nil, func() { env.GoTo("Readers") }),
	)
	box := container.NewVBox(missing, start)
	update = func() {
		addresses, _ := live.Readers(env.Project)
		connected := len(addresses) > 0 || env.Live.Running()
		kit.SetVisible(missing, !connected)
		kit.SetVisible(start, connected)
		kit.SetEnabled(start, p.task == nil && possible())
		box.Refresh()
	}
	env.OnShow(update)
	env.OnChange(update)
	p.whenTaskChanges(update)
	return box, update
}

// options returns the settings that all guided recordings share, below a tab's own fields.
func (p *page) options(env *kit.Env, training bool, fields ...kit.Field) fyne.CanvasObject {
	refused := kit.NewNotice(kit.Bad, "")
	edit := func(change func(*calibrate.Calibration)) {
		settings, _ := calibrate.Calibrating.Get(env.Project) // one that cannot be read is replaced
		before := settings
		if change(&settings); settings != before {
			refused.SetError(calibrate.Calibrating.Set(env.Project, settings))
		}
	}
	countdown := kit.NewEntry("")
	countdown.OnDone = func(text string) {
		seconds, err := kit.Number("countdown", text)
		if err == nil && !(seconds >= 0 && seconds <= calibrate.MaxCountdown) {
			err = fmt.Errorf("the countdown must be from 0 to %d s", calibrate.MaxCountdown)
		}
		if refused.SetError(err); err == nil {
			edit(func(c *calibrate.Calibration) { c.Countdown = seconds })
		}
	}
	fields = append(fields, kit.Field{Label: "Countdown (s)", Input: countdown})
	if training {
		fields = append(fields, kit.Field{Label: "You carry", Input: p.deviceChoice(env, edit)})
	}
	sound := kit.NewCheck("Sounds", true, func(on bool) { edit(func(c *calibrate.Calibration) { c.Silent = !on }) })
	fast := kit.NewCheck("Run the simulator 10 times as fast", false, func(on bool) { p.fast = on })
	env.OnShow(func() { fast.SetChecked(p.fast) })
	shown := -1.0
	env.OnChange(func() {
		settings, _ := calibrate.Calibrating.Get(env.Project)
		if settings.Countdown != shown { // or it would undo what is being typed
			shown = settings.Countdown
			countdown.Set(strconv.FormatFloat(shown, 'f', -1, 64))
		}
		sound.SetChecked(!settings.Silent)
		kit.SetVisible(fast, len(calibrate.FastReaders(env.Project)) > 0)
	})
	return kit.Section("Options", kit.Fields(fields...), refused, sound, fast)
}

// deviceChoice offers what the readers hear that is no node of the site.
func (p *page) deviceChoice(env *kit.Env, edit func(func(*calibrate.Calibration))) *kit.Select {
	choice := kit.NewSelect([]string{noDevice}, noDevice, func(id string) {
		if id == noDevice {
			id = ""
		}
		edit(func(c *calibrate.Calibration) { c.Device = id })
	})
	chosen := noDevice
	offer := func() {
		options := append([]string{noDevice}, p.devices()...)
		if !slices.Contains(options, chosen) {
			options = append(options, chosen)
		}
		if !slices.Equal(options, choice.Options) || chosen != choice.Selected {
			choice.Set(options, chosen)
		}
	}
	env.OnChange(func() {
		settings, _ := calibrate.Calibrating.Get(env.Project)
		if chosen = settings.Device; chosen == "" {
			chosen = noDevice
		}
		offer()
	})
	env.Every(time.Second, offer)
	return choice
}
