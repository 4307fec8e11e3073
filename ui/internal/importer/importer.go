//go:build !nogui

// Package importer is the dialog that brings files of nodes, readings, truth
// and odometry into a project.
package importer

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"shadowfix/app/project"
	"shadowfix/readers/logfile"
	"shadowfix/site"
	"shadowfix/ui/internal/kit"
)

// form is the dialog's fields.
type form struct {
	env                    *kit.Env
	dialog                 *kit.Dialog
	nodes, readings, truth *fileField
	odometry, name         *kit.Entry
	role                   *kit.RoleSelect
	// proposed is the name last made from the file's, which another file may replace.
	proposed string
	// waiting are further dropped files, which get the dialog in their turn.
	waiting []turn
	// merged are more files of the same recording.
	merged []string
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
	f := &form{env: env, name: kit.NewEntry(""), role: kit.NewRoleSelect(site.Run)}
	f.nodes = f.newFileField(logfile.OfNodes, "id, kind, x, y, z, or a total station's list")
	f.readings = f.newFileField(logfile.OfReadings, "t, tx, rx, rssi, or a reader's own log", kit.NewButton("Merge a file…", nil, f.askToMerge))
	f.truth = f.newFileField(logfile.OfTruth, "t, target, x, y, or a motion capture, if you have it")
	var odometry fyne.CanvasObject
	f.odometry, odometry = env.PathEntry("Import odometry", nil)
	f.odometry.PlaceHolder = "t, distance, turn, for a carried device"
	fields := kit.Fields(
		kit.Field{Label: "Nodes", Input: f.nodes.content},
		kit.Field{Label: "Readings", Input: f.readings.content},
		kit.Field{Label: "Name", Input: f.name},
		kit.Field{Label: "Role", Input: f.role},
		kit.Field{Label: "Truth", Input: f.truth.content},
		kit.Field{Label: "Odometry", Input: odometry},
	)
	f.readings.changed = func(path string) {
		f.merged = nil
		f.propose(path)
	}
	f.dialog = env.Show(&kit.Dialog{
		Title: "Import", Width: 680, Confirm: "Import", Focus: f.readings.Entry, OnConfirm: f.confirm,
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

func (f *form) askToMerge() {
	f.env.OpenFile("Merge more readings of the same recording", nil, func(path string) {
		f.merged = append(f.merged, path)
		f.waiting = slices.DeleteFunc(f.waiting, func(t turn) bool { return t == turn{readings: path} })
		kit.SetText(f.readings.verdict, "Merged with "+kit.Count(len(f.merged), "other file")+".")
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
	nodesFile, nodesOptions := f.nodes.path(), f.nodes.options
	in := project.Import{Name: text(f.name), Role: f.role.Role(), Truth: f.truth.path(), Odometry: text(f.odometry), Options: f.readings.options, TruthOptions: f.truth.options}
	if f.readings.path() != "" {
		in.Files = append([]string{f.readings.path()}, f.merged...)
	} else if nodesFile == "" || in.Truth != "" || in.Odometry != "" {
		return errors.New("choose a file of readings, or one of nodes alone")
	}
	var nodes []site.Node
	var imported project.Imported
	f.env.Run("Importing", func(ctx context.Context, progress site.Progress) (err error) {
		nodes, imported, err = run(ctx, f.env.Project, nodesFile, nodesOptions, in, progress)
		return err
	}, func(err error) {
		if errors.Is(err, context.Canceled) {
			return
		}
		if f.dialog.SetError(err); err == nil {
			f.finish(len(nodes), imported)
		} else if errors.As(err, new(*logfile.AmbiguityError)) {
			switch {
			case nodesFile != "" && nodes == nil:
				f.nodes.showColumns()
			case errors.As(err, new(project.TruthError)):
				f.truth.showColumns()
			default:
				f.readings.showColumns()
			}
		}
	})
	return kit.StayOpen
}

// run imports the nodes and then the readings. If the readings fail, the site is put back as it was.
func run(ctx context.Context, proj *project.Project, nodesFile string, nodesOptions logfile.Options, in project.Import, progress site.Progress) (nodes []site.Node, imported project.Imported, err error) {
	before := proj.Layout()
	var read logfile.Summary
	if nodesFile != "" {
		if nodes, read, err = logfile.ReadNodes(nodesFile, nodesOptions); err != nil {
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
	imported.Warnings = append(read.Warnings, imported.Warnings...)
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
	f.env.Warn("Imported "+cmp.Or(imported.Recording.Name, "the nodes"), imported.Warnings)
}
