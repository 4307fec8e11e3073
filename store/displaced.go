package store

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"time"
)

// ErrDisplaced says that the project's name no longer leads to the file that was opened.
var ErrDisplaced = errors.New("the project file was moved, deleted or replaced while it was open")

var (
	errMoved    = fmt.Errorf("%w, so nothing more is stored. Put it back, or start Shadowfix again", ErrDisplaced)
	errReplaced = fmt.Errorf("%w, so nothing more is stored. Start Shadowfix again", ErrDisplaced)
)

// stampLayout spells a time in a file's name.
const stampLayout = "20060102-150405"

// place is what a store knows of where its file is.
type place struct {
	// file is what the path led to when it was opened.
	file os.FileInfo

	mu sync.Mutex
	// seen is the file as it last was when it was found to be ours.
	seen os.FileInfo
	// overwritten is set for good once the file holds what this store did not write.
	overwritten bool
	// left is set while the file is away.
	left *departure
}

// departure is how a project was left when its file was found gone.
type departure struct {
	mark string
	log  os.FileInfo
	// rescued is the copy that was made then, if one could be.
	rescued string
}

// Displaced returns an ErrDisplaced while the file is not where it was opened, or
// once another has been copied over it. No change is stored meanwhile. It is cheap.
func (s *Store) Displaced() error { return explain(s.path, s.displaced()) }

func (s *Store) moved() error {
	if now, err := os.Stat(s.real); err != nil || !os.SameFile(s.place.file, now) {
		return errMoved
	}
	return nil
}

func (s *Store) displaced() error {
	p := &s.place
	p.mu.Lock()
	defer p.mu.Unlock()
	now, err := os.Stat(s.real)
	switch {
	case p.overwritten:
	case err != nil || !os.SameFile(p.file, now):
		return errMoved
	case s.frozen:
	case p.left != nil:
		// It is back, and can be used unless someone has worked on it or in its place.
		mark, _ := markInFile(s.real)
		log, _ := os.Stat(s.real + logEnding)
		p.overwritten = mark != p.left.mark || p.left.log != nil && !os.SameFile(p.left.log, log)
		p.left = nil
	case p.seen == nil || !now.ModTime().Equal(p.seen.ModTime()) || now.Size() != p.seen.Size():
		_, err := markInFile(s.real)
		foreign, _ := compareMarks(s.real)
		p.overwritten = foreign || errors.Is(explain(s.real, err), errNotProject)
		// An empty log proves nothing, so the question stays open until it has a frame.
		if err == nil && size(s.real+logEnding) > 0 {
			p.seen = now
		}
	}
	if p.overwritten {
		return errReplaced
	}
	return nil
}

// rescue saves what a displaced file holds, once. A file that was moved gets its
// log. Since it may as well have been deleted, a copy is left beside its old place.
func (s *Store) rescue() {
	p := &s.place
	p.mu.Lock()
	done := p.overwritten || p.left != nil
	p.mu.Unlock()
	if done || s.writer == nil || s.lock == nil {
		return
	}
	var left departure
	ctx := context.Background()
	if s.fold("TRUNCATE") != nil || s.writer.QueryRowContext(ctx, "SELECT mark FROM lineage").Scan(&left.mark) != nil {
		return // the next change tries again
	}
	left.log, _ = os.Stat(s.real + logEnding)
	p.mu.Lock()
	p.left = &left
	p.mu.Unlock()
	if path := sibling(s.real, "rescued"); publish(path, vacuumInto(ctx, s.writer)) == nil { // the folder may be gone too
		p.mu.Lock()
		defer p.mu.Unlock()
		left.rescued = path
	}
}

// Rescued returns the copy that was left in place of a file that is still away, or nothing.
func (s *Store) Rescued() string {
	s.place.mu.Lock()
	defer s.place.mu.Unlock()
	if s.place.left == nil {
		return ""
	}
	return s.place.left.rescued
}

// sibling names a project beside another: room.shadowfix gives room.WHY-TIME.shadowfix.
func sibling(path, why string) string {
	ending := filepath.Ext(path)
	stem := fmt.Sprintf("%s.%s-%s", strings.TrimSuffix(path, ending), why, time.Now().Format(stampLayout))
	name := stem + ending
	for n := 2; exists(name); n++ {
		name = fmt.Sprintf("%s-%d%s", stem, n, ending)
	}
	return name
}

// spareReplacement keeps the last connection to close from folding the log into
// a file that was copied over ours: it holds one that cannot write until done is called.
func (s *Store) spareReplacement() (done func()) {
	if s.frozen || s.place.file == nil || !errors.Is(s.displaced(), errReplaced) {
		return func() {}
	}
	last := connect(s.real, "mode=ro", nil)
	_, _ = last.Exec("PRAGMA user_version") // even a failure leaves it holding the file
	return func() { _ = last.Close() }
}
