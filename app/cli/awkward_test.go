package cli

import (
	"io"
	"os"
	"strings"
	"testing"
)

func TestTruthInAWrongUnitIsWarnedAbout(t *testing.T) {
	room := newImportRoom(t)
	readings := room.save("a.csv", "t,tx,rx,rssi\n0,aabbccddeeff,door,-60\n60,aabbccddeeff,door,-60\n")
	for name, c := range map[string]struct{ truth, said string }{
		"ms":     {"t (ms),x,y\n0,1,1\n60,2,2\n", "overlap for only 0.06 s; check"},
		"serial": {"t,x,y\n46000.5,1,1\n46000.5007,2,2\n", "spreadsheet's count of days"},
	} {
		truth := room.save(name+".csv", c.truth)
		room.call(0, c.said, "import", name, readings, "--role", "run", "--truth", truth)
		var said strings.Builder
		if Run(t.Context(), []string{"recordings", "truth", room.project, name, truth}, io.Discard, &said, nil); !strings.Contains(said.String(), c.said) {
			t.Errorf("%s, as a replacement: %q", name, &said)
		}
	}
}

func TestOddClocksAndPlacesAreExplained(t *testing.T) {
	room := newImportRoom(t)
	room.call(0, "time goes back from 3601 to 2,", "import", "back", "--role", "run", "--format", "csv",
		room.save("back.csv", "t,tx,rx,rssi\n3600,a,door,-60\n3601,a,door,-60\n2,a,door,-60\n"))
	room.call(0, "", "import", "moment", "--role", "run", room.save("moment.csv", "t,tx,rx,rssi\n5,aabbccddeeff,door,-60\n"))
	room.call(0, "the track is empty", "track", "moment", "--method", "vrti")
	room.call(0, `"a" and "b" are in one place`, "site", "--nodes", room.save("n.csv", "id,kind,x,y\na,radio,1,1\nb,radio,1,1\n"))
}

func TestAResultThatCannotBeWrittenIsAFailure(t *testing.T) {
	reader, closed := io.Pipe()
	_ = reader.Close()
	if status := Run(t.Context(), []string{"methods"}, closed, io.Discard, nil); status != 1 {
		t.Errorf("the status is %d", status)
	}
}

func TestSimulateLeavesTheUsersOwnFilesAlone(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := os.WriteFile("nodes.csv", []byte("mine"), 0o600); err != nil {
		t.Fatal(err)
	}
	var listed strings.Builder
	status := Run(t.Context(), []string{"simulate", "sparse", "--for", "1s"}, &listed, io.Discard, nil)
	if own, _ := os.ReadFile("nodes.csv"); status != 0 || string(own) != "mine" || !strings.HasPrefix(listed.String(), "simulated") {
		t.Errorf("status %d, nodes.csv holds %.20q, and it wrote %q", status, own, &listed)
	}
}
