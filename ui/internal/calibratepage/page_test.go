//go:build !nogui

package calibratepage_test

import (
	"path/filepath"
	"testing"

	"shadowfix/app/live"
	"shadowfix/app/project"
	"shadowfix/readers/sim"
	"shadowfix/ui/internal/uitest"
)

func TestMain(m *testing.M) { uitest.Main(m) }

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// room makes a project with the layout of a built-in scene, and returns its path.
func room(t *testing.T, name string, readers ...string) string {
	scene, err := sim.Load(name)
	must(t, err)
	p, err := project.Create(filepath.Join(t.TempDir(), name+project.Extension))
	must(t, err)
	must(t, p.SetLayout(scene.Layout()))
	must(t, live.SetReaders(p, readers))
	must(t, p.Close())
	return p.Path()
}

func TestBaselineSpotsAndReview(t *testing.T) {
	path := room(t, "gallery", "sim:gallery")
	w := uitest.Start(t, path)
	w.Click("Calibrate")
	w.Click("Record the empty room")
	w.Wait("Leave the room")
	w.Screenshot("calibrate-countdown")
	w.Key("space")
	w.Wait("nothing was kept")
	w.Click("Run the simulator 10 times as fast")
	w.Click("Record the empty room")
	w.Wait("It is long enough, and nobody moved.")
	w.Screenshot("calibrate-baseline")

	w.Click("Spots")
	w.Click("Propose spots again…")
	w.Fill("Metres apart", "2")
	w.Click("Propose")
	w.Wait("0 of 6 spots")
	w.Click("Run the simulator 10 times as fast")
	w.Fill("Countdown (s)", "4")
	w.Key("Return")
	w.Click("Record the spots")
	w.Wait("Stay on spot 1")
	w.Screenshot("calibrate-stay")
	w.Wait("Go to spot 2")
	w.Screenshot("calibrate-go")
	w.Quit()

	w = uitest.Start(t, path)
	w.Click("Calibrate")
	w.Click("Spots")
	w.Click("Run the simulator 10 times as fast")
	w.Click("Resume at spot")
	w.Wait("6 of 6 spots")
	w.ClickMap(3, 1.1)
	w.Wait("2 at 3.00")
	w.Click("Redo")
	w.Wait("1 spot recorded.")
	w.Click("Delete")
	w.Wait("Delete spot 2?")
	w.Click("Delete")
	w.Wait("5 of 5 spots")
	w.Screenshot("calibrate-spots")

	w.Click("Review")
	w.Wait("5 places and 176 links")
	w.WaitMap("the errors", func(m uitest.Map) bool { return m.HasField })
	w.Screenshot("calibrate-review")
	w.Click("Add that spot")
	w.Wait("5 of 6 spots")
	w.Quit()
}

func TestWalkByClicksAndBySimulator(t *testing.T) {
	w := uitest.Start(t, room(t, "beacon", "sim:beacon"))
	w.Click("Calibrate")
	w.Click("Review")
	w.Wait("There is no training yet")
	w.Screenshot("calibrate-no-training")
	w.Click("Take a walk")
	w.Fill("Countdown (s)", "1")
	w.Key("Return")
	w.Choose("Truth from", "Clicks on the map")
	w.Click("Record a walk")
	w.Wait("Click the map where you start")
	for _, x := range []float64{2, 4, 6} {
		w.ClickMap(x, x)
	}
	w.Click("Undo the last click")
	w.Screenshot("calibrate-clicks")
	w.Click("Stop")
	w.Wait("Kept “training walk”")
	w.Click("Delete")
	w.Wait("deleted for good")
	w.Key("Return")
	w.Wait("None yet")

	w.Choose("Truth from", "The simulator")
	w.Click("Run the simulator 10 times as fast")
	w.Click("Record a walk")
	w.Wait("The simulated person covers the floor")
	w.Wait("Kept “training walk”")
	w.Screenshot("calibrate-walk")
	w.Click("Review")
	w.Wait("8 access points")
	w.Choose("Show", "Fingerprint")
	w.Wait("What one link or access point reads")
	w.ClickMap(15, 9)
	w.Wait("receiver8")
	w.Screenshot("calibrate-fingerprint")
	w.Click("Save the picture…")
	w.PickFile(filepath.Join(w.Home, "map.png"))
	w.Wait("Saved " + filepath.Join(w.Home, "map.png"))
}

func TestWithoutAReader(t *testing.T) {
	w := uitest.Start(t, room(t, "office"))
	w.Click("Calibrate")
	w.Wait("There is no reader to record from yet.")
	w.Screenshot("calibrate-no-reader")
}
