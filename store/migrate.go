package store

import (
	"context"
	"database/sql"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// applicationID is "SHFX".
const applicationID = 0x53484658

// Folder N of schema takes a project from format N-1 to format N. A folder that
// has been released is never edited.
//
//go:embed schema
var schema embed.FS

// migrations holds each folder's SQL. Its length is the current format.
var migrations = func() (steps []string) {
	for {
		files, _ := fs.Glob(schema, fmt.Sprintf("schema/%d/*.sql", len(steps)+1))
		if len(files) == 0 {
			return steps
		}
		var step strings.Builder
		for _, name := range files {
			text, _ := schema.ReadFile(name) // embedded
			step.Write(text)
		}
		steps = append(steps, step.String())
	}
}()

// Format returns the version of the project format that this program writes.
func Format() int { return len(migrations) }

// migrate takes a database from a format to the current one, wholly or not at all.
func migrate(db *sql.DB, format int) error {
	return transact(db, func(tx *sql.Tx) error {
		for _, step := range migrations[format:] {
			if _, err := tx.Exec(step); err != nil {
				return err
			}
		}
		if err := sumAll(tx); err != nil {
			return err
		}
		return exec(fmt.Sprintf("PRAGMA user_version = %d", len(migrations)))(tx)
	})
}

// upgrade backs up and migrates a project of an older format. It needs the lock.
func (s *Store) upgrade() error {
	var format int
	if err := s.db.QueryRow("PRAGMA user_version").Scan(&format); err != nil || format >= len(migrations) {
		return err
	}
	backup := fmt.Sprintf("%s.format%d.bak", s.path, format)
	for n := 2; exists(backup); n++ {
		backup = fmt.Sprintf("%s.format%d-%d.bak", s.path, format, n)
	}
	if err := s.CopyTo(context.Background(), backup); err != nil {
		return fmt.Errorf("cannot back the project up before bringing it up to date: %w", err)
	}
	if err := migrate(s.db, format); err != nil {
		return fmt.Errorf("cannot bring the project up from format %d, so it stays as it was: %w", format, err)
	}
	return nil
}

// readCopy reads a project of an older format, which cannot be written, from a temporary copy that is up to date.
func (s *Store) readCopy(format int) (err error) {
	if s.scratch, err = os.MkdirTemp("", "shadowfix"); err != nil {
		return err
	}
	copied := filepath.Join(s.scratch, "project")
	if _, err := s.db.Exec("VACUUM INTO ?", copied); err != nil {
		return fmt.Errorf("the project cannot be written and is of format %d, so it is read from a copy in %s, which failed: %w", format, os.TempDir(), err)
	}
	db := connect(copied, readWrite, nil)
	s.db, db = db, s.db
	return errors.Join(db.Close(), migrate(s.db, format))
}
