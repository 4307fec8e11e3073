package store

import (
	"context"
	"database/sql"
	"fmt"
)

// change is the body of a transaction.
type change = func(*sql.Tx) error

// write runs a change in one transaction.
func (s *Store) write(c change) error { return s.withWriter(func() error { return s.grow(c) }) }

// remove is write for a change that frees space. It works on a full disk, and gives the space back.
func (s *Store) remove(c change) error { return s.withWriter(func() error { return s.free(c) }) }

func (s *Store) withWriter(work func() error) error {
	if s.access == Read {
		return fmt.Errorf("%s was opened only for reading", s.path)
	}
	return explain(s.path, s.exclusively(work))
}

// cache stores about that many bytes which can be made again, with any access, if there is room to spare.
func (s *Store) cache(bytes int, c change) {
	if !s.frozen && freeBytes(s.real) > 2*int64(bytes)+2*reserveBytes {
		_ = s.exclusively(func() error { return s.grow(c) })
	}
}

// exclusively runs work with the writer, if the file is still in its place.
func (s *Store) exclusively(work func() error) error {
	s.writing.Lock()
	defer s.writing.Unlock()
	if err := s.displaced(); err != nil {
		s.rescue()
		return err
	}
	if s.writer == nil {
		tables, err := s.tables()
		if err != nil {
			return err
		}
		writer, err := s.db.Conn(context.Background())
		if err != nil {
			return err
		}
		if _, err := writer.ExecContext(context.Background(), "PRAGMA temp_store = MEMORY;"+checksumTriggers(tables)); err != nil {
			_ = writer.Close() // the first error is the one to tell
			return err
		}
		s.writer = writer
	}
	return work()
}

// commit needs the writer.
func (s *Store) commit(c change) error {
	return transact(s.writer, func(tx *sql.Tx) error {
		if err := c(tx); err != nil {
			return err
		}
		return exec(newMark)(tx)
	})
}

// pragma runs statements on the writer.
func (s *Store) pragma(text string) error {
	_, err := s.writer.ExecContext(context.Background(), text)
	return err
}

// beginner is a pool or one connection.
type beginner interface {
	BeginTx(context.Context, *sql.TxOptions) (*sql.Tx, error)
}

func transact(db beginner, c change) error {
	tx, err := db.BeginTx(context.Background(), nil)
	if err != nil {
		return err
	}
	if err := c(tx); err != nil {
		_ = tx.Rollback() // SQLite may have rolled back by itself
		return err
	}
	return tx.Commit()
}

func exec(text string, args ...any) change {
	return func(tx *sql.Tx) error {
		_, err := tx.Exec(text, args...)
		return err
	}
}
