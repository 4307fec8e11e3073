package cli

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"shadowfix/internal/net/mqttlink"
	"shadowfix/internal/testkit/mqtttest"
	"shadowfix/internal/testkit/shared"
)

// importRoom is a project with one radio called door, in a folder of its own.
type importRoom struct {
	t       *testing.T
	dir     string
	project string
}

func newImportRoom(t *testing.T) importRoom {
	dir := t.TempDir()
	r := importRoom{t, dir, filepath.Join(dir, "room.shadowfix")}
	r.call(0, "", "site", "--nodes", r.save("nodes.csv", "id,kind,x,y\ndoor,radio,0,0\nAA:BB:CC:DD:EE:FF,radio,3,4\n"))
	return r
}

func (r importRoom) save(name, text string) string {
	path := filepath.Join(r.dir, name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		r.t.Fatal(err)
	}
	return path
}

// call runs a command on the project, and returns its standard output.
func (r importRoom) call(status int, said, command string, args ...string) string {
	r.t.Helper()
	var stdout, stderr strings.Builder
	if got := Run(r.t.Context(), append([]string{command, r.project}, args...), &stdout, &stderr, nil); got != status || !strings.Contains(stderr.String(), said) {
		r.t.Fatalf("%s %v: status %d, want %d and %q in:\n%s", command, args, got, status, said, &stderr)
	}
	return stdout.String()
}

func TestImportOfATableOfOnesOwn(t *testing.T) {
	room := newImportRoom(t)
	call := []string{"walk", room.save("door.csv", "When;Who;Level, raw;Angle\n631;aabbccddeeff;-61,5;0\n1260;visitor;42;0\n"), "--role", "run"}
	room.call(1, "settled with --column t=", "import", call...)
	call = append(call, "--column", "t=When", "--unit", "t=ms", "--column", "tx=2", "--column", "rssi=Level, raw", "--column", "phase=angle", "--value", "rx={file}")
	room.call(1, "settled with --unit phase=rad|deg|4096ths", "import", call...)
	room.call(2, "no unit of phase", "import", append(call, "--unit", "phase=turns")...)
	call = append(call, "--unit", "phase=deg")

	const want = "t,tx,rx,rssi,phase,freq_mhz\n0.631,aabbccddeeff,door,-61.5,0,\n1.26,visitor,door,42,0,\n"
	if got := room.call(0, `column 3, "Level, raw" dBm`, "import", append(call, "--preview")...); got != want {
		t.Errorf("the preview is\n%s", got)
	}
	// The address matches its node in another spelling, so only the visitor is a stranger.
	room.call(0, "such as 42 dBm, is in 1 of 2 readings; they are kept, and not used\nwarning: the site has no node \"visitor\":", "import", call...)
	if got := room.call(0, "", "export", "walk"); got != want {
		t.Errorf("the export is\n%s", got)
	}
}

func TestAFaultInALaterFileImportsNothing(t *testing.T) {
	room := newImportRoom(t)
	good := room.save("a.csv", "t,tx,rx,rssi\n1,a,door,-60\n")
	room.call(1, `b.csv line 3: rssi "loud" is not a number`, "import", "walk", good, room.save("b.csv", "t,tx,rx,rssi\n1,a,door,-60\n2,a,door,loud\n"), "--role", "run")
	room.call(1, "must be in dBm", "import", "walk", good, room.save("c.csv", "t,tx,rx,rssi\n1,a,door,60\n"), "--role", "run")
	room.call(2, "given twice", "import", "walk", good, good, "--role", "run")
	room.call(1, "--dates dmy|mdy", "import", "walk", good, "--role", "run", "--truth", room.save("t.csv", "t,x,y\n01/02/2024 10:00,1,1\n"))
	room.call(0, "do not overlap", "import", "walk", good, "--role", "run", "--odometry", room.save("o.csv", "t,distance,turn\n90,1,0\n"))
}

func TestEveryCaptureImportsAndComesBackThroughItsExport(t *testing.T) {
	room := newImportRoom(t)
	for name, reads := range map[string]int{"itemtest-phase-etsi": 2290, "itemtest-semicolon": 99, "sllurp-r420-hopping": 1190, "esp32-csi": 13} {
		room.call(0, "the site has no node", "import", name, shared.Path(t, "captures/csv", name+".csv"), "--role", "run")
		first := room.call(0, "", "export", name)
		room.call(0, "", "import", name+"-again", room.save(name+".csv", first), "--role", "run")
		if again := room.call(0, "", "export", name+"-again"); again != first || strings.Count(first, "\n") != reads+1 {
			t.Errorf("%s: %d lines, and the same again is %v", name, strings.Count(first, "\n"), again == first)
		}
	}
}

func TestRecordingFromABrokerKeepsThePasswordOutOfTheProject(t *testing.T) {
	room := newImportRoom(t)
	broker := mqtttest.Start(t, mqtttest.Options{Username: "ann", Password: "open-sesame"})
	done := make(chan string)
	go func() {
		var said strings.Builder
		status := Run(t.Context(), []string{"record", room.project, "live", "--role", "run", "--for", "1s", "--reader", "mqtt://ann:open-sesame@" + broker.Address + "/in"}, &said, &said, nil)
		done <- fmt.Sprint(status, " ", &said)
	}()
	var said string
	for said == "" {
		broker.Publish(mqttlink.Message{Topic: "in", Payload: []byte(`{"tx":"aabbccddeeff","rx":"door","rssi":-60}`)})
		select {
		case said = <-done:
		default:
		}
	}
	stored, err := os.ReadFile(room.project)
	if err != nil || !strings.HasPrefix(said, "0 ") || strings.Contains(said+string(stored), "sesame") {
		t.Errorf("%v: the password is kept, or the recording failed: %s", err, said)
	}
	if got := room.call(0, "", "export", "live"); !strings.Contains(got, ",aabbccddeeff,door,-60,") {
		t.Errorf("the export is\n%.300s", got)
	}
}

func TestSimulatedReadingsStaySimulatedThroughExportAndImport(t *testing.T) {
	room := newImportRoom(t)
	room.call(0, "", "record", "first", "--reader", "sim:sparse?speed=max", "--role", "run", "--for", "2s")
	exported := room.call(0, "", "export", "first")
	file, other := room.save("first.csv", exported), room.save("real.csv", "t,tx,rx,rssi,origin\n1,a,door,-60,Italy\n")
	room.call(0, "", "import", "second", file, "--role", "run")
	room.call(0, "", "import", "mixed", other, file, "--role", "run")
	room.call(0, "", "import", "real", other, "--role", "run")
	room.call(0, "", "record", "played", "--reader", "replay:"+file+"?speed=max", "--role", "run")
	list := strings.Join(strings.Fields(room.call(0, "", "recordings")), " ")
	for _, want := range []string{"second run Simulated", "mixed run Simulated", "played run Simulated", "real run Replay"} {
		if !strings.Contains(list, want) {
			t.Errorf("no %q in %s", want, list)
		}
	}
	if room.call(0, "", "export", "second") != exported {
		t.Error("the second export differs from the first")
	}
}

func TestColumnsOfTruthAndNodesCanBeChosen(t *testing.T) {
	room := newImportRoom(t)
	readings, truth := room.save("a.csv", "t,tx,rx,rssi\n1,a,door,-60\n2,a,door,-60\n"), room.save("uwb.csv", "Clock;Wer;Across;Along\n1000;ann;100;200\n2000;ann;150;200\n")
	const want = "t,target,x,y\n1,ann,1,2\n2,ann,1.5,2\n"
	columns := strings.Fields("--column target=Wer --column x=Across --column y=4 --unit x=cm")
	room.call(1, "settled with --column truth.t=", "import", "walk", readings, "--role", "run", "--truth", truth)
	for name, time := range map[string]string{"marked": "--column truth.t=1 --unit truth.t=ms", "plain": "--column t=Clock --unit t=ms"} {
		call := slices.Concat([]string{name, readings, "--role", "run", "--truth", truth}, columns, strings.Fields(time))
		if got := room.call(0, `column 3, "Across" cm`, "import", append(call, "--preview")...); !strings.HasSuffix(got, want) {
			t.Errorf("the preview is\n%s", got)
		}
		room.call(0, "so y was taken in cm too", "import", call...)
		if got := room.call(0, "", "export", name, "--what", "truth"); got != want {
			t.Errorf("the truth is\n%s", got)
		}
	}

	var said strings.Builder
	replace := slices.Concat([]string{"recordings", "truth", room.project, "plain", truth}, strings.Fields("--column t=1 --unit t=ms --column x=4 --column y=3 --unit y=cm"))
	if Run(t.Context(), replace, &said, &said, nil) != 0 || !strings.Contains(room.call(0, "", "export", "plain", "--what", "truth"), "\n2,1,2,1.5\n") {
		t.Errorf("the truth was not replaced: %s", &said)
	}

	nodes := strings.Fields("--column id=Clock --column x=Across --column y=Along --unit x=cm --nodes " + truth)
	room.call(1, "settled with --column id=", "site", "--nodes", truth)
	room.call(2, `no field "rssi" of nodes`, "site", "--nodes", truth, "--column", "rssi=1")
	if got := room.call(0, "taken as radios", "site", append(nodes, "--preview")...); got != "id,kind,x,y,z\n1000,radio,1,2,\n2000,radio,1.5,2,\n" {
		t.Errorf("the preview is\n%s", got)
	}
	if got := room.call(0, "", "site"); !strings.Contains(got, ",3") {
		t.Errorf("the preview has changed the site: %s", got)
	}
	room.call(0, "taken as radios", "site", nodes...)
}
