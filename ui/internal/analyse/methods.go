//go:build !nogui

package analyse

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2/container"

	"shadowfix/app"
	"shadowfix/trackers"
	"shadowfix/ui/internal/kit"
)

// offer is a method that can be ticked.
type offer struct {
	trackers.Method
	// label is the method's name, unless the user gave another.
	label string
}

// spelling is the offer as a study takes it.
func (o offer) spelling() string {
	if o.label == o.Name {
		return o.Name
	}
	return o.label + "=" + o.Name
}

// offers are the methods that the recording allows, and then those that the user added.
func (c *comparison) offers() (all []offer) {
	for _, m := range c.allowed {
		if !slices.ContainsFunc(c.added, func(o offer) bool { return o.label == m.Name }) {
			all = append(all, offer{m, m.Name})
		}
	}
	return append(all, c.added...)
}

// offerOf returns the offer with a label or else, for a sweep, the method of that name.
func (c *comparison) offerOf(label string) offer {
	if i := slices.IndexFunc(c.added, func(o offer) bool { return o.label == label }); i >= 0 {
		return c.added[i]
	}
	m, _ := app.Method(label) // the lists hold only methods
	return offer{m, label}
}

// addMethod asks for a preset, a program, or a method to compare with itself under another label.
func (c *comparison) addMethod() {
	names := []string{kit.AnotherProgram}
	for _, m := range app.MethodsAndPresets() {
		base, _, _ := strings.Cut(m.Name, "@")
		if slices.ContainsFunc(c.allowed, func(a trackers.Method) bool { return a.Name == base }) {
			names = append(names, m.Name)
		}
	}
	command, label := kit.NewCommandEntry(""), kit.NewEntry("")
	label.PlaceHolder = "its name in tables and figures"
	method := kit.NewSelect(names, kit.AnotherProgram, func(name string) { kit.SetEnabled(command, name == kit.AnotherProgram) })
	form := kit.Fields(kit.Field{Label: "Method", Input: method}, kit.Field{Label: "Command", Input: command}, kit.Field{Label: "Label", Input: label})
	about := kit.Hint("Add a program of your own, a paper's preset, or a method again with other parameters. " + kit.AboutPrograms)
	d := &kit.Dialog{Title: "Add a method", Body: container.NewVBox(form, about), Confirm: "Add", Focus: command}
	d.OnConfirm = func() error {
		name := method.Selected
		if name == kit.AnotherProgram {
			name = kit.ProgramName(command.Text)
		}
		added := offer{label: cmp.Or(strings.TrimSpace(label.Text), name)}
		switch {
		case slices.ContainsFunc(c.offers(), func(o offer) bool { return o.label == added.label }):
			return fmt.Errorf("%q is in the list already; give this one another label", added.label)
		case added.label != name && app.IsProgram(added.label):
			return errors.New("a label cannot start as a program's name does")
		}
		return d.Await(func() (err error) {
			added.Method, err = app.ChooseMethod(name)
			return err
		}, func() {
			c.added, c.ticked = append(c.added, added), append(c.ticked, added.label)
			c.showRows()
			tell(c.page.onMethods)
			c.run()
		})
	}
	c.page.env.Show(d)
}
