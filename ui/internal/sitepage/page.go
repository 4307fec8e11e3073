//go:build !nogui

// Package sitepage is the Site page, where the room is drawn: floor plan, outline,
// doors, obstacles, walls, zones and nodes. Every change is stored at once and can be undone.
package sitepage

import (
	"fmt"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"shadowfix/app/floorplan"
	"shadowfix/app/project"
	"shadowfix/internal/render/mapdraw"
	"shadowfix/site"
	"shadowfix/ui/internal/kit"
	"shadowfix/ui/internal/mapview"
)

const (
	nodesTabName = "Nodes"
	roomTabName  = "Room"
	planTabName  = "Plan"
)

type page struct {
	env     *kit.Env
	history history
	// moving is shown in place of the present draft during a drag.
	moving   *draft
	autosave autosave

	selected selection
	// corner is the one of a selected shape that the side panel edits.
	corner int
	tool   tool
	// clicks are the points that the tool has so far, and pointer is where the next would be.
	clicks  []site.Point
	pointer site.Point
	banding bool
	// offered is the closed line of a DXF that a click would take.
	offered site.Polygon
	// lastHeight is proposed for the next node, as most are at the same height.
	lastHeight float64

	view        *mapview.Map
	tabs        *kit.Tabs
	tools       []*kit.Button
	undo, redo  *kit.Button
	help, place *widget.Label
	start       fyne.CanvasObject

	// What the tabs have asked to be called.
	refreshers []func()
	watchers   []func()
	layers     []func(*mapdraw.Scene)
}

// Status says what the site has or lacks.
func Status(project *project.Project) kit.Status {
	layout := project.Layout()
	switch unplaced := len(layout.Unplaced()); {
	case len(layout.Nodes) == 0:
		return kit.Status{Text: "No nodes yet"}
	case unplaced > 0:
		return kit.Status{Text: kit.Count(unplaced, "node") + " to place"}
	case len(layout.Planned()) > 0:
		return kit.Status{Text: kit.Count(len(layout.Planned()), "node") + " to mount"}
	}
	return kit.Status{Done: true, Text: kit.Count(len(layout.Nodes), "node")}
}

// New makes the page, with further tabs for tools.
func New(env *kit.Env, tools ...kit.SiteTool) fyne.CanvasObject {
	p := &page{
		env: env, view: mapview.New(), tabs: kit.NewTabs(env), help: kit.Line(""), place: &widget.Label{Importance: widget.LowImportance},
		pointer: site.Point{X: site.Unknown, Y: site.Unknown}, lastHeight: site.Unknown,
	}
	p.view.OnTap, p.view.OnDrag, p.view.OnHover, p.view.OnKey = p.tapped, p.dragged, p.hovered, p.key
	p.undo = kit.NewButton("Undo", theme.ContentUndoIcon(), func() { p.travel("Undone", p.history.undo) })
	p.redo = kit.NewButton("Redo", theme.ContentRedoIcon(), func() { p.travel("Redone", p.history.redo) })
	p.start = p.newStart()
	foot := kit.Edges(widget.NewSeparator(), nil, nil, p.place, kit.Inset(p.help, 0, 6))
	canvas := p.withToolbar(kit.Edges(widget.NewSeparator(), foot, nil, nil, container.NewStack(p.view, p.start)))
	p.tabs.Add(nodesTabName, p.newNodesTab)
	p.tabs.Add(roomTabName, p.newRoomTab)
	p.tabs.Add(planTabName, p.newPlanTab)
	for _, tool := range tools {
		p.tabs.Add(tool.Name, func(env *kit.Env) fyne.CanvasObject { return tool.New(env, editor{p, env}) })
	}
	p.tabs.OnChanged = func(string) { p.Redraw() }

	env.Handle(kit.Undo, p.undo.OnTapped)
	env.Handle(kit.Redo, p.redo.OnTapped)
	env.OnDrop(p.dropped)
	env.OnChange(p.load)
	env.OnClose(p.flush)
	// Whoever comes back has forgotten the tool, and would draw in place of selecting.
	env.OnHide(func() { p.useTool(selectTool) })

	return kit.Frame("Site", "The room and its nodes, to scale. Every change is saved.", kit.Beside(canvas, p.tabs), p.undo, p.redo)
}

// newStart returns what stands over the map of a site that has nothing yet.
func (p *page) newStart() fyne.CanvasObject {
	start := container.NewCenter(kit.Callout(
		kit.Title("Start with the room"),
		kit.Paragraph("This site is empty. Trace it over a DXF, a PDF or a picture of the floor, type its size, or import a table of its nodes."),
		kit.Primary("Load a floor plan…", nil, p.askPlan),
		kit.NewButton("Type its size…", nil, p.askArea),
		kit.NewButton("Import nodes…", nil, p.askNodesFile),
	))
	start.Hide()
	return start
}

func (p *page) shown() draft {
	if p.moving != nil {
		return *p.moving
	}
	return p.history.present
}

// Layout implements kit.SiteEditor.
func (p *page) Layout() site.Layout { return p.shown().layout }

// Edit implements kit.SiteEditor.
func (p *page) Edit(what string, change func(*site.Layout)) error {
	next := p.history.present
	next.layout = next.layout.Clone()
	change(&next.layout)
	return p.accept(what, next)
}

// change and commit are Edit and accept for where no form can show the error.
func (p *page) change(what string, change func(*site.Layout)) {
	p.env.Error("Could not "+what, p.Edit(what, change))
}

func (p *page) commit(what string, next draft) {
	if p.env.Error("Could not "+what, p.accept(what, next)) {
		p.layoutChanged()
	}
}

func (p *page) accept(what string, next draft) error {
	if !p.autosave.loaded {
		return fmt.Errorf("the site has not been read yet")
	}
	if err := next.layout.Validate(); err != nil {
		return err
	}
	if present := p.history.present; next.plan != present.plan || !sameLayout(next.layout, present.layout) {
		p.history.push(what, next)
		p.save()
		p.warnOffFloor(present.layout)
	}
	p.layoutChanged()
	return nil
}

// warnOffFloor tells of the first thing that an edit has left off the floor.
func (p *page) warnOffFloor(before site.Layout) {
	known := floorplan.OffFloor(before)
	for _, warning := range floorplan.OffFloor(p.Layout()) {
		if !slices.Contains(known, warning) {
			p.env.Notify(warning)
			return
		}
	}
}

func (p *page) travel(verb string, move func() (string, bool)) {
	if p.moving != nil {
		return
	}
	before := p.history.present
	if what, ok := move(); ok {
		p.clicks = nil
		p.keepSelection(before.layout)
		if was, is := before.plan.Picture, p.history.present.plan.Picture; was != nil && is != nil && was.Size() != is.Size() {
			p.view.FitTo(is.Bounds())
		}
		p.save()
		p.layoutChanged()
		p.env.Notify(verb + ": " + what + ".")
	}
}

// keepSelection drops the selection if its indexes may now mean other things.
func (p *page) keepSelection(before site.Layout) {
	if now := p.Layout(); len(now.Nodes) != len(before.Nodes) || len(now.Walls) != len(before.Walls) || len(now.Zones) != len(before.Zones) ||
		len(now.Doors) != len(before.Doors) || len(now.Obstacles) != len(before.Obstacles) {
		p.selected = selection{}
	}
}

// choose selects something, and brings up the tab that edits it.
func (p *page) choose(s selection) {
	p.selected = s.within(p.Layout())
	if tab := p.tabs.Selected(); tab == nodesTabName || tab == roomTabName || tab == planTabName {
		switch p.selected.part {
		case nodes:
			p.tabs.Select(nodesTabName)
		case nothing:
		default:
			p.tabs.Select(roomTabName)
		}
	}
	p.refresh()
}

func (p *page) layoutChanged() {
	p.selected = p.selected.within(p.Layout())
	for _, watch := range p.watchers {
		watch()
	}
	if p.moving != nil {
		p.Redraw()
		return
	}
	p.refresh()
}

// refresh brings the widgets and the map up to date.
func (p *page) refresh() {
	present := p.history.present
	if p.tool >= scaleTool && present.plan.Stored == nil {
		p.tool, p.clicks = selectTool, nil
	}
	p.corner = max(min(p.corner, len(p.selected.corners(p.Layout()))-1), 0)
	for t, button := range p.tools {
		importance := widget.LowImportance
		if tool(t) == p.tool {
			importance = widget.HighImportance
		}
		button.Set(button.Text, nil, importance)
	}
	kit.SetEnabled(p.undo, len(p.history.past) > 0)
	kit.SetEnabled(p.redo, len(p.history.future) > 0)
	// While a tool waits for a click, this line is all that says so.
	importance := widget.HighImportance
	if p.tool == selectTool {
		importance = widget.LowImportance
	}
	if importance != p.help.Importance {
		p.help.Importance, p.help.TextStyle.Bold = importance, p.tool != selectTool
		p.help.Refresh()
	}
	kit.SetText(p.help, p.hint())
	kit.SetVisible(p.start, p.autosave.loaded && p.tool == selectTool && present.plan.Stored == nil && sameLayout(present.layout, site.Layout{}))
	for _, refresh := range p.refreshers {
		refresh()
	}
	p.Redraw()
}

// whileShown calls a tab's refresh when it comes into view, and with the page's while it is.
func (p *page) whileShown(env *kit.Env, refresh func()) {
	env.OnShow(refresh)
	p.refreshers = append(p.refreshers, onlyShown(env, refresh))
}

func onlyShown(env *kit.Env, f func()) func() {
	return func() {
		if env.Shown() {
			f()
		}
	}
}

// editor is the page as the tab of a kit.SiteTool sees it.
type editor struct {
	*page
	tab *kit.Env
}

func (e editor) OnLayout(f func(l site.Layout, dragging bool)) {
	tell := func() { f(e.Layout(), e.moving != nil) }
	e.tab.OnShow(tell)
	e.watchers = append(e.watchers, onlyShown(e.tab, tell))
}

func (e editor) OnScene(f func(*mapdraw.Scene)) {
	e.tab.OnShow(e.Redraw)
	e.layers = append(e.layers, func(s *mapdraw.Scene) {
		if e.tab.Shown() {
			f(s)
		}
	})
}
