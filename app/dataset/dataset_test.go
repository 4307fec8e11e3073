package dataset

import (
	"bytes"
	"fmt"
	"image"
	"image/png"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"shadowfix/app/internal/apptest"
	"shadowfix/app/project"
	"shadowfix/internal/testkit/expect"
	"shadowfix/site"
	"shadowfix/store"
)

// varied has two layouts, a plan, awkward names, and recordings of every origin and clock.
func varied(t *testing.T) *project.Project {
	p, scene := apptest.Room(t, "sparse")
	_, err := p.AddSimulated(t.Context(), "nodes", site.Baseline, scene.WithPeople().Take(2, 1))
	expect.NoError(t, err)
	expect.NoError(t, p.EditLayout(func(l *site.Layout) {
		square := site.Polygon{{X: 1, Y: 1}, {X: 2, Y: 1}, {X: 2, Y: 2}}
		l.Area, l.Outline, l.Obstacles = site.Rect{}, site.Polygon{{}, {X: 6}, {X: 6, Y: 5}, {Y: 6}}, []site.Polygon{square}
		l.Walls, l.Doors, l.Zones = []site.Segment{{B: site.Point{Y: 3}}}, []site.Segment{{B: site.Point{X: 1}}}, []site.Zone{{Name: "Coins", Outline: square}}
		l.Nodes[0].X, l.Nodes[1].Planned = 0.125, true
	}))
	_, err = p.AddRecording(project.Recording{Name: "../=a | b", Role: site.Run, Origin: site.Live, Source: "llrp://reader", Note: "door\nopen"}, func(w *store.Writer) error {
		r := site.NewReading(1.7e9, "=tag", "a,b")
		r.RSSI, r.Phase, r.Channel = -50.5, 1.25, 7
		w.SetClock(site.Clock{Calendar: true, Offset: 3600})
		w.AddTruth(site.TruthRow{T: 1.7e9, Target: "ann", Point: site.Point{X: 1.0 / 3}}, site.TruthRow{T: 1.7e9 + 1, Target: "ann", Point: site.Point{X: site.Unknown, Y: site.Unknown}})
		w.AddOdometry(site.Odometry{T: 1.7e9, Distance: 0.5, Turn: -0.1})
		w.AddGap(project.Gap{Span: site.Span{From: 1.7e9, To: 1.7e9 + 2}, Cause: "cable"})
		return w.Add([]site.Reading{r})
	})
	expect.NoError(t, err)
	var picture bytes.Buffer
	expect.NoError(t, png.Encode(&picture, image.NewGray(image.Rect(0, 0, 8, 8))))
	expect.NoError(t, p.SetFloorPlan(&site.FloorPlan{Name: "plan.pdf", Picture: picture.Bytes(), MetresPerPixel: 0.5, TopLeft: site.Point{Y: 4}}))
	return p
}

// contents spells out all that a data set should keep.
func contents(t *testing.T, p *project.Project) string {
	plan, err := p.FloorPlan()
	expect.NoError(t, err)
	text := fmt.Sprintln(p.Layout(), plan)
	all, err := p.Recordings()
	expect.NoError(t, err)
	for _, r := range all {
		layout, _ := p.LayoutOf(r)
		readings, _ := p.Readings(r).All()
		truth, _ := p.Truth(r)
		steps, _ := p.Odometry(r)
		gaps, _ := p.Gaps(r)
		text += fmt.Sprintln(r.Name, r.Role, r.Origin, r.Source, r.Note, r.Clock, r.Baseline, layout, truth.Rows(), steps, gaps)
		for _, reading := range readings {
			text += fmt.Sprintf("%.6f %v\n", reading.T, []string{reading.Tx, reading.Rx, fmt.Sprint(reading.RSSI, reading.Phase, reading.FreqMHz, reading.Channel)})
		}
	}
	return text
}

func importInto(t *testing.T, dir string) (*project.Project, error) {
	p, err := project.Create(filepath.Join(t.TempDir(), "again.shadowfix"))
	expect.NoError(t, err)
	t.Cleanup(func() { _ = p.Close() })
	folder, err := Open(dir)
	if err == nil {
		_, err = folder.Import(t.Context(), p, nil)
	}
	return p, err
}

func TestADataSetComesBackUnchanged(t *testing.T) {
	p, dir := varied(t), t.TempDir()
	_, err := Export(t.Context(), p, dir, nil, nil)
	expect.NoError(t, err)
	again, err := importInto(t, dir)
	expect.NoError(t, err)
	if got, want := contents(t, again), contents(t, p); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
	if readme, _ := os.ReadFile(filepath.Join(dir, "README.md")); !strings.Contains(string(readme), "| nodes | baseline | simulated | 1 |") {
		t.Errorf("the README is\n%s", readme)
	}
	folder, _ := Open(dir)
	if _, err := folder.Import(t.Context(), again, nil); err == nil || contents(t, again) != contents(t, p) {
		t.Errorf("a second import gave %v, or changed the project", err)
	}
}

func TestADamagedDataSetLeavesNothing(t *testing.T) {
	p := varied(t)
	for want, damage := range map[string][3]string{
		"outside the folder": {manifestName, `"nodes.csv"`, `"../nodes.csv"`},
		"newer Shadowfix":    {manifestName, `"version": 1`, `"version": 2`},
		"line 2":             {"__a___b.csv", "-50.5", "loud"},
	} {
		dir := t.TempDir()
		_, err := Export(t.Context(), p, dir, nil, nil)
		expect.NoError(t, err)
		text, err := os.ReadFile(filepath.Join(dir, damage[0]))
		expect.NoError(t, err)
		expect.NoError(t, os.WriteFile(filepath.Join(dir, damage[0]), bytes.Replace(text, []byte(damage[1]), []byte(damage[2]), 1), 0o666))
		again, err := importInto(t, dir)
		if all, _ := again.Recordings(); err == nil || !strings.Contains(err.Error(), want) || len(all)+len(again.Layout().Nodes) > 0 {
			t.Errorf("got %v and %d recordings, want %q", err, len(all), want)
		}
	}
}

func TestAnExportReplacesOnlyItself(t *testing.T) {
	p, dir := varied(t), t.TempDir()
	export := func(names ...string) error {
		_, err := Export(t.Context(), p, dir, names, nil)
		return err
	}
	own := filepath.Join(dir, "README.md")
	expect.NoError(t, os.WriteFile(own, []byte("mine"), 0o666))
	err := export()
	if text, _ := os.ReadFile(own); err == nil || !strings.Contains(err.Error(), "README.md of its own") || string(text) != "mine" {
		t.Errorf("over the user's file: %v, and it holds %q", err, text)
	}
	expect.NoError(t, os.Remove(own))
	expect.NoError(t, export())
	expect.NoError(t, export())
	if err := export("nodes"); err == nil || !strings.Contains(err.Error(), "not part of this one") {
		t.Errorf("a part over the whole: %v", err)
	}
}
