//go:build !nogui

package ui_test

import (
	"math"
	"path/filepath"
	"reflect"
	"testing"

	"shadowfix/app/floorplan"
	"shadowfix/app/project"
	"shadowfix/internal/testkit/expect"
	"shadowfix/internal/testkit/plantest"
	"shadowfix/site"
)

func TestTakeARoomFromADXFAndStartTheNext(t *testing.T) {
	w, stored := newProject(t)
	w.Click("Load a floor plan…")
	w.PickFile(plantest.Write(t, "floor.dwg", []byte("AC1032\x00\x00")))
	w.Wait("floor.dwg is a DWG")
	w.Key("Escape")
	w.Click("Load a floor plan…")
	w.PickFile(plantest.Gallery(t))
	w.Wait("covers 8.40 × 6.40 m")
	w.Screenshot("floor-dxf")
	w.Click("GRID")
	w.Wait("covers 14.00 × 6.4")
	w.Click("GRID")
	w.Wait("covers 8.40 × 6.40 m")
	w.Click("Use this plan")
	w.Wait("Click inside")
	w.ClickMap(1.5, 4.5)
	w.Screenshot("floor-outline")
	w.Click("Obstacle")
	w.ClickMap(2.75, 2.75)
	w.Click("Door")
	w.ClickMap(1.04, 0.03)
	w.ClickMap(1.97, 0.02)

	// An outline that crosses itself changes nothing, and nor does a corner that comes and goes.
	w.ClickMap(6, 0)
	w.DragMap(8, 0, 2, 5)
	w.Wait("crosses itself")
	w.Key("Escape")
	w.Click("Add a corner")
	w.Click("Remove it")

	w.Click("Plan")
	w.Click("Walls from its lines…")
	w.Screenshot("floor-walls")
	w.Click("Add the walls")
	w.Wait("Added")
	w.Screenshot("floor-done")
	w.Click("New room on this plan…")
	next := filepath.Join(w.Home, "office"+project.Extension)
	w.PickFile(next)
	w.Wait("Draw this room's outline")
	w.Click("Outline")
	w.ClickMap(5.2, 4.2)
	w.Wait("The floor has 7.6 m²")

	l, want := stored().Layout(), plantest.GalleryFloor()
	if !reflect.DeepEqual(l.Outline, want.Outline) || !reflect.DeepEqual(l.Obstacles, want.Obstacles) || !reflect.DeepEqual(l.Doors, want.Doors) || len(l.Walls) < 6 {
		t.Errorf("the gallery is %+v", l)
	}
	office, err := project.Open(next)
	expect.NoError(t, err)
	defer office.Close()
	if l := office.Layout(); l.Floor() != (site.Rect{Min: site.Point{X: 4.7, Y: 3.7}, Max: site.Point{X: 8, Y: 6}}) || len(l.Walls)+len(l.Doors) > 0 {
		t.Errorf("the office is %+v", l)
	}
}

func TestTraceAPageOfAPDF(t *testing.T) {
	w, stored := newProject(t)
	w.Click("Load a floor plan…")
	w.PickFile(plantest.GalleryPDF(t))
	w.Choose("Page", "3")
	w.Wait("is blank")
	w.Choose("Page", "2")
	w.Fill("Scale", "1:50")
	w.Wait("covers 10.00 × 8.00 m")
	w.Screenshot("floor-pdf")
	w.Click("Use this plan")
	w.Click("Crop")
	w.DragMap(0.5, 0.5, 9.8, 7.8)
	w.Wait("covers 9.")
	w.Click("Rotate…")
	w.Key("Return")
	w.Wait("covers 7.")
	w.Key("ctrl+z")
	w.Click("Outline")
	for _, corner := range [][2]float64{{1, 1}, {9, 1}, {9, 4.5}, {7, 2}} {
		w.ClickMap(corner[0], corner[1])
	}
	w.Key("BackSpace")
	for _, corner := range [][2]float64{{5.5, 4.5}, {5.5, 7}, {1, 7}, {1, 1}} {
		w.ClickMap(corner[0], corner[1])
	}
	w.Click("Obstacle")
	w.DragMap(3.5, 3.5, 4, 4)
	w.DragMap(7, 5.5, 8, 6.5)
	w.Wait("Obstacle 2 is off the floor")
	w.Key("ctrl+z")

	w.Click("Row of tags")
	w.ClickMap(2, 7)
	w.ClickMap(5, 7)
	w.Fill("How many", "4")
	w.Key("Return")
	w.Click("Nodes")
	w.Click("tag4")
	w.Click("Planned")
	w.Wait("1 node to mount")
	w.Click("tag1")
	w.Holding("shift", func() { w.Click("tag3") })
	w.Screenshot("floor-several")
	w.Click("Delete")
	w.Wait("Deleted 3 nodes")

	p := stored()
	if l := p.Layout(); len(l.Outline) != 6 || math.Abs(l.Outline.Area()-39.25) > 0.01 || len(l.Obstacles) != 1 || len(l.Nodes) != 1 || !l.Nodes[0].Planned {
		t.Errorf("the site is %+v", l)
	}
	plan, err := floorplan.Of(p)
	expect.NoError(t, err)
	if b := plan.Picture.Bounds(); b.Min.Dist(site.Point{X: 0.5, Y: 0.5})+b.Max.Dist(site.Point{X: 9.8, Y: 7.8}) > 0.1 {
		t.Errorf("the plan covers %v", b)
	}
}
