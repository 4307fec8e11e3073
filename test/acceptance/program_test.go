package acceptance

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"shadowfix/app/cli"
)

// With SHADOWFIX_CHILD set the test binary is the program, for tests that need a process.
func TestMain(m *testing.M) {
	if os.Getenv("SHADOWFIX_CHILD") == "" {
		os.Exit(m.Run())
	}
	beforeChild()
	status := cli.Main(nil)
	afterChild()
	os.Exit(status)
}

func child(args ...string) *exec.Cmd {
	cmd := exec.Command(os.Args[0], args...)
	cmd.Env = append(os.Environ(), "SHADOWFIX_CHILD=1")
	return cmd
}

func call(t testing.TB, args ...string) (status int, stdout, stderr string) {
	var out, messages bytes.Buffer
	status = cli.Run(t.Context(), args, &out, &messages, nil)
	return status, out.String(), messages.String()
}

// run returns the standard output of a call that must succeed.
func run(t testing.TB, args ...string) string {
	t.Helper()
	status, stdout, stderr := call(t, args...)
	if status != 0 {
		t.Fatalf("shadowfix %s: status %d\n%s%s", strings.Join(args, " "), status, stdout, stderr)
	}
	return stdout
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func read(t testing.TB, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	check(t, err)
	return string(data)
}

// room is a folder of simulated exchange files and a project with their site and baseline.
type room struct{ dir, project string }

func newRoom(t testing.TB, scene string, seconds int) room {
	t.Helper()
	r := room{dir: t.TempDir()}
	r.project = r.file("room.shadowfix")
	run(t, "simulate", scene, "--out", r.dir, "--for", fmt.Sprint(seconds))
	run(t, "site", r.project, "--nodes", r.file("nodes.csv"))
	run(t, "import", r.project, "empty", r.file("baseline.csv"), "--role", "baseline")
	return r
}

func (r room) file(name string) string { return filepath.Join(r.dir, name) }

func (r room) write(t testing.TB, name, text string) string {
	check(t, os.WriteFile(r.file(name), []byte(text), 0o666))
	return r.file(name)
}

func (r room) withRun(t testing.TB) room {
	run(t, "import", r.project, "walk", r.file("run.csv"), "--role", "run", "--truth", r.file("run-truth.csv"))
	return r
}
