//go:build !nogui

package importer

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"shadowfix/readers/logfile"
	"shadowfix/ui/internal/kit"
)

const (
	noColumn  = "None"
	automatic = "Automatic"
	// heightBesideInputs is the title, both samples, two lines of notes and the buttons. In a small window the inputs scroll.
	heightBesideInputs = 380
)

var fieldTitles = map[string]string{
	"t": "Time", "tx": "Sender", "rx": "Receiver", "rssi": "RSSI", "phase": "Phase",
	"freq_mhz": "Frequency", "channel": "Channel", "doppler_hz": "Doppler", "reader": "Reader", "date": "Date",
	"target": "Person", "id": "Id", "kind": "Kind", "x": "x", "y": "y", "z": "Height", "sigma": "Uncertainty",
}

// columns is the dialog in which a file's columns and units are chosen, with
// the first rows shown as saved and as they will be read.
type columns struct {
	env     *kit.Env
	dialog  *kit.Dialog
	content logfile.Content
	path    string
	options logfile.Options
	// mistyped holds, by label, why an entry's text is no option.
	mistyped map[string]error
	looking  kit.Newest[logfile.Preview]
	preview  logfile.Preview

	saved, read    *widget.Label
	readFrame      fyne.CanvasObject
	problem, notes *kit.Notice
	choices, units []*kit.Select
}

func clone(o logfile.Options) logfile.Options {
	for _, m := range []*map[string]string{&o.Columns, &o.Units, &o.Values} {
		copied := map[string]string{}
		maps.Copy(copied, *m)
		*m = copied
	}
	return o
}

// showColumns calls chosen with options under which the start of the file can be read.
func showColumns(env *kit.Env, content logfile.Content, path string, options logfile.Options, chosen func(logfile.Options)) {
	c := &columns{env: env, content: content, path: path, notes: kit.NewNotice(kit.Info, ""), options: clone(options), mistyped: map[string]error{}, problem: kit.NewNotice(kit.Bad, "")}
	var savedFrame fyne.CanvasObject
	c.saved, savedFrame = newSample()
	c.read, c.readFrame = newSample()
	inputs := container.NewVBox(
		kit.Heading("Which column holds what, and in which unit"), inThreeColumns(c.fieldInputs()),
		kit.Heading("What the file does not say"), inThreeColumns(c.optionInputs()),
	)
	room := env.Window.Canvas().Size()
	body := container.NewVBox(
		kit.Height(sampleHeight, savedFrame),
		kit.Height(min(inputs.MinSize().Height, room.Height-heightBesideInputs), container.NewVScroll(inputs)),
		kit.Heading("As it will be read"), kit.Height(sampleHeight, container.NewStack(c.readFrame, c.problem)), c.notes,
	)
	c.dialog = env.Show(&kit.Dialog{
		Title: "Preview of " + filepath.Base(path), Width: min(1060, room.Width-16), Body: body, Confirm: "Use these", Focus: c.choices[0],
		OnConfirm: func() error {
			c.look(func() {
				if c.preview.Problem == nil {
					c.dialog.Close()
					chosen(c.options)
				}
			})
			return kit.StayOpen
		},
	})
	c.look(nil)
}

func inThreeColumns(fields []kit.Field) fyne.CanvasObject {
	grid := container.NewGridWithColumns(3)
	for part := range slices.Chunk(fields, (len(fields)+2)/3) {
		grid.Add(kit.Fields(part...))
	}
	return grid
}

func (c *columns) fieldInputs() (inputs []kit.Field) {
	for i, f := range logfile.FieldsOf(c.content) {
		choice := kit.NewSelect([]string{noColumn}, noColumn, func(string) {
			// The first choice is none, so a choice's index is its column's number.
			if c.options.Columns[f.Name] = ""; c.choices[i].SelectedIndex() > 0 {
				c.options.Columns[f.Name] = strconv.Itoa(c.choices[i].SelectedIndex())
			}
			c.look(nil)
		})
		unit := kit.NewSelect(f.Units, "", func(name string) {
			c.options.Units[f.Name] = name
			c.look(nil)
		})
		unit.PlaceHolder = "Unit?"
		c.choices, c.units = append(c.choices, choice), append(c.units, unit)
		input := kit.Field{Label: fieldTitles[f.Name], Input: choice}
		if len(f.Units) > 0 {
			input.Input = container.NewBorder(nil, nil, nil, kit.Width(104, unit), choice)
		}
		inputs = append(inputs, input)
	}
	return inputs
}

func (c *columns) optionInputs() []kit.Field {
	o := &c.options
	plain := func(into *string) func(string) error {
		return func(text string) error { *into = text; return nil }
	}
	value := func(field string) func(string) error {
		return func(text string) error {
			if delete(o.Values, field); text != "" {
				o.Values[field] = text
			}
			return nil
		}
	}
	radios := ""
	if o.Radios > 0 {
		radios = strconv.Itoa(o.Radios)
	}
	only := func(label, hint string) kit.Field {
		return c.ask(label, strings.Join(o.Only, ", "), hint, func(text string) error {
			o.Only = nil
			for name := range strings.SplitSeq(text, ",") {
				if name = strings.TrimSpace(name); name != "" {
					o.Only = append(o.Only, name)
				}
			}
			return nil
		})
	}
	formats := logfile.FormatsOf(c.content)
	inputs := []kit.Field{
		c.choose("Format", &o.Format, formats, formats),
		c.choose("Decimal mark", &o.Decimal, []string{"point", "comma"}, []string{"Point: 1,234.5", "Comma: 1.234,5"}),
		c.ask("Sheet", o.Sheet, "of a workbook", plain(&o.Sheet)),
	}
	if c.content == logfile.OfNodes {
		return append(inputs, c.ask("One kind", o.Values["kind"], "antenna, tag or radio", value("kind")), only("Only the floor", "of ESPresense-companion"))
	}
	inputs = append(inputs,
		c.choose("Dates", &o.Dates, []string{"dmy", "mdy", "ymd"}, []string{"Day first", "Month first", "Year first"}),
		c.ask("Time zone", o.Zone, "UTC, Europe/Rome or +02:00", plain(&o.Zone)))
	if c.content == logfile.OfTruth {
		return append(inputs, only("Only", "people or markers, by name"))
	}
	return append(inputs,
		c.ask("One sender", o.Values["tx"], "its id, if no column has it", value("tx")),
		c.ask("One receiver", o.Values["rx"], "its id, if no column has it", value("rx")),
		c.ask("Radios", radios, "how many a listen node heard", func(text string) (err error) {
			if o.Radios, err = strconv.Atoi(cmp.Or(text, "0")); err != nil {
				return fmt.Errorf("the number of radios cannot be %q", text)
			}
			return nil
		}),
		c.ask("Channel MHz", strings.Trim(fmt.Sprint(o.Frequencies), "[]"), "of channel 1, 2, 3 …", func(text string) (err error) {
			o.Frequencies, err = logfile.ParseFrequencies(text)
			return err
		}),
	)
}

// choose offers values under their titles, after a choice that leaves the option empty.
func (c *columns) choose(label string, option *string, values, titles []string) kit.Field {
	values, titles = append([]string{""}, values...), append([]string{automatic}, titles...)
	return kit.Field{Label: label, Input: kit.NewSelect(titles, titles[slices.Index(values, *option)], func(title string) {
		*option = values[slices.Index(titles, title)]
		c.look(nil)
	})}
}

func (c *columns) ask(label, text, hint string, set func(string) error) kit.Field {
	entry := kit.NewEntry(text)
	entry.PlaceHolder = hint
	entry.OnChanged = func(text string) {
		c.mistyped[label] = set(strings.TrimSpace(text))
		c.look(nil)
	}
	return kit.Field{Label: label, Input: entry}
}

// look reads the start of the file again, shows it, and calls then if that is not nil.
func (c *columns) look(then func()) {
	options := clone(c.options)
	c.looking.Load(c.env, func(context.Context) (logfile.Preview, error) {
		return logfile.LookFor(c.content, c.path, options), nil
	}, func(p logfile.Preview, _ error) {
		for _, err := range c.mistyped {
			p.Problem = cmp.Or(err, p.Problem)
		}
		if c.show(p); then != nil {
			then()
		}
	})
}

func (c *columns) show(p logfile.Preview) {
	c.preview = p
	kit.SetText(c.read, asRead(c.content, p))
	kit.SetVisible(c.readFrame, p.Problem == nil)
	if c.problem.Set(kit.Bad, ""); p.Problem != nil {
		// The title names the file already.
		c.problem.Set(kit.Bad, kit.Sentence(strings.Replace(p.Problem.Error(), c.path, "the file", 1)))
	}
	var notes []string
	for _, w := range p.Warnings {
		if _, note, ok := strings.Cut(strings.TrimPrefix(w, c.path), ": "); ok && p.Problem == nil {
			notes = append(notes, kit.Sentence(note))
		}
	}
	c.notes.Set(kit.Info, strings.Join(notes, " "))
	c.dialog.Refit()
	if p.Format == "" {
		return // Half a typed option is no reason to empty the lists.
	}
	kit.SetText(c.saved, asSaved(p))
	names := []string{noColumn}
	for i, heading := range p.Header {
		if slices.Contains(names, heading) {
			heading = fmt.Sprintf("%s (%d)", heading, i+1)
		}
		names = append(names, heading)
	}
	for i, choice := range c.choices {
		f := logfile.Field{Column: -1}
		if p.Fields != nil {
			f = p.Fields[i]
		}
		choice.Set(names, names[f.Column+1])
		c.units[i].Set(c.units[i].Options, f.Unit)
		kit.SetEnabled(choice, p.Fields != nil)
		kit.SetEnabled(c.units[i], f.Column >= 0)
	}
}
