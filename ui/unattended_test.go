//go:build !nogui

package ui_test

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"shadowfix/app/backup"
	"shadowfix/app/cli"
	"shadowfix/app/live"
	"shadowfix/app/project"
	"shadowfix/app/visits"
	"shadowfix/internal/testkit/expect"
	"shadowfix/readers/sim"
	"shadowfix/site"
	"shadowfix/ui/internal/uitest"
)

// readyRoom returns a closed project that counts the simulated gallery.
func readyRoom(t *testing.T) string {
	scene, err := sim.Load("gallery")
	expect.NoError(t, err)
	p, err := project.Create(filepath.Join(t.TempDir(), "hall"+project.Extension))
	expect.NoError(t, err)
	expect.NoError(t, errors.Join(p.SetLayout(scene.Layout()), live.SetReaders(p, []string{"sim:gallery"})))
	expect.NoError(t, p.Close())
	command(t, "record", p.Path(), "empty", "--reader", "sim:gallery?people=0&speed=max", "--role", "baseline", "--for", "20s")
	return p.Path()
}

func command(t *testing.T, args ...string) {
	t.Helper()
	var messages strings.Builder
	if cli.Run(t.Context(), args, io.Discard, &messages, nil) != 0 {
		t.Fatal(args, &messages)
	}
}

func someone(m uitest.Map) bool { return len(m.People) > 0 }

func TestNothingStopsTheCountingUnasked(t *testing.T) {
	path := readyRoom(t)
	w := uitest.Start(t, path)
	w.Click("Start watching")
	w.WaitMap("someone", someone)
	for _, stop := range []func(){
		func() { w.Key("ctrl+n"); w.PickFile(filepath.Join(w.Home, "new"+project.Extension)) },
		func() { w.Key("ctrl+w") },
		func() { w.Key("ctrl+q") },
		func() { w.Menu("Help", "Open the demo") },
		func() { w.Click("Stop") },
		func() { w.Choose("Watch", "Replay: empty") },
		func() { w.Key("ctrl+3"); w.Click("Disconnect") },
	} {
		stop()
		w.Wait("Stop counting?")
		w.Screenshot("stop-counting")
		w.Click("Keep counting")
	}
	command(t, "visitors", path, "--capacity", "33") // which only a window that still counts allows

	w.Menu("File", "Run unattended…")
	w.Choose("Start counting", "At login, as a kiosk")
	w.Click("Leaving the kiosk needs a PIN")
	w.Fill("PIN", "2468")
	w.Screenshot("unattended")
	w.Click("Save")
	w.Wait("From your next login")
	if entries, _ := filepath.Glob(filepath.Join(w.Home, ".config", "autostart", "shadowfix-hall-*.desktop")); len(entries) != 1 {
		t.Errorf("the entries are %v", entries)
	}
	w.Key("ctrl+k")
	w.Wait("33")
	for _, key := range []string{"ctrl+q", "ctrl+w", "Escape"} {
		w.Key(key)
		w.Wait("Enter the PIN")
		w.Click("Cancel")
	}
	w.Click("Leave")
	w.Type("1357")
	w.Key("Return")
	w.Wait("not the PIN")
	w.Screenshot("pin")
	for _, digit := range "2468" {
		w.Click(string(digit))
	}
	w.Click("Unlock")
	w.Wait("Calibrate")
	w.Quit()
}

func TestAWindowShowsAndChangesAServedRoom(t *testing.T) {
	path := readyRoom(t)
	serve := func() (stop func()) {
		ctx, cancel := context.WithCancel(t.Context())
		var serving sync.WaitGroup
		serving.Go(func() { cli.Run(ctx, []string{"serve", path, "--listen", "off"}, io.Discard, io.Discard, nil) })
		stop = func() { cancel(); serving.Wait() }
		t.Cleanup(stop)
		expect.Eventually(t, "serve to take guests", func() bool { _, err := os.Stat(path + ".live/socket"); return err == nil })
		return stop
	}
	stop := serve()
	w := uitest.Start(t, path)
	w.WaitMap("someone", someone)
	w.Screenshot("served")
	w.Click("Calibrate")
	w.Fill("Countdown (s)", "1")
	w.Click("Record the empty room")
	p, err := project.OpenToRead(path)
	expect.NoError(t, err)
	defer p.Close()
	expect.Eventually(t, "the new baseline", func() bool {
		r, _ := p.Recording("empty room")
		return r.State == "whole" && r.Origin == site.Simulated
	})

	w.Click("Visitors")
	w.Click("Settings…")
	w.Fill("Capacity", "44")
	w.Key("Return", "ctrl+k")
	w.Wait("of 44 allowed")
	stop()
	w.Wait("Not counting")
	w.Screenshot("served-stopped")
	serve()
	w.Wait("of 44 allowed")
	w.Quit()
	if stored, err := visits.StoredDays(p); err != nil || len(stored) != 1 {
		t.Errorf("serve stored %v, %v", stored, err)
	}
}

func TestARuinedProjectIsRestoredFromItsDailyBackup(t *testing.T) {
	path := readyRoom(t)
	w := uitest.Start(t, path)
	expect.Eventually(t, "the day's backup", func() bool { all, _ := backup.List(path); return len(all) == 1 })
	w.Menu("File", "Backups…")
	w.Wait("1 backup, the newest")
	w.Screenshot("backups")
	w.Key("Escape", "ctrl+w")
	w.Wait("Recent")
	expect.Eventually(t, "the project to close", func() bool { _, err := os.Stat(path + ".lock"); return err != nil })
	expect.NoError(t, os.Truncate(path, 5000))
	w.Click("hall")
	w.Wait("damaged")
	w.Click("Restore a backup…")
	w.Wait("Go back to")
	w.Screenshot("restore")
	w.Click("Restore")
	w.Wait("kept as hall.before-restore-")
	w.Quit()
	command(t, "check", path)
}
