// Package store is the project file, and holds the only SQL. The schema is in
// schema/, and docs/project-file.md explains it.
package store

import (
	"database/sql"
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync"

	_ "github.com/mattn/go-sqlite3" // the driver
)

// Access says what an opener may do.
type Access int

const (
	// Read can go on while another process has the project.
	Read Access = iota
	// Write is given to one process at a time.
	Write
)

// Store is an open project file. It is safe for use by several goroutines.
type Store struct {
	path   string
	db     *sql.DB
	access Access
	// file is what path led to when it was opened.
	file os.FileInfo
	// frozen is set when the file cannot be written at all.
	frozen bool
	// scratch is the folder of the copy that is read in place of such a file, if its format is older.
	scratch string
	lock    *lock
	writing sync.Mutex
}

// Open opens a project, bringing an older format up to date after backing it
// up. A file that is no project, or from a newer version, is left untouched.
func Open(path string, access Access) (*Store, error) {
	s := &Store{path: path, access: access}
	if err := s.open(); err != nil {
		_ = s.Close() // the first error is the one to tell
		return nil, explain(path, err)
	}
	return s, nil
}

func (s *Store) open() error {
	format, err := s.identify()
	if err != nil {
		return err
	}
	if s.access == Read && format == len(migrations) {
		s.noteInterruptions()
		return nil
	}
	if s.frozen && s.access == Read {
		return s.readCopy(format)
	}
	if s.frozen {
		return errReadOnly
	}
	if s.lock, err = acquire(s.path, lockTimeout); err != nil {
		return err
	}
	if err := s.upgrade(); err != nil {
		return err
	}
	if _, err := s.db.Exec("PRAGMA journal_mode = WAL"); err != nil {
		return err
	}
	return s.commit(recoverRecordings)
}

// noteInterruptions lets a reader use what a killed process had recorded, which
// would otherwise pass as still going on. Where it cannot, the next writer does it.
func (s *Store) noteInterruptions() {
	var ongoing bool
	if s.frozen || s.db.QueryRow("SELECT EXISTS (SELECT 1 FROM recording WHERE state = ?)", Ongoing).Scan(&ongoing) != nil || !ongoing {
		return
	}
	if lock, err := acquire(s.path, 0); err == nil {
		_ = s.commit(recoverRecordings)
		_ = lock.release()
	}
}

// identify connects, and returns the file's format if this version can open it.
func (s *Store) identify() (format int, err error) {
	info, err := os.Stat(s.path)
	if err != nil {
		return 0, err
	}
	if !info.Mode().IsRegular() {
		return 0, errNotProject
	}
	var id int
	s.file = info
	s.frozen = info.Mode().Perm()&0o222 == 0
	if id, format, err = s.connect(); cannotWrite(err) && !s.frozen {
		s.frozen = true
		id, format, err = s.connect()
	}
	switch {
	case err != nil:
		return 0, err
	case id != applicationID || format < 1:
		return 0, errNotProject
	case format > len(migrations):
		return 0, fmt.Errorf("%w: it has format %d, and this version reads up to %d. Update Shadowfix to open it", errNewer, format, len(migrations))
	}
	return format, nil
}

func (s *Store) connect() (id, format int, err error) {
	mode := "mode=rw"
	if s.frozen {
		// Reading through a log needs a file beside it, which may not be creatable.
		mode = "immutable=1"
		if info, err := os.Stat(s.path + "-wal"); err == nil && info.Size() > 0 {
			mode = "mode=ro"
		}
	}
	if s.db != nil {
		_ = s.db.Close() // it never worked
	}
	if s.db, err = connect(s.path, mode); err != nil {
		return 0, 0, err
	}
	err = s.db.QueryRow("SELECT * FROM pragma_application_id, pragma_user_version").Scan(&id, &format)
	return id, format, err
}

func connect(path, mode string) (*sql.DB, error) {
	absolute, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	uri := url.URL{
		Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(absolute), "/"),
		RawQuery: mode + "&_foreign_keys=1&_busy_timeout=10000&_txlock=immediate&_synchronous=FULL",
	}
	return sql.Open("sqlite3", uri.String())
}

// Path returns the name that the project was opened by.
func (s *Store) Path() string { return s.path }

// Close folds the log into the file, if no other process has it open, and lets go of it.
func (s *Store) Close() error {
	var err error
	if s.db != nil {
		err = s.db.Close()
	}
	if s.scratch != "" {
		err = errors.Join(err, os.RemoveAll(s.scratch))
	}
	if s.lock != nil {
		err = errors.Join(err, s.lock.release())
		s.lock = nil
	}
	return explain(s.path, err)
}

// write runs change in one transaction.
func (s *Store) write(change func(*sql.Tx) error) error {
	if s.access != Write {
		return fmt.Errorf("%s was opened only for reading", s.path)
	}
	return explain(s.path, s.commit(change))
}

func (s *Store) commit(change func(*sql.Tx) error) error {
	s.writing.Lock()
	defer s.writing.Unlock()
	return transact(s.db, change)
}

func transact(db *sql.DB, change func(*sql.Tx) error) error {
	tx, err := db.Begin()
	if err != nil {
		return err
	}
	if err := change(tx); err != nil {
		_ = tx.Rollback() // SQLite may have rolled back by itself
		return err
	}
	return tx.Commit()
}

// shrink gives the space of deleted rows back to the disk. It only saves
// space, so a failure is no fault.
func (s *Store) shrink() {
	s.writing.Lock()
	defer s.writing.Unlock()
	// The pragma frees one page for each row that is fetched.
	_, _ = query(s.db, func(*sql.Rows) (struct{}, error) { return struct{}{}, nil }, "PRAGMA incremental_vacuum")
}
