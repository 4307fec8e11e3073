//go:build !nogui

package ui_test

import (
	"image"
	"image/draw"
	"image/png"
	"io"
	"math"
	"path/filepath"
	"testing"

	"shadowfix/app"
	"shadowfix/app/project"
	"shadowfix/site"
	"shadowfix/ui/internal/uitest"
)

// planFile draws a room with a partition, 800 by 600 pixels times zoom.
func planFile(t *testing.T, name string, zoom int) string {
	picture := image.NewGray(image.Rect(0, 0, 800*zoom, 600*zoom))
	fill := func(x0, y0, x1, y1 int, with image.Image) {
		draw.Draw(picture, image.Rect(x0*zoom, y0*zoom, x1*zoom, y1*zoom), with, image.Point{}, draw.Src)
	}
	fill(0, 0, 800, 600, image.White)
	fill(96, 96, 704, 504, image.Black)
	fill(104, 104, 696, 496, image.White)
	fill(446, 100, 454, 300, image.Black)
	path := filepath.Join(t.TempDir(), name)
	if err := app.WriteFile(path, func(w io.Writer) error { return png.Encode(w, picture) }); err != nil {
		t.Fatal(err)
	}
	return path
}

func newProject(t *testing.T) (w *uitest.Window, stored func() *project.Project) {
	w = uitest.Start(t)
	path := filepath.Join(w.Home, "room"+project.Extension)
	w.Key("ctrl+n")
	w.PickFile(path)
	w.Wait("Start with the room")
	return w, func() *project.Project {
		w.Quit()
		project, err := project.Open(path)
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { _ = project.Close() })
		return project
	}
}

func TestTraceARoomOverItsPlan(t *testing.T) {
	w, stored := newProject(t)
	w.Screenshot("site-empty")
	w.Click("Load a floor plan…")
	w.PickFile(planFile(t, "plan.png", 1))
	w.Wait("two points on the plan")
	// The picture starts 8 m wide. Its room, 6 m at that scale, is 12 m long.
	w.ClickMap(1, 1)
	w.ClickMap(7, 1)
	w.Fill("Distance, m", "12")
	w.Key("Return")
	w.Click("Set the origin")
	w.ClickMap(1, 1)

	w.Click("Area")
	w.DragMap(0, 0, 12, 8)
	w.Click("Wall in the area")
	w.Click("Wall")
	w.ClickMap(7, 8)
	w.ClickMap(7, 4)
	w.Key("Escape")
	w.Click("Zone")
	for _, corner := range [][2]float64{{8, 5}, {11, 5}, {11, 7}, {8, 5}} {
		w.ClickMap(corner[0], corner[1])
	}
	w.Fill("Name", "Coins")
	w.Key("Return")
	w.Screenshot("site-room")

	w.Click("Row of tags")
	w.ClickMap(1, 8)
	w.ClickMap(5, 8)
	w.Fill("How many", "5")
	w.Fill("Height, m", "1,2")
	w.Screenshot("site-row")
	w.Key("Return")
	w.Click("Node")
	w.ClickMap(6, 2)
	w.Choose("Kind", "antenna")
	w.Click("Add")
	w.Click("Select")
	w.DragMap(6, 2, 4, 1)
	w.Wait("6 nodes")
	w.ClickMap(4, 1)
	w.Screenshot("site-node")
	w.Fill("Id", "tag2")
	w.Key("Return")
	w.Wait("have the same id")
	w.Fill("Id", "mast")
	w.Click("Select")
	w.Key("Delete")
	w.Wait("5 nodes")
	w.Key("ctrl+z")
	w.Wait("6 nodes")

	w.Click("Plan")
	w.Click("Replace…")
	w.PickFile(planFile(t, "finer.png", 2))
	w.Wait("finer.png covers")
	w.Screenshot("site-plan")
	w.Key("ctrl+z")
	w.Wait("Undone: load finer.png")
	w.Key("ctrl+y")

	project := stored()
	l := project.Layout()
	if want := (site.Rect{Max: site.Point{X: 12, Y: 8}}); l.Area != want || len(l.Walls) != 5 || len(l.Zones) != 1 || len(l.Nodes) != 6 {
		t.Fatalf("the site is %+v", l)
	}
	if got, want := l.Nodes[3], (site.Node{ID: "tag4", Kind: site.Tag, X: 4, Y: 8, Z: 1.2}); got != want {
		t.Errorf("the fourth tag is %+v, want %+v", got, want)
	}
	if got, want := l.Nodes[5], (site.Node{ID: "mast", Kind: site.Antenna, X: 4, Y: 1, Z: 1.2}); got != want {
		t.Errorf("the antenna is %+v, want %+v", got, want)
	}
	plan, err := project.FloorPlan()
	if err != nil || math.Abs(plan.MetresPerPixel-0.01) > 1e-4 || plan.TopLeft.Dist(site.Point{X: -2, Y: 10}) > 0.1 {
		t.Errorf("the plan has %v m a pixel at %v (%v), want 0.01 at (-2, 10)", plan.MetresPerPixel, plan.TopLeft, err)
	}
}

func TestANodeCanBeAddedAndMovedByKeyboard(t *testing.T) {
	w, stored := newProject(t)
	w.TabTo("Node")
	w.Key("Return", "Right", "Return")
	w.Wait("Add a node")
	w.Type("door\t\t\t")
	w.Key("ctrl+a")
	w.Type("2")
	w.Key("Return")
	w.TabTo("Select")
	w.Key("space", "Up", "Up", "shift+Down")
	if nodes := stored().Layout().Nodes; len(nodes) != 1 || nodes[0].ID != "door" || nodes[0].Y != 2.09 {
		t.Errorf("the nodes are %+v, want the door at y = 2.09", nodes)
	}
}
