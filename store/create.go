package store

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"os"

	"shadowfix/internal/durable"
)

// ErrExists is the refusal to replace a file.
var ErrExists = errors.New("a file of that name already exists")

// Create makes a new, empty project and opens it to write. It never replaces a file.
func Create(path string) (*Store, error) {
	err := publish(path, func(draft string) error {
		db := connect(draft, readWrite, nil)
		_, err := db.Exec(fmt.Sprintf("PRAGMA page_size = %d; PRAGMA auto_vacuum = INCREMENTAL; PRAGMA application_id = %d", pageBytes, applicationID))
		if err == nil {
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
	return explain(path, publish(path, vacuumInto(ctx, s.db)))
}

// execer is a pool or one connection.
type execer interface {
	ExecContext(ctx context.Context, query string, args ...any) (sql.Result, error)
}

// vacuumInto returns what fills a draft with a copy of a project.
func vacuumInto(ctx context.Context, from execer) func(draft string) error {
	return func(draft string) error {
		if _, err := from.ExecContext(ctx, "VACUUM INTO ?", draft); err != nil {
			return cmp.Or(ctx.Err(), err)
		}
		db := connect(draft, readWrite, nil)
		return errors.Join(remark(db), db.Close())
	}
}

// publish makes a new project at path. It holds path's lock meanwhile: of two
// that make the same project, the slower would replace the other's work.
func publish(path string, fill func(draft string) error) error {
	path, err := resolve(path)
	if err != nil {
		return err
	}
	if size(path) > 0 { // an empty file is what a save dialog leaves
		return ErrExists
	}
	lock, err := acquire(path+lockEnding, lockTimeout)
	if err != nil {
		return err
	}
	defer func() { _ = lock.release() }() // nothing was written to it
	if size(path) > 0 {
		return ErrExists
	}
	return fillDraft(path, fill, func(string) error { return nil })
}

// fillDraft has fill write a file beside path, calls makeWay, and gives the file
// that name, so that a crash leaves a whole project or none. It needs path's lock.
func fillDraft(path string, fill func(draft string) error, makeWay func(draft string) error) error {
	// The draft's name is fixed, so that one left by a crash goes at the next try.
	draft := path + ".new.draft"
	if err := removeFiles(draft, draft+"-journal"); err != nil {
		return err
	}
	if err := os.WriteFile(draft, nil, 0o666); err != nil {
		return err
	}
	defer func() { _ = removeFiles(draft, draft+"-journal") }()
	if err := fill(draft); err != nil {
		return err
	}
	if err := makeWay(draft); err != nil {
		return err
	}
	// A log left by an earlier file of that name would be replayed into this one.
	if err := removeFiles(path+logEnding, path+indexEnding, path+"-journal"); err != nil {
		return err
	}
	return durable.Rename(draft, path)
}

// removeFiles removes those that are there.
func removeFiles(paths ...string) error {
	for _, path := range paths {
		if err := os.Remove(path); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}
