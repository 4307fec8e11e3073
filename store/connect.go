package store

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"net/url"
	"os"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/mattn/go-sqlite3"
)

// The files that SQLite keeps beside a project: the log of recent changes, and its index.
const (
	logEnding   = "-wal"
	indexEnding = "-shm"
)

// The ways to connect.
const (
	readWrite = "mode=rw"
	// fileAlone ignores the log, and makes no file.
	fileAlone = "immutable=1"
)

// readOnly returns the way to read a project that makes no file beside it.
func readOnly(path string) string {
	if exists(path+logEnding) && exists(path+indexEnding) {
		return "mode=ro&readonly_shm=1"
	}
	return readUnshared(path)
}

// readUnshared is readOnly for a project that nobody has open. It indexes the log in memory.
func readUnshared(path string) string {
	switch {
	case size(path+logEnding) == 0:
		return fileAlone
	case runtime.GOOS == "windows":
		return "mode=ro&_locking_mode=EXCLUSIVE&vfs=win32-none"
	}
	return "mode=ro&_locking_mode=EXCLUSIVE&vfs=unix-none"
}

var sqlite = &sqlite3.SQLiteDriver{ConnectHook: func(c *sqlite3.SQLiteConn) error {
	return c.RegisterFunc("row_crc", rowCRC, true)
}}

type connector struct {
	uri    string
	refuse func() error
}

func (c connector) Driver() driver.Driver { return sqlite }

func (c connector) Connect(context.Context) (driver.Conn, error) {
	if c.refuse != nil {
		if err := c.refuse(); err != nil {
			return nil, err
		}
	}
	return sqlite.Open(c.uri)
}

// connect returns a pool for an absolute path. It asks refuse, unless that is nil, before each new connection.
func connect(path, mode string, refuse func() error) *sql.DB {
	uri := url.URL{
		Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/"),
		RawQuery: mode + "&_foreign_keys=1&_recursive_triggers=1&_busy_timeout=10000&_txlock=immediate&_synchronous=FULL",
	}
	return sql.OpenDB(connector{uri.String(), refuse})
}

// IsProject reports whether a file is a project, even a damaged one. It changes
// nothing, and is safe while this process has the project open.
func IsProject(path string) bool {
	path, err := resolve(path)
	if info, missing := os.Stat(path); err != nil || missing != nil || !info.Mode().IsRegular() {
		return false
	}
	_, err = markInFile(path)
	return err == nil || errors.Is(explain(path, err), ErrDamaged) || size(path+logEnding) > 0
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// size is zero for a file that is not there.
func size(path string) int64 {
	if info, err := os.Stat(path); err == nil {
		return info.Size()
	}
	return 0
}
