package cli

import (
	"encoding/csv"
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"shadowfix/internal/testkit/shared"
)

// lab is a researcher's working folder, with the project lab.shadowfix in it.
type lab struct{ *testing.T }

// newLab simulates a scene, and imports its empty room and its run "walk".
func newLab(t *testing.T, scene string) lab {
	t.Chdir(t.TempDir())
	l := lab{t}
	l.do("simulate", scene, "--out", ".", "--for", "30s")
	l.do("site", "lab.shadowfix", "--nodes", "nodes.csv")
	l.do("import", "lab.shadowfix", "empty", "baseline.csv", "--role", "baseline")
	l.do("import", "lab.shadowfix", "walk", "run.csv", "--role", "run", "--truth", "run-truth.csv")
	return l
}

func (l lab) try(args ...string) (stdout, stderr string, status int) {
	var out, messages strings.Builder
	status = Run(l.Context(), args, &out, &messages, nil)
	return out.String(), messages.String(), status
}

func (l lab) do(args ...string) string {
	l.Helper()
	out, messages, status := l.try(args...)
	if status != 0 {
		l.Fatalf("%v: status %d: %s", args, status, messages)
	}
	return out
}

func (l lab) says(wantStatus int, want string, args ...string) {
	l.Helper()
	if _, messages, status := l.try(args...); status != wantStatus || !strings.Contains(messages, want) {
		l.Errorf("%v: status %d: %s\nwant status %d: %s", args, status, messages, wantStatus, want)
	}
}

func (l lab) write(name, text string) {
	l.Helper()
	if err := os.WriteFile(name, []byte(text), 0o644); err != nil {
		l.Fatal(err)
	}
}

func (l lab) read(name string) string {
	l.Helper()
	text, err := os.ReadFile(name)
	if err != nil {
		l.Fatal(err)
	}
	return string(text)
}

type scoreRow struct {
	Method, Settings               string
	Median, Mean, RMSE, P90, Found float64
	Low                            float64 `json:"median_low"`
	High                           float64 `json:"median_high"`
}

func (l lab) scores(args ...string) (rows []scoreRow) {
	l.Helper()
	if err := json.Unmarshal([]byte(l.do(append(args, "--json")...)), &rows); err != nil {
		l.Fatal(err)
	}
	return rows
}

// places reads t, x and y of the rows of an exchange file, by target.
func (l lab) places(text string) map[string][][3]float64 {
	rows, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	if err != nil {
		l.Fatal(err)
	}
	byTarget := map[string][][3]float64{}
	for _, row := range rows[1:] {
		var p [3]float64
		for i, col := range []int{0, 2, 3} {
			p[i], _ = strconv.ParseFloat(row[col], 64)
		}
		byTarget[row[1]] = append(byTarget[row[1]], p)
	}
	delete(byTarget, "")
	return byTarget
}

// byHand scores the tracks CSV with none of the product's code, trying every pairing.
func (l lab) byHand(tracks, truth string) scoreRow {
	found := map[float64][][3]float64{}
	for _, path := range l.places(tracks) {
		for _, p := range path {
			found[p[0]] = append(found[p[0]], p)
		}
	}
	var distances []float64
	paths := l.places(truth)
	for t, estimates := range found {
		var there [][3]float64
		for _, path := range paths {
			for i := 1; i < len(path); i++ {
				if a, b := path[i-1], path[i]; a[0] <= t && t <= b[0] {
					f := (t - a[0]) / (b[0] - a[0])
					there = append(there, [3]float64{t, a[1] + f*(b[1]-a[1]), a[2] + f*(b[2]-a[2])})
					break
				}
			}
		}
		best, _ := bestPairing(there, estimates)
		distances = append(distances, best...)
	}
	slices.Sort(distances)
	n := len(distances)
	row := scoreRow{Median: (distances[(n-1)/2] + distances[n/2]) / 2, P90: distances[int(0.9*float64(n-1)+0.5)]}
	for _, d := range distances {
		row.Mean, row.RMSE = row.Mean+d/float64(n), row.RMSE+d*d/float64(n)
	}
	row.RMSE = math.Sqrt(row.RMSE)
	return row
}

func bestPairing(a, b [][3]float64) (distances []float64, total float64) {
	if len(a) > len(b) {
		a, b = b, a
	}
	if len(a) == 0 {
		return nil, 0
	}
	total = math.Inf(1)
	for j := range b {
		rest, sum := bestPairing(a[1:], slices.Delete(slices.Clone(b), j, j+1))
		if d := math.Hypot(a[0][1]-b[j][1], a[0][2]-b[j][2]); sum+d < total {
			distances, total = slices.Concat(rest, []float64{d}), sum+d
		}
	}
	return distances, total
}

func TestEvaluateAgreesWithTheTracksCSVToACentimetre(t *testing.T) {
	for _, c := range []struct{ set, run, file, method string }{
		{"basement", "walk1", "walk1.csv.gz", "rti"}, {"synthetic/gallery", "three", "three.csv", "shadow"},
	} {
		dir, err := filepath.Abs(shared.Path(t, c.set))
		if err != nil {
			t.Fatal(err)
		}
		l, project, truth := lab{t}, filepath.Join(t.TempDir(), "p"), filepath.Join(dir, c.run+"-truth.csv")
		l.do("site", project, "--nodes", filepath.Join(dir, "nodes.csv"))
		l.do("import", project, "empty", filepath.Join(dir, "baseline.csv"), "--role", "baseline")
		l.do("import", project, "run", filepath.Join(dir, c.file), "--role", "run", "--truth", truth)
		tracks := l.do("track", project, "run", "--method", c.method)
		l.write(project+".csv", tracks)
		want, rows := l.byHand(tracks, l.read(truth)), l.scores("evaluate", project, "run", "--method", c.method, "--tracks", project+".csv")
		if len(rows) != 2 || rows[0].Method != c.method || rows[1].Method != "p.csv" {
			t.Fatalf("got %+v", rows)
		}
		for _, got := range rows {
			off := max(math.Abs(got.Median-want.Median), math.Abs(got.Mean-want.Mean), math.Abs(got.RMSE-want.RMSE), math.Abs(got.P90-want.P90))
			if !(off < 0.01) || !(got.Low < got.Median && got.Median < got.High) {
				t.Errorf("%s: got %+v, want %+v", c.set, got, want)
			}
		}
	}
}

func TestEvaluateSaysWhyItCannotScore(t *testing.T) {
	l := newLab(t, "sparse")
	l.write("late.csv", "t,target,x,y\n5000,a,1,1\n5010,a,2,2\n")
	l.write("theirs.csv", "t,target,x,y,sigma\n900,a,1,1,\n")
	l.do("import", "lab.shadowfix", "bare", "run.csv", "--role", "run")
	l.do("import", "lab.shadowfix", "late", "run.csv", "--role", "run", "--truth", "late.csv")
	for _, command := range [][]string{{"evaluate"}, {"report"}, {"sweep", "--vary", "seed=1:2"}} {
		l.says(1, `"bare": there is no truth`, append(command, "lab.shadowfix", "bare")...)
		l.says(1, "does not overlap the track in time: the truth runs from 5000 to 5010", append(command, "lab.shadowfix", "late")...)
	}
	l.says(1, "theirs.csv on walk: the truth does not overlap", "evaluate", "lab.shadowfix", "walk", "--tracks", "theirs.csv")
	l.says(2, `no method "nope"`, "evaluate", "lab.shadowfix", "walk", "--method", "nope")
	l.says(2, `none of the methods has a parameter "nope"`, "evaluate", "lab.shadowfix", "walk", "--method", "rti,vrti", "--set", "nope=1")
}

func TestEvaluateWarnsOfARunThatWasTrainedOn(t *testing.T) {
	l := newLab(t, "sparse")
	l.says(0, "also used for training", "evaluate", "lab.shadowfix", "walk", "--train", "walk")
	l.do("import", "lab.shadowfix", "copy", "run.csv", "--role", "training", "--truth", "run-truth.csv")
	l.says(0, `also used for training, as "copy"`, "evaluate", "lab.shadowfix", "walk")
}

func TestEvaluateSharesOutSettingsAndShowsTheCentre(t *testing.T) {
	l := newLab(t, "sparse")
	rows := l.scores("evaluate", "lab.shadowfix", "walk", "--method", "midpoint,geofilter,rti", "--set", "threshold=0.3", "--set", "geofilter.interval=2")
	for i, want := range [][2]bool{{true, false}, {true, true}} {
		settings := strings.Fields(rows[i].Settings)
		if got := [2]bool{slices.Contains(settings, "threshold=0.3"), slices.Contains(settings, "interval=2")}; got != want {
			t.Errorf("%s has %s", rows[i].Method, rows[i].Settings)
		}
	}
	if out := l.do("evaluate", "lab.shadowfix", "walk", "--method", "all"); !strings.Contains(out, "\nalways the centre ") || !strings.Contains(out, "\nvrti ") || strings.Contains(out, "phase") {
		t.Errorf("got\n%s", out)
	}
}

func TestEvaluateKeepsExportsInsideTheirFolder(t *testing.T) {
	l := newLab(t, "sparse")
	l.write("odd.csv", "t,target,x,y\n0,../a,1,1\n30,../a,2,2\n0,..\\A,3,3\n30,..\\A,2,2\n")
	l.do("recordings", "truth", "lab.shadowfix", "walk", "odd.csv")
	l.do("evaluate", "lab.shadowfix", "walk", "--method", "rti", "--out", "out")
	if names, _ := filepath.Glob("out/*truth-*.tum"); len(names) != 2 || strings.EqualFold(names[0], names[1]) {
		t.Errorf("the two people's paths are in %v", names)
	}
	if got := l.read("out/tracks-rti.csv"); got != l.do("track", "lab.shadowfix", "walk", "--method", "rti") {
		t.Error("the exported track differs from that of track")
	}
}

func TestEvaluateScoresOnlyTheDeviceFollowed(t *testing.T) {
	l := newLab(t, "sparse")
	l.write("two.csv", "t,target,x,y\n0,ann,1,1\n9,ann,1,1\n0,bob,4,1\n9,bob,4,1\n")
	l.write("ann.csv", "t,target,x,y,sigma\n1,ann,3,1,\n2,ann,3,1,\n")
	l.do("recordings", "truth", "lab.shadowfix", "walk", "two.csv")
	if got := l.scores("evaluate", "lab.shadowfix", "walk", "--tracks", "ann.csv", "--device", "ann")[0]; got.Median != 2 || got.Found != 1 {
		t.Errorf("got %+v", got)
	}
	l.says(2, "is a file", "evaluate", "lab.shadowfix", "walk", "--out", "ann.csv")
}

func TestOddTracksStillGiveAReport(t *testing.T) {
	l := newLab(t, "sparse")
	for _, rows := range []string{"5,a,1,1,\n", "5\n6\n", "5,a,1e150,-1e150,0\n6,a,1,1,0\n", "5,a,1e308,1e308,0\n6,a,1,1,0\n", "9,a,1,1,1\n5,a,2,2,1\n5,b,2,2,1\n"} {
		l.write("odd.csv", "t,target,x,y,sigma\n"+rows)
		_, messages, status := l.try("report", "lab.shadowfix", "walk", "--tracks", "odd.csv", "--out", "odd.pdf")
		if status != 0 && !strings.Contains(messages, "odd.csv line 2") {
			t.Errorf("%q: status %d: %s", rows, status, messages)
		}
	}
}
