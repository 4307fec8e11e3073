//go:build !nogui

package ui_test

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"shadowfix/app"
	"shadowfix/app/live"
	"shadowfix/app/project"
	"shadowfix/internal/testkit/expect"
	"shadowfix/site"
	"shadowfix/ui/internal/uitest"
)

func TestMain(m *testing.M) { uitest.Main(m) }

func TestTheDemoIsOneClickAway(t *testing.T) {
	w := uitest.Start(t)
	w.Screenshot("welcome")
	w.Click("Try the demo")
	w.WaitMap("a simulated person, found to a metre", func(m uitest.Map) bool {
		return m.Origin == site.Simulated && len(m.People) > 0 && len(m.Truth) > 0 && m.People[0].Dist(m.Truth[0]) < 1
	})
	w.Screenshot("live")
	w.Click("Method")
	w.Screenshot("live-method")
	w.Choose("Track with", "rti")
	w.Click("Now")
	w.Wait("Tracked by rti")

	w.Click("Record…")
	w.Fill("Name", "empty room")
	w.Key("Return")
	w.Wait("already")
	w.Screenshot("live-record")
	w.Fill("Name", "first try")
	w.Key("Return")
	w.Wait("Recording 0:")
	w.WaitGone("Recording 0:00")
	w.Key("ctrl+w")
	w.Wait("Stop the recording?")
	w.Key("Escape")
	w.Click("Stop recording")
	w.Wait("Recorded first try")
	w.Wait("3 runs recorded")

	w.Key("ctrl+s")
	copied := filepath.Join(w.Home, "for a colleague"+project.Extension)
	w.PickFile(copied)
	w.Wait("ready to hand on")
	w.Menu("File", "Check the project")
	w.Wait("The project is sound")
	// Each press closes what is on top: the dialog, and then the project.
	expect.Within(w.Patience, func() bool {
		w.Key("ctrl+w")
		return w.Shows("Recent")
	})
	w.Wait("Recent")
	w.Wait("Demo")
	w.Quit()

	project, err := project.Open(copied)
	if err != nil {
		t.Fatal(err)
	}
	defer project.Close()
	if r, err := project.Recording("first try"); err != nil || r.Readings == 0 || r.Origin != site.Simulated {
		t.Errorf("the copy has %+v, %v; want the simulated recording", r, err)
	}
	if options, err := live.SavedMethod.Get(project); err != nil || options.Method != "rti" {
		t.Errorf("the copy tracks with %+v, %v; want rti", options, err)
	}
}

func TestWhatIsNoProjectIsRefusedAndLeftAlone(t *testing.T) {
	w := uitest.Start(t)
	notes := filepath.Join(w.Home, "notes"+project.Extension)
	if err := os.WriteFile(notes, []byte("my notes"), 0o644); err != nil {
		t.Fatal(err)
	}
	w.Key("ctrl+o")
	w.PickFile(filepath.Join(w.Home, "missing"))
	w.Wait("There is no file")
	w.Screenshot("open")
	w.PickFile(notes)
	w.Wait("not a Shadowfix project")
	w.Screenshot("error")
	w.Key("Escape", "ctrl+n")
	w.PickFile(notes)
	w.Wait("exists already")
	w.Key("Escape", "ctrl+slash")
	w.Wait("Undo, redo")
	w.Screenshot("shortcuts")
	w.Key("Escape")
	w.Menu("Help", "About Shadowfix")
	w.Wait("Version " + app.Version)
	w.Screenshot("about")
	w.Quit()
	if text, err := os.ReadFile(notes); string(text) != "my notes" {
		t.Errorf("the file now holds %q, %v", text, err)
	}
}

func TestAProjectInUseCanBeRead(t *testing.T) {
	project, err := project.Create(filepath.Join(t.TempDir(), "busy"+project.Extension))
	if err != nil {
		t.Fatal(err)
	}
	defer project.Close()
	w := uitest.Start(t, project.Path())
	w.Wait("has this project open")
	w.Click("Open to read")
	w.Wait("Read-only")
	w.Click("Type its size…")
	w.Key("Return")
	w.Wait("Could not save the site")
	w.Key("Escape")
	w.Wait("Start with the room")
	w.Quit()
}

func TestASignalLeavesTheRecordingWhole(t *testing.T) {
	proj, err := project.Create(filepath.Join(t.TempDir(), "room"+project.Extension))
	if err != nil {
		t.Fatal(err)
	}
	if err := errors.Join(live.SetReaders(proj, []string{live.DemoReader}), proj.Close()); err != nil {
		t.Fatal(err)
	}
	w := uitest.Start(t, proj.Path())
	w.Click("Live")
	w.Click("Start watching")
	w.Click("Record…")
	w.Click("Start recording")
	w.Wait("Recording 0:")
	w.WaitGone("Recording 0:00")
	w.Screenshot("live-no-nodes")
	w.Terminate()
	if proj, err = project.Open(proj.Path()); err != nil {
		t.Fatal(err)
	}
	defer proj.Close()
	if r, err := proj.Recording("run"); err != nil || r.State != "whole" || r.Readings == 0 {
		t.Errorf("the recording is %+v, %v", r, err)
	}
}

func TestTheVersionIsThatOfThePackage(t *testing.T) {
	text, err := os.ReadFile("../FyneApp.toml")
	if want := fmt.Sprintf("Version = %q", app.Version); err != nil || !strings.Contains(string(text), want) {
		t.Errorf("FyneApp.toml lacks %s (%v)", want, err)
	}
}
