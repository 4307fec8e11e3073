//go:build !nogui

package sitepage

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"shadowfix/app/project"
	"shadowfix/readers/logfile"
	"shadowfix/site"
	"shadowfix/ui/internal/importer"
	"shadowfix/ui/internal/kit"
)

// nodesTab lists the nodes and edits the selected one.
type nodesTab struct {
	*page
	list              *widget.List
	form              *nodeForm
	problem, unplaced *kit.Notice
	several           *widget.Label
	export, placeIt   *kit.Button
	foot, none        fyne.CanvasObject
	// anchor is the row from which a Shift+click selects.
	anchor int
}

func (p *page) newNodesTab(env *kit.Env) fyne.CanvasObject {
	t := &nodesTab{page: p, problem: kit.NewNotice(kit.Bad, ""), unplaced: kit.NewNotice(kit.Warning, ""), several: kit.Heading("")}
	t.list = kit.NewList(func() int { return len(p.Layout().Nodes) }, t.describe, t.clicked)
	markRows(t.list, func(i int) bool { return len(p.selected.indexes) > 1 && p.selected.has(one(nodes, i)) })
	t.form = newNodeForm(func() { t.problem.SetError(t.apply()) })
	t.placeIt = kit.Primary("Place on the map", nil, func() { p.takeUp(nodeTool) })
	t.foot = inspector(t.form.content, t.several, t.problem,
		container.NewGridWithRows(1, t.placeIt, kit.NewButton("Delete", theme.DeleteIcon(), p.removeSelected)))
	t.none = kit.Inset(kit.Hint("No nodes yet. Nodes are the fixed ends of links: tags, antennas and radios. Add them here, or on the map with Node and Row of tags."), 0, 10)
	t.export = kit.NewButton("Export…", nil, p.exportNodes)
	actions := container.NewGridWithColumns(3,
		kit.NewButton("Add…", nil, func() { p.askNode(site.Point{X: site.Unknown, Y: site.Unknown}) }),
		kit.NewButton("Import…", nil, p.askNodesFile),
		t.export,
	)
	p.whileShown(env, t.refresh)
	return kit.Edges(container.NewVBox(kit.Inset(container.NewVBox(actions, t.unplaced), 8, 10), t.none), t.foot, nil, nil, kit.Inset(t.list, 0, 8))
}

// clicked selects a row: with Shift all from the last one clicked, and with Ctrl or Cmd one more or one fewer.
func (t *nodesTab) clicked(row int) {
	switch held := heldKeys(); {
	case held&fyne.KeyModifierShift != 0 && t.selected.part == nodes:
		if !t.selected.has(one(nodes, t.anchor)) {
			t.anchor = t.selected.indexes[0]
		}
		span := selection{part: nodes}
		for i := min(row, t.anchor); i <= max(row, t.anchor); i++ {
			span.indexes = append(span.indexes, i)
		}
		t.choose(span)
	case held&fyne.KeyModifierShortcutDefault != 0:
		t.anchor = row
		t.choose(t.selected.toggled(row))
	default:
		t.anchor = row
		t.choose(one(nodes, row))
	}
	t.view.Reveal(t.Layout().Nodes[row].Point())
}

func (t *nodesTab) describe(i int) (name, detail string, level kit.Level) {
	all := t.Layout().Nodes
	if i >= len(all) {
		return "", "", kit.Info
	}
	n := all[i]
	// EPCs differ at their ends.
	if id := []rune(n.ID); len(id) > 16 {
		n.ID = "…" + string(id[len(id)-14:])
	}
	if !n.Placed() {
		return n.ID, string(n.Kind) + ", not placed", kit.Info
	}
	if n.Planned {
		return n.ID, "planned " + string(n.Kind), kit.Warning
	}
	return n.ID, fmt.Sprintf("%s at %.2f, %.2f", n.Kind, n.X, n.Y), kit.Info
}

func (t *nodesTab) refresh() {
	l := t.Layout()
	i, single := t.selected.only(nodes)
	if single {
		t.form.show(l.Nodes[i])
	} else {
		i = -1
	}
	if t.selected.part == nodes {
		kit.SetText(t.several, t.selected.name(l))
	}
	warning := ""
	if waiting := len(l.Unplaced()); waiting > 0 {
		warning = kit.Count(waiting, "node has/nodes have") + " no position. Use Node or Row of tags, or the Survey page."
	}
	t.unplaced.Set(kit.Warning, warning)
	t.problem.SetError(nil)
	kit.SetVisible(t.form.content, single)
	kit.SetVisible(t.several, !single)
	kit.SetVisible(t.placeIt, single && !l.Nodes[i].Placed())
	kit.SetVisible(t.foot, t.selected.part == nodes)
	kit.SetVisible(t.none, len(l.Nodes) == 0)
	kit.SetEnabled(t.export, len(l.Nodes) > 0)
	markRow(t.list, i)
}

func (t *nodesTab) apply() error {
	// By its id, since a click may have moved the selection before the entry lost the focus.
	i := t.Layout().Find(t.form.shown.ID)
	n, err := t.form.node()
	if errors.Is(err, errHalfPlaced) || i < 0 {
		return nil // the other half is yet to be typed
	}
	if err != nil {
		return err
	}
	return t.Edit("edit "+n.ID, func(l *site.Layout) { l.Nodes[i] = n })
}

func (p *page) askNodesFile() {
	p.env.OpenFile("Import nodes", []string{".csv", ".tsv", ".txt", ".gz", ".xlsx", ".yaml", ".yml"}, func(path string) {
		importer.Settle(p.env, logfile.OfNodes, path, func(o logfile.Options) { p.importNodes(path, o) })
	})
}

func (p *page) importNodes(path string, o logfile.Options) {
	var read []site.Node
	p.env.Run("Reading nodes", func(context.Context, site.Progress) (err error) {
		read, _, err = logfile.ReadNodes(path, o)
		return err
	}, func(err error) {
		what := "import " + filepath.Base(path)
		if !p.env.Error("Could not "+what, err) && !p.env.Error("Could not "+what, p.Edit(what, func(l *site.Layout) { l.Nodes = project.MergeNodes(l.Nodes, read) })) {
			p.view.Fit()
			p.env.Notify("Imported " + kit.Count(len(read), "node") + ".")
		}
	})
}

func (p *page) exportNodes() {
	all := p.Layout().Nodes
	p.env.Export("Export the nodes", "nodes.csv", func(w io.Writer) error { return logfile.WriteNodes(w, all) })
}
