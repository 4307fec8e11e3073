//go:build !nogui && unix

package readerspage_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"shadowfix/app/project"
	"shadowfix/internal/testkit/expect"
	"shadowfix/internal/testkit/kittest"
	"shadowfix/ui/internal/uitest"
)

func TestFromBoardsToABoundRadio(t *testing.T) {
	const boards = 4
	k, dir := kittest.Start(t, boards, 1), t.TempDir()
	k.PowerAll()
	k.Free()
	path, planned := filepath.Join(dir, "room.shadowfix"), kittest.Room(boards).Layout()
	for i := range planned.Nodes {
		planned.Nodes[i].ID = fmt.Sprint("R", i+1)
	}
	p, err := project.Create(path)
	must(t, err)
	must(t, p.SetLayout(planned))
	must(t, p.Close())

	w := uitest.Start(t, path)
	w.Click("Readers")
	w.Click("Serial ports")
	w.Wait("Save the firmware")
	w.WaitGone("Looking for ports")
	w.Screenshot("readers-ports")
	w.Key("Escape")
	w.Click("Add a reader")
	w.Fill("Address", "serial://"+k.Port)
	w.Key("Return")
	w.Wait("Kit 0: 4 boards")
	w.Wait("plugged in, hears 3, no place yet")
	w.Screenshot("readers-boards")
	w.Click("Bind…")
	w.Wait("R1, at 0.00, 0.00")
	w.Screenshot("readers-bind")
	w.Click("Bind")
	w.Wait("blinking")

	w.Click("Test")
	stopFor(w, "The reader works")
	w.Screenshot("readers-kit-test")
	w.Click("Save a capture…")
	file := filepath.Join(dir, "fault.jsonl")
	w.PickFile(file)
	expect.Eventually(t, "a capture with the boards' lines", func() bool {
		text, _ := os.ReadFile(file)
		return strings.Contains(string(text), "SFK1 ")
	})
	w.Quit()

	p, err = project.Open(path)
	must(t, err)
	defer p.Close()
	if id := p.Layout().Nodes[0].ID; !strings.HasPrefix(id, "esp-") {
		t.Errorf("the first radio is %s", id)
	}
}
