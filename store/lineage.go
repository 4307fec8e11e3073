package store

import (
	"bufio"
	"bytes"
	"database/sql"
	"encoding/binary"
	"errors"
	"io"
	"io/fs"
	"os"
	"strings"
	"time"
)

// SQLite replays whatever log lies beside a file, and a log of another file
// ruins it. So each transaction replaces the random mark in table lineage and
// keeps the one before. A file's own log then always holds the file's mark.
const (
	newMark      = "UPDATE lineage SET previous = mark, mark = hex(randomblob(16))"
	lineageLabel = "Shadowfix lineage "
)

// noMark is that of a format which has none.
var noMark = strings.Repeat("0", 32)

// markInFile returns a project's mark as it is without its log. It asks SQLite,
// since closing any other handle on the file would drop this process's locks.
func markInFile(path string) (mark string, err error) {
	db := connect(path, fileAlone, nil)
	defer db.Close()
	var id int
	var marked bool
	err = db.QueryRow("SELECT *, EXISTS (SELECT 1 FROM sqlite_schema WHERE name = 'lineage') FROM pragma_application_id").Scan(&id, &marked)
	switch {
	case err != nil:
		return "", err
	case id != applicationID:
		return "", errNotProject
	case !marked:
		return noMark, nil
	}
	err = db.QueryRow("SELECT mark FROM lineage").Scan(&mark)
	return mark, err
}

// foreignLog reports whether the log beside a project is surely another file's.
// It is right even while another process writes.
func foreignLog(path string) bool {
	foreign, unmarked := compareMarks(path)
	return foreign || unmarked && neverLogged(path)
}

// compareMarks reports whether the log's marks are surely another file's, or else whether neither it nor the file has any.
func compareMarks(path string) (foreign, unmarked bool) {
	if size(path+logEnding) == 0 {
		return false, false
	}
	mark, err := markInFile(path)
	if err != nil {
		return false, false // a crash may have left the file half updated
	}
	marked, found, err := searchLog(path+logEnding, mark)
	if err != nil || found || !marked {
		return false, err == nil && !marked && mark == noMark
	}
	again, err := markInFile(path)
	return err == nil && again == mark, false
}

// searchLog reports whether a log's current frames hold any mark, and that one.
// The layout is that of https://sqlite.org/fileformat2.html#walformat.
func searchLog(path, mark string) (marked, found bool, err error) {
	file, err := os.Open(path)
	if err != nil {
		return false, false, err
	}
	defer file.Close()
	const frameHeader = 24
	var header, again [32]byte
	log := bufio.NewReaderSize(file, 1<<16)
	if _, err := io.ReadFull(log, header[:]); err != nil {
		return false, false, err
	}
	frame := make([]byte, frameHeader+min(binary.BigEndian.Uint32(header[8:]), 1<<16))
	for !found {
		if _, err := io.ReadFull(log, frame); err != nil || !bytes.Equal(frame[8:16], header[16:24]) {
			break // the end, or a frame whose salt says that it is left over
		}
		if _, marks, ok := bytes.Cut(frame, []byte(lineageLabel)); ok {
			marked, found = true, bytes.Contains(marks, []byte(mark))
		}
	}
	if _, err := file.ReadAt(again[:], 0); err != nil || again != header {
		return false, false, errors.New("the log began again while it was read")
	}
	return marked, found, nil
}

// neverLogged reports whether a project that nobody is writing has a header that
// rules out a log, as a copy's does. It judges the logs of format 1, which have no marks.
func neverLogged(path string) bool {
	lock, err := acquire(path+lockEnding, 0)
	if err != nil {
		return false
	}
	defer func() { _ = lock.release() }() // nothing was written to it
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	var version [1]byte
	_, err = file.ReadAt(version[:], 18)
	return err == nil && version[0] == 1
}

// setLogAside keeps another file's log from being replayed, unless that file's writer still runs.
func setLogAside(path string) error {
	lock, err := acquire(path+lockEnding, lockTimeout)
	if err != nil {
		return err
	}
	err = os.Rename(path+logEnding, path+logEnding+".stale-"+time.Now().Format(stampLayout))
	if errors.Is(err, fs.ErrNotExist) {
		err = nil // another opener was quicker
	} else if err == nil {
		err = removeFiles(path + indexEnding)
	}
	return errors.Join(err, lock.release())
}

// clearOthersLog removes an empty log and its index that another user's read has left, and that this user cannot write.
func clearOthersLog(path string) error {
	log, index := path+logEnding, path+indexEnding
	if (!exists(log) || writable(log)) && (!exists(index) || writable(index)) {
		return nil
	}
	lock, err := acquire(path+lockEnding, 0)
	if err != nil {
		return errOthersLog
	}
	defer func() { _ = lock.release() }() // nothing was written to it
	if size(log) > 0 || removeFiles(log, index) != nil {
		return errOthersLog
	}
	return nil
}

// remark gives a fresh copy a mark of its own, since its pages lie otherwise than the original's.
func remark(db *sql.DB) error {
	return transact(db, func(tx *sql.Tx) error {
		if names, err := query(tx, scanOne[string], "SELECT name FROM sqlite_schema WHERE name = 'lineage'"); len(names) == 0 {
			return err
		}
		return exec(newMark)(tx)
	})
}
