// Package durable puts files in place so that a power cut leaves the old one or the whole new one.
package durable

import (
	"errors"
	"os"
	"path/filepath"
)

// Rename flushes a finished draft to the disk, gives it its name, and flushes that too.
func Rename(draft, path string) error {
	if err := flush(draft, os.O_WRONLY); err != nil {
		return err
	}
	if err := os.Rename(draft, path); err != nil {
		return err
	}
	_ = flush(filepath.Dir(path), os.O_RDONLY) // not every system can flush a folder
	return nil
}

func flush(path string, mode int) error {
	file, err := os.OpenFile(path, mode, 0)
	if err != nil {
		return err
	}
	return errors.Join(file.Sync(), file.Close())
}
