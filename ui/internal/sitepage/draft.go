//go:build !nogui

package sitepage

import (
	"slices"

	"shadowfix/internal/render/mapdraw"
	"shadowfix/site"
)

// maxSteps is how many changes can be undone.
const maxSteps = 200

// draft is the site at one moment. Nothing in it is changed once it is made.
type draft struct {
	layout site.Layout
	// plan and picture are both nil if there is no floor plan.
	plan    *site.FloorPlan
	picture *mapdraw.Plan
}

// withPlanAt returns d with its floor plan at another scale and place.
func (d draft) withPlanAt(metresPerPixel float64, topLeft site.Point) draft {
	plan := *d.plan
	plan.MetresPerPixel, plan.TopLeft = metresPerPixel, topLeft
	d.plan, d.picture = &plan, d.picture.Placed(metresPerPixel, topLeft)
	return d
}

// withPlan returns d with another picture. It covers the width of the one that
// it replaces, so that the same drawing at another resolution needs no scaling.
func (d draft) withPlan(plan site.FloorPlan, picture *mapdraw.Plan) draft {
	size := site.Point{X: float64(picture.Size().X), Y: float64(picture.Size().Y)}
	var scale float64
	var topLeft site.Point
	if d.picture != nil {
		scale, topLeft = d.picture.Bounds().Width()/size.X, d.plan.TopLeft
	} else {
		room := (&mapdraw.Scene{Layout: d.layout}).Bounds()
		scale = max(room.Width()/size.X, room.Height()/size.Y)
		topLeft = site.Point{X: room.Min.X, Y: room.Min.Y + size.Y*scale}
	}
	d.plan, d.picture = &plan, picture
	return d.withPlanAt(scale, topLeft)
}

// withPlanScaled returns d with the plan grown about ruler.A until ruler is metres long.
func (d draft) withPlanScaled(ruler site.Segment, metres float64) draft {
	factor := metres / ruler.Length()
	return d.withPlanAt(d.plan.MetresPerPixel*factor, ruler.A.Lerp(d.plan.TopLeft, factor))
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
