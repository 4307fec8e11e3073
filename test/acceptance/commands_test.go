package acceptance

import (
	"encoding/json"
	"image/png"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"shadowfix/app"
	"shadowfix/internal/testkit/shared"
)

func TestTheBasementFromFilesToAScore(t *testing.T) {
	in := func(name string) string { return shared.Path(t, "basement", name) }
	project := filepath.Join(t.TempDir(), "basement.shadowfix")
	run(t, "site", project, "--nodes", in("nodes.csv"), "--area", "0,0,8.2,8")
	run(t, "import", project, "empty", in("baseline.csv"), "--role", "baseline")
	run(t, "import", project, "walk1", in("walk1.csv.gz"), "--role", "run", "--truth", in("walk1-truth.csv"))
	var scores []struct {
		Method string
		Median float64
	}
	check(t, json.Unmarshal([]byte(run(t, "evaluate", project, "walk1", "--method", "rti", "--json")), &scores))
	if len(scores) != 1 || scores[0].Method != "rti" || scores[0].Median > 0.7 || scores[0].Median < 0.1 {
		t.Errorf("%+v", scores)
	}
}

func TestDemo(t *testing.T) {
	dir := t.TempDir()
	out := run(t, "demo", "--out", dir)
	match := regexp.MustCompile(`Simulated\. Error: median ([\d.]+) m`).FindStringSubmatch(out)
	if match == nil || strings.Count(out, "\n") < 15 {
		t.Fatal(out)
	}
	if median, _ := strconv.ParseFloat(match[1], 64); median > 0.2 {
		t.Errorf("the median error is %g m", median)
	}
	if _, err := png.Decode(strings.NewReader(read(t, filepath.Join(dir, "map.png")))); err != nil {
		t.Error(err)
	}
}

func TestExportGivesBackWhatWasImported(t *testing.T) {
	r := newRoom(t, "corner-hopping", 5).withRun(t)
	for what, file := range map[string]string{"readings": "run.csv", "truth": "run-truth.csv", "nodes": "nodes.csv"} {
		if run(t, "export", r.project, "walk", "--what", what) != read(t, r.file(file)) {
			t.Errorf("the %s differ", what)
		}
	}
}

func TestRecordingAReplayTracksAsTheImportDoes(t *testing.T) {
	r := newRoom(t, "sparse", 20).withRun(t)
	run(t, "record", r.project, "again", "--reader", "replay:"+r.file("run.csv")+"?speed=max", "--role", "run")
	if track := run(t, "track", r.project, "walk"); run(t, "track", r.project, "again") != track || !strings.HasPrefix(track, "t,target,x,y,sigma\n") {
		t.Errorf("the tracks differ, or begin %.40q", track)
	}
}

func TestATimedRecordingOfTheSimulatorHasTruth(t *testing.T) {
	r := newRoom(t, "sparse", 1)
	if out := run(t, "record", r.project, "sim", "--reader", "sim:sparse?speed=max", "--role", "run", "--for", "30s"); !strings.Contains(out, "over 30.0 s, role run, with truth") {
		t.Error(out)
	}
	if out := run(t, "recordings", r.project); !regexp.MustCompile(`sim +run +Simulated`).MatchString(out) {
		t.Error(out)
	}
}

func TestOutputKeepsCalendarTimes(t *testing.T) {
	r := newRoom(t, "sparse", 1)
	file := r.write(t, "iso.csv", "t,tx,rx,rssi,phase,freq_mhz\n2026-03-01T10:00:00.1+01:00,tx1,rx1,-50,,\n2026-03-01T10:00:01.1+01:00,tx1,rx1,-50,,\n")
	run(t, "import", r.project, "iso", file, "--role", "run")
	if got := run(t, "track", r.project, "iso", "--method", "vrti", "--set", "interval=1"); got != "t,target,x,y,sigma\n2026-03-01T10:00:01+01:00,,,,\n" {
		t.Error(got)
	}
}

func TestLaterChangesLeaveAResultAlone(t *testing.T) {
	r := newRoom(t, "sparse", 10).withRun(t)
	track := func(more ...string) string {
		return run(t, append([]string{"track", r.project, "walk", "--method", "rti"}, more...)...)
	}
	before := track()
	run(t, "site", r.project, "--add", "--nodes", r.write(t, "moved.csv", "id,kind,x,y,z\ntx1,radio,1,0,1\n"))
	run(t, "import", r.project, "newer", r.file("empty.csv"), "--role", "baseline")
	if track() != before || track("--baseline", "newer") == before {
		t.Error("the track does not follow the recording's own layout and baseline")
	}
	run(t, "recordings", "use-site", r.project, "walk")
	if _, after, stderr := call(t, "track", r.project, "walk", "--method", "rti"); after == before || !strings.Contains(stderr, `"tx1" elsewhere`) {
		t.Errorf("with today's layout: %s", stderr)
	}
}

func TestEditingRecordings(t *testing.T) {
	r := newRoom(t, "sparse", 10).withRun(t)
	run(t, "recordings", "rename", r.project, "walk", "stroll")
	run(t, "recordings", "note", r.project, "stroll", "door open")
	run(t, "recordings", "trim", r.project, "stroll", "--from", "2s", "--to", "5")
	run(t, "recordings", "role", r.project, "stroll", "training")
	run(t, "recordings", "delete", r.project, "empty")
	if out := run(t, "recordings", r.project); !regexp.MustCompile(`^name.*\nstroll +training +Replay +\d+ +3\.0 +yes .* door open\n$`).MatchString(out) {
		t.Error(out)
	}
	run(t, "check", r.project)
}

func TestBadInputNamesItsCauseAndChangesNothing(t *testing.T) {
	r := newRoom(t, "sparse", 2).withRun(t)
	p, head := r.project, "t,tx,rx,rssi,phase,freq_mhz\n"
	run(t, "import", p, "strange", r.write(t, "strange.csv", head+"1,x,y,-50,,\n"), "--role", "run")
	state := func() string { return run(t, "site", p) + run(t, "recordings", p) }
	before := state()
	for _, c := range []struct {
		status int
		want   string
		args   []string
	}{
		{1, "rx", []string{"import", p, "x", r.write(t, "short.csv", "t,tx,rssi\n1,a,-50\n"), "--role", "run"}},
		{1, `bad.csv line 3: phase "oops"`, []string{"import", p, "x", r.file("run.csv"), r.write(t, "bad.csv", head+"1,a,b,-50,1,\n2,a,b,-50,oops,\n"), "--role", "run"}},
		{1, "absent.csv", []string{"import", p, "x", r.file("run.csv"), "--role", "run", "--truth", r.file("absent.csv")}},
		{1, `already a recording named "walk"`, []string{"import", p, "walk", r.file("run.csv"), "--role", "run"}},
		{1, "nodes2.csv line 2", []string{"site", p, "--nodes", r.write(t, "nodes2.csv", "id,kind,x,y,z\na,mast,1,1,1\n")}},
		{1, `the site lacks "x", "y"`, []string{"track", p, "strange"}},
		{1, `no recording "wlak"; it has "empty", "walk"`, []string{"track", p, "wlak"}},
		{1, "needs RFID phase", []string{"track", p, "walk", "--method", "phase"}},
		{1, "needs training", []string{"track", p, "walk", "--method", "ace"}},
		{1, "not a Shadowfix project", []string{"site", r.file("run.csv"), "--nodes", r.file("nodes.csv")}},
		{1, "there is no project", []string{"track", r.file("absent"), "walk"}},
		{1, "has no truth", []string{"export", p, "empty", "--what", "truth"}},
		{1, "bad.csv line 3", []string{"record", p, "x", "--reader", "replay:" + r.file("bad.csv"), "--role", "run"}},
		{2, "did you mean track", []string{"trak", p, "walk"}},
		{2, "NAME is missing", []string{"track", p}},
		{2, "no method", []string{"track", p, "walk", "--method", "magic"}},
		{2, "no parameter", []string{"track", p, "walk", "--method", "rti", "--set", "pixl=1"}},
		{2, "role", []string{"import", p, "x", r.file("run.csv")}},
		{2, "X0,Y0,X1,Y1", []string{"site", p, "--area", "0,0,8,2,8"}},
		{2, "starts with one of", []string{"record", p, "x", "--reader", "pigeon://loft", "--role", "run"}},
	} {
		if status, stdout, stderr := call(t, c.args...); status != c.status || stdout != "" || !strings.Contains(stderr, c.want) {
			t.Errorf("%v: status %d and %q%q; want %d and %q", c.args, status, stdout, stderr, c.status, c.want)
		}
	}
	if after := state(); after != before {
		t.Errorf("the project was\n%s\nand is\n%s", before, after)
	}
	call(t, "site", r.file("new"), "--nodes", r.file("nodes2.csv"))
	if _, err := os.Stat(r.file("new")); err == nil {
		t.Error("bad nodes left a project behind")
	}
}

func TestEveryCommandHasHelpWithAnExample(t *testing.T) {
	var names []string
	for _, line := range strings.Split(run(t, "__complete", ""), "\n") {
		if name, _, ok := strings.Cut(line, "\t"); ok && name != "help" && name != "completion" {
			names = append(names, name)
			if help := run(t, name, "--help"); !strings.Contains(help, "Examples:\n  ") {
				t.Errorf("%s has no example", name)
			}
		}
	}
	for _, name := range strings.Fields("demo site import record export track evaluate simulate methods check") {
		if !slices.Contains(names, name) {
			t.Errorf("%s is not among %v", name, names)
		}
	}
}

func TestCompletionOffersRecordings(t *testing.T) {
	if got := run(t, "__complete", "track", newRoom(t, "sparse", 1).project, ""); !strings.HasPrefix(got, "empty\tbaseline\n") {
		t.Error(got)
	}
}

func TestTheVersionIsThePackagesOwn(t *testing.T) {
	if !strings.Contains(read(t, "../../FyneApp.toml"), strconv.Quote(app.Version)) || run(t, "--version") != "shadowfix "+app.Version+"\n" {
		t.Errorf("FyneApp.toml or --version does not say %s", app.Version)
	}
}
