package store

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"syscall"

	"github.com/mattn/go-sqlite3"
)

// What can be wrong with a project file.
var (
	errNotProject = errors.New("this is not a Shadowfix project")
	errNewer      = errors.New("this project is from a newer Shadowfix")
	errOthersLog  = errors.New("another user's -wal and -shm files lie beside this project. Have that user close it, or give the files to the project's owner")
	errAdding     = errors.New("another Shadowfix is adding a recording to this project; try again when it has finished")
	// ErrInUse refuses Write while another process has it.
	ErrInUse    = errors.New("another Shadowfix has this project open. Close that one first; commands that only read, such as track and export, work meanwhile")
	errReadOnly = errors.New("the file or its folder is read-only. Make it writable, or work on a copy")
	errFull     = errors.New("the disk is full. What was stored before is safe; free some space and try again")
	// ErrDamaged is part of every error that damage causes.
	ErrDamaged = errors.New("the project file is damaged")
)

// explain puts the file's name before an error, and SQLite's codes into words.
func explain(path string, err error) error {
	if err == nil || errors.Is(err, context.Canceled) {
		return err
	}
	var failure sqlite3.Error
	var onFile *fs.PathError
	errors.As(err, &failure)
	switch {
	case errors.Is(err, errFull):
	case full(err):
		err = errFull
	case failure.Code == sqlite3.ErrNotADB:
		err = errNotProject
	case failure.Code == sqlite3.ErrCorrupt:
		err = fmt.Errorf("%w. Restore a backup, or export the recordings that can still be read", ErrDamaged)
	case failure.Code == sqlite3.ErrBusy:
		err = errors.New("another program is writing to this project. Close it and try again")
	case failure.Code == sqlite3.ErrReadonly, errors.Is(err, syscall.EROFS):
		err = errReadOnly
	case errors.As(err, &onFile):
		err = onFile.Err
	}
	return fmt.Errorf("%s: %w", path, err)
}

// errSharedMemorySize is SQLITE_IOERR_SHMSIZE: there was no room for the log's index.
var errSharedMemorySize = sqlite3.ErrIoErr.Extend(19)

func full(err error) bool {
	var failure sqlite3.Error
	errors.As(err, &failure)
	return failure.Code == sqlite3.ErrFull || failure.ExtendedCode == errSharedMemorySize || outOfSpace(failure.SystemErrno) || outOfSpace(err) || errors.Is(err, errFull)
}

func outOfSpace(err error) bool {
	return errors.Is(err, syscall.ENOSPC) || errors.Is(err, syscall.EDQUOT) || errors.Is(err, syscall.EFBIG)
}

func cannotWrite(err error) bool {
	var failure sqlite3.Error
	return errors.Is(err, errOthersLog) || errors.As(err, &failure) && (failure.Code == sqlite3.ErrReadonly || failure.Code == sqlite3.ErrCantOpen)
}
