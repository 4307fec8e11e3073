package chime

import (
	"bytes"
	"encoding/binary"
	"os"
	"path/filepath"
	"runtime"
	"testing"
)

func TestWAVHoldsTheNote(t *testing.T) {
	wav := Tune{1000}.wav()
	if string(wav[36:40]) != "data" || int(binary.LittleEndian.Uint32(wav[4:])) != len(wav)-8 || int(binary.LittleEndian.Uint32(wav[40:])) != len(wav)-44 {
		t.Fatalf("the header is %q", wav[:44])
	}
	cycles := 0
	for i := 45; i+2 < len(wav); i += 2 {
		if int8(wav[i]) >= 0 && int8(wav[i+2]) < 0 {
			cycles++
		}
	}
	if cycles != 160 {
		t.Errorf("0.16 s of 1000 Hz has %d cycles", cycles)
	}
}

func TestFallsBackToTheNextPlayerAndThenTheBell(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("the stand-in players are Linux's")
	}
	dir := t.TempDir()
	t.Setenv("PATH", dir)
	for player, c := range []struct{ name, script, bell string }{{"paplay", "exit 1", "\a"}, {"aplay", `test -s "$2"`, ""}} {
		if err := os.WriteFile(filepath.Join(dir, c.name), []byte("#!/bin/sh\n"+c.script), 0o700); err != nil {
			t.Fatal(err)
		}
		var terminal bytes.Buffer
		if Done.Play(t.Context(), &terminal); terminal.String() != c.bell {
			t.Errorf("with %d players the terminal got %q", player+1, terminal.String())
		}
	}
}
