package cli

import (
	"encoding/json"
	"fmt"
	"os/exec"
	"strings"
	"testing"

	"shadowfix/app/live"
	"shadowfix/app/project"
	"shadowfix/internal/testkit/expect"
)

// firstPage returns the text of the hand-over's first page, on one line.
func (l lab) firstPage(args ...string) string {
	l.Helper()
	out, err := exec.Command("pdftotext", "-layout", "-l", "1", strings.TrimSpace(l.do(append([]string{"report", "hall.shadowfix"}, args...)...)), "-").Output()
	if err != nil {
		l.Skipf("reading a PDF needs pdftotext, of poppler-utils: %v", err)
	}
	return strings.Join(strings.Fields(string(out)), " ")
}

func (l lab) signs(page string, wanted ...string) {
	l.Helper()
	for _, want := range append(wanted, "For the client: name, signature, date") {
		if !strings.Contains(page, want) {
			l.Errorf("the first page lacks %q:\n%s", want, page)
		}
	}
}

func TestFromAnOutlineToASignedWalkTest(t *testing.T) {
	t.Chdir(t.TempDir())
	l := lab{t}
	const hall, reader = "hall.shadowfix", "sim:site?speed=40"
	l.do("site", hall, "--outline", "0,0,6,0,6,3,3.5,3,3.5,5,0,5", "--obstacle", "2,2,2.4,2,2.4,2.4,2,2.4")
	planned := l.do("plan", hall, "--antennas", "3", "--tags", "14", "--apply", "--sheet", "mounting.html", "--csv")
	if sheet := l.read("mounting.html"); !strings.Contains(sheet, "new-tag-14") || !strings.Contains(sheet, "From left") {
		t.Error("the mounting sheet does not say where the last tag goes")
	}
	l.says(1, "no mounted node", "walktest", hall, "--reader", reader)
	l.says(1, "no planned node has been replaced", "plan", hall, "--as-built")
	l.signs(l.firstPage(), "Not proven", "Planned and not mounted", "antennas: 3, tags: 14")

	// They are mounted by tape, and keep their names.
	rows := strings.Split(planned, "\n")
	l.write("nodes.csv", rows[0]+"\n"+strings.Join(rows[2:], "\n"))
	l.do("site", hall, "--nodes", "nodes.csv")
	l.says(1, "record the empty room first", "walktest", hall, "--reader", reader)
	l.do("record", hall, "disturbed", "--reader", reader+"&people=3", "--role", "baseline", "--for", "25s")
	l.says(1, "Someone moved", "walktest", hall, "--reader", reader)
	l.signs(l.firstPage(), "Not proven", "Someone moved")

	l.do("calibrate", hall, "baseline", "--reader", reader, "--silent")
	l.says(2, "must last from 10", "walktest", hall, "--empty", "1s")
	var figures []struct {
		Figure, Result      string
		Measured, Predicted float64
	}
	if err := json.Unmarshal([]byte(l.do("walktest", hall, "--reader", reader, "--silent", "--empty", "10s", "--json")), &figures); err != nil {
		t.Fatal(err)
	}
	if f := figures[0]; len(figures) != 5 || f.Figure != "median" || !(f.Measured > 0 && f.Measured < 0.3 && f.Predicted > 0) {
		t.Errorf("the figures are %+v", figures)
	}
	l.signs(l.firstPage("--client", "Städtisches Museum"), "Passed in simulation", "Client Städtisches Museum", "False alarms 0")
	l.says(1, "failed: median error", "walktest", hall, "--show", "--median", "0.001")
	l.signs(l.firstPage(), "Failed", "FAIL")
	l.says(0, "passed", "walktest", hall, "--show", "--median", "0.5")
	l.do("site", hall, "--wall", "3,0,3,3")
	l.signs(l.firstPage(), "Not proven", "the walls or the obstacles")
	l.do("site", hall, "--remove", "walls", "--obstacle", "4,1,5,1,5,2,4,2")
	l.signs(l.firstPage(), "Not proven", "the walls or the obstacles")
	l.do("site", hall, "--remove", "obstacles", "--obstacle", "2,2,2.4,2,2.4,2.4,2,2.4", "--door", "5,4,6,4")
	l.signs(l.firstPage(), "Not proven", "a change to the doors", "Door 1 is off the floor")
	l.do("site", hall, "--remove", "doors")
	trackBy := func(method string, settings ...string) {
		expect.NoError(t, withProject(project.Open, hall, func(p *project.Project) error {
			return live.SavedMethod.Set(p, project.TrackOptions{Method: method, Settings: settings})
		}))
	}
	trackBy("rti")
	l.signs(l.firstPage(), "Not proven", "now tracked by rti")
	trackBy("exec:mine")
	l.signs(l.firstPage(), "Not proven", "now tracked by exec:mine")
	trackBy("shadow", "interval=1")
	l.signs(l.firstPage(), "Not proven", "parameters")
	trackBy("shadow")
	l.signs(l.firstPage(), "Passed in simulation")

	l.write("nodes.csv", rows[0]+"\n"+strings.Join(rows[2:len(rows)-2], "\n")+"\nnew-tag-14,tag,1,1,1\n")
	l.do("site", hall, "--nodes", "nodes.csv")
	l.signs(l.firstPage(), "Not proven", `The baseline predates the move of "new-tag-14"`, "The walk test predates")

	// However much is wrong, the page to sign stays one page.
	nodes, long := "id,kind,x,y,z\nnew-antenna-1,antenna,3,1,1\nnew-tag-1,tag,1,4,1\n", strings.Repeat("Long name ", 10)
	for i := range 4 {
		nodes += fmt.Sprintf("E28011700000020F0000000%d,tag,,,\nE28011700000020F0000001%[1]d,tag,%[1]d,0,1\n", i)
	}
	l.write("nodes.csv", nodes)
	l.do("site", hall, "--nodes", "nodes.csv")
	l.signs(l.firstPage("--site", long, "--client", long, "--surveyor", long), "Further problems")
}
