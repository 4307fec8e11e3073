package store

import (
	"errors"
	"io/fs"
	"os"
	"sync"
	"time"

	"github.com/gofrs/flock"
)

// lockTimeout lets a command that follows another at once find the project free.
const lockTimeout = time.Second

// The lock files: of the process that has Write, and of one that is adding a recording.
const (
	lockEnding   = ".lock"
	addingEnding = ".adding"
)

// lock is one process's claim to write a project. It is held on a file beside
// the project, since closing any other handle on the project itself would drop
// SQLite's locks. The system releases it if the process dies.
type lock struct{ file *flock.Flock }

// acquire tries at least once, and until timeout runs out.
func acquire(path string, timeout time.Duration) (*lock, error) {
	for began := time.Now(); ; time.Sleep(lockTimeout / 20) {
		file := flock.New(path, flock.SetPermissions(0o666))
		held, err := file.TryLock()
		if errors.Is(err, fs.ErrPermission) {
			return nil, errReadOnly
		}
		if err != nil {
			return nil, err
		}
		// The last holder may have removed the file after we opened it.
		ours, _ := file.Stat()
		if named, err := os.Stat(path); held && err == nil && os.SameFile(ours, named) {
			return &lock{file}, nil
		}
		if err := file.Close(); err != nil {
			return nil, err
		}
		if time.Since(began) >= timeout {
			return nil, ErrInUse
		}
	}
}

func (l *lock) release() error {
	_ = os.Remove(l.file.Path()) // one left behind does no harm
	return l.file.Close()
}

// sharedLock is a lock that several goroutines of one process hold together.
type sharedLock struct {
	mu      sync.Mutex
	lock    *lock
	holders int
}

// hold calls first if nobody in this process held the lock.
func (l *sharedLock) hold(path string, timeout time.Duration, first func()) (release func(), err error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.lock == nil {
		if l.lock, err = acquire(path, timeout); err != nil {
			return nil, err
		}
		first()
	}
	l.holders++
	return sync.OnceFunc(func() {
		l.mu.Lock()
		defer l.mu.Unlock()
		if l.holders--; l.holders == 0 {
			l.drop()
		}
	}), nil
}

func (l *sharedLock) close() {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.drop()
}

func (l *sharedLock) drop() {
	if l.lock != nil {
		_ = l.lock.release() // nothing was written to it
		l.lock = nil
	}
}
