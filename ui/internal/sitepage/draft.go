//go:build !nogui

package sitepage

import (
	"slices"

	"shadowfix/app/floorplan"
	"shadowfix/internal/render/mapdraw"
	"shadowfix/site"
)

// maxSteps is how many changes can be undone.
const maxSteps = 200

// draft is the site at one moment. Nothing in it is changed once it is made.
type draft struct {
	layout site.Layout
	plan   floorplan.Plan
}

// withPlanMoved returns d with its floor plan shifted.
func (d draft) withPlanMoved(by site.Point) draft { return draft{d.layout, d.plan.Moved(by)} }

// withPlanFitted returns d with a plan that has no scale. It covers the width of the
// one that it replaces, so that the same drawing at another resolution needs no scaling.
func (d draft) withPlanFitted(plan floorplan.Plan) draft {
	size := site.Point{X: float64(plan.Picture.Size().X), Y: float64(plan.Picture.Size().Y)}
	if old := d.plan; old.Stored != nil {
		return draft{d.layout, plan.At(old.Picture.Bounds().Width()/size.X, old.Stored.TopLeft)}
	}
	room := (&mapdraw.Scene{Layout: d.layout}).Bounds()
	scale := max(room.Width()/size.X, room.Height()/size.Y)
	return draft{d.layout, plan.At(scale, site.Point{X: room.Min.X, Y: room.Min.Y + size.Y*scale})}
}

func sameLayout(a, b site.Layout) bool {
	same := func(a, b float64) bool { return a == b || !site.Known(a) && !site.Known(b) }
	return a.Area == b.Area && slices.Equal(a.Walls, b.Walls) && slices.Equal(a.Doors, b.Doors) &&
		slices.Equal(a.Outline, b.Outline) && slices.EqualFunc(a.Obstacles, b.Obstacles, slices.Equal) &&
		slices.EqualFunc(a.Zones, b.Zones, func(a, b site.Zone) bool { return a.Name == b.Name && slices.Equal(a.Outline, b.Outline) }) &&
		slices.EqualFunc(a.Nodes, b.Nodes, func(a, b site.Node) bool {
			return a.ID == b.ID && a.Kind == b.Kind && a.Planned == b.Planned && same(a.X, b.X) && same(a.Y, b.Y) && same(a.Z, b.Z) && same(a.Sigma, b.Sigma)
		})
}

// history is the present draft, and the ways back and forward from it.
type history struct {
	present      draft
	past, future []step
}

// step is a draft to return to, and the name of the change in between.
type step struct {
	what string
	draft
}

func (h *history) push(what string, next draft) {
	h.past = append(h.past[max(len(h.past)+1-maxSteps, 0):], step{what, h.present})
	h.present, h.future = next, nil
}

func (h *history) undo() (what string, ok bool) { return h.move(&h.past, &h.future) }
func (h *history) redo() (what string, ok bool) { return h.move(&h.future, &h.past) }

func (h *history) move(from, to *[]step) (what string, ok bool) {
	if len(*from) == 0 {
		return "", false
	}
	last := (*from)[len(*from)-1]
	*from, *to = (*from)[:len(*from)-1], append(*to, step{last.what, h.present})
	h.present = last.draft
	return last.what, true
}
