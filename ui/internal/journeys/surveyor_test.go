//go:build !nogui && !nocv

package journeys_test

import (
	"image"
	"image/draw"
	"image/png"
	"io"
	"path/filepath"
	"strings"
	"testing"

	"shadowfix/app"
	"shadowfix/app/project"
	"shadowfix/assets/scenes"
	"shadowfix/readers/sim"
	"shadowfix/site"
	"shadowfix/ui/internal/uitest"
)

// drawPlan draws the simulated gallery, 6 by 4.5 m, in 800 by 600 of 1000 by 800 pixels.
func drawPlan(t *testing.T, path string) string {
	picture := image.NewGray(image.Rect(0, 0, 1000, 800))
	draw.Draw(picture, picture.Rect, image.White, image.Point{}, draw.Src)
	draw.Draw(picture, image.Rect(88, 88, 912, 712), image.Black, image.Point{}, draw.Src)
	draw.Draw(picture, image.Rect(100, 100, 900, 700), image.White, image.Point{}, draw.Src)
	draw.Draw(picture, image.Rect(753, 700, 873, 712), image.White, image.Point{}, draw.Src) // the door
	must(t, app.WriteFile(path, func(w io.Writer) error { return png.Encode(w, picture) }))
	return path
}

func TestASurveyorHandsOverANewRoom(t *testing.T) {
	w := uitest.Start(t)
	home := func(name string) string { return filepath.Join(w.Home, name) }
	w.Screenshot("surveyor-01-welcome")
	w.Click("New project")
	w.PickFile(home("hall.shadowfix"))
	traceThePlan(w, drawPlan(t, home("plan.png")))

	w.Click("Survey")
	w.Fill("For nodes", "48")
	w.Click("Save the PDF…")
	w.PickFile(home("markers.pdf"))
	w.Wait("Saved 55 pages")
	w.Screenshot("surveyor-05-print")
	w.Click("Next: film the room")
	w.Choose("Source", "Simulated camera")
	w.Click("Start filming")
	w.Wait("52 of 52 markers placed")
	w.WaitGone("Simulated camera on")
	w.Screenshot("surveyor-07-filmed")
	w.Click("Next: scale and align")
	w.Wait("marker 0 belongs at (3.00, 2.25) and marker 1 at (1.62, 1.80)")
	w.Screenshot("surveyor-08-align")
	w.Click("Next: bind and place")
	w.Wait("do not lie on your plan yet")
	w.Screenshot("surveyor-09-bind")
	w.Click("Cover its tag…")
	w.Click("Go to Readers")
	w.Click("Use the emulator")
	w.Wait("176 links heard")
	w.Screenshot("surveyor-10-readers")

	w.Click("Survey")
	w.Click("4  Scale and align")
	w.ClickMap(0, 0)
	w.ClickMap(3, 2.25)
	w.Click("Anchor")
	w.Wait("One anchor shifts the survey")
	w.ClickMap(1.62, 1.8)
	w.ClickMap(1.62, 1.8)
	w.Click("Anchor")
	w.Wait("Aligned to 2 anchors")
	w.Click("Next: bind and place")
	w.WaitGone("do not lie on your plan yet")
	w.Click("Marker 9")
	w.Click("Cover its tag…")
	w.Wait("Marker 9 is bound to")
	w.Click("Use the simulated room's list")
	w.Wait("48 nodes are ready")
	w.Screenshot("surveyor-11-bound")
	w.Click("Place the nodes")
	w.Wait("48 nodes surveyed")
	w.Screenshot("surveyor-12-placed")

	w.Click("Site")
	w.Click("Coverage")
	w.WaitMap("the coverage", func(m uitest.Map) bool { return m.HasField && m.Nodes == 48 })
	w.Screenshot("surveyor-13-coverage")

	w.Click("Calibrate")
	w.Fill("Countdown (s)", "1")
	w.Click("Record the empty room")
	w.Screenshot("surveyor-14-recording")
	w.Wait("It is long enough, and nobody moved.")
	w.Screenshot("surveyor-15-baseline")

	for _, name := range []string{"hand-over.pdf", "hand-over.html"} {
		w.Click("Hand-over report…")
		w.PickFile(home(name))
		w.Wait("Saved " + home(name))
	}

	w.Click("Watch the room")
	w.WaitMap("a person, found to half a metre", func(m uitest.Map) bool {
		return m.Origin == site.Simulated && len(m.People) > 0 && len(m.Truth) > 0 && m.People[0].Dist(m.Truth[0]) < 0.5
	})
	w.Screenshot("surveyor-16-live")
	w.Quit()

	for _, name := range []string{"markers.pdf", "hand-over.pdf"} {
		if !strings.HasPrefix(read(t, home(name)), "%PDF") {
			t.Errorf("%s is no PDF", name)
		}
	}
	report := read(t, home("hand-over.html"))
	for _, want := range []string{"6.0 by 4.5 m", "antennas: 4, tags: 44", "Coins", "176 heard", "Expected error", "Simulated"} {
		if !strings.Contains(report, want) {
			t.Errorf("the hand-over report lacks %q", want)
		}
	}
	checkTheNodes(t, home("hall.shadowfix"))
}

func traceThePlan(w *uitest.Window, plan string) {
	w.Wait("Start with the room")
	w.Screenshot("surveyor-02-empty")
	w.Click("Load a floor plan…")
	w.PickFile(plan)
	w.Wait("two points on the plan")
	w.Screenshot("surveyor-03-plan")
	// The picture starts 8 m wide, and scaling leaves the first point where it is.
	w.ClickMap(0.8, 0.8)
	w.ClickMap(7.2, 0.8)
	w.Fill("Distance, m", "6")
	w.Key("Return")
	w.Click("Set the origin")
	w.ClickMap(0.8, 0.8)
	w.Click("Area")
	w.DragMap(0, 0, 6, 4.5)
	w.Click("Wall in the area")
	w.Click("Zone")
	w.DragMap(4.3, 2, 6, 4.5)
	w.Fill("Name", "Coins")
	w.Key("Return")
	w.Screenshot("surveyor-04-room")
}

// checkTheNodes compares the project's nodes with those of the room that was filmed.
func checkTheNodes(t *testing.T, path string) {
	project, err := project.OpenToRead(path)
	must(t, err)
	defer project.Close()
	room, err := sim.Load(scenes.Demo)
	must(t, err)
	surveyed := project.Layout()
	for _, want := range room.Layout().Nodes {
		i := surveyed.Find(want.ID)
		if i < 0 {
			t.Errorf("the site lacks %s", want.ID)
		} else if got := surveyed.Nodes[i]; got.Kind != want.Kind || !(got.Point().Dist(want.Point()) < 0.03) {
			t.Errorf("the survey gave %+v, want %+v to 3 cm", got, want)
		}
	}
}
