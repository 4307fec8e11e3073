//go:build !nogui

package sitepage

import (
	"fmt"
	"slices"

	"fyne.io/fyne/v2"

	"shadowfix/site"
	"shadowfix/ui/internal/kit"
	"shadowfix/ui/internal/mapview"
)

// tool is what clicks on the map do.
type tool int

const (
	selectTool tool = iota
	areaTool
	wallTool
	zoneTool
	nodeTool
	rowTool
	// The rest are chosen on the Floor plan tab.
	scaleTool
	originTool
	movePlanTool
)

var toolNames = [...]string{selectTool: "Select", areaTool: "Area", wallTool: "Wall", zoneTool: "Zone", nodeTool: "Node", rowTool: "Row of tags"}

// hint says what the next click will do.
func (p *page) hint() string {
	stage := func(first, later string) string {
		if len(p.clicks) == 0 {
			return first
		}
		return later
	}
	switch p.tool {
	case areaTool:
		return stage("Click one corner of the floor on which people can be.", "Click the opposite corner.")
	case wallTool:
		return stage("Click where a wall starts.", "Click its next corner. Double-click or Esc ends the wall.")
	case zoneTool:
		return stage("Click each corner of a zone, or drag a rectangle.", "Click the next corner, or the first one to finish.")
	case nodeTool:
		if i, ok := p.nodeToPlace(); ok {
			return "Click where " + p.Layout().Nodes[i].ID + " is."
		}
		return "Click where a tag, antenna or radio is."
	case rowTool:
		return stage("Click where the first tag of the row is.", "Click where the last tag is.")
	case scaleTool:
		return stage("Click two points on the plan whose distance you know.", "Click the second point.")
	case originTool:
		return "Click the point of the plan that is to be x = 0, y = 0."
	case movePlanTool:
		return "Drag the plan, or move it with the arrow keys. Esc ends."
	}
	if p.selected.part != nothing {
		return "Drag it or use the arrow keys. Delete removes it."
	}
	return "Click to select, drag to move. Shift selects several nodes."
}

func (p *page) useTool(t tool) {
	p.tool, p.clicks = t, nil
	if t != selectTool && t != nodeTool {
		p.selected = selection{}
	}
	p.refresh()
}

// aim returns the place that the tool takes the pointer to mean.
func (p *page) aim(at mapview.Pointer) site.Point {
	if p.tool >= scaleTool {
		return at.Point
	}
	if p.tool == zoneTool && len(p.clicks) > 2 && at.Dist(p.clicks[0]) < at.Reach {
		return p.clicks[0]
	}
	return snap(p.history.present.layout, at)
}

func (p *page) tapped(at mapview.Pointer) {
	if p.tool == selectTool {
		p.pick(at)
		return
	}
	p.click(p.aim(at))
}

func (p *page) pick(at mapview.Pointer) {
	found := hit(p.Layout(), at)
	if i, ok := found.only(nodes); ok && at.Shift {
		found = p.selected.toggled(i)
	}
	p.choose(found)
}

// click gives a drawing tool its next point.
func (p *page) click(at site.Point) {
	defer p.refresh()
	switch p.tool {
	case nodeTool:
		p.placeNode(at)
	case originTool:
		present := p.history.present
		p.commit("move the floor plan", present.withPlanAt(present.plan.MetresPerPixel, present.plan.TopLeft.Sub(at)))
		p.useTool(selectTool)
		p.view.Fit()
	case zoneTool:
		if len(p.clicks) > 2 && (at == p.clicks[0] || at == p.clicks[len(p.clicks)-1]) {
			p.nameZone(p.clicks)
		} else if !slices.Contains(p.clicks, at) {
			p.clicks = append(p.clicks, at)
		}
	case areaTool, wallTool, rowTool, scaleTool:
		switch {
		case len(p.clicks) == 0:
			p.clicks = []site.Point{at}
		case at == p.clicks[0]:
			p.clicks = nil
		default:
			p.drawn(site.Segment{A: p.clicks[0], B: at})
		}
	}
}

// drawn finishes the work of a tool that takes two points.
func (p *page) drawn(s site.Segment) {
	p.clicks = nil
	switch bounds := site.Bounds(s.A, s.B); {
	case p.tool == wallTool:
		p.change("draw a wall", func(l *site.Layout) { l.Walls = append(l.Walls, s) })
		p.clicks = []site.Point{s.B}
	case p.tool == rowTool:
		p.askRow(s)
	case p.tool == scaleTool:
		p.askScale(s)
	case bounds.Empty():
	case p.tool == zoneTool:
		p.nameZone(cornersOf(bounds))
	case p.tool == areaTool:
		p.change("draw the area", func(l *site.Layout) { l.Area = bounds })
		p.useTool(selectTool)
		p.choose(one(area, 0))
	}
}

func (p *page) dragged(from mapview.Pointer) *mapview.Drag {
	switch {
	case p.tool == selectTool:
		return p.dragSelection(from)
	case p.tool == movePlanTool:
		start := p.history.present
		return p.dragDraft("move the floor plan", func(to mapview.Pointer) draft {
			return start.withPlanAt(start.plan.MetresPerPixel, start.plan.TopLeft.Add(to.Sub(from.Point)))
		})
	case p.tool == nodeTool || p.tool == originTool || len(p.clicks) > 0:
		return nil
	}
	return p.dragBand(p.aim(from), func(s site.Segment) {
		p.drawn(s)
		p.clicks = nil
	})
}

// dragBand stretches a line or a box from a point, and hands it on at the end.
func (p *page) dragBand(from site.Point, done func(site.Segment)) *mapview.Drag {
	p.clicks, p.banding = []site.Point{from}, true
	return &mapview.Drag{Move: p.hovered, End: func() {
		cancelled := len(p.clicks) == 0
		p.clicks, p.banding = nil, false
		if !cancelled && p.pointer.Known() && p.pointer != from {
			done(site.Segment{A: from, B: p.pointer})
		}
		p.refresh()
	}}
}

// dragDraft shows a draft for each step of a drag, and keeps the last as one change.
func (p *page) dragDraft(what string, at func(mapview.Pointer) draft) *mapview.Drag {
	return &mapview.Drag{
		Move: func(to mapview.Pointer) {
			moving := at(to)
			p.moving = &moving
			p.layoutChanged()
			p.showPlace(to.Point)
		},
		End: func() {
			last := *p.moving
			p.moving = nil
			p.commit(what, last)
		},
	}
}

func (p *page) dragSelection(from mapview.Pointer) *mapview.Drag {
	start := p.history.present
	corners, found := p.selected.corners(start.layout), hit(start.layout, from)
	corner := nearest(len(corners), from.Reach, func(i int) float64 { return corners[i].Dist(from.Point) })
	grip := snap(site.Layout{}, from)
	switch {
	case corner != whole:
		grip = corners[corner]
	case found.part == nodes:
		if grip = start.layout.Nodes[found.indexes[0]].Point(); !p.selected.has(found) {
			// The side panel stays as it is: it may be showing what the move does to coverage.
			p.selected = found
			p.refresh()
		}
	case from.Shift:
		return p.dragBand(from.Point, func(s site.Segment) { p.chooseWithin(site.Bounds(s.A, s.B)) })
	case !p.selected.has(found):
		// Walls and zones cover much of the map. Until they are selected, dragging them pans.
		return nil
	}
	selected, others := p.selected, start.layout.Clone()
	selected.remove(&others)
	if selected.part != nodes && corner == whole {
		others = site.Layout{}
	}
	return p.dragDraft("move "+selected.name(start.layout), func(to mapview.Pointer) draft {
		moved := start
		moved.layout = start.layout.Clone()
		selected.move(&moved.layout, corner, snap(others, to).Sub(grip))
		return moved
	})
}

func (p *page) chooseWithin(box site.Rect) {
	inside := selection{part: nodes}
	for i, n := range p.Layout().Nodes {
		if box.Contains(n.Point()) {
			inside.indexes = append(inside.indexes, i)
		}
	}
	p.choose(inside)
}

func (p *page) hovered(at mapview.Pointer) {
	if p.pointer = at.Point; p.tool != selectTool {
		p.pointer = p.aim(at)
		p.Redraw()
	} else if p.banding {
		p.Redraw()
	}
	p.showPlace(p.pointer)
}

func (p *page) showPlace(at site.Point) {
	place := ""
	if at = rounded(at, 0.01); at.Known() {
		place = fmt.Sprintf("%.2f, %.2f m", at.X, at.Y)
	}
	kit.SetText(p.place, place)
}

func (p *page) key(key fyne.KeyName, shift bool) bool {
	direction, arrow := mapview.Arrows[key]
	nudge := direction.Scale(0.05)
	if shift {
		nudge = direction.Scale(0.01)
	}
	switch selected, present := p.selected, p.history.present; {
	case p.moving != nil:
	case key == fyne.KeyEscape && len(p.clicks) > 0:
		p.useTool(p.tool)
	case key == fyne.KeyEscape:
		p.selected = selection{}
		p.useTool(selectTool)
	case arrow && p.tool == movePlanTool:
		p.commit("move the floor plan", present.withPlanAt(present.plan.MetresPerPixel, present.plan.TopLeft.Add(nudge)))
	case selected.part == nothing || p.tool != selectTool:
		return false
	case arrow:
		p.change("move "+selected.name(present.layout), func(l *site.Layout) { selected.move(l, whole, nudge) })
	case key == fyne.KeyDelete || key == fyne.KeyBackspace:
		p.removeSelected()
	default:
		return false
	}
	return true
}

func (p *page) removeSelected() {
	selected := p.selected
	if selected.part == nothing {
		return
	}
	name := selected.name(p.Layout())
	p.selected = selection{}
	p.change("delete "+name, selected.remove)
	p.env.Notify("Deleted " + name + ". Undo brings it back.")
}
