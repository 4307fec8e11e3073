//go:build unix

package live

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"shadowfix/app/internal/apptest"
	"shadowfix/app/project"
	"shadowfix/internal/testkit/expect"
	"shadowfix/site"
)

// script returns a method that runs a shell script, and the file that it makes when it starts.
func script(t *testing.T, body string) (method, started string) {
	path := filepath.Join(t.TempDir(), "method.sh")
	expect.NoError(t, os.WriteFile(path, []byte(`touch "$0.started"; read -r setup`+"\n"+body), 0o666))
	return "exec:sh '" + path + "'", path + ".started"
}

func TestARecordingOutlivesAProgram(t *testing.T) {
	p, _ := apptest.Room(t, "sparse")
	method, started := script(t, `while read -r update; do
		[ -e "$0.started.stop" ] && { echo out of luck >&2; exit 1; }
		echo '{"people":[{"target":"mine","x":1,"y":1,"sigma":0.5}]}'
	done`)
	s, err := NewSession(p, "sim:sparse?speed=10")
	expect.NoError(t, err)
	defer s.Close()
	expect.NoError(t, s.Record(Record{Name: "live", Role: site.Run}))
	s.Track(project.TrackOptions{Method: method, Settings: []string{"timeout=120"}})
	s.Start()
	awaitSnapshot(t, s, func(shot *Snapshot) bool { return len(shot.People) == 1 && shot.People[0].Target == "mine" })
	expect.NoError(t, os.WriteFile(started+".stop", nil, 0o666))
	if shot := awaitSnapshot(t, s, func(shot *Snapshot) bool { return strings.Contains(shot.Why, "It said: out of luck") }); len(shot.People) > 0 {
		t.Errorf("still showing %v", shot.People)
	}
	then, _ := p.Recording("live")
	expect.Eventually(t, "more readings", func() bool { now, _ := p.Recording("live"); return now.Readings > then.Readings+100 })
}

func TestAProgramThatAProjectNamesIsNotStarted(t *testing.T) {
	p, _ := apptest.Room(t, "sparse")
	method, started := script(t, "")
	expect.NoError(t, SavedMethod.Set(p, project.TrackOptions{Method: method, Settings: []string{"gain=2"}}))
	saved, err := SavedMethod.Get(p)
	expect.NoError(t, err)
	s, err := NewSession(p, "sim:sparse?speed=10")
	expect.NoError(t, err)
	defer s.Close()
	s.Track(saved)
	s.Start()
	awaitSnapshot(t, s, func(shot *Snapshot) bool { return strings.Contains(fmt.Sprint(shot.Notices), "was not started") })
	if _, err := os.Stat(started); err == nil {
		t.Error("the program ran")
	}
}
