//go:build !nogui

package ui_test

import (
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

	w.Choose("Speed", "10×")
	tracked := func(m uitest.Map) bool {
		return m.Origin == site.Replay && m.HasField && m.Links > 0 && len(m.People) == 1 && len(m.Truth) == 1
	}
	w.WaitMap("the person and the truth", tracked)
	w.Screenshot("basement-replay")

	w.Choose("Speed", "30×")
	var errors []float64
	w.WaitMap("the end of the walk", func(m uitest.Map) bool {
		if tracked(m) {
			errors = append(errors, m.People[0].Dist(m.Truth[0]))
		}
		return len(errors) > 10 && len(m.Truth) == 0
	})
	// Always answering the centre would be 2.5 m off.
	if slices.Sort(errors); errors[len(errors)/2] > 1.5 {
		t.Errorf("in %d looks, the map's person is a median %.2f m from its truth", len(errors), errors[len(errors)/2])
	}
	w.Wait("Play again")
	w.WaitMap("nobody left on the map", func(m uitest.Map) bool { return len(m.People) == 0 })
	w.Quit()
}
