package cli

import (
	"fmt"
	"io"
	"path/filepath"
	"strings"
	"testing"

	"github.com/spf13/cobra"

	"shadowfix/app/project"
	"shadowfix/internal/testkit/expect"
	"shadowfix/site"
)

// directedRoom notes the directions that it is given.
type directedRoom struct{ strings.Builder }

func (r *directedRoom) Clear()            { r.WriteString("clear ") }
func (r *directedRoom) Resume()           { r.WriteString("resume ") }
func (r *directedRoom) Walk(p site.Point) { fmt.Fprintf(r, "%g,%g ", p.X, p.Y) }

func TestTheEmulatorTakesDirections(t *testing.T) {
	var cmd cobra.Command
	var room directedRoom
	cmd.SetIn(strings.NewReader("\n\n1.5, 2\n\n1,5,2\n40,2\nnan,1\nempty\npeople\n"))
	cmd.SetErr(io.Discard)
	steer(&cmd, &room, site.Layout{Area: site.Rect{Max: site.Point{X: 6, Y: 4}}})
	if want := "clear resume 1.5,2 clear clear resume "; room.String() != want {
		t.Errorf("the room was told %q, want %q", &room, want)
	}
}

func TestRecordingAnEmptiedRoom(t *testing.T) {
	path := filepath.Join(t.TempDir(), "room.shadowfix")
	run := func(want int, args ...string) {
		t.Helper()
		var said strings.Builder
		if status := Run(t.Context(), args, &said, &said, nil); status != want {
			t.Fatalf("%q gives status %d and says %s", args, status, &said)
		}
	}
	run(0, "readers", "add", path, "sim:mesh?speed=max")
	run(0, "record", path, "empty", "--role", "run", "--for", "2s", "--empty-room")
	run(0, "record", path, "walk", "--role", "run", "--for", "2s")
	run(2, "record", path, "real", "--role", "run", "--for", "2s", "--empty-room", "--reader", "llrp://127.0.0.1:1")
	p, err := project.OpenToRead(path)
	expect.NoError(t, err)
	defer p.Close()
	for name, occupied := range map[string]bool{"empty": false, "walk": true} {
		r, err := p.Recording(name)
		expect.NoError(t, err)
		truth, err := p.Truth(r)
		expect.NoError(t, err)
		if people := truth.Present(nil, r.Span.From+1); len(people) > 0 != occupied {
			t.Errorf("%s has the people %v", name, people)
		}
	}
}
