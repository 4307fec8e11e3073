package unattended

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"shadowfix/app"
	"shadowfix/app/internal/apptest"
	"shadowfix/internal/testkit/expect"
)

// starter has a home of its own, and a stand-in for loginctl that runs a script.
func starter(t *testing.T, window bool, loginctl string) Starter {
	home, programs := t.TempDir(), t.TempDir()
	t.Setenv("HOME", home)
	t.Setenv("XDG_CONFIG_HOME", filepath.Join(home, "config"))
	t.Setenv("PATH", programs)
	expect.NoError(t, os.WriteFile(filepath.Join(programs, "loginctl"), []byte("#!/bin/sh\n"+loginctl), 0o700))
	s, err := StarterOf(`/rooms/Zoë's "50%" $hall.shadowfix`, window)
	expect.NoError(t, err)
	s.program = "/opt/shadow fix"
	return s
}

// installed returns the text of each file in the user's configuration, links followed.
func installed(t *testing.T, s Starter) (texts []string) {
	_ = filepath.WalkDir(s.config, func(path string, e fs.DirEntry, err error) error {
		if err == nil && !e.IsDir() {
			text, err := os.ReadFile(path)
			expect.NoError(t, err)
			texts = append(texts, string(text))
		}
		return nil
	})
	return texts
}

func TestOneChoiceReplacesAnother(t *testing.T) {
	s := starter(t, true, `echo "$@" > "$HOME/asked"`)
	for _, c := range []struct {
		when  When
		files int
		line  string
	}{
		{Login, 1, `Exec="/opt/shadow fix" "/rooms/Zoë's \\"50%%\\" \\$hall.shadowfix" "--kiosk"`},
		{Boot, 2, `ExecStart="/opt/shadow fix" "serve" "/rooms/Zoë's \"50%%\" $$hall.shadowfix" $OPTIONS`},
		{Boot, 2, "Restart=always"},
		{Login, 1, "[Desktop Entry]"},
		{Off, 0, ""},
	} {
		expect.NoError(t, s.Set(t.Context(), c.when))
		if texts := installed(t, s); s.When() != c.when || len(texts) != c.files || c.files > 0 && !strings.Contains(texts[0], "\n"+c.line+"\n") {
			t.Errorf("%s gives %s, with %q", c.when, s.When(), texts)
		}
	}
	if asked, _ := os.ReadFile(filepath.Join(s.home, "asked")); string(asked) != "enable-linger\n" {
		t.Errorf("loginctl was asked %q", asked)
	}
}

func TestARefusedBootLeavesTheOldChoice(t *testing.T) {
	s := starter(t, false, "echo Access denied; exit 1")
	expect.NoError(t, s.Set(t.Context(), Login))
	if err := s.Set(t.Context(), Boot); err == nil || !strings.Contains(err.Error(), "Access denied") || s.When() != Login {
		t.Errorf("%v, and it starts at %s", err, s.When())
	}
	if texts := installed(t, s); !strings.Contains(texts[0], `"serve"`) {
		t.Errorf("a build with no window starts %q", texts)
	}
}

func TestThePIN(t *testing.T) {
	p, _ := apptest.Room(t, "sparse")
	var lock Lock
	for _, bad := range []string{"123", "12a45", "1234567890123"} {
		if !app.IsMistake(SetPIN(p, bad)) || lock.Needed(p) {
			t.Errorf("%q was taken", bad)
		}
	}
	expect.NoError(t, SetPIN(p, "0042"))
	now := time.Now()
	if !lock.Needed(p) || lock.Try("42", now) == nil || lock.Try("", now) == nil || lock.Try("0043", now) == nil {
		t.Fatal("a wrong PIN opens it")
	}
	if lock.Try("0042", now.Add(pause/2)) == nil {
		t.Error("there is no pause after three wrong tries")
	}
	expect.NoError(t, errors.Join(lock.Try("0042", now.Add(pause)), RemovePIN(p)))
	if lock.Needed(p) {
		t.Error("the PIN stays")
	}
}
