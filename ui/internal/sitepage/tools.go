//go:build !nogui

package sitepage

import (
	"fmt"
	"slices"

	"fyne.io/fyne/v2"

	"shadowfix/app/floorplan"
	"shadowfix/site"
	"shadowfix/ui/internal/kit"
	"shadowfix/ui/internal/mapview"
)

// tool is what clicks on the map do.
type tool int

const (
	selectTool tool = iota
	outlineTool
	areaTool
	doorTool
	obstacleTool
	wallTool
	zoneTool
	nodeTool
	rowTool
	// The rest are chosen on the Floor plan tab.
	scaleTool
	originTool
	movePlanTool
	straightenTool
	cropTool
)

var toolNames = [...]string{
	selectTool: "Select", outlineTool: "Outline", areaTool: "Area", doorTool: "Door", obstacleTool: "Obstacle",
	wallTool: "Wall", zoneTool: "Zone", nodeTool: "Node", rowTool: "Row of tags",
}

// drawsShape reports whether a tool takes any number of corners.
func (t tool) drawsShape() bool { return t == outlineTool || t == obstacleTool || t == zoneTool }

// hint says what the next click will do.
func (p *page) hint() string {
	stage := func(first, later string) string {
		if len(p.clicks) == 0 {
			return first
		}
		return later
	}
	const nextCorner = "Click the next corner, or the first one to finish."
	hasLines := p.history.present.plan.Lines().Lines != nil
	switch p.tool {
	case outlineTool:
		if hasLines {
			return stage("Click inside a closed room, or click each of its corners.", nextCorner)
		}
		return stage("Click each corner of the floor on which people can be.", nextCorner)
	case obstacleTool:
		if hasLines {
			return stage("Click inside a pillar or a case, or click its corners.", nextCorner)
		}
		return stage("Click each corner of a pillar or a case, or drag a box.", nextCorner)
	case doorTool:
		return stage("Click one side of a door by which people come and go.", "Click its other side.")
	case straightenTool:
		return stage("Click two points along a wall that should be level or upright.", "Click the second point.")
	case cropTool:
		return stage("Drag a rectangle round the part of the plan to keep.", "Click the opposite corner.")
	case areaTool:
		return stage("Click one corner of the floor on which people can be.", "Click the opposite corner.")
	case wallTool:
		return stage("Click where a wall starts.", "Click its next corner. Double-click or Esc ends the wall.")
	case zoneTool:
		return stage("Click each corner of a zone, or drag a rectangle.", nextCorner)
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
	if p.selected.isShape() {
		return "Drag it or a corner. Double-click a side for a new corner."
	}
	if p.selected.part != nothing {
		return "Drag it or use the arrow keys. Delete removes it."
	}
	return "Click to select, drag to move. Shift selects several nodes."
}

// takeUp is useTool, and gives the map the keyboard.
func (p *page) takeUp(t tool) {
	p.useTool(t)
	p.view.Focus()
}

func (p *page) useTool(t tool) {
	p.tool, p.clicks, p.offered = t, nil, nil
	if t != selectTool && t != nodeTool {
		p.selected = selection{}
	}
	p.refresh()
}

// aim returns the place that the tool takes the pointer to mean.
func (p *page) aim(at mapview.Pointer) site.Point {
	if p.tool >= scaleTool {
		if corner, ok := p.history.present.plan.Lines().Corner(at.Point, at.Reach); ok && !at.Shift && p.tool != cropTool {
			return corner
		}
		return at.Point
	}
	if p.tool.drawsShape() && len(p.clicks) > 2 && at.Dist(p.clicks[0]) < at.Reach {
		return p.clicks[0]
	}
	return snap(p.history.present, at)
}

func (p *page) tapped(at mapview.Pointer) {
	if p.tool == selectTool {
		p.pick(at)
		return
	}
	if shape := p.shapeUnder(at); shape != nil {
		p.shapeDrawn(shape)
		return
	}
	p.click(p.aim(at))
}

func (p *page) pick(at mapview.Pointer) {
	if corners := p.selected.corners(p.Layout()); p.selected.isShape() {
		if i := nearestCorner(corners, at); i >= 0 {
			p.corner = i
			p.refresh()
			return
		}
		if i := nearest(len(corners), at.Reach, func(i int) float64 { return corners.Edge(i).Dist(at.Point) }); i >= 0 {
			if side := corners.Edge(i); at.Double {
				p.env.Error("Could not add a corner", p.addCorner(i, side.At(side.Project(at.Point))))
				return
			}
			// A wall along this side must not take the first click of two.
			if hit(p.Layout(), at).part == wall {
				return
			}
		}
	}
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
		p.commit("move the floor plan", p.history.present.withPlanMoved(at.Scale(-1)))
		p.useTool(selectTool)
		p.view.Fit()
	case outlineTool, obstacleTool, zoneTool:
		if len(p.clicks) > 2 && (at == p.clicks[0] || at == p.clicks[len(p.clicks)-1]) {
			p.shapeDrawn(p.clicks)
		} else if !slices.Contains(p.clicks, at) {
			p.clicks = append(p.clicks, at)
		}
	case areaTool, doorTool, wallTool, rowTool, scaleTool, straightenTool, cropTool:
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

// shapeDrawn finishes the work of a tool that takes any number of corners.
func (p *page) shapeDrawn(shape site.Polygon) {
	p.clicks, p.offered = nil, nil
	defer p.refresh()
	switch p.tool {
	case zoneTool:
		p.nameZone(shape)
	case obstacleTool:
		p.change("draw an obstacle", func(l *site.Layout) {
			if !slices.ContainsFunc(l.Obstacles, func(g site.Polygon) bool { return slices.Equal(g, shape) }) {
				l.Obstacles = append(l.Obstacles, shape)
			}
		})
	case outlineTool:
		if !p.env.Error("Could not draw the outline", p.Edit("draw the outline", func(l *site.Layout) { l.Area, l.Outline = site.Rect{}, shape })) {
			p.useTool(selectTool)
			p.choose(one(outline, 0))
			p.view.Fit()
			p.env.Notify(fmt.Sprintf("The floor has %.1f m². Mark its doors and obstacles next.", shape.Area()))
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
	case p.tool == doorTool:
		p.change("draw a door", func(l *site.Layout) { l.Doors = append(l.Doors, s) })
		p.useTool(selectTool)
	case p.tool == straightenTool:
		p.turnPlan(floorplan.Straightening(s))
	case p.tool == rowTool:
		p.askRow(s)
	case p.tool == scaleTool:
		p.askScale(s)
	case bounds.Empty():
	case p.tool == cropTool:
		p.cropPlan(bounds)
	case p.tool.drawsShape():
		p.shapeDrawn(bounds.Corners())
	case p.tool == areaTool:
		p.change("draw the area", func(l *site.Layout) { l.Area, l.Outline = bounds, nil })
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
			return start.withPlanMoved(to.Sub(from.Point))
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
	corner := nearestCorner(corners, from)
	grip := snap(draft{}, from)
	switch {
	case corner != whole:
		grip, p.corner = corners[corner], corner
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
	selected, others := p.selected, draft{start.layout.Clone(), start.plan}
	selected.remove(&others.layout)
	if selected.part != nodes && corner == whole {
		others = draft{}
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
		p.pointer, p.offered = p.aim(at), p.shapeUnder(at)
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
	case key == fyne.KeyBackspace && p.tool.drawsShape() && len(p.clicks) > 0:
		p.clicks = p.clicks[:len(p.clicks)-1]
		p.refresh()
	case key == fyne.KeyEscape && len(p.clicks) > 0:
		p.useTool(p.tool)
	case key == fyne.KeyEscape:
		p.selected = selection{}
		p.useTool(selectTool)
	case arrow && p.tool == movePlanTool:
		p.commit("move the floor plan", present.withPlanMoved(nudge))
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
