//go:build !nogui

package uitest

import (
	"syscall"
	"testing"
	"time"
)

func TestMain(m *testing.M) { Main(m) }

func TestADisplayThatIsHeldUpRepeatsNoKey(t *testing.T) {
	w := Start(t)
	w.Click("Watch a venue")
	w.Fill("Venue address", "<")
	w.xdotool("keydown", "z")
	w.check(w.display.Signal(syscall.SIGSTOP))
	time.Sleep(time.Second) // longer than X waits before it repeats a key
	w.check(w.display.Signal(syscall.SIGCONT))
	w.xdotool("keyup", "z")
	w.Type(">")
	if w.Wait(">"); !w.Shows("<z>") {
		t.Errorf("one press gives %q", w.Texts())
	}
}
