//go:build !nogui

package coverage_test

import (
	"os"
	"path/filepath"
	"testing"

	"shadowfix/app/project"
	"shadowfix/site"
	"shadowfix/ui/internal/uitest"
)

func TestMain(m *testing.M) { uitest.Main(m) }

func roomProject(t testing.TB, nodes ...site.Node) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "room.shadowfix")
	p, err := project.OpenOrCreate(path)
	if err != nil {
		t.Fatal(err)
	}
	defer p.Close()
	if err := p.SetLayout(site.Layout{Area: site.Rect{Max: site.Point{X: 10, Y: 5}}, Nodes: nodes}); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestASurveyorPlansARoom(t *testing.T) {
	path := roomProject(t, site.Node{ID: "1", Kind: site.Antenna, X: 2, Y: 0.5, Z: 1})
	w := uitest.Start(t, path)
	w.Click("Site")
	w.Click("Coverage")
	w.Wait("no links yet")
	w.Screenshot("coverage-empty")

	w.Fill("Tags", "many")
	w.Key("Return")
	w.Wait("must be a whole number")
	w.Fill("Tags", "5")
	w.Key("Return")
	w.Wait("Add 5 tags")
	w.WaitMap("the coverage with the proposal", func(m uitest.Map) bool { return m.HasField && m.Nodes == 1 })
	w.Click("Add 5 tags")
	w.WaitMap("the new tags", func(m uitest.Map) bool { return m.HasField && m.Nodes == 6 })
	w.WaitGone("Add 5 tags")
	w.Screenshot("coverage")

	w.Fill("Tags", "0")
	w.Fill("Antennas", "1")
	w.Click("Propose places")
	w.Wait(", from 5")
	w.Screenshot("coverage-proposal")
	picture := filepath.Join(t.TempDir(), "coverage.png")
	w.Click("Save the map…")
	w.PickFile(picture)
	w.Wait("Saved")
	if info, err := os.Stat(picture); err != nil || info.Size() == 0 {
		t.Errorf("the map was not saved: %v", err)
	}
	w.Click("Discard")
	w.WaitGone(", from 5")
	w.Quit()
}

func TestTheMapFollowsADraggedNode(t *testing.T) {
	w := uitest.Start(t, roomProject(t,
		site.Node{ID: "1", Kind: site.Antenna, X: 1, Y: 1, Z: 1}, site.Node{ID: "a", Kind: site.Tag, X: 4, Y: 4, Z: 1}))
	w.Click("Site")
	w.Click("Coverage")
	w.WaitMap("the coverage", func(m uitest.Map) bool { return m.HasField })
	w.DragMap(4, 4, 9.5, 4.5) // out of the antenna's range
	w.Wait("no links yet")
	w.WaitMap("no coverage", func(m uitest.Map) bool { return !m.HasField })
	w.Quit()
}
