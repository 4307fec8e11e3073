package cli

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"shadowfix/internal/testkit/expect"
)

type studyRow struct {
	Method, Project, Recording, Settings string
	Seed                                 *int
	Median, RMSE, F1                     float64
}

func (l lab) rows(args ...string) (rows []studyRow) {
	l.Helper()
	expect.NoError(l, json.Unmarshal([]byte(l.do(append(args, "--json")...)), &rows))
	return rows
}

func TestAStudyPoolsRecordingsSeedsAndProjects(t *testing.T) {
	l := newLab(t, "sparse")
	l.do("simulate", "sparse", "--out", "b", "--for", "20s", "--seed", "2")
	l.do("import", "lab.shadowfix", "b", "b/run.csv", "--role", "run", "--truth", "b/run-truth.csv")
	l.do("dataset", "export", "lab.shadowfix", "data", "empty", "b")
	l.do("dataset", "import", "hall.shadowfix", "data")
	study := []string{"lab.shadowfix", "walk", "b", "hall.shadowfix", "--method", "fine=rti,rti", "--set", "fine.pixel=0.2", "--set", "pixel=0.4", "--seed", "1:2"}
	rows := l.rows(append([]string{"evaluate"}, study...)...)
	var got []string
	for _, r := range rows {
		got = append(got, r.Project+"/"+r.Recording+"/"+r.Method)
	}
	want := strings.Repeat("lab/walk/fine lab/walk/rti ", 2) + strings.Repeat("lab/b/fine lab/b/rti ", 2) + strings.Repeat("hall/b/fine hall/b/rti ", 2) + "all/all/fine all/all/rti"
	if strings.Join(got, " ") != want || *rows[2].Seed != 2 || rows[12].Seed != nil || rows[4].RMSE != rows[8].RMSE {
		t.Fatalf("%+v", rows)
	}
	if !strings.Contains(rows[12].Settings, "pixel=0.2 ") || !strings.Contains(rows[13].Settings, "pixel=0.4 ") {
		t.Errorf("the settings are %q and %q", rows[12].Settings, rows[13].Settings)
	}
	if d := l.rows(slices.Concat([]string{"evaluate", "--differences"}, study)...); len(d) != 1 || math.Abs(d[0].RMSE-(rows[13].RMSE-rows[12].RMSE)) > 1e-5 {
		t.Errorf("the differences are %+v", d)
	}
	l.do(slices.Concat([]string{"report"}, study)...)
	if report := l.read("study-report.html"); !strings.Contains(report, "lab.shadowfix walk b hall.shadowfix b --method fine=rti --method rti --set fine.pixel=0.2 --set pixel=0.4 --seed 1,2") {
		t.Error("the report lacks its command")
	}
	l.says(2, "named twice", "evaluate", "lab.shadowfix", "walk", "./lab.shadowfix", "walk")
	l.says(2, "both labelled", "evaluate", "lab.shadowfix", "walk", "--method", "a=rti,a=vrti")
	l.says(2, "a file for each recording", "evaluate", "lab.shadowfix", "walk", "b", "--tracks", "run-truth.csv")
	l.says(2, "no column", "evaluate", "lab.shadowfix", "walk", "--columns", "luck")
	l.says(2, "no preset", "evaluate", "lab.shadowfix", "walk", "--method", "midpoint@poster")

	perfect := l.rows("evaluate", "lab.shadowfix", "walk", "b", "--tracks", "truth itself=run-truth.csv", "--tracks", "b/run-truth.csv", "--method", "midpoint@paper")
	if last := perfect[5]; perfect[4].Method != "midpoint@paper" || last.Method != "truth itself" || last.F1 != 1 || last.RMSE > 1e-3 {
		t.Errorf("%+v", perfect)
	}
}

func TestTheErrorOfEachUpdateGivesThePooledFigures(t *testing.T) {
	l := newLab(t, "sparse")
	l.do("import", "lab.shadowfix", "short", "run.csv", "--role", "run", "--truth", "run-truth.csv")
	l.do("recordings", "trim", "lab.shadowfix", "short", "--to", "10s")
	pooled := l.rows("evaluate", "lab.shadowfix", "walk", "short", "--method", "rti", "--out", "out", "--figure-size", "4,4")[2]
	lines, err := csv.NewReader(strings.NewReader(l.read("out/errors.csv"))).ReadAll()
	expect.NoError(t, err)
	var squares, pairs float64
	for _, line := range lines[1:] {
		if e, err := strconv.ParseFloat(line[len(line)-1], 64); err == nil {
			squares, pairs = squares+e*e, pairs+1
		}
	}
	if rmse := math.Sqrt(squares / pairs); !(math.Abs(rmse-pooled.RMSE) < 1e-5) {
		t.Errorf("the file gives %v, and the pooled row %v", rmse, pooled.RMSE)
	}
}

func TestWrongTruthIsWarnedOfAndRepaired(t *testing.T) {
	l := newLab(t, "corner")
	before := l.rows("evaluate", "lab.shadowfix", "walk", "--method", "rti")[0]
	wrong := "t,target,x,y\n"
	for _, line := range strings.Fields(l.read("run-truth.csv"))[1:] {
		var when, x, y float64
		_, err := fmt.Sscanf(line, "%g,1,%g,%g", &when, &x, &y)
		expect.NoError(t, err)
		wrong += fmt.Sprintf("%.3f,1,%.2f,%.2f\n", when+12.5, 100*y, 100*x)
	}
	l.write("wrong.csv", wrong)
	l.says(0, "lies outside the floor", "import", "lab.shadowfix", "again", "run.csv", "--role", "run", "--truth", "wrong.csv")
	l.says(0, "--scale 0.01 --swap --shift auto", "evaluate", "lab.shadowfix", "again", "--method", "rti")
	l.says(1, "is as it was", "recordings", "truth", "lab.shadowfix", "again", "--shift", "auto")
	l.says(2, "or auto", "recordings", "truth", "lab.shadowfix", "again", "--shift", "soon")
	l.do("recordings", "truth", "lab.shadowfix", "again", "--scale", "0.01", "--swap", "--shift", "auto")
	if after := l.rows("evaluate", "lab.shadowfix", "again", "--method", "rti")[0]; math.Abs(after.RMSE-before.RMSE) > 0.03 {
		t.Errorf("the RMSE is %v, and with the right truth %v", after.RMSE, before.RMSE)
	}
	if verdict, warnings, _ := l.try("recordings", "truth", "lab.shadowfix", "again"); warnings != "" || !strings.Contains(verdict, "bear the truth out as it is") {
		t.Error(verdict, warnings)
	}
}
