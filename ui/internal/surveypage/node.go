//go:build !nogui

package surveypage

import (
	"cmp"
	"fmt"
	"strings"

	"fyne.io/fyne/v2/container"
	"gonum.org/v1/gonum/spatial/r3"

	"shadowfix/app/camera"
	"shadowfix/site"
	"shadowfix/ui/internal/kit"
	"shadowfix/vision/bind"
	"shadowfix/vision/geom"
)

// askNode asks which node a marker stands for, and calls bound once that is stored.
func askNode(env *kit.Env, bindings bind.Bindings, marker int, bound func()) {
	old, layout := bindings.Of(marker), env.Project.Layout()
	m, _ := camera.MarkersOf(env.Project) // the survey has been read, so this can be
	printed := bind.PrintedOffset(m.Size)
	offset := printed
	if old.Offset != nil {
		offset = r3.Vec(*old.Offset)
	}
	id := kit.NewEntry(old.Node)
	kind := kit.NewSelect([]string{string(site.Tag), string(site.Antenna), string(site.Radio)}, string(site.Tag), nil)
	if old.Kind != "" {
		kind.Selected = string(old.Kind)
	}
	free := kit.NewSelect(freeNodes(layout, bindings), "", func(chosen string) {
		id.Set(chosen)
		kind.SetSelected(string(layout.Nodes[layout.Find(chosen)].Kind))
	})
	kit.SetEnabled(free, len(free.Options) > 0)
	right, up, out := kit.NewEntry(kit.Metres(offset.X)), kit.NewEntry(kit.Metres(offset.Y)), kit.NewEntry(kit.Metres(offset.Z))
	body := container.NewVBox(
		kit.Fields(kit.Field{Label: "From the site", Input: free}, kit.Field{Label: "Node id", Input: id}, kit.Field{Label: "Kind", Input: kind},
			kit.Field{Label: "Right (m)", Input: right}, kit.Field{Label: "Up (m)", Input: up}, kit.Field{Label: "Out (m)", Input: out}),
		kit.Hint("The distances lead from the marker's centre to the node, and start at the cross on the sheet. A new id adds a node; an empty one frees the marker."))
	env.Show(&kit.Dialog{Title: fmt.Sprintf("The node of marker %d", marker), Body: body, Confirm: "Bind it", Focus: id, OnConfirm: func() error {
		var typed r3.Vec
		var errs [3]error
		typed.X, errs[0] = kit.Number("distance to the right", right.Text)
		typed.Y, errs[1] = kit.Number("distance up", up.Text)
		typed.Z, errs[2] = kit.Number("distance out", out.Text)
		b := bind.Binding{Marker: marker, Node: strings.TrimSpace(id.Text), Kind: site.Kind(kind.Selected)}
		if geom.Dist(typed, printed) > 0.001 {
			b.Offset = (*geom.JSON)(&typed)
		}
		err := cmp.Or(errs[:]...)
		if err == nil {
			err = camera.Bind(env.Project, b)
		}
		if err == nil {
			bound()
		}
		return err
	}})
}

// freeNodes lists the site's nodes that no marker stands for.
func freeNodes(layout site.Layout, bindings bind.Bindings) (ids []string) {
	taken := map[string]bool{}
	for _, b := range bindings {
		taken[site.Key(b.Node)] = true
	}
	for _, n := range layout.Nodes {
		if !taken[site.Key(n.ID)] {
			ids = append(ids, n.ID)
		}
	}
	return ids
}
