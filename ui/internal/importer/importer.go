//go:build !nogui

// Package importer is the dialog that brings files of nodes, readings, truth
// and odometry into a project.
package importer

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strings"

	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"shadowfix/app/project"
	"shadowfix/readers/logfile"
	"shadowfix/site"
	"shadowfix/ui/internal/kit"
)

// form is the dialog's fields.
type form struct {
	env                              *kit.Env
	dialog                           *kit.Dialog
	nodes, readings, truth, odometry *kit.Entry
	name                             *kit.Entry
	role                             *kit.RoleSelect
	// proposed is the name last made from the file's, which another file may replace.
	proposed string
	// waiting are further dropped files, which get the dialog in their turn.
	waiting []turn

	// options say how to read the readings, and merged are more files of the same recording.
	options        logfile.Options
	merged         []string
	verdict        *widget.Label
	preview, merge *kit.Button
}

// Show opens the dialog, with each of paths in the field that suits what it holds.
func Show(env *kit.Env, paths ...string) {
	f := newForm(env)
	// A file that cannot be told goes with the readings, whose import says what is wrong with it.
	identify := func(path string) logfile.Content {
		holds, _ := logfile.Identify(path)
		return holds
	}
	kit.Load(env, func(context.Context) ([]turn, error) { return pair(paths, identify), nil }, func(turns []turn, _ error) { f.fill(turns) })
}

func newForm(env *kit.Env) *form {
	f := &form{env: env, name: kit.NewEntry(""), role: kit.NewRoleSelect(site.Run), verdict: kit.Line("")}
	f.preview = kit.NewButton("Preview…", nil, f.showColumns)
	f.merge = kit.NewButton("Merge a file…", nil, f.askToMerge)
	file := func(label, hint string, entry **kit.Entry) kit.Field {
		field := kit.Field{Label: label}
		*entry, field.Input = env.PathEntry("Import "+strings.ToLower(label), nil)
		(*entry).PlaceHolder = hint
		return field
	}
	fields := kit.Fields(
		file("Nodes", "id, kind, x, y, z", &f.nodes),
		file("Readings", "t, tx, rx, rssi, or a reader's own log", &f.readings),
		kit.Field{Input: container.NewBorder(nil, nil, nil, container.NewHBox(f.merge, f.preview), f.verdict)},
		kit.Field{Label: "Name", Input: f.name},
		kit.Field{Label: "Role", Input: f.role},
		file("Truth", "t, target, x, y, if you have it", &f.truth),
		file("Odometry", "t, distance, turn, for a carried device", &f.odometry),
	)
	f.readings.OnChanged = func(path string) {
		f.options, f.merged = logfile.Options{}, nil
		f.propose(path)
		f.look()
	}
	f.look()
	f.dialog = env.Show(&kit.Dialog{
		Title: "Import", Width: 680, Confirm: "Import", Focus: f.readings, OnConfirm: f.confirm,
		Body: container.NewVBox(kit.Hint("Nodes join the site. Readings become one recording. Give either, or both."), fields),
	})
	return f
}

// fill takes the first of turns.
func (f *form) fill(turns []turn) {
	if len(turns) == 0 {
		return
	}
	f.nodes.Set(turns[0].nodes)
	f.readings.Set(turns[0].readings)
	f.truth.Set(turns[0].truth)
	f.odometry.Set(turns[0].odometry)
	f.waiting = turns[1:]
}

func text(e *kit.Entry) string { return strings.TrimSpace(e.Text) }

// look says what the file of readings is taken for.
func (f *form) look() {
	path, options, merged := text(f.readings), clone(f.options), len(f.merged)
	kit.SetText(f.verdict, "")
	f.preview.Disable()
	f.merge.Disable()
	var p logfile.Preview
	f.env.Go(func(context.Context) error {
		// Half a typed path may name a device or a pipe, whose reading would never end.
		if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
			return fs.ErrNotExist
		}
		p = logfile.Look(path, options)
		return nil
	}, func(err error) {
		if err != nil || path != text(f.readings) || merged != len(f.merged) {
			return
		}
		if kit.SetText(f.verdict, verdict(p)); merged > 0 {
			kit.SetText(f.verdict, "Merged with "+kit.Count(merged, "other file")+".")
		}
		f.preview.Enable()
		f.merge.Enable()
	})
}

func (f *form) showColumns() {
	showColumns(f.env, text(f.readings), f.options, func(o logfile.Options) {
		f.options = o
		f.dialog.SetError(nil)
		f.env.Window.Canvas().Focus(f.name)
		f.look()
	})
}

func (f *form) askToMerge() {
	f.env.OpenFile("Merge more readings of the same recording", nil, func(path string) {
		f.merged = append(f.merged, path)
		f.waiting = slices.DeleteFunc(f.waiting, func(t turn) bool { return t == turn{readings: path} })
		f.look()
	})
}

// propose names the recording after its file, unless the user has named it.
func (f *form) propose(path string) {
	if f.name.Text != f.proposed {
		return
	}
	if f.proposed = ""; path != "" {
		f.proposed = stem(path)
	}
	f.name.Set(f.proposed)
	f.role.SetRole(roleOf(path))
}

func (f *form) confirm() error {
	nodesFile := text(f.nodes)
	in := project.Import{Name: text(f.name), Role: f.role.Role(), Truth: text(f.truth), Odometry: text(f.odometry), Options: f.options}
	if text(f.readings) != "" {
		in.Files = append([]string{text(f.readings)}, f.merged...)
	} else if nodesFile == "" || in.Truth != "" || in.Odometry != "" {
		return errors.New("choose a file of readings, or one of nodes alone")
	}
	var nodes []site.Node
	var imported project.Imported
	f.env.Run("Importing", func(ctx context.Context, progress site.Progress) (err error) {
		nodes, imported, err = run(ctx, f.env.Project, nodesFile, in, progress)
		return err
	}, func(err error) {
		if errors.Is(err, context.Canceled) {
			return
		}
		if f.dialog.SetError(err); err == nil {
			f.finish(len(nodes), imported)
		} else if errors.As(err, new(*logfile.AmbiguityError)) && len(in.Files) > 0 {
			f.showColumns()
		}
	})
	return kit.StayOpen
}

// run imports the nodes and then the readings. If the readings fail, the site is put back as it was.
func run(ctx context.Context, proj *project.Project, nodesFile string, in project.Import, progress site.Progress) (nodes []site.Node, imported project.Imported, err error) {
	before := proj.Layout()
	if nodesFile != "" {
		if nodes, err = logfile.Nodes(nodesFile); err != nil {
			return nil, imported, err
		}
		if err = proj.EditLayout(func(l *site.Layout) { l.Nodes = project.MergeNodes(l.Nodes, nodes) }); err != nil {
			return nil, imported, fmt.Errorf("%s: %w", nodesFile, err)
		}
	}
	if len(in.Files) > 0 {
		if imported, err = proj.Import(ctx, in, progress); err != nil && nodesFile != "" {
			err = errors.Join(err, proj.SetLayout(before))
		}
	}
	return nodes, imported, err
}

func (f *form) finish(nodes int, imported project.Imported) {
	var parts []string
	if nodes > 0 {
		parts = append(parts, kit.Count(nodes, "node"))
	}
	if r := imported.Recording; r.Name != "" {
		parts = append(parts, fmt.Sprintf("%s (%s)", r.Name, kit.Count(r.Readings, "reading")))
	}
	f.dialog.Close()
	f.env.Changed()
	f.env.Notify("Imported " + strings.Join(parts, " and ") + ".")
	if len(f.waiting) > 0 {
		newForm(f.env).fill(f.waiting)
	}
	f.env.Warn("Imported "+imported.Recording.Name, imported.Warnings)
}
