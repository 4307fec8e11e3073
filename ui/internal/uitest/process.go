//go:build !nogui

// Package uitest drives the real window in tests. The test binary starts
// itself as the program on an Xvfb display of its own, under Openbox; xdotool
// sends real clicks and keys; and a probe inside the program says where each text is.
//
//	func TestMain(m *testing.M) { uitest.Main(m) }
//
//	func TestDemo(t *testing.T) {
//		w := uitest.Start(t)
//		w.Click("Try the demo")
//		w.Wait("2 people")
//		w.Screenshot("demo")
//	}
//
// Screenshots are kept in the folder that SHADOWFIX_SCREENSHOTS names, and
// FYNE_THEME=dark makes them dark. SHADOWFIX_PATIENCE=20s gives up sooner.
package uitest

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"syscall"
	"testing"
	"time"

	"shadowfix/app/cli"
	"shadowfix/internal/testkit/expect"
	"shadowfix/ui"
)

// programVariable tells the test binary that it is to be the program.
const programVariable = "SHADOWFIX_UITEST_PROGRAM"

// Main runs a package's tests, or the program if Start asked for that.
func Main(m *testing.M) {
	if os.Getenv(programVariable) == "" {
		os.Exit(m.Run())
	}
	startProbe(os.NewFile(3, "questions"), os.NewFile(4, "answers"))
	os.Exit(cli.Main(func(ctx context.Context, launch cli.Launch) error { return ui.Run(ctx, launch.Project, launch.Kiosk) }))
}

// Window is the running program. Its methods fail the test if they cannot do
// their work within Patience.
type Window struct {
	// Home is the program's home and working folder, new for each test.
	Home     string
	Patience time.Duration

	t                testing.TB
	monitor          monitor
	env              []string
	process, display *os.Process
	exited           chan error
	questions        *json.Encoder
	answers          *os.File
	decoder          *json.Decoder
	// scratch holds the program's log and the display's pixels.
	scratch string
}

// Start opens the window at 1280 by 720, as `shadowfix args...` does, and ends
// it with the test. It skips the test where there is no Xvfb, Openbox or xdotool.
func Start(t testing.TB, args ...string) *Window {
	t.Helper()
	return start(t, monitor{1280, 720, 1}, args)
}

func start(t testing.TB, m monitor, args []string) *Window {
	t.Helper()
	for _, tool := range []string{"Xvfb", "openbox", "xdotool"} {
		if _, err := exec.LookPath(tool); err != nil {
			t.Skipf("tests of the real window need %s; on Debian, install xvfb, openbox, xdotool and libgl1-mesa-dri", tool)
		}
	}
	w := &Window{t: t, monitor: m, Home: t.TempDir(), Patience: 90 * time.Second, scratch: t.TempDir()}
	if patience, err := time.ParseDuration(os.Getenv("SHADOWFIX_PATIENCE")); err == nil {
		w.Patience = patience
	}
	w.env = append(os.Environ(), "DISPLAY=:"+w.startDisplay(), "WAYLAND_DISPLAY=", fmt.Sprint("FYNE_SCALE=", m.scale), "HOME="+w.Home,
		"XDG_CONFIG_HOME="+filepath.Join(w.Home, ".config"), "XDG_DATA_HOME="+filepath.Join(w.Home, ".data"),
		"XDG_CACHE_HOME="+filepath.Join(w.Home, ".cache"), "DBUS_SESSION_BUS_ADDRESS=disabled:", programVariable+"=1")
	if os.Getenv("FYNE_THEME") == "" {
		w.env = append(w.env, "FYNE_THEME=light")
	}
	w.startWindowManager()
	w.startProgram(args)
	w.until("the window to open and get the keyboard", func() bool {
		return len(w.look().Items) > 0 && w.command("xdotool", "getactivewindow").Run() == nil
	})
	w.xdotool("mousemove", fmt.Sprint(m.width-1), fmt.Sprint(m.height-1))
	return w
}

func (w *Window) check(err error) {
	w.t.Helper()
	if err != nil {
		w.t.Fatal(err)
	}
}

func (w *Window) pipe() (read, write *os.File) {
	read, write, err := os.Pipe()
	w.check(err)
	w.t.Cleanup(func() { _, _ = read.Close(), write.Close() })
	return read, write
}

func (w *Window) startProgram(args []string) {
	self, err := os.Executable()
	w.check(err)
	log, err := os.Create(filepath.Join(w.scratch, "log"))
	w.check(err)
	defer log.Close()
	questionsIn, questionsOut := w.pipe()
	answersIn, answersOut := w.pipe()
	program := w.command(self, args...)
	program.Stdout, program.Stderr = log, log
	program.ExtraFiles = []*os.File{questionsIn, answersOut}
	w.check(program.Start())
	w.check(answersOut.Close())
	w.questions, w.answers, w.decoder = json.NewEncoder(questionsOut), answersIn, json.NewDecoder(answersIn)
	w.process, w.exited = program.Process, make(chan error, 1)
	go func() {
		w.exited <- program.Wait()
		close(w.exited)
	}()
	w.t.Cleanup(func() {
		_ = program.Process.Kill() // it may have quit
		for range w.exited {
		}
		if output, _ := os.ReadFile(log.Name()); w.t.Failed() && len(output) > 0 {
			w.t.Logf("the program wrote:\n%s", output)
		}
	})
}

// Quit ends the program as a user does, and expects it to go quietly. Its
// project can be opened by the test afterwards.
func (w *Window) Quit() {
	w.t.Helper()
	w.Key("ctrl+q")
	// It asks first if it is counting. Until then, the probe may end in mid-answer.
	expect.Within(w.Patience, func() bool {
		var a answer
		if w.answers.SetReadDeadline(time.Now().Add(w.Patience)) != nil || w.questions.Encode(question{}) != nil || w.decoder.Decode(&a) != nil {
			return true
		}
		if !slices.ContainsFunc(a.Items, func(i item) bool { return i.Text == "Stop counting?" }) {
			return false
		}
		w.xdotool("key", "Return")
		return true
	})
	w.awaitExit()
}

// Terminate is Quit by SIGTERM, as when the machine shuts down.
func (w *Window) Terminate() {
	w.t.Helper()
	w.check(w.process.Signal(syscall.SIGTERM))
	w.awaitExit()
}

func (w *Window) awaitExit() {
	w.t.Helper()
	select {
	case err := <-w.exited:
		w.check(err)
	case <-time.After(w.Patience):
		// This makes it write every goroutine's stack to its log, which the test then shows.
		w.check(w.process.Signal(syscall.SIGQUIT))
		w.t.Fatalf("the program did not quit, and was ended: %v", <-w.exited)
	}
}

func (w *Window) ask(q question) answer {
	w.t.Helper()
	var a answer
	w.check(w.answers.SetReadDeadline(time.Now().Add(w.Patience)))
	w.check(w.questions.Encode(q))
	if err := w.decoder.Decode(&a); err != nil {
		w.t.Fatalf("the program has ended or is frozen: %v", err)
	}
	if a.Error != "" {
		w.t.Fatal(a.Error)
	}
	return a
}

func (w *Window) xdotool(args ...string) {
	w.t.Helper()
	if output, err := w.command("xdotool", args...).CombinedOutput(); err != nil {
		w.t.Fatalf("xdotool %v: %v: %s", args, err, output)
	}
}
