//go:build !nogui && !nocv

package journeys_test

import (
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"shadowfix/app/live"
	"shadowfix/app/project"
	"shadowfix/internal/testkit/plantest"
	"shadowfix/site"
	"shadowfix/ui/internal/uitest"
)

func TestFromADrawingToASignedWalkTest(t *testing.T) {
	w := uitest.Start(t)
	home := func(name string) string { return filepath.Join(w.Home, name) }
	w.Click("New project")
	w.PickFile(home("hall.shadowfix"))
	w.Click("Load a floor plan…")
	w.PickFile(plantest.Gallery(t))
	w.Click("Use this plan")
	w.Wait("Click inside")
	w.ClickMap(1.5, 4.5)
	w.Click("Obstacle")
	w.ClickMap(2.75, 2.75)
	w.Click("Door")
	w.DragMap(1, 0, 2, 0)
	w.Screenshot("prove-01-floor")

	w.Click("Coverage")
	w.Screenshot("prove-02-bare")
	w.Click("Propose places")
	w.Wait("Add 32 nodes")
	w.Screenshot("prove-03-proposed")
	w.Click("Add 32 nodes")
	w.Click("Mounting sheet…")
	w.PickFile(home("mounting.pdf"))
	w.Wait("Saved " + home("mounting.pdf"))
	w.Screenshot("prove-04-planned")

	w.Click("Readers")
	w.Click("Use the emulator")
	w.Wait("links heard")
	w.Screenshot("prove-05-readers")
	w.Click("Survey")
	w.Screenshot("prove-06-print")
	w.Click("Film the room")
	w.Choose("Source", "Simulated camera")
	w.Click("Start filming")
	w.Wait("36 of 36 markers placed")
	w.WaitGone("Simulated camera on")
	w.Screenshot("prove-07-filmed")
	w.Click("Bind and place")
	w.Wait("Aligned to 32 planned nodes")
	w.Click("Choose node…")
	w.Wait("32 heard")
	w.Choose("Kind", "antenna")
	w.Fill("Port", "left")
	w.Key("Return")
	w.Wait("The port is the number")
	w.Key("Escape")
	w.Click("Bind hands-free")
	w.Wait("is bound.")
	w.Screenshot("prove-08-calling")
	// The rest would take a minute and a half.
	w.Click("Stop")
	w.Click("Use the simulated room's list")
	w.Wait("32 nodes are ready")
	w.Click("Place the nodes")
	w.Wait("32 surveyed nodes in place. Against the plan: 32 nodes")
	w.Screenshot("prove-09-placed")

	w.Click("Calibrate")
	w.Click("Run the simulator 10 times as fast")
	w.Click("Record the empty room")
	w.Wait("It is long enough, and nobody moved.")
	w.Screenshot("prove-10-baseline")
	w.Click("Prove it by a walk test")
	w.Wait("stand on 5 spots")
	w.Screenshot("prove-11-route")
	w.Click("Start the walk test")
	w.Wait("Walk test passed")
	w.Fill("Client", "City Museum")
	w.Key("Return")
	w.Screenshot("prove-13-passed")
	w.Click("Hand-over report…")
	w.PickFile(home("hand-over.pdf"))
	w.Wait("Saved " + home("hand-over.pdf"))
	w.Quit()

	checkTheRoomAsBuilt(t, home("hall.shadowfix"))
	out, err := exec.Command("pdftotext", "-layout", "-l", "1", home("hand-over.pdf"), "-").Output()
	if err != nil {
		t.Skipf("reading a PDF needs pdftotext, of poppler-utils: %v", err)
	}
	for _, want := range []string{"Passed in simulation", "Client City Museum", "Median error", "False alarms 0", "For the client"} {
		if !strings.Contains(strings.Join(strings.Fields(string(out)), " "), want) {
			t.Errorf("the page to sign lacks %q:\n%s", want, out)
		}
	}
}

// checkTheRoomAsBuilt compares the project's nodes with those that were mounted from its plan.
func checkTheRoomAsBuilt(t *testing.T, path string) {
	p, err := project.OpenToRead(path)
	must(t, err)
	defer p.Close()
	replaced, err := p.AsPlanned()
	must(t, err)
	surveyed := p.Layout()
	if len(surveyed.Nodes) != 32 || len(surveyed.Planned()) != 0 || len(replaced) != 32 {
		t.Fatalf("%d nodes, %d of them planned, replace %d", len(surveyed.Nodes), len(surveyed.Planned()), len(replaced))
	}
	for _, n := range surveyed.Nodes {
		plan, was := surveyed, replaced[site.Key(n.ID)]
		was.Kind = n.Kind
		plan.Nodes = []site.Node{was}
		if built := live.AsBuilt(plan).Nodes[0]; !surveyed.OnFloor(was.Point()) || built.Point().Dist(n.Point()) > 0.05 || n.Kind == site.Tag && built.ID != n.ID {
			t.Errorf("%+v was planned, %+v mounted and %+v surveyed", was, built, n)
		}
	}
}
