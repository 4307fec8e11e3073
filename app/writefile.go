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

	"shadowfix/internal/durable"
	"shadowfix/store"
)

// abandonedAfter is how long a draft lies untouched before its writer is taken for dead.
const abandonedAfter = time.Hour

// CheckOutput says, before any long work, whether writing to path would harm a project.
func CheckOutput(path string) error {
	if store.IsProject(path) {
		return Mistake(fmt.Errorf("%s is a project, and would be lost; choose another name", path))
	}
	for _, ending := range []string{"-wal", "-shm", "-journal"} {
		if project, ok := strings.CutSuffix(path, ending); ok && store.IsProject(project) {
			return Mistake(fmt.Errorf("%s is part of the project %s; choose another name", path, project))
		}
	}
	return nil
}

// WriteFile gives path what write writes, or leaves it as it was if that fails
// or the power does. It never replaces a project.
func WriteFile(path string, write func(io.Writer) error) error {
	if err := CheckOutput(path); err != nil {
		return err
	}
	old, missing := os.Lstat(path)
	if missing == nil && !old.Mode().IsRegular() {
		return writeTo(path, write) // a device, a pipe or a link must stay what it is
	}
	removeAbandonedDrafts(path)
	draft := fmt.Sprintf("%s.%d.draft", path, os.Getpid())
	defer os.Remove(draft)
	err := writeTo(draft, write)
	if err == nil {
		err = CheckOutput(path) // the work may have been long
	}
	if err == nil {
		err = durable.Rename(draft, path)
	}
	if onFile := (*os.PathError)(nil); errors.As(err, &onFile) && onFile.Path == draft {
		return fmt.Errorf("cannot write %s: %w", path, onFile.Err)
	}
	return err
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
