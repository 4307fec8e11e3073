package store

import (
	"context"
	"errors"
	"fmt"
	"os"
)

// Restore puts a copy of this project at path, which nobody may have open to
// write. What was there, damaged or not, is kept with its log under the name
// that is returned, which is empty if there was nothing.
func (s *Store) Restore(ctx context.Context, path string) (kept string, err error) {
	defer func() { err = explain(path, err) }()
	target, err := resolve(path)
	if err != nil {
		return "", err
	}
	if target == s.real {
		return "", errors.New("a project cannot be restored from itself")
	}
	lock, err := acquire(target+lockEnding, lockTimeout)
	if err != nil {
		return "", err
	}
	defer func() { _ = lock.release() }() // nothing was written to it
	err = fillDraft(target, vacuumInto(ctx, s.db), func(draft string) error {
		old, err := os.Stat(target)
		if err != nil {
			return nil
		}
		if !old.Mode().IsRegular() {
			return errNotProject
		}
		inherit(draft, old)
		kept = sibling(target, "before-restore")
		if err := os.Rename(target, kept); err != nil {
			return err
		}
		if exists(target + logEnding) {
			if err := os.Rename(target+logEnding, kept+logEnding); err != nil {
				return fmt.Errorf("it is now %s, and its log could not follow: %w", kept, err)
			}
		}
		return nil
	})
	return kept, err
}
