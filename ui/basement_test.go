//go:build !nogui

package ui_test

import (
	"fmt"
	"path/filepath"
	"slices"
	"testing"

	"shadowfix/internal/testkit/shared"
	"shadowfix/site"
	"shadowfix/ui/internal/uitest"
)

func TestImportTheBasementAndReplayIt(t *testing.T) {
	basement := shared.Path(t, "basement")
	w := uitest.Start(t)
	w.Click("Import files")
	w.PickFile(filepath.Join(w.Home, "basement"))
	w.Fill("Nodes", filepath.Join(basement, "nodes.csv"))
	w.Fill("Readings", filepath.Join(basement, "walk1.csv.gz"))
	w.Fill("Truth", filepath.Join(basement, "walk1-truth.csv"))
	w.Screenshot("basement-import")
	w.Click("Import")
	w.Wait("Imported")
	w.Key("Escape")
	w.Wait("10 nodes")

	w.Click("Live")
	w.Click("Method")
	w.Choose("Track with", "rti")
	w.Click("Now")
	w.Click("Start watching")
	w.Wait("Record the empty room")
	w.Screenshot("basement-no-baseline")

	w.Key("ctrl+i")
	w.Fill("Readings", filepath.Join(basement, "baseline.csv"))
	w.Wait("Baseline: the empty room")
	w.Click("Import")
	w.Wait("Imported baseline")
	w.Key("Escape")

	// At this speed the walk starts after 6 s and lasts for 80.
	w.Choose("Speed", "4×")
	w.WaitMap("the person, within a metre of the truth", func(m uitest.Map) bool {
		return m.Origin == site.Replay && m.HasField && m.Links > 0 && len(m.People) == 1 && len(m.Truth) == 1 && m.People[0].Dist(m.Truth[0]) < 1
	})
	w.Screenshot("basement-replay")
	w.Choose("Speed", "30×")
	w.Wait("Play again")
	w.WaitMap("nobody left on the map", func(m uitest.Map) bool { return len(m.People) == 0 })

	w.Click("Analyse")
	w.Click("Replay and score")
	// Always answering the centre would be 2.5 m off.
	if errors := errorsAlongTheWalk(w); len(errors) < 28 || errors[len(errors)/2] > 1 {
		t.Errorf("every 10 s, the map's person is %.2f m from its truth", errors)
	}
	w.Quit()
}

// errorsAlongTheWalk steps through the recording's own time, so that a busy
// machine sees the same moments as an idle one. The errors are sorted.
func errorsAlongTheWalk(w *uitest.Window) (errors []float64) {
	w.Click("Next peak") // gives the timeline the keyboard
	w.Key("Home")
	for seconds := 10; seconds <= 370; seconds += 10 {
		w.Key("Next")
		w.Wait(fmt.Sprintf("%d:%02d.0 of", seconds/60, seconds%60))
		if m := w.WaitMap("the map", func(uitest.Map) bool { return true }); len(m.Marks) == 1 && len(m.Truth) == 1 {
			errors = append(errors, m.Marks[0].Dist(m.Truth[0]))
		}
	}
	slices.Sort(errors)
	return errors
}
