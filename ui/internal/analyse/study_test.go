//go:build !nogui && unix

package analyse_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"shadowfix/app/project"
	"shadowfix/internal/analysis/truthfit"
	"shadowfix/internal/testkit/trackertest"
	"shadowfix/site"
	"shadowfix/ui/internal/uitest"
)

// stayPut declares a parameter, and always answers the same place.
const stayPut = `echo '{"type":"method","params":[{"name":"patience","default":1},{"name":"timeout","default":120}]}'
read -r setup
while read -r update; do echo '{"people":[{"target":"mine","x":1,"y":1,"sigma":0.5}]}'; done
`

func TestAStudyWithAProgramAndRepairedTruth(t *testing.T) {
	dir := t.TempDir()
	path, script := filepath.Join(dir, "lab.shadowfix"), filepath.Join(dir, "mine.sh")
	must(t, os.WriteFile(script, []byte(stayPut), 0o666))
	p, err := project.Create(path)
	must(t, err)
	scene := trackertest.Scene(t, "corner")
	must(t, p.SetLayout(scene.Layout()))
	_, err = p.AddSimulated(t.Context(), "empty", site.Baseline, scene.WithPeople().Take(10, 1))
	must(t, err)
	_, err = p.AddSimulated(t.Context(), "first", site.Run, scene.Take(15, 2))
	must(t, err)
	take := scene.Take(20, 3)
	second, err := p.AddSimulated(t.Context(), "second", site.Run, take)
	must(t, err)
	must(t, p.SetTruth(second, truthfit.Repair{Shift: 4, Scale: 100}.Apply(take.Truth())))
	must(t, p.Close())

	w := uitest.Start(t, path)
	w.Click("Analyse")
	w.Click("Check truth…")
	w.Wait("lies outside the floor")
	w.Screenshot("analyse-check-truth")
	w.Click("Repair")
	w.Wait("Stored the truth with its positions scaled by 0.01 and its times shifted by -")
	w.Click("Data set…")
	if readme := saved(t, w, "data", "README.md"); !strings.Contains(readme, "second-truth.csv") {
		t.Errorf("the README is\n%s", readme)
	}
	w.Screenshot("analyse-recordings-small")

	w.Click("Scores")
	w.Wait("always the centre")
	w.Click("Add a method…")
	w.Fill("Command", "sh "+script)
	w.Fill("Label", "mine")
	w.Screenshot("analyse-add-method")
	w.Click("Add")
	w.Wait("Difference from shadow")
	w.Click("Pool with others…")
	w.Click("first")
	w.Screenshot("analyse-pool")
	w.Click("Apply")
	w.Wait("pooled over 2 runs")
	w.Screenshot("analyse-pooled")
	w.Click("Columns…")
	w.Click("rmse")
	w.Screenshot("analyse-columns")
	w.Click("Apply")
	w.Click("LaTeX…")
	if tex := saved(t, w, "scores.tex"); !strings.Contains(tex, "Method & RMSE (m) \\\\") || !strings.Contains(tex, "\nmine & ") {
		t.Errorf("the table is\n%s", tex)
	}
	w.Click("Figures")
	w.Click("Size and axes…")
	w.Fill("X label", "Distance")
	w.Screenshot("analyse-axes")
	w.Click("Apply")
	w.Click("SVG…")
	if figure := saved(t, w, "cdf.svg"); !strings.Contains(figure, ">Distance<") || !strings.Contains(figure, ">mine<") {
		t.Error("the figure lacks its label or a method")
	}
	w.Screenshot("analyse-pooled-figure")

	w.Click("Live")
	w.Click("Method")
	w.Choose("Track with", "Another program")
	w.Fill("Command", "sh "+script)
	w.Screenshot("live-program")
	w.Click("Start")
	w.Wait("patience")
	w.Screenshot("live-program-chosen")
}
