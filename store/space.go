package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"os"
)

// A change goes into the log first and into the file later, and each step needs
// room. So does a deletion. Two rules keep a full disk from blocking deletions:
// the writer holds a reserve, and the log never holds more new pages than that.
const (
	reserveEnding = ".reserve"
	reserveBytes  = 2 << 20
	// leastReserve is the room without which a log is not worth starting.
	leastReserve = 64 << 10
	pageBytes    = 4096
)

// space is what the writer knows of the disk.
type space struct {
	// reserved is the size of the reserve when it is held.
	reserved int
	// spent is set while the reserve is given up, and unlogged while the file has no log.
	spent, unlogged bool
}

// takeReserve reports whether it got as much as last time. On a nearly full disk it takes half of what there is.
func (s *Store) takeReserve() bool {
	if s.lock == nil {
		return true
	}
	file, err := os.Create(s.real + reserveEnding)
	if err != nil {
		return !full(err) || s.space.reserved == 0
	}
	defer file.Close()
	got, _ := file.Write(make([]byte, reserveBytes)) // a short write is the answer
	if got < s.space.reserved {
		_ = file.Truncate(0)
		return false
	}
	if got < reserveBytes {
		got = max(got/2, s.space.reserved)
	}
	s.space.reserved = got
	return file.Truncate(int64(got)) == nil
}

func (s *Store) spendReserve() {
	s.space.spent = true
	if s.lock != nil {
		_ = os.Remove(s.real + reserveEnding) // there may be none
	}
}

// startWriting prepares a project that has just been locked. A full disk does not stop it.
func (s *Store) startWriting() error {
	return s.exclusively(func() error {
		s.space.unlogged = true
		if err := s.makeRoom(); !full(err) {
			return err
		}
		return nil
	})
}

// stopWriting leaves the reserve only where the log cannot be emptied, for whoever deletes something next.
func (s *Store) stopWriting() {
	if s.lock == nil {
		return
	}
	if s.displaced() != nil {
		s.rescue()
	} else if full(s.checkpoint()) && s.overhang(s.writer) > size(s.real+reserveEnding) {
		return
	}
	s.spendReserve()
}

// makeRoom returns to the usual state after a shortage, or says that the disk is still full.
func (s *Store) makeRoom() error {
	if !s.space.spent && !s.space.unlogged {
		return nil
	}
	if s.space.spent {
		if err := s.checkpoint(); err != nil {
			return err
		}
	}
	if !s.takeReserve() {
		return errFull
	}
	s.space.spent = false
	if s.space.unlogged && (s.space.reserved >= leastReserve || freeBytes(s.real) > reserveBytes) {
		if err := s.pragma("PRAGMA journal_mode = WAL"); err != nil {
			return err
		}
		s.space.unlogged = false
	}
	return nil
}

// grow commits a change that may need room.
func (s *Store) grow(c change) error {
	if err := s.makeRoom(); err != nil {
		return err
	}
	err := s.commit(c)
	if full(err) || err == nil && s.overhang(s.writer) > min(reserveBytes, size(s.real))/2 && full(s.fold("PASSIVE")) {
		s.spendReserve()
		_ = s.checkpoint() // the next change tries again
	}
	return err
}

// free commits a change that frees space, by the safest way for which there is room.
func (s *Store) free(c change) error {
	_ = s.checkpoint() // before it could eat the reserve
	s.spendReserve()
	// Shrinking in the same transaction drops the pages for which the file has no room.
	err := s.commit(andShrink(c, func(tx *sql.Tx) int64 { return s.overhang(tx) }))
	if full(err) {
		err = s.inMemory(func() error { return s.commit(andShrink(c, func(*sql.Tx) int64 { return 1 << 42 })) })
	}
	if full(err) {
		err = s.withoutLog(andShrink(c, func(*sql.Tx) int64 { return reserveBytes }))
	}
	if err == nil {
		s.shrink()
	}
	_ = s.makeRoom() // the next change tries again
	return err
}

// andShrink follows a change by cutting up to that many free bytes from the file.
func andShrink(c change, bytes func(*sql.Tx) int64) change {
	return func(tx *sql.Tx) error {
		if err := c(tx); err != nil {
			return err
		}
		pages := bytes(tx) / pageBytes
		if pages <= 0 {
			return nil
		}
		// The pragma frees one page for each row that is fetched.
		_, err := query(tx, func(*sql.Rows) (struct{}, error) { return struct{}{}, nil }, fmt.Sprintf("PRAGMA incremental_vacuum(%d)", pages))
		return err
	}
}

// shrink gives the space of deleted rows back to the disk, in steps that each
// make room for the next. It only saves space, so a failure is no fault.
func (s *Store) shrink() {
	nothing := func(*sql.Tx) error { return nil }
	for step, before := int64(reserveBytes/8), int64(-1); ; step = min(2*step, 8*reserveBytes) {
		var left int64
		err := s.writer.QueryRowContext(context.Background(), "PRAGMA freelist_count").Scan(&left)
		if err = errors.Join(err, s.checkpoint()); err != nil || left == 0 || left == before {
			return
		}
		before = left
		cut := andShrink(nothing, func(*sql.Tx) int64 { return step })
		if err = s.commit(cut); full(err) {
			err = s.withoutLog(cut)
		}
		if err != nil {
			return
		}
	}
}

// inMemory keeps a transaction's pages out of the log and the file until it commits.
func (s *Store) inMemory(work func() error) error {
	if err := s.pragma("PRAGMA cache_spill = OFF"); err != nil {
		return err
	}
	return errors.Join(work(), s.pragma("PRAGMA cache_spill = ON"))
}

// withoutLog commits straight into the file, which needs no room at all. It is
// the last resort, since a crash in the instant of writing would damage the file.
func (s *Store) withoutLog(c change) error {
	const usualIdle = 2
	s.db.SetMaxIdleConns(0) // only a file's sole connection can end its log
	defer s.db.SetMaxIdleConns(usualIdle)
	if s.pragma("PRAGMA journal_mode = MEMORY") != nil {
		return errFull
	}
	s.space.unlogged = true
	err := s.inMemory(func() error { return s.commit(c) })
	return errors.Join(err, s.pragma("PRAGMA journal_mode = DELETE"))
}

// reconnectWithoutLog opens for writing a project whose disk has no room for the log's index.
func (s *Store) reconnectWithoutLog() error {
	_ = s.db.Close() // nothing was written through it
	alone := connect(s.real, readWrite+"&_locking_mode=EXCLUSIVE", nil)
	_, err := alone.Exec("PRAGMA journal_mode = MEMORY")
	if err = errors.Join(err, alone.Close()); err != nil {
		return err
	}
	_ = os.Remove(s.real + indexEnding) // left by the first attempt
	s.frozen = false
	_, _, err = s.connect(readWrite)
	return err
}

// rowQuerier is a connection or a transaction.
type rowQuerier interface {
	QueryRowContext(ctx context.Context, query string, args ...any) *sql.Row
}

// overhang returns by how many bytes the file must grow to take in its log.
func (s *Store) overhang(q rowQuerier) int64 {
	var pages int64
	_ = q.QueryRowContext(context.Background(), "PRAGMA page_count").Scan(&pages) // then there is none
	return pages*pageBytes - size(s.real)
}

// checkpoint moves the log into the file and empties it, as far as readers allow. It waits for none.
func (s *Store) checkpoint() error {
	if err := s.pragma("PRAGMA busy_timeout = 0"); err != nil {
		return err
	}
	return errors.Join(s.fold("TRUNCATE"), s.pragma("PRAGMA busy_timeout = 10000"))
}

func (s *Store) fold(how string) error { return s.pragma("PRAGMA wal_checkpoint(" + how + ")") }

// Room returns an error unless a copy of the project would leave room to spare on the disk that holds folder.
func (s *Store) Room(folder string) error {
	const spare = 1 << 20
	if need := 2*(size(s.real)+size(s.real+logEnding)) + spare; freeBytes(folder) < need {
		return fmt.Errorf("%s has less than %d MB free", folder, need>>20+1)
	}
	return nil
}
