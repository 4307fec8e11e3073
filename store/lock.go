package store

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/gofrs/flock"
)

// lockTimeout lets a command that follows another at once find the project free.
const lockTimeout = time.Second

// lock is one process's claim to write a project. It is held on a file beside
// the project, since closing any other handle on the project itself would drop
// SQLite's locks. The system releases it if the process dies.
type lock struct{ file *flock.Flock }

// acquire tries at least once, and until timeout runs out.
func acquire(project string, timeout time.Duration) (*lock, error) {
	if resolved, err := filepath.EvalSymlinks(project); err == nil {
		project = resolved
	}
	path := project + ".lock"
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
			return nil, errInUse
		}
	}
}

func (l *lock) release() error {
	_ = os.Remove(l.file.Path()) // one left behind does no harm
	return l.file.Close()
}
