//go:build unix

package cli

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"shadowfix/app/project"
	"shadowfix/firmware"
	"shadowfix/internal/testkit/expect"
	"shadowfix/internal/testkit/kittest"
	"shadowfix/site"
)

func expectKit(t *testing.T, status int, words string, args ...string) {
	t.Helper()
	var said strings.Builder
	if got := Run(t.Context(), append([]string{"kit"}, args...), &said, &said, nil); got != status || !strings.Contains(said.String(), words) {
		t.Errorf("%q gives status %d and says:\n%s", args, got, &said)
	}
}

func TestSettingAKitUp(t *testing.T) {
	file := filepath.Join(t.TempDir(), "main.py")
	expectKit(t, 0, "", "firmware", file)
	if text, _ := os.ReadFile(file); string(text) != firmware.Program {
		t.Errorf("the firmware has %d bytes", len(text))
	}
	expectKit(t, 2, "serial port", "boards", "llrp://127.0.0.1:1")
	expectKit(t, 1, "cannot be used as a serial port", "boards", file)

	k := kittest.Start(t, 3, 1)
	k.PowerAll()
	k.Run(1)
	k.Free()
	expectKit(t, 0, "", "blink", k.Port, kittest.ID(1))
	expectKit(t, 0, "kit number 9: 1", "number", k.Port, "9", strings.ToUpper(kittest.ID(0)))
	expectKit(t, 0, kittest.ID(0)+"  9", "boards", "serial://"+k.Port)
}

func TestBindingBoardsToRadios(t *testing.T) {
	path := filepath.Join(t.TempDir(), "room.shadowfix")
	p, err := project.Create(path)
	expect.NoError(t, err)
	expect.NoError(t, p.SetLayout(site.Layout{Nodes: []site.Node{
		{ID: "R1", Kind: site.Radio, X: 1}, {ID: "R2", Kind: site.Radio, X: 2, Y: 2},
		{ID: "esp-00000a", Kind: site.Radio, X: site.Unknown, Y: site.Unknown, Z: site.Unknown},
	}}))
	expect.NoError(t, p.Close())
	expectKit(t, 0, "", "bind", path, "00000A", "R1")
	expectKit(t, 0, "", "bind", path, "esp-00000b", "R2")
	expectKit(t, 0, "", "bind", path, "esp-00000a", "esp-00000b")
	expectKit(t, 1, "no radio", "bind", path, "esp-00000c", "R3")
	expectKit(t, 2, "looks like", "bind", path, "R1", "esp-00000a")
	p, err = project.OpenToRead(path)
	expect.NoError(t, err)
	defer p.Close()
	if want := []site.Node{{ID: "esp-00000b", Kind: site.Radio, X: 1}, {ID: "esp-00000a", Kind: site.Radio, X: 2, Y: 2}}; !slices.Equal(p.Layout().Nodes, want) {
		t.Errorf("the nodes are %v", p.Layout().Nodes)
	}
}
