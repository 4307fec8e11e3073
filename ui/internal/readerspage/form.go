//go:build !nogui

package readerspage

import (
	"cmp"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"shadowfix/app/live"
	"shadowfix/readers"
	"shadowfix/ui/internal/kit"
)

// usualScheme is what a new reader starts as.
const usualScheme = "llrp"

// form edits one reader URL. Its fields come from the scheme's declaration.
type form struct {
	page  *page
	value live.ReaderForm

	kind    *kit.Select
	address *kit.Entry
	example *widget.Label
	options *fyne.Container
	scroll  *container.Scroll
	url     *widget.Label
}

// edit opens the form with an address, which may be empty. Saving replaces the
// reader called old, if that is one.
func (p *page) edit(address, old string) {
	f := newForm(p)
	value, err := live.ReaderFormOf(cmp.Or(address, usualScheme+":"))
	if p.env.Error("Could not edit the reader", err) {
		return
	}
	f.set(value)
	head := kit.Fields(kit.Field{Label: "Kind", Input: f.kind}, kit.Field{Label: "Address", Input: f.address})
	d := &kit.Dialog{
		Title: "Add a reader", Confirm: "Add and connect", Width: 620, Focus: f.address,
		Body:  container.NewVBox(head, f.example, widget.NewSeparator(), kit.Height(290, f.scroll), widget.NewSeparator(), f.url),
		Extra: []fyne.CanvasObject{kit.NewButton("Test", nil, func() { p.test(f.finished()) })},
	}
	if old != "" {
		d.Title, d.Confirm = "Edit the reader", "Save and connect"
	}
	d.OnConfirm = func() error {
		p.save(f.finished(), old, func(err error) {
			if d.SetError(err); err == nil {
				d.Close()
			}
		})
		return kit.StayOpen
	}
	p.env.Show(d)
}

func newForm(p *page) *form {
	f := &form{page: p, address: kit.NewEntry(""), example: kit.Hint(""), options: container.NewVBox(), url: kit.Line("")}
	f.scroll = container.NewVScroll(f.options)
	f.kind = kit.NewSelect(nil, "", f.chooseKind)
	for _, s := range live.Schemes() {
		f.kind.Options = append(f.kind.Options, s.Title)
	}
	f.address.OnChanged = func(text string) {
		f.value.Address = text
		f.showURL()
	}
	f.address.OnDone = func(string) { f.finished() }
	return f
}

// finished returns the URL. A whole URL typed as the address fills in the form.
func (f *form) finished() string {
	if whole, err := live.ReaderFormOf(f.value.Address); err == nil && strings.Contains(f.value.Address, ":") {
		f.set(whole)
	}
	return f.value.URL()
}

func (f *form) chooseKind(title string) {
	schemes := live.Schemes()
	scheme := schemes[slices.IndexFunc(schemes, func(s readers.Scheme) bool { return s.Title == title })]
	value := live.ReaderForm{Scheme: scheme, Options: map[string]string{}}
	if emulator, err := live.ReaderFormOf(live.EmulatorURL(f.page.env.Project)); err == nil && (scheme.Name == emulator.Scheme.Name || scheme.Name == "sim") {
		value.Address = emulator.Address
	}
	f.set(value)
}

func (f *form) set(value live.ReaderForm) {
	f.value = value
	f.kind.Set(f.kind.Options, value.Scheme.Title)
	example, _ := live.ReaderFormOf(value.Scheme.Example) // every scheme's example is a URL
	f.address.SetPlaceHolder(example.Address)
	f.address.Set(value.Address)
	kit.SetText(f.example, "The address may also be a whole URL, such as "+value.Scheme.Example)
	f.options.Objects = nil
	for _, o := range value.Scheme.Options {
		f.options.Objects = append(f.options.Objects, f.row(o))
	}
	if len(value.Scheme.Options) == 0 {
		f.options.Add(kit.Hint("This kind of reader has no options."))
	}
	f.options.Refresh()
	f.scroll.ScrollToTop()
	f.showURL()
}

func (f *form) row(o readers.Option) fyne.CanvasObject {
	changed := func(text string) {
		f.value.Options[o.Name] = text
		f.showURL()
	}
	var input fyne.CanvasObject
	if len(o.Choices) > 0 {
		input = kit.NewSelect(o.Choices, cmp.Or(f.value.Options[o.Name], o.Default), changed)
	} else {
		entry := kit.NewEntry(f.value.Options[o.Name])
		entry.PlaceHolder, entry.Password, entry.OnChanged = o.Default, o.Secret, changed
		input = entry
	}
	left := container.NewHBox(kit.Width(90, widget.NewLabel(o.Name)), container.NewVBox(kit.Width(140, input)))
	return container.NewBorder(nil, nil, left, nil, kit.Hint(kit.Sentence(o.Help)))
}

// showURL shows what the project will keep.
func (f *form) showURL() {
	text := f.value.URL()
	name, err := live.ReaderName(text)
	if err == nil && name != text {
		name += " (a password is used now, and not saved)"
	}
	kit.SetText(f.url, name)
}
