//go:build !nogui

package sitepage

import (
	"errors"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"shadowfix/site"
	"shadowfix/ui/internal/kit"
)

// nodeForm is the fields of one node.
type nodeForm struct {
	id, x, y, z *kit.Entry
	kind        *kit.Select
	planned     *widget.Check
	content     fyne.CanvasObject
	// shown is the node that the fields were filled from.
	shown site.Node
}

// newNodeForm returns a form that calls done when the user has finished with a field.
func newNodeForm(done func()) *nodeForm {
	entry := func() *kit.Entry {
		e := kit.NewEntry("")
		e.OnDone = func(string) { done() }
		return e
	}
	f := &nodeForm{id: entry(), x: entry(), y: entry(), z: entry(), kind: kit.NewKindSelect(site.Tag, func(site.Kind) { done() })}
	f.planned = kit.NewCheck("Planned", false, func(bool) { done() })
	f.content = kit.Fields(
		kit.Field{Label: "Id", Input: f.id},
		kit.Field{Label: "Kind", Input: f.kind},
		kit.Field{Label: "x, y, m", Input: container.NewGridWithColumns(2, f.x, f.y)},
		kit.Field{Label: "Height, m", Input: container.NewGridWithColumns(2, f.z, f.planned)},
	)
	return f
}

func (f *nodeForm) show(n site.Node) {
	f.shown = n
	f.id.Set(n.ID)
	f.planned.Checked = n.Planned
	f.planned.Refresh()
	f.kind.Set(f.kind.Options, string(n.Kind))
	f.x.Set(kit.Metres(n.X))
	f.y.Set(kit.Metres(n.Y))
	f.z.Set(kit.Metres(n.Z))
}

// node returns what the fields say. A coordinate that was left alone keeps
// the digits that its field does not show.
func (f *nodeForm) node() (site.Node, error) {
	n := f.shown
	n.ID, n.Kind = strings.TrimSpace(f.id.Text), site.Kind(f.kind.Selected)
	// A planned node that is given another id has been mounted.
	n.Planned = f.planned.Checked && (n.ID == f.shown.ID || !f.shown.Planned)
	for _, c := range []struct {
		name, text string
		value      *float64
	}{{"x position", f.x.Text, &n.X}, {"y position", f.y.Text, &n.Y}, {"height", f.z.Text, &n.Z}} {
		if c.text == kit.Metres(*c.value) {
			continue
		}
		v, err := optionalNumber(c.name, c.text)
		if err != nil {
			return n, err
		}
		*c.value, n.Sigma = v, 0
	}
	if site.Known(n.X) != site.Known(n.Y) {
		return n, errHalfPlaced
	}
	return n, nil
}

var errHalfPlaced = errors.New("give both x and y, or neither")

// optionalNumber is kit.Number, except that nothing means unknown.
func optionalNumber(name, text string) (float64, error) {
	if strings.TrimSpace(text) == "" {
		return site.Unknown, nil
	}
	return kit.Number(name, text)
}

// nodeToPlace returns the selected node if it has no position, or else the first that has none.
func (p *page) nodeToPlace() (index int, ok bool) {
	all := p.Layout().Nodes
	if i, ok := p.selected.only(nodes); ok && !all[i].Placed() {
		return i, true
	}
	for i, n := range all {
		if !n.Placed() {
			return i, true
		}
	}
	return 0, false
}

func (p *page) placeNode(at site.Point) {
	i, ok := p.nodeToPlace()
	if !ok {
		p.askNode(at)
		return
	}
	p.change("place "+p.Layout().Nodes[i].ID, func(l *site.Layout) { l.Nodes[i].X, l.Nodes[i].Y = at.X, at.Y })
	if next, more := p.nodeToPlace(); more {
		i = next
	} else {
		p.tool = selectTool
	}
	p.choose(one(nodes, i))
}

// askNode adds a node at a place, which may be unknown.
func (p *page) askNode(at site.Point) {
	layout, kind := p.Layout(), site.Tag
	if len(layout.Nodes) > 0 {
		kind = layout.Nodes[len(layout.Nodes)-1].Kind
	}
	form := newNodeForm(func() {})
	form.show(site.Node{ID: freeID(layout, kind), Kind: kind, X: at.X, Y: at.Y, Z: p.lastHeight})
	form.kind.OnChanged = func(name string) {
		if form.id.Text == freeID(layout, kind) {
			form.id.Set(freeID(layout, site.Kind(name)))
		}
		kind = site.Kind(name)
	}
	p.env.Show(&kit.Dialog{
		Title: "Add a node", Confirm: "Add", Focus: form.id,
		Body: container.NewVBox(form.content, kit.Hint("The id is what the reader calls it: a tag's EPC, an antenna's name, a radio's address.")),
		OnConfirm: func() error {
			n, err := form.node()
			if err == nil {
				err = p.Edit("add "+n.ID, func(l *site.Layout) { l.Nodes = append(l.Nodes, n) })
			}
			if err == nil {
				p.lastHeight = n.Z
				p.choose(one(nodes, len(p.Layout().Nodes)-1))
			}
			return err
		},
	})
	form.id.SelectAll()
}
