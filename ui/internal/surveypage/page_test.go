//go:build !nogui && !nocv

package surveypage_test

import (
	"os"
	"path/filepath"
	"testing"

	"shadowfix/app/camera"
	"shadowfix/app/project"
	"shadowfix/internal/testkit/shared"
	"shadowfix/readers/sim"
	"shadowfix/site"
	"shadowfix/ui/internal/uitest"
)

func TestFromPrintingToCameraTruthWithTheSimulatedCamera(t *testing.T) {
	var moved site.Node
	path := demoProject(t, func(p *project.Project) error {
		moved = p.Layout().Nodes[20]
		scene, _ := sim.Load("gallery")
		if _, err := p.AddSimulated(t.Context(), "short walk", site.Run, scene.WithWanderers(1).Take(2, 1)); err != nil {
			return err
		}
		return p.EditLayout(func(l *site.Layout) { l.Nodes[20].Y -= 0.4 })
	})
	w := uitest.Start(t, path)
	w.Click("Survey")
	w.Click("Save the PDF…")
	pdf := filepath.Join(t.TempDir(), "markers.pdf")
	w.PickFile(pdf)
	w.Wait("Saved 55 pages")
	w.Screenshot("survey-1-print")

	w.Click("2  Calibrate the camera")
	w.Screenshot("survey-2-idle")
	w.Click("Calibrate the lens")
	w.Wait("Simulated camera on")
	w.Wait("views cover")
	w.Screenshot("survey-2-board")
	w.Wait("focal length 85")
	w.Screenshot("survey-2-done")

	w.Click("Next: film the room")
	w.Click("Start filming")
	w.Wait("Marker 0")
	w.Screenshot("survey-3-filming")
	w.Wait("52 of 52 markers placed")
	w.WaitGone("Simulated camera on")
	w.Screenshot("survey-3-done")

	w.Click("Next: scale and align")
	w.Click("Add a distance…")
	w.Fill("From marker", "1")
	w.Fill("To marker", "2")
	w.Fill("Distance (m)", "271")
	w.Key("Return")
	w.Wait("is the distance in metres")
	w.Fill("Distance (m)", "2,7094")
	w.Key("Return")
	w.Wait("It fixes the scale")
	w.Click("Add an anchor…")
	w.Fill("Marker", "0")
	w.Fill("x (m)", "3")
	w.Fill("y (m)", "2.25")
	w.Key("Return")
	w.Wait("One anchor shifts the survey")
	w.Screenshot("survey-4-align")

	w.Click("Next: bind and place")
	w.Click("Choose node…")
	w.Fill("Node id", "antenna")
	w.Screenshot("survey-5-node")
	w.Key("Return")
	w.Wait("4 · antenna")
	w.ClickMap(moved.X, moved.Y)
	w.Click("Cover its tag…")
	w.Wait("Marker 24 is bound to " + moved.ID)
	w.Click("Use the simulated room's list")
	w.Wait("48 nodes to place")
	w.Wait("1 node has moved")
	w.Screenshot("survey-5-moved")
	w.Click("Place the nodes")
	w.Wait("48 nodes surveyed")

	w.Click("Live")
	w.Click("Camera")
	w.Click("More cameras…")
	w.Click("A second simulated camera, on the opposite wall")
	w.Screenshot("live-more-cameras")
	w.Click("Use these")
	w.Click("Switch the camera on")
	w.Wait("Error now")
	w.Choose("Picture", "Camera 2")
	w.Wait("Error now")
	w.Screenshot("live-camera")
	w.Click("Where truth is available…")
	w.Wait("This is for a hat")
	w.Screenshot("live-truth-available")
	w.Key("Escape")
	w.Click("Switch the camera off")
	w.Wait("The camera is off")
	w.Click("Stop")
	w.Click("Stop counting")
	w.Click("Truth from a video…")
	w.Click("Add another camera's video")
	w.Fill("Starts later by (s)", "0")
	w.Fill("Clock offset (s)", "-0.08")
	w.Screenshot("live-truth-videos")
	w.Key("Return")
	w.Wait(`"short walk" has its truth`)
	w.Wait("Camera 2 starts")
	w.Screenshot("live-truth-made")
	w.Key("Escape")
	w.Quit()

	p, err := project.OpenToRead(path)
	if err != nil {
		t.Fatal(err)
	}
	defer p.Close()
	if n := p.Layout().Nodes[20]; n.Point().Dist(moved.Point()) > 0.01 {
		t.Errorf("the node is at %v, want %v", n.Point(), moved.Point())
	}
	if _, err := os.Stat(pdf); err != nil {
		t.Error(err)
	}
}

func TestPhotosAreASourceAndFaultsAreNamed(t *testing.T) {
	room, photos := shared.Path(t, "rendered-survey"), shared.Path(t, "photos")
	t.Setenv("XDG_CONFIG_HOME", t.TempDir())
	w := uitest.Start(t, demoProject(t, func(p *project.Project) error {
		return camera.ImportLens(p, filepath.Join(room, "camera.yml"), camera.FilesCamera)
	}))
	w.Click("Survey")
	w.Click("3  Film the room")
	w.Choose("Source", "Video or photos")
	w.Click("Start filming")
	w.Wait("Choose a video")
	w.Click("Folder…")
	w.PickFile(room)
	w.Click("Start filming")
	w.Wait("24 of 24 markers placed")
	w.Click("Folder…")
	w.PickFile(photos)
	w.Click("Start filming")
	w.Wait("warnings about the pictures")
	w.Wait("choriginal.jpg is not used")
	w.Screenshot("survey-3-fault")
	w.Click("Show…")
	w.Wait("left01.jpg is not used: it shows no marker")
	w.Screenshot("survey-3-unused")
	w.Key("Escape")
	w.Click("Other sizes…")
	w.Fill("Sizes by id (m)", "5=150")
	w.Key("Return")
	w.Wait("in metres")
	w.Screenshot("survey-3-sizes")
	w.Fill("Sizes by id (m)", "5=0.2")
	w.Fill("Ids to ignore", "40-249")
	w.Key("Return")
	w.Wait("24 of 24 markers placed")
	w.Wait("m for marker 5,")
	w.Screenshot("survey-3-resized")
	w.Quit()
}
