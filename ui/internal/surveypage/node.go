//go:build !nogui

package surveypage

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"
	"gonum.org/v1/gonum/spatial/r3"

	"shadowfix/app/camera"
	"shadowfix/app/live"
	"shadowfix/site"
	"shadowfix/ui/internal/kit"
	"shadowfix/vision/bind"
	"shadowfix/vision/geom"
)

// askNode asks which node the selected marker stands for, and goes on to the next once that is stored.
func (b *binder) askNode() {
	env, marker := b.env, b.view.selected
	if readers, _ := live.Readers(env.Project); len(readers) > 0 && !env.Live.Running() {
		_ = env.Live.Connect() // without a reader the list is only shorter
	}
	old := b.view.survey.Bindings.Of(marker)
	m, _ := camera.MarkersOf(env.Project) // the survey has been read, so this can be
	printed := bind.PrintedOffset(m.Size)
	offset := printed
	if old.Offset != nil {
		offset = r3.Vec(*old.Offset)
	}
	id, idLabel := kit.NewEntry(old.Node), widget.NewLabel("")
	showKind := func(kind site.Kind) {
		label, example := "Node id", "its EPC or address"
		if kind == site.Antenna {
			label, example = "Port", "its socket on the reader, such as 2"
		}
		idLabel.SetText(label)
		id.SetPlaceHolder(example)
	}
	kind := kit.NewKindSelect(b.view.survey.KindAt(marker), showKind)
	showKind(site.Kind(kind.Selected))
	free := b.candidateList(func(n site.Node) {
		id.Set(n.ID)
		kind.SetSelected(string(n.Kind))
	})
	right, up, out := kit.NewEntry(kit.Metres(offset.X)), kit.NewEntry(kit.Metres(offset.Y)), kit.NewEntry(kit.Metres(offset.Z))
	fields := kit.Fields(kit.Field{Label: "Not yet bound", Input: free}, kit.Field{Label: "Kind", Input: kind}, kit.Field{Input: id},
		kit.Field{Label: "Right (m)", Input: right}, kit.Field{Label: "Up (m)", Input: up}, kit.Field{Label: "Out (m)", Input: out})
	fields.Objects[slices.Index(fields.Objects, fyne.CanvasObject(id))-1] = idLabel
	body := container.NewVBox(fields, kit.Hint("The distances lead from the marker's centre to the node, and start at the cross on the sheet. A new id adds a node; an empty one frees the marker."))
	env.Show(&kit.Dialog{Title: fmt.Sprintf("The node of marker %d", marker), Body: body, Width: 520, Confirm: "Bind it", Focus: id, OnDismiss: func() { b.relist = nil }, OnConfirm: func() error {
		var typed r3.Vec
		var errs [4]error
		typed.X, errs[0] = kit.Number("distance to the right", right.Text)
		typed.Y, errs[1] = kit.Number("distance up", up.Text)
		typed.Z, errs[2] = kit.Number("distance out", out.Text)
		bound := bind.Binding{Marker: marker, Node: strings.TrimSpace(id.Text), Kind: site.Kind(kind.Selected)}
		if bound.Kind == site.Antenna && bound.Node != "" && bound.Node != old.Node && free.Selected != heardLabel(bound.Kind, bound.Node) {
			bound.Node, errs[3] = camera.AntennaID(env.Project, bound.Node)
		}
		if geom.Dist(typed, printed) > 0.001 {
			bound.Offset = (*geom.JSON)(&typed)
		}
		err := cmp.Or(errs[:]...)
		if err == nil {
			err = camera.Bind(env.Project, bound)
		}
		if err == nil {
			b.relist = nil
			b.advance()
		}
		return err
	}})
}

func heardLabel(kind site.Kind, id string) string { return fmt.Sprintf("%s %s, heard", kind, id) }

// candidateList offers the nodes that have no marker, and keeps up with what the readers hear.
func (b *binder) candidateList(chosen func(site.Node)) *kit.Select {
	nodes := map[string]site.Node{}
	list := kit.NewSelect(nil, "", func(label string) { chosen(nodes[label]) })
	b.relist = func() {
		var labels []string
		heard := 0
		for _, c := range camera.Candidates(b.env.Project.Layout(), b.view.survey.Bindings, b.heard.Links()) {
			label := fmt.Sprintf("%s %s", c.Kind, c.ID)
			if c.Heard {
				label, heard = heardLabel(c.Kind, c.ID), heard+1
			}
			nodes[label], labels = c.Node, append(labels, label)
		}
		if list.PlaceHolder = fmt.Sprintf("%d heard, %d more in the site", heard, len(labels)-heard); !slices.Equal(labels, list.Options) {
			list.Set(labels, list.Selected)
		}
		kit.SetEnabled(list, len(labels) > 0)
	}
	b.relist()
	return list
}
