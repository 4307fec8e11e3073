package app

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"
)

// abandonedAfter is how long a draft lies untouched before its writer is taken for dead.
const abandonedAfter = time.Hour

// WriteFile gives path what write writes, or leaves it as it was if that fails.
func WriteFile(path string, write func(io.Writer) error) error {
	// An open project has a log beside it. Looking into the file itself would drop SQLite's locks.
	if _, err := os.Stat(path + "-wal"); err == nil {
		return Mistake(fmt.Errorf("%s is a project, and would be lost; choose another name", path))
	}
	if info, err := os.Lstat(path); err == nil && !info.Mode().IsRegular() {
		return writeTo(path, write) // a device, a pipe or a link must stay what it is
	}
	removeAbandonedDrafts(path)
	draft := fmt.Sprintf("%s.%d.draft", path, os.Getpid())
	defer os.Remove(draft)
	err := writeTo(draft, write)
	if onFile := (*os.PathError)(nil); errors.As(err, &onFile) && onFile.Path == draft {
		return fmt.Errorf("cannot write %s: %w", path, onFile.Err)
	}
	if err != nil {
		return err
	}
	return os.Rename(draft, path)
}

func writeTo(path string, write func(io.Writer) error) error {
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o666)
	if err != nil {
		return err
	}
	return errors.Join(write(f), f.Close())
}

// removeAbandonedDrafts tidies up after writers of path that were killed. It
// only saves space, so a failure is no fault.
func removeAbandonedDrafts(path string) {
	entries, _ := os.ReadDir(filepath.Dir(path))
	for _, e := range entries {
		rest, ours := strings.CutPrefix(e.Name(), filepath.Base(path)+".")
		pid, draft := strings.CutSuffix(rest, ".draft")
		if _, err := strconv.ParseUint(pid, 10, 32); !ours || !draft || err != nil {
			continue
		}
		if info, err := e.Info(); err == nil && time.Since(info.ModTime()) > abandonedAfter {
			_ = os.Remove(filepath.Join(filepath.Dir(path), e.Name()))
		}
	}
}
