package store

import (
	"errors"
	"fmt"
	"os"
)

// ErrDisplaced says that the project's name no longer leads to the file that was opened.
var ErrDisplaced = errors.New("the project file was moved, deleted or replaced while it was open")

// Displaced returns an ErrDisplaced while the file is not where it was opened. It is cheap.
func (s *Store) Displaced() error {
	if now, err := os.Stat(s.path); err != nil || !os.SameFile(s.file, now) {
		return fmt.Errorf("%s: %w, so nothing more is stored. Put it back, or start Shadowfix again", s.path, ErrDisplaced)
	}
	return nil
}
