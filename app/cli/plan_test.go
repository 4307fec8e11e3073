package cli_test

import (
	"bytes"
	"encoding/json"
	"image/png"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"shadowfix/app/cli"
)

func TestPlanProposesDrawsAndApplies(t *testing.T) {
	dir := t.TempDir()
	project, nodes, picture := filepath.Join(dir, "room.shadowfix"), filepath.Join(dir, "nodes.csv"), filepath.Join(dir, "map.png")
	call := func(status int, words string, args ...string) []byte {
		t.Helper()
		var stdout, stderr bytes.Buffer
		if got := cli.Run(t.Context(), args, &stdout, &stderr, nil); got != status || !strings.Contains(stdout.String()+stderr.String(), words) {
			t.Fatalf("%v: status %d, want %d and %q:\n%s%s", args, got, status, words, &stdout, &stderr)
		}
		return stdout.Bytes()
	}
	if err := os.WriteFile(nodes, []byte("id,kind,x,y,z\n1,antenna,0.5,0,1\n2,antenna,4.5,0,1\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	call(0, "nodes 2 ", "site", project, "--nodes", nodes, "--area", "0,0,5,4")
	call(1, "no links yet", "plan", project)
	call(1, "at least one radio", "plan", project, "--radios", "2")
	call(2, "--tags takes 0 to 200", "plan", project, "--tags", "-1")
	call(2, "--apply needs", "plan", project, "--apply")

	var steps []struct {
		ID    string
		Links int
		Mean  *float64
	}
	if err := json.Unmarshal(call(0, "", "plan", project, "--tags", "4", "--json", "--map", picture), &steps); err != nil {
		t.Fatal(err)
	}
	if len(steps) != 5 || steps[0].Mean != nil || steps[4].Links != 8 || *steps[4].Mean >= *steps[1].Mean {
		t.Errorf("the steps are %+v", steps)
	}
	drawn, _ := os.ReadFile(picture)
	if _, err := png.Decode(bytes.NewReader(drawn)); err != nil {
		t.Error(err)
	}
	call(0, "nodes 2 ", "site", project)
	call(0, "new-tag-4", "plan", project, "--tags", "4", "--apply")
	call(0, "new-tag-5", "plan", project, "--tags", "1", "--apply")
	call(0, "tags 5,", "site", project)
}
