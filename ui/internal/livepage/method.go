//go:build !nogui

package livepage

import (
	"cmp"
	"context"
	"strings"
	"sync"
	"sync/atomic"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"shadowfix/app"
	"shadowfix/app/live"
	"shadowfix/app/project"
	"shadowfix/trackers"
	"shadowfix/ui/internal/kit"
)

const automatic = "Best for the data"

// methodTab edits app.LiveMethod, and applies it to the session at once.
type methodTab struct {
	env     *kit.Env
	options project.TrackOptions
	chooser *kit.Select
	change  *kit.Button
	about   *widget.Label
	params  *kit.Params
	form    fyne.CanvasObject
	device  fyne.CanvasObject
	// described is the method on show, which without a choice is the one in use.
	described string

	// saving orders the writes, and newest is what each of them stores.
	saving sync.Mutex
	newest atomic.Pointer[project.TrackOptions]
}

func newMethodTab(env *kit.Env) fyne.CanvasObject {
	t := &methodTab{env: env, about: kit.Hint(""), params: kit.NewParams()}
	t.options, _ = live.SavedMethod.Get(env.Project)
	names := []string{automatic}
	for _, m := range app.MethodsAndPresets() {
		names = append(names, m.Name)
	}
	names = append(names, kit.AnotherProgram)
	t.chooser = kit.NewSelect(names, "", func(name string) {
		switch name {
		case kit.AnotherProgram:
			t.chooseProgram()
		case automatic:
			t.choose("")
		default:
			t.choose(name)
		}
	})
	t.change = kit.NewButton("Command…", nil, t.chooseProgram)
	t.showChoice()
	t.params.OnChanged = func() {
		// Settings belong to one method, so changing one ends the automatic choice.
		t.options.Method, t.options.Settings = t.described, t.params.Settings()
		t.showChoice()
		t.apply()
	}
	device := kit.NewEntry(t.options.Device)
	device.PlaceHolder = "all of them"
	device.OnDone = func(text string) {
		t.options.Device = strings.TrimSpace(text)
		t.apply()
	}
	t.device = kit.Fields(kit.Field{Label: "Device", Input: device})
	t.form = kit.Section("Parameters", t.params)
	t.describe(t.options.Method)
	env.Every(textInterval, func() {
		if shot := env.Live.Snapshot(); t.options.Method == "" && shot != nil && shot.Method != t.described {
			t.describe(shot.Method)
		}
	})
	return kit.Column(kit.Section("Track with", t.chooser, t.change, t.about, t.device), t.form)
}

func (t *methodTab) showChoice() {
	choice := cmp.Or(t.options.Method, automatic)
	if app.IsProgram(choice) {
		choice = kit.AnotherProgram
	}
	t.chooser.Set(t.chooser.Options, choice)
	kit.SetVisible(t.change, choice == kit.AnotherProgram)
}

func (t *methodTab) choose(name string) {
	t.options.Method, t.options.Settings, t.options.Device, t.options.Withheld = name, nil, "", ""
	t.showChoice()
	t.describe(name)
	t.apply()
}

// chooseProgram shows the whole command before it starts it, since one that the project names may be anyone's.
func (t *methodTab) chooseProgram() {
	t.showChoice()
	command := kit.NewCommandEntry(cmp.Or(t.options.Withheld, t.options.Method))
	body := container.NewVBox(kit.Fields(kit.Field{Label: "Command", Input: command}), kit.Hint(kit.AboutPrograms+" Opening the project again does not start it."))
	for _, caveat := range t.options.Caveats() {
		body.Add(kit.NewNotice(kit.Warning, kit.Sentence(caveat)))
	}
	d := &kit.Dialog{Title: "Track with another program", Body: body, Confirm: "Start", Focus: command}
	d.OnConfirm = func() error {
		name := kit.ProgramName(command.Text)
		return d.Await(func() error {
			_, err := app.ChooseMethod(name)
			return err
		}, func() { t.choose(name) })
	}
	t.env.Show(d)
}

func (t *methodTab) describe(name string) {
	t.described = name
	method, err := app.Method(name)
	kit.SetVisible(t.form, err == nil)
	kit.SetVisible(t.device, method.Needs.Device)
	if err != nil {
		t.about.SetText("The best method that the readings, the baseline and the training allow.")
		return
	}
	t.about.SetText(name + ": " + strings.TrimSuffix(method.Summary, ".") + ". " + needs(method))
	t.params.SetMethod(method, t.options.Settings...)
}

func needs(m trackers.Method) string {
	var all []string
	for _, need := range []struct {
		needed bool
		what   string
	}{{m.Needs.Phase, "RFID phase"}, {m.Needs.Device, "a carried device"}, {m.Needs.Baseline, "a baseline"}, {m.Needs.Training, "training"}} {
		if need.needed {
			all = append(all, need.what)
		}
	}
	if len(all) == 0 {
		return "It needs no calibration."
	}
	return "It needs " + strings.Join(all, " and ") + "."
}

func (t *methodTab) apply() {
	options := t.options
	if session := t.env.Live.Session(); session != nil {
		session.Track(options)
	}
	t.newest.Store(&options)
	t.env.Go(func(context.Context) error {
		t.saving.Lock()
		defer t.saving.Unlock()
		return live.SavedMethod.Set(t.env.Project, *t.newest.Load())
	}, func(err error) {
		if err != nil {
			t.env.Notify("The method is in use, but could not be saved: " + err.Error())
		}
	})
}
