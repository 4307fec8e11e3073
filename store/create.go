package store

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
)

// ErrExists is the refusal to replace a file.
var ErrExists = errors.New("a file of that name already exists")

// Create makes a new, empty project and opens it to write. It never replaces a file.
func Create(path string) (*Store, error) {
	err := publish(path, func(draft string) error {
		db, err := connect(draft, "mode=rw")
		if err != nil {
			return err
		}
		if _, err = db.Exec(fmt.Sprintf("PRAGMA auto_vacuum = INCREMENTAL; PRAGMA application_id = %d", applicationID)); err == nil {
			err = migrate(db, 0)
		}
		return errors.Join(err, db.Close())
	})
	if err != nil {
		return nil, fmt.Errorf("cannot create %w", explain(path, err))
	}
	return Open(path, Write)
}

// CopyTo writes the project as it stands, even in mid-recording, as one new file.
func (s *Store) CopyTo(ctx context.Context, path string) error {
	return explain(path, publish(path, func(draft string) error {
		_, err := s.db.ExecContext(ctx, "VACUUM INTO ?", draft)
		return err
	}))
}

// publish has fill write a file beside path, and then gives it that name, so
// that a crash leaves a whole project or none. It holds path's lock meanwhile:
// of two that make the same project, the slower would replace the other's work.
func publish(path string, fill func(draft string) error) error {
	if taken(path) {
		return ErrExists
	}
	lock, err := acquire(path, lockTimeout)
	if err != nil {
		return err
	}
	defer func() { _ = lock.release() }() // nothing was written to it
	if taken(path) {
		return ErrExists
	}
	// The draft's name is fixed, so that one left by a crash goes at the next try.
	// A log left by an earlier file of either name would be replayed into this one.
	draft := path + ".new.draft"
	for _, stale := range []string{draft, draft + "-journal", path + "-wal", path + "-shm"} {
		if err := os.Remove(stale); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	if err := os.WriteFile(draft, nil, 0o666); err != nil {
		return err
	}
	defer os.Remove(draft)
	if err := fill(draft); err != nil {
		return err
	}
	return os.Rename(draft, path)
}

// taken reports whether path holds anything. An empty file is what a save dialog leaves.
func taken(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Size() > 0
}
