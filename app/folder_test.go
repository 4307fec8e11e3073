package app_test

import (
	"io"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf8"

	"shadowfix/app"
	"shadowfix/internal/testkit/expect"
)

func TestANameIsCutOnlyWhereAFileSystemWouldRefuseIt(t *testing.T) {
	if got := app.FileName("walk 1-seed1-error-over-floor-exec:python3 mine.py.pdf"); got != "walk_1-seed1-error-over-floor-exec_python3_mine.py.pdf" {
		t.Errorf("got %s", got)
	}
	name := app.FileName(strings.Repeat("展厅", 100) + ".pdf")
	if !utf8.ValidString(name) || filepath.Ext(name) != ".pdf" {
		t.Errorf("got %q", name)
	}
	expect.NoError(t, app.WriteFile(filepath.Join(t.TempDir(), name), func(io.Writer) error { return nil }))
}
