//go:build !nogui

package importer_test

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"shadowfix/app/project"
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

func TestATableOfOnesOwnIsMappedInThePreview(t *testing.T) {
	dir := t.TempDir()
	proj, door, hall := filepath.Join(dir, "room.shadowfix"), filepath.Join(dir, "door.csv"), filepath.Join(dir, "hall.csv")
	const header = "Door survey\nWhen (ms);Badge;Level;Angle;Remarks\n"
	must(t, os.WriteFile(door, []byte(header+"631;E2801170;-61,5;180;by the lift\n1260;E2801171;-58;90;\n1891;E2801170;-60;45;\n"), 0o600))
	must(t, os.WriteFile(hall, []byte(header+"1000;E2801172;-70;0;\n"), 0o600))
	p, err := project.OpenOrCreate(proj)
	must(t, err)
	must(t, p.Close())

	w := uitest.Start(t, proj)
	w.Wait("Row of tags")
	w.Key("ctrl+i")
	w.Fill("Readings", door)
	w.Wait("needs a closer look")
	w.Click("Merge a file…")
	w.PickFile(hall)
	w.Wait("Merged with 1 other file")
	w.Screenshot("import-unknown")
	w.Click("Import")
	w.Wait("Preview of door.csv")
	w.Wait("has no column t")
	w.Choose("Time", "When (ms)")
	w.Choose("Sender", "Badge")
	w.Choose("RSSI", "Level")
	w.Choose("Phase", "Angle")
	w.Fill("One receiver", "{file}")
	w.Wait("radians, degrees or 4096ths")
	w.Click("Use these")
	w.Screenshot("import-columns-unit")
	w.Click("Unit?")
	w.Click("deg")
	w.Wait("3.1416")
	w.Screenshot("import-columns")
	w.Click("Use these")
	w.WaitGone("Preview of")
	w.Key("Return")
	w.Wait("Imported door")
	w.Key("Escape")
	w.Quit()

	p, err = project.Open(proj)
	must(t, err)
	defer p.Close()
	r, err := p.Recording("door")
	must(t, err)
	all, err := p.Readings(r).All()
	must(t, err)
	if got, want := fmt.Sprintf("%d %.4v", len(all), all[:2]), "4 [{0.631 E280 door -61.5 3.142 NaN NaN 0000} {1 E280 hall -70 0 NaN NaN 0000}]"; got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestNodesAndTruthAreMappedInThePreview(t *testing.T) {
	dir := t.TempDir()
	save := func(name, text string) string {
		must(t, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600))
		return filepath.Join(dir, name)
	}
	proj := filepath.Join(dir, "room.shadowfix")
	p, err := project.OpenOrCreate(proj)
	must(t, err)
	must(t, p.Close())

	w := uitest.Start(t, proj)
	w.Wait("Row of tags")
	w.Key("ctrl+i")
	w.Fill("Nodes", save("points.txt", "1,20.5,10.5,1.5,north wall\n2,24,12,1.5,door\n"))
	w.Wait("needs a closer look")
	w.Fill("Readings", save("walk.jsonl", `{"t":1,"tx":"1","rx":"2","rssi":-50}`+"\n"+`{"t":2,"tx":"1","rx":"2","rssi":-55}`+"\n"))
	w.Wait("Read as readings in JSON")
	w.Fill("Truth", save("uwb.csv", "Clock,Across (cm),Along\n1,1100,2200\n2,1150,2200\n"))
	w.Wait("Preview truth…")
	w.Screenshot("import-three")
	w.Click("Import")
	w.Wait("whether the northing")
	w.Choose("Format", "pnezd")
	w.Wait("taken as radios")
	w.Screenshot("import-nodes")
	w.Click("Use these")
	w.Wait("Read as a list of point, northing")
	w.Click("Import")
	w.Wait("Preview of uwb.csv")
	w.Choose("Time", "Clock")
	w.Choose("x", "Across (cm)")
	w.Choose("y", "Along")
	w.Wait("so y was taken in cm too")
	w.Screenshot("import-truth")
	w.Click("Use these")
	w.WaitGone("Preview of")
	w.Key("Return")
	w.Wait("Imported walk")
	w.Key("Escape")

	// The Site page shows the same preview for a file of which something was assumed.
	w.Click("Import…")
	w.PickFile(save("config.yaml", "floors: [{id: low}, {id: top}]\nnodes:\n- {name: Hall, point: [11, 21, 1], floors: [low]}\n- {name: Attic, point: [11, 22, 4], floors: [top]}\n"))
	w.Wait("has the floors low, top")
	w.Fill("Only the floor", "low")
	w.WaitGone("has the floors")
	w.Click("Use these")
	w.Wait("Imported 1 node")
	w.Quit()

	p, err = project.Open(proj)
	must(t, err)
	defer p.Close()
	r, err := p.Recording("walk")
	must(t, err)
	truth, err := p.Truth(r)
	must(t, err)
	if got, want := fmt.Sprint(p.Layout().Nodes[0].Point(), truth.Rows()[1].Point), fmt.Sprint(site.Point{X: 10.5, Y: 20.5}, site.Point{X: 11.5, Y: 22}); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}
