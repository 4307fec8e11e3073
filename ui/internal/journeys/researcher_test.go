//go:build !nogui && !nocv

package journeys_test

import (
	"path/filepath"
	"strings"
	"testing"

	"shadowfix/app/project"
	"shadowfix/ui/internal/uitest"
)

func TestAResearcherScoresEveryMethodOnCameraTruth(t *testing.T) {
	w := uitest.Keyboard{Window: uitest.Start(t)}
	save := func(button, name string) string {
		path := filepath.Join(w.Home, name)
		w.Click(button)
		w.PickFile(path)
		w.Wait("Saved " + path)
		return path
	}
	w.Click("Try the demo")
	w.Click("Stop")
	w.Click("Camera")
	w.Screenshot("researcher-01-no-survey")
	w.Click("Go to Survey")
	w.Click("2  Calibrate the camera")
	w.Click("Calibrate the lens")
	w.Wait("Calibrated at")
	w.Click("Next: film the room")
	w.Click("Start filming")
	w.Wait("52 of 52 markers placed")
	w.WaitGone("Simulated camera on")
	w.Click("Next: scale and align")
	w.Click("Next: bind and place")
	w.Click("Use the simulated room's list")
	w.Click("Place the nodes")
	w.Wait("48 nodes surveyed")

	w.Key("ctrl+5")
	w.Click("Switch the camera on")
	w.Wait("in view")
	w.Click("Record…")
	w.Fill("Name", "filmed")
	w.Fill("Seconds", "15")
	w.Screenshot("researcher-02-record")
	w.Key("Return")
	w.Screenshot("researcher-03-camera")
	w.Wait(`"filmed"`) // the camera's word on its truth
	w.Screenshot("researcher-04-recorded")
	w.Click("Switch the camera off")
	w.Click("Stop")

	w.Key("ctrl+6")
	w.Wait("Replay and score")
	w.Screenshot("researcher-05-recordings")
	w.Click("Replay and score")
	w.Wait("Links of shadow")
	w.Screenshot("researcher-06-replay")
	w.Click("Every method")
	w.Click("Scores")
	w.WaitGone("Cancel")
	w.Wait("always the centre")
	w.Screenshot("researcher-07-scores")
	w.PageDownTo("OSPA")
	w.Screenshot("researcher-07-scrolled")
	w.Click("Figures")
	w.Screenshot("researcher-08-figures")
	figures := save("Export all…", "figures")

	w.Click("Sweep")
	w.Screenshot("researcher-09-no-sweep")
	w.Choose("Preset", "phase-antennas")
	w.Choose("Run on", "filmed")
	w.Click("Run the sweep")
	w.Wait("Median error (m) by Antennas")
	w.Screenshot("researcher-10-sweep")
	swept := save("Export…", "sweep")
	w.Quit()

	checkTheScores(t, figures)
	trials := rows(t, filepath.Join(swept, "trials.csv"))
	if len(trials) != 4*5 {
		t.Fatalf("want a trial for each of 4 antennas and 5 seeds, got %v", trials)
	}
	// Which is better depends on the 15 s that were filmed, as the published method may lose the person.
	if one, four := trials[0], trials[len(trials)-1]; one["method"] != "phase@paper" || one["antennas"] != "1" || four["antennas"] != "4" || one["ospa"] == four["ospa"] {
		t.Errorf("one antenna and four give %v and %v", one, four)
	}
	checkTheTruth(t, w.Home)
}

func checkTheScores(t *testing.T, folder string) {
	scores := map[string]row{}
	for _, r := range rows(t, filepath.Join(folder, "scores.csv")) {
		scores[r["method"]] = r
	}
	for _, method := range []string{"shadow", "phase", "rti", "vrti", "midpoint", "geofilter"} {
		if scores[method] == nil {
			t.Errorf("%s was not scored", method)
		}
	}
	figure := read(t, filepath.Join(folder, "error-cdf.svg"))
	for _, method := range []string{"shadow", "phase"} {
		if median := scores[method].number(t, "median"); median <= 0 || median > 0.5 {
			t.Errorf("%s is %v m from the camera's truth, want under 0.5", method, median)
		}
		if !strings.Contains(figure, ">"+method+"<") {
			t.Errorf("the figure lacks %s", method)
		}
	}
}

// checkTheTruth makes sure that it came from the hats, since the simulator offers its own.
func checkTheTruth(t *testing.T, home string) {
	demos, err := filepath.Glob(filepath.Join(home, ".config", "fyne", "*", "Demo"+project.Extension))
	if err != nil || len(demos) != 1 {
		t.Fatalf("the demo is at %q (%v)", demos, err)
	}
	project, err := project.OpenToRead(demos[0])
	must(t, err)
	defer project.Close()
	run, err := project.Recording("filmed")
	must(t, err)
	truth, err := project.Truth(run)
	must(t, err)
	for _, r := range truth.Rows() {
		// The visitors wear these eight in turn.
		if (r.Target < "242" || r.Target > "249" || len(r.Target) != 3) && r.Known() {
			t.Fatalf("the truth has %+v, which is no hat", r)
		}
	}
}
