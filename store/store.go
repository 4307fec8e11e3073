// Package store is the project file, and holds the only SQL. The schema is in
// schema/, and docs/project-file.md explains it.
package store

import (
	"database/sql"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"sync"
)

// Access says what an opener may do.
type Access int

const (
	// Read can go on while another process has the project.
	Read Access = iota
	// Write is given to one process at a time.
	Write
	// Guest writes beside the process that has Write, which should be following Edition.
	Guest
)

// Store is an open project file. It is safe for use by several goroutines.
type Store struct {
	// path is as it was given, and real is absolute and has no links. The log and the locks lie beside real.
	path, real string
	db         *sql.DB
	access     Access
	// frozen is set when the file is not to be written at all.
	frozen bool
	// scratch is the folder of the copy that is read in place of such a file, if its format is older.
	scratch string
	lock    *lock
	adding  sharedLock
	place   place
	tables  func() ([]table, error)

	// writing guards what follows.
	writing sync.Mutex
	// writer is the one connection that writes. It keeps the checksums in step.
	writer *sql.Conn
	space  space
}

// Open opens a project, bringing an older format up to date after backing it
// up. A file that is no project, or from a newer version, is left untouched.
func Open(path string, access Access) (*Store, error) {
	s := &Store{path: path, access: access}
	s.tables = sync.OnceValues(func() ([]table, error) { return describeTables(s.db) })
	if err := s.open(); err != nil {
		_ = s.Close() // the first error is the one to tell
		return nil, explain(path, err)
	}
	return s, nil
}

func (s *Store) open() error {
	format, unwritable, err := s.identify()
	if err != nil {
		return err
	}
	current := format == len(migrations)
	switch {
	case s.access == Read && current:
		s.tidyInterruptions()
		return nil
	case s.access == Read && s.frozen:
		return s.readCopy(format)
	case s.frozen && (s.access == Guest || !full(unwritable)):
		return unwritable
	case s.access == Guest && current:
		return nil
	}
	if s.lock, err = acquire(s.real+lockEnding, lockTimeout); err != nil {
		return err
	}
	if s.frozen {
		if err := s.reconnectWithoutLog(); err != nil {
			return err
		}
	}
	if err := s.upgrade(); full(err) && s.access == Read {
		s.frozen = true
		return s.readCopy(format)
	} else if err != nil {
		return err
	}
	if err := s.startWriting(); err != nil {
		return err
	}
	s.tidyInterruptions()
	return nil
}

// identify connects, and returns the file's format if this version can open
// it. If the file can only be read, it sets frozen and returns why.
func (s *Store) identify() (format int, unwritable, err error) {
	info, err := os.Stat(s.path)
	if err != nil {
		return 0, nil, err
	}
	if !info.Mode().IsRegular() {
		return 0, nil, errNotProject
	}
	if s.real, err = resolve(s.path); err != nil {
		return 0, nil, err
	}
	s.place.file = info
	// Whoever else reads through the log would leave files of their own in the owner's way.
	if info.Mode().Perm()&0o222 == 0 || !writable(s.real) || s.access == Read && !ours(info) {
		unwritable = errReadOnly
	}
	var id int
	mode := readWrite
	switch foreign := foreignLog(s.real); {
	case foreign && unwritable == nil:
		if unwritable = setLogAside(s.real); unwritable != nil {
			mode = fileAlone
		}
	case foreign:
		mode = fileAlone
	case unwritable != nil:
		mode = readOnly(s.real)
	default:
		err = clearOthersLog(s.real)
	}
	if err == nil {
		id, format, err = s.connect(mode)
	}
	if mode == readWrite && (cannotWrite(err) || full(err)) {
		if unwritable, mode = errReadOnly, readOnly(s.real); full(err) {
			unwritable, mode = errFull, readUnshared(s.real)
		} else if errors.Is(err, errOthersLog) {
			unwritable = err
		}
		id, format, err = s.connect(mode)
	}
	s.frozen = unwritable != nil
	switch {
	case err != nil:
		return 0, nil, err
	case id != applicationID || format < 1:
		return 0, nil, errNotProject
	case format > len(migrations):
		return 0, nil, fmt.Errorf("%w: it has format %d, and this version reads up to %d. Update Shadowfix to open it", errNewer, format, len(migrations))
	}
	return format, unwritable, nil
}

func (s *Store) connect(mode string) (id, format int, err error) {
	if s.db != nil {
		_ = s.db.Close() // nothing was written through it
	}
	// A later connection goes by the name, and must not join another file to this one's log.
	s.db = connect(s.real, mode, s.moved)
	err = s.db.QueryRow("SELECT * FROM pragma_application_id, pragma_user_version").Scan(&id, &format)
	return id, format, err
}

// resolve returns the absolute path of a file, which need not exist, without links.
func resolve(path string) (string, error) {
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		path = resolved
	}
	return filepath.Abs(path)
}

// Path returns the name that the project was opened by.
func (s *Store) Path() string { return s.path }

// Access returns what the project was opened for.
func (s *Store) Access() Access { return s.access }

// Close folds the log into the file, if no other process has it open, and lets go of it.
func (s *Store) Close() error {
	defer s.adding.close()
	s.writing.Lock()
	defer s.writing.Unlock()
	var err error
	if s.db != nil {
		defer s.spareReplacement()()
		if s.writer != nil {
			s.stopWriting()
			err, s.writer = s.writer.Close(), nil
		}
		err = errors.Join(err, s.db.Close())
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
