//go:build !nogui

package uitest

import (
	"bufio"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"shadowfix/internal/testkit/expect"
)

// startDisplay returns the number of a new display.
func (w *Window) startDisplay() string {
	read, write := w.pipe()
	// -r turns key repeat off. A display that is held up between a key's press and
	// its release would otherwise type it again, so that one Ctrl+Z undid two edits.
	server := exec.Command("Xvfb", "-displayfd", "3", "-screen", "0", fmt.Sprintf("%dx%dx24", w.monitor.width, w.monitor.height), "-nolisten", "tcp", "-nocursor", "-noreset", "-r")
	if os.Getenv(screenshotsVariable) != "" {
		// With its pixels in a file, Xvfb waits for the disk all the time.
		server.Args = append(server.Args, "-fbdir", w.scratch)
	}
	server.ExtraFiles = []*os.File{write}
	w.check(server.Start())
	w.display = server.Process
	w.t.Cleanup(func() { _, _ = server.Process.Signal(os.Interrupt), server.Wait() })
	w.check(write.Close())
	number, err := bufio.NewReader(read).ReadString('\n')
	if err != nil {
		w.t.Fatalf("Xvfb did not start: %v", err)
	}
	return strings.TrimSpace(number)
}

// openboxSettings take no key or click, and put a point of the window at the same point of the display.
const openboxSettings = `<openbox_config xmlns="http://openbox.org/3.4/rc"><applications><application class="*">
<decor>no</decor><position force="yes"><x>0</x><y>0</y></position><focus>yes</focus>
</application></applications></openbox_config>`

// startWindowManager gives the display what a desktop has: keyboard focus and a full screen.
func (w *Window) startWindowManager() {
	settings, started := filepath.Join(w.scratch, "openbox.xml"), filepath.Join(w.scratch, "started")
	w.check(os.WriteFile(settings, []byte(openboxSettings), 0o644))
	openbox := w.command("openbox", "--sm-disable", "--config-file", settings, "--startup", "touch '"+started+"'")
	w.check(openbox.Start())
	w.t.Cleanup(func() { _, _ = openbox.Process.Kill(), openbox.Wait() })
	expect.Eventually(w.t, "Openbox to start", func() bool {
		_, err := os.Stat(started)
		return err == nil
	})
}

// command returns a program that runs on the display, in the test's home.
func (w *Window) command(name string, args ...string) *exec.Cmd {
	command := exec.Command(name, args...)
	command.Env, command.Dir = w.env, w.Home
	return command
}
