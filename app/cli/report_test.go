package cli

import (
	"crypto/sha256"
	"fmt"
	"html"
	"os/exec"
	"regexp"
	"strings"
	"testing"
)

// command returns the arguments of the command in a report, as a shell reads them.
func (l lab) command(page string) []string {
	l.Helper()
	line := html.UnescapeString(regexp.MustCompile(`<pre>shadowfix (.*)</pre>`).FindStringSubmatch(page)[1])
	out, err := exec.Command("sh", "-c", `printf '%s\n' `+line).Output()
	if err != nil {
		l.Skipf("no shell to read the command with: %v", err)
	}
	return strings.Split(strings.TrimSuffix(string(out), "\n"), "\n")
}

func TestAReportsCommandReproducesIt(t *testing.T) {
	l := newLab(t, "sparse")
	const name = "-it's <script>=SUM(A1)"
	l.do("recordings", "rename", "lab.shadowfix", "walk", "--", name)
	l.do("report", "lab.shadowfix", "--method", "midpoint,rti", "--set", "midpoint.window=9", "--seed", "7", "--smooth", "--out", "first.html", "--", name)
	first := l.read("first.html")
	readings := sha256.Sum256([]byte(l.do("export", "lab.shadowfix", "--", name)))
	for _, want := range []string{"Shadowfix 0.", "window=9", "<td>7</td>", "Replay", fmt.Sprintf("<td>%x</td>", readings), "&lt;script&gt;=SUM(A1)"} {
		if !strings.Contains(first, want) || strings.Contains(first, "<script") {
			t.Errorf("the report lacks %q, or has a script", want)
		}
	}
	l.do("import", "lab.shadowfix", "later", "run.csv", "--role", "training", "--truth", "run-truth.csv")
	again := l.read(strings.TrimSpace(l.do(l.command(first)...)))
	timings := regexp.MustCompile(`>\d+\.\d{3}</td></tr>`)
	if timings.ReplaceAllString(first, "") != timings.ReplaceAllString(again, "") {
		t.Errorf("%q gave another report", l.command(first))
	}
	l.do("recordings", "trim", "lab.shadowfix", "empty", "--from", "1s")
	changed := l.read(strings.TrimSpace(l.do(l.command(first)...)))
	if hash := regexp.MustCompile(`sha256:\w+`); hash.FindString(changed) == hash.FindString(first) {
		t.Error("the hash did not notice a trimmed baseline")
	}
}

func TestHandOverHasNodesLinksAndCoverage(t *testing.T) {
	t.Chdir(t.TempDir())
	l := lab{t}
	l.write("nodes.csv", "id,kind,x,y,z,sigma\n東,radio,0,0,1,0.012\nЗапад,radio,4,0,1,\nc,radio,4,3,1,\nd,radio,0,3,1,\nmute,radio,2,3,1,\n")
	readings := "t,tx,rx,rssi\n"
	for i := range 301 {
		readings += fmt.Sprintf("%g,東,Запад,-50\n%[1]g,東,c,%d\n", float64(i)/10, -60+10*(i%2))
		if i%30 == 0 {
			readings += fmt.Sprintf("%g,c,d,-80\n", float64(i)/10)
		}
		if i < 200 {
			readings += fmt.Sprintf("%g,Запад,d,-70\n", float64(i)/10)
		}
	}
	l.write("empty.csv", readings)
	l.do("site", "展厅.shadowfix", "--nodes", "nodes.csv", "--zone", "<script>=0,0,1,0,1,1", "--zone", "=SUM(A1)=2,2,3,2,3,3")
	if page := l.read(strings.TrimSpace(l.do("report", "展厅.shadowfix", "--out", "early.html"))); !strings.Contains(page, "has not been recorded") ||
		!strings.Contains(page, "&lt;script&gt;, =SUM(A1)") || strings.Contains(page, "<script") {
		t.Error("the hand-over without a baseline does not say so, or a zone's name is not text")
	}
	l.says(2, "ends in .html or .pdf", "report", "展厅.shadowfix", "--out", "展厅.shadowfix")
	l.says(2, "name one after the project", "report", "展厅.shadowfix", "--method", "rti")
	l.do("import", "展厅.shadowfix", "empty", "empty.csv", "--role", "baseline")
	out, err := exec.Command("pdftotext", "-layout", strings.TrimSpace(l.do("report", "展厅.shadowfix")), "-").Output()
	if err != nil {
		t.Skipf("reading a PDF needs pdftotext, of poppler-utils: %v", err)
	}
	text := strings.Join(strings.Fields(string(out)), " ")
	for _, want := range []string{
		"展厅 Site hand-over", "<script>, =SUM(A1)", `not heard in the empty room: "mute"`, "Expected error over the floor", "4 of 5 radios heard.",
		"東 radio 0.000 0.000 1.000 0.012 2", "Запад radio 4.000 0.000 1.000 – 2",
		"1 of the 4 links are good, and are not listed", "Not proven", "東 c 10.0 -55.0 5.0 0.1 unsteady", "c d 0.4 -80.0 0.0 3.0 seldom read", "Запад d 6.7 -70.0 0.0 10.1 drops out",
	} {
		if !strings.Contains(text, want) {
			t.Errorf("the PDF lacks %q:\n%s", want, out)
		}
	}
	if strings.Contains(text, "東 Запад 10.0") {
		t.Error("the PDF lists a good link")
	}
}
