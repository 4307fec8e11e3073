//go:build unix

package acceptance

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"shadowfix/internal/testkit/shared"
)

// TestTheResearchersGuideRunsAsWritten gives a shell every command of the guide, in a folder that has the examples.
func TestTheResearchersGuideRunsAsWritten(t *testing.T) {
	dir, bin := t.TempDir(), t.TempDir()
	self, err := os.Executable()
	check(t, err)
	check(t, os.Symlink(self, filepath.Join(bin, "shadowfix")))
	check(t, os.Symlink(filepath.Join(shared.Checkout, "examples"), filepath.Join(dir, "examples")))
	shell := func(script string) ([]byte, error) {
		cmd := exec.CommandContext(t.Context(), "sh", "-ex", "-c", script)
		path := strings.Join([]string{bin, filepath.Join(shared.Checkout, ".deps/python/bin"), os.Getenv("PATH")}, ":")
		// NumPy's threads spin, which a busy machine has no room for.
		cmd.Dir, cmd.Env = dir, append(os.Environ(), "SHADOWFIX_CHILD=1", "PATH="+path, "OPENBLAS_NUM_THREADS=1")
		return cmd.CombinedOutput()
	}
	if _, err := shell("python3 -c 'import numpy'"); err != nil {
		t.Skip("Python with NumPy is not installed; 'scripts/setup.sh test' installs it")
	}
	var script string
	for _, block := range regexp.MustCompile("(?s)```sh\n(.*?)```").FindAllStringSubmatch(read(t, filepath.Join(shared.Checkout, "docs/researcher.md")), -1) {
		script += block[1]
	}
	if out, err := shell(script); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}

	var rows []struct {
		Method, Recording string
		Median, F1        float64
	}
	check(t, json.Unmarshal([]byte(read(t, filepath.Join(dir, "paper/scores.json"))), &rows))
	mine := rows[len(rows)-1]
	if mine.Method != "mine" || mine.Recording != "all" || mine.Median > 0.4 || mine.F1 < 0.9 {
		t.Errorf("the last row is %+v", mine)
	}
	if table := read(t, filepath.Join(dir, "paper/scores.tex")); !strings.Contains(table, fmt.Sprintf("$%.2f_", mine.Median)) {
		t.Errorf("the table is\n%s", table)
	}
	if cdf := read(t, filepath.Join(dir, "paper/error-cdf.svg")); !strings.Contains(cdf, ">mine<") || !strings.Contains(cdf, ">phase@paper<") {
		t.Error("the CDF lacks a method")
	}
}
