//go:build !nogui

package analyse

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"shadowfix/app"
	"shadowfix/app/project"
	"shadowfix/site"
	"shadowfix/ui/internal/kit"
)

// edit shows a dialog. On confirming, read looks at its form and returns the
// change, which is made in the background; the dialog stays until that succeeds.
func (p *page) edit(d *kit.Dialog, read func() (change func() error, err error)) {
	d.OnConfirm = func() error {
		change, err := read()
		if err != nil {
			return err
		}
		return d.Await(change, p.env.Changed)
	}
	p.env.Show(d)
}

// editText is edit for a change that needs one text from the form.
func (p *page) editText(d *kit.Dialog, text func() string, change func(project.Recording, string) error) {
	r := p.chosen
	p.edit(d, func() (func() error, error) {
		typed := text()
		return func() error { return change(r, typed) }, nil
	})
}

// confirm is edit for a change that needs nothing, and cannot be undone.
func (p *page) confirm(title, consequence, verb string, change func(project.Recording) error) {
	r := p.chosen
	p.edit(&kit.Dialog{Title: title, Body: kit.Paragraph(consequence), Confirm: verb, Danger: true}, func() (func() error, error) {
		return func() error { return change(r) }, nil
	})
}

func (p *page) rename() {
	name := kit.NewEntry(p.chosen.Name)
	d := &kit.Dialog{Title: "Rename the recording", Body: kit.Fields(kit.Field{Label: "New name", Input: name}), Confirm: "Rename", Focus: name}
	p.editText(d, func() string { return strings.TrimSpace(name.Text) }, p.env.Project.Rename)
	name.TypedShortcut(&fyne.ShortcutSelectAll{})
}

// noteEntry lets Tab move on, so that the keyboard can reach the buttons.
type noteEntry struct{ kit.Entry }

func (*noteEntry) AcceptsTab() bool { return false }

func (p *page) annotate() {
	note := &noteEntry{}
	note.Text, note.MultiLine, note.Wrapping, note.PlaceHolder = p.chosen.Note, true, fyne.TextWrapWord, "Who walked, and what was unusual"
	note.ExtendBaseWidget(note)
	d := &kit.Dialog{Title: "Note on the recording", Body: kit.Height(160, note), Confirm: "Save", Focus: note}
	p.editText(d, func() string { return note.Text }, p.env.Project.Annotate)
}

func (p *page) changeRole() {
	role := kit.NewRoleSelect(p.chosen.Role)
	body := container.NewVBox(kit.Fields(kit.Field{Label: "Role", Input: role}),
		kit.Hint("A baseline is the empty room. Training has truth, and methods learn from it. A run is what gets tracked."))
	p.editText(&kit.Dialog{Title: "What the recording is for", Body: body, Confirm: "Change", Focus: role},
		func() string { return string(role.Role()) },
		func(r project.Recording, role string) error { return p.env.Project.SetRole(r, site.Role(role)) })
}

func (p *page) trim() {
	r := p.chosen
	from, to := kit.NewEntry("0"), kit.NewEntry(strconv.FormatFloat(math.Ceil(r.Span.Duration()), 'f', -1, 64))
	body := container.NewVBox(kit.Fields(kit.Field{Label: "Keep from (s)", Input: from}, kit.Field{Label: "Keep until (s)", Input: to}),
		kit.Hint("Times count from the first reading, as on the timeline. The rest is removed for good."))
	p.edit(&kit.Dialog{Title: "Trim the recording", Body: body, Confirm: "Trim", Danger: true, Focus: from}, func() (func() error, error) {
		start, err := kit.Number("start", from.Text)
		if err != nil {
			return nil, err
		}
		end, err := kit.Number("end", to.Text)
		if err == nil && end <= start {
			err = errors.New("the end must come after the start")
		}
		return func() error {
			return p.env.Project.Trim(r, site.Span{From: r.Span.From + start, To: r.Span.From + end})
		}, err
	})
}

func (p *page) useSite() {
	p.confirm("Use today's site?", "A recording keeps the site that it was made with. Replace that only if it was wrong or unfinished, and not if nodes have moved since.",
		"Replace", p.env.Project.UseSite)
}

func (p *page) remove() {
	p.confirm("Delete the recording?", fmt.Sprintf("%q and its %s will be removed for good.", p.chosen.Name, kit.Count(p.chosen.Readings, "reading")),
		"Delete", p.env.Project.Delete)
}

func (p *page) exportRecording() {
	r := p.chosen
	parts := slices.DeleteFunc(slices.Clone(project.Exports), func(part string) bool {
		return part == "truth" && !r.HasTruth || part == "odometry" && !r.HasOdometry
	})
	what := kit.NewSelect(parts, parts[0], nil)
	d := &kit.Dialog{Title: "Export as CSV", Body: kit.Fields(kit.Field{Label: "Part", Input: what}), Confirm: "Export", Focus: what}
	d.OnConfirm = func() error {
		d.Close()
		part := what.Selected
		p.env.Save("Export the "+part, app.FileName(r.Name+"-"+part+".csv"), func(ctx context.Context, path string, progress site.Progress) error {
			return app.WriteFile(path, func(w io.Writer) error { return p.env.Project.Export(ctx, w, r, part, progress) })
		})
		return nil
	}
	p.env.Show(d)
}
