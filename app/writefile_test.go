package app_test

import (
	"io"
	"os"
	"path/filepath"
	"testing"
	"time"

	"shadowfix/app"
	"shadowfix/app/internal/apptest"
	"shadowfix/app/project"
	"shadowfix/internal/testkit/expect"
)

func writeNothing(io.Writer) error { return nil }

func TestAnExportNeverReplacesItsProject(t *testing.T) {
	p, _ := apptest.Room(t, "sparse")
	expect.NoError(t, p.Close())
	p, err := project.OpenToRead(p.Path())
	expect.NoError(t, err)
	defer p.Close()
	if app.WriteFile(p.Path(), writeNothing) == nil {
		t.Error("the project was replaced")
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
