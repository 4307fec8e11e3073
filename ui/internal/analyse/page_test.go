//go:build !nogui

package analyse_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"shadowfix/app/project"
	"shadowfix/internal/testkit/trackertest"
	"shadowfix/site"
	"shadowfix/ui/internal/uitest"
)

func TestMain(m *testing.M) { uitest.Main(m) }

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// open shows the page for a project with an empty room and a walk that has truth.
func open(t *testing.T) (w *uitest.Window, path string) {
	path = filepath.Join(t.TempDir(), "lab.shadowfix")
	project, err := project.Create(path)
	must(t, err)
	scene := trackertest.Scene(t, "corner")
	must(t, project.SetLayout(scene.Layout()))
	_, err = project.AddSimulated(t.Context(), "empty", site.Baseline, scene.WithPeople().Take(20, 1))
	must(t, err)
	_, err = project.AddSimulated(t.Context(), "walk", site.Run, scene.Take(30, 2))
	must(t, err)
	must(t, project.Close())
	w = uitest.Start(t, path)
	w.Click("Analyse")
	w.Wait("Replay and score")
	return w, path
}

// saved answers the file dialog, and returns what was written to a name or within it.
func saved(t *testing.T, w *uitest.Window, name string, within ...string) string {
	t.Helper()
	path := filepath.Join(w.Home, name)
	w.PickFile(path)
	w.Wait("Saved " + path)
	text, err := os.ReadFile(filepath.Join(append([]string{path}, within...)...))
	must(t, err)
	return string(text)
}

func TestFromARecordingToFigures(t *testing.T) {
	w, _ := open(t)
	w.Screenshot("analyse-recordings")
	w.Click("Replay and score")
	w.Wait("Links of shadow")
	w.Click("phase")
	w.Click("Compare")
	w.Wait("Side by side")
	w.Click("Next peak")
	w.WaitMap("the links and the truth at the peak", func(m uitest.Map) bool {
		return m.Origin == site.Simulated && m.Links > 50 && len(m.Truth) == 1
	})
	w.Screenshot("analyse-replay")
	w.Key("Home")
	w.Wait("0:00.0 of")
	w.Key("Next", "Next")
	w.Wait("0:20.0 of")
	w.Key("space")
	w.Wait("0:30.0 of")

	w.Click("midpoint")
	w.Click("Compare")
	w.Wait("Links of shadow")
	w.Click("Next peak")
	w.Screenshot("analyse-replay-shared")
	w.Click("Defaults")
	w.Fill("interval", "50")
	w.Click("Apply")
	w.Wait("Interval must be")
	w.Fill("interval", "0.5")
	w.Screenshot("analyse-parameters")
	w.Click("Apply")
	w.Wait("1 change")
	w.Click("Options…")
	w.Fill("Seed", "3")
	w.Screenshot("analyse-options")
	w.Click("Apply")

	w.Click("Scores")
	w.Wait("always the centre")
	w.Screenshot("analyse-scores")
	w.Click("Figures")
	w.Click("SVG…")
	if figure := saved(t, w, "cdf.svg"); !strings.Contains(figure, ">phase<") {
		t.Error("the figure lacks a method")
	}
	w.Screenshot("analyse-figures")
	w.Click("Export all…")
	if scores := saved(t, w, "figures", "scores.csv"); !strings.Contains(scores, "\nshadow,0.") || !strings.Contains(scores, "\nphase,0.") {
		t.Errorf("scores.csv holds\n%s", scores)
	}
	w.Click("Report…")
	if !strings.Contains(saved(t, w, "walk.html"), "shadowfix report lab.shadowfix walk --method shadow --method phase --method midpoint --method geofilter --set geofilter.interval=0.5 --seed 3") {
		t.Error("the report lacks its command")
	}
	w.Click("Hand-over…")
	if !strings.HasPrefix(saved(t, w, "site.pdf"), "%PDF") {
		t.Error("the hand-over is no PDF")
	}
}

func TestASweepFromAPreset(t *testing.T) {
	w, _ := open(t)
	w.Click("Sweep")
	w.Choose("Preset", "phase-antennas")
	w.Choose("Run on", "walk")
	w.Click("Run the sweep")
	w.Wait("Median error (m) by Antennas")
	w.Click("Export…")
	if trials := saved(t, w, "swept", "trials.csv"); strings.Count(trials, "\nphase@paper,") != 4*5 {
		t.Errorf("trials.csv holds\n%s", trials)
	}
	w.Screenshot("analyse-sweep")
}

func TestEditingRecordings(t *testing.T) {
	w, path := open(t)
	w.Click("Rename…")
	w.Fill("New name", "empty")
	w.Key("Return")
	w.Wait("already")
	w.Fill("New name", "first walk")
	w.Key("Return")
	w.WaitGone("New name")
	w.Click("Note…")
	w.Wait("Note on the recording")
	w.Type("door open")
	w.Click("Save")
	w.WaitGone("Note on the recording")
	w.Click("Trim…")
	w.Fill("Keep from (s)", "5")
	w.Fill("Keep until (s)", "15,2")
	w.Key("Return")
	w.Wait("in 0:10")
	w.Click("Export…")
	w.Choose("Part", "truth")
	w.Click("Export")
	if truth := saved(t, w, "truth.csv"); !strings.HasPrefix(truth, "t,target,x,y\n5") {
		t.Errorf("the truth starts %.40q", truth)
	}

	w.Click("empty")
	w.Click("Scores")
	w.Wait("No truth to score against")
	w.Screenshot("analyse-no-truth")
	w.Click("Recordings")
	w.Click("Delete…")
	w.Click("Delete")
	w.Wait("door open")
	w.Quit()

	project, err := project.Open(path)
	must(t, err)
	defer project.Close()
	all, err := project.Recordings()
	must(t, err)
	if len(all) != 1 || all[0].Name != "first walk" || all[0].Note != "door open" || all[0].Span.From < 5 || all[0].Span.To > 15.3 {
		t.Errorf("the project holds %+v", all)
	}
}
