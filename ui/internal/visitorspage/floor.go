//go:build !nogui

package visitorspage

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"shadowfix/internal/render/mapdraw"
	"shadowfix/ui/internal/kit"
	"shadowfix/ui/internal/mapview"
)

// floor is the map of where time was spent, and of the moves between zones.
type floor struct {
	content     fyne.CanvasObject
	view        *mapview.Map
	heat, flows *widget.Check
	plan        *mapdraw.Plan
	counted
	caption string
}

func newFloor() *floor {
	f := &floor{view: mapview.New()}
	f.heat = kit.NewCheck("Heat map", true, func(bool) { f.draw() })
	f.flows = kit.NewCheck("Moves between zones", false, func(bool) { f.draw() })
	f.content = kit.Edges(nil, kit.Inset(container.NewHBox(f.heat, f.flows), 2, 6), nil, nil, f.view)
	return f
}

func (f *floor) show(c counted, caption string) {
	if f.counted, f.caption = c, caption; c.report.Total.Known == 0 && c.report.Total.Shut() {
		f.caption += ": closed"
	} else if c.report.Total.Known == 0 {
		f.caption += ": no data"
	}
	f.draw()
}

func (f *floor) draw() {
	scene := &f.view.Scene
	scene.Reset()
	scene.Layout, scene.Plan, scene.Origin, scene.Caption, scene.HideNodes = f.layout, f.plan, f.report.Origin, f.caption, true
	if f.heat.Checked {
		f.report.DrawHeat(scene)
	}
	if f.flows.Checked {
		f.report.DrawFlows(scene)
	}
	f.view.Redraw()
}
