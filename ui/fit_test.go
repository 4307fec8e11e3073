//go:build !nogui

package ui_test

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"shadowfix/app/project"
	"shadowfix/internal/testkit/expect"
	"shadowfix/ui/internal/uitest"
)

func fits(t *testing.T, w *uitest.Window, view string) {
	t.Helper()
	w.Screenshot("fit-" + strings.ReplaceAll(view, " ", "-"))
	if misfits := w.Misfits(); len(misfits) > 0 {
		t.Errorf("%s: %s", view, strings.Join(misfits, "; "))
	}
}

func everyPageFits(t *testing.T, w *uitest.Window, of string, loaded map[string]string) {
	t.Helper()
	for _, page := range []string{"Site", "Survey", "Readers", "Calibrate", "Live", "Analyse", "Visitors"} {
		w.Menu("View", page)
		w.Wait(loaded[page])
		w.EachTab(func(tab string) {
			w.WaitGone("The result appears here")
			fits(t, w, fmt.Sprint(of, " ", page, " ", tab))
		})
	}
}

func TestEveryPageFitsFullHDAtTwiceTheSize(t *testing.T) {
	w := uitest.StartEnlarged(t)
	fits(t, w, "welcome")
	w.Click("Try the demo")
	w.Wait("Tracked by")
	everyPageFits(t, w, "demo", map[string]string{"Readers": "links heard", "Analyse": "two visitors", "Visitors": "Pottery"})
	for _, dialog := range [][3]string{{"File", "Backups…", "Days to keep"}, {"File", "Run unattended…", "Start counting"}, {"File", "Weekly report…", "Each Monday"}, {"Help", "Keyboard shortcuts", "Undo"}} {
		w.Menu(dialog[0], dialog[1])
		w.Wait(dialog[2])
		fits(t, w, dialog[1])
		w.Key("Escape")
	}
	w.Menu("View", "Kiosk")
	w.Wait("Leave")
	fits(t, w, "kiosk")
	w.Key("Escape")

	empty, err := project.Create(filepath.Join(t.TempDir(), "empty"+project.Extension))
	expect.NoError(t, err)
	expect.NoError(t, empty.Close())
	w.Menu("File", "Open…")
	fits(t, w, "file dialog")
	w.PickFile(empty.Path())
	w.Wait("Start with the room")
	everyPageFits(t, w, "empty", nil)
	w.Quit()
}
