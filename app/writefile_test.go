package app_test

import (
	"bytes"
	"errors"
	"io"
	"os"
	"path/filepath"
	"testing"
	"time"

	"shadowfix/app"
	"shadowfix/app/internal/apptest"
	"shadowfix/internal/testkit/expect"
)

func writeNothing(io.Writer) error { return nil }

func TestNoOutputReplacesAProject(t *testing.T) {
	open, _ := apptest.Room(t, "sparse")
	closed, _ := apptest.Room(t, "sparse")
	expect.NoError(t, closed.Close())
	whole, err := os.ReadFile(closed.Path())
	dir := t.TempDir()
	link, renamed, cut := filepath.Join(dir, "link.pdf"), filepath.Join(dir, "renamed.csv"), filepath.Join(dir, "cut")
	expect.NoError(t, errors.Join(err, os.Symlink(closed.Path(), link), os.WriteFile(renamed, whole, 0o600), os.WriteFile(cut, whole[:5000], 0o600)))
	for _, path := range []string{open.Path(), open.Path() + "-wal", closed.Path(), link, renamed, cut} {
		if err := app.WriteFile(path, writeNothing); !app.IsMistake(err) {
			t.Errorf("%s: %v", path, err)
		}
	}
	other := filepath.Join(dir, "other.shadowfix")
	expect.NoError(t, errors.Join(os.WriteFile(other, []byte("no project"), 0o600), app.WriteFile(other, writeNothing)))
	if after, _ := os.ReadFile(closed.Path()); !bytes.Equal(after, whole) {
		t.Error("the project has changed")
	}
}

func TestOnlyAbandonedDraftsAreRemoved(t *testing.T) {
	path := filepath.Join(t.TempDir(), "run.csv")
	for _, c := range []struct {
		ending string
		age    time.Duration
		stays  bool
	}{{".0.draft", 2 * time.Hour, false}, {".00.draft", time.Minute, true}, {".mine.draft", 2 * time.Hour, true}, {".7", 2 * time.Hour, true}} {
		expect.NoError(t, os.WriteFile(path+c.ending, nil, 0o600))
		expect.NoError(t, os.Chtimes(path+c.ending, time.Time{}, time.Now().Add(-c.age)))
		expect.NoError(t, app.WriteFile(path, writeNothing))
		if _, err := os.Stat(path + c.ending); (err == nil) != c.stays {
			t.Errorf("%+v: %v", c, err)
		}
	}
}
