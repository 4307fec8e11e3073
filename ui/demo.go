//go:build !nogui

package ui

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"fyne.io/fyne/v2"

	"shadowfix/app/demo"
	"shadowfix/app/live"
	"shadowfix/app/project"
	"shadowfix/site"
)

// demoPath is where the demo is kept, with whatever the user has done to it.
func demoPath() string {
	return filepath.Join(fyne.CurrentApp().Storage().RootURI().Path(), "Demo"+project.Extension)
}

func (s *shell) openDemo() {
	path := demoPath()
	watch := func() {
		s.GoTo("Live")
		if running := s.open.env.Live; !running.Running() {
			s.root.Error("Could not start the demo", running.Connect(live.DemoReader))
		}
	}
	if _, err := os.Stat(path); err == nil {
		s.openProject(path, watch)
		return
	}
	s.askToReplace(func() {
		s.load("Making the demo", makeDemo, func(err error) {
			if !s.root.Error("Could not make the demo", err) {
				watch()
			}
		})
	})
}

// makeDemo builds the demo beside its place, so that a crash leaves no half of one there.
func makeDemo(ctx context.Context, progress site.Progress) (*project.Project, error) {
	path := demoPath()
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return nil, err
	}
	folder, err := os.MkdirTemp(filepath.Dir(path), "demo")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(folder)
	made, err := demo.Create(ctx, filepath.Join(folder, filepath.Base(path)), progress)
	if err != nil {
		return nil, err
	}
	if err := made.Close(); err != nil {
		return nil, err
	}
	if err := os.Rename(made.Path(), path); err != nil {
		return nil, err
	}
	return project.Open(path)
}

func (s *shell) resetDemo() {
	s.root.Confirm("Reset the demo?", "All that you have changed or recorded in the demo will be lost.", "Reset", func() {
		reset := func() {
			s.root.Go(func(context.Context) error { return removeDemo() }, func(err error) {
				if !s.root.Error("Could not reset the demo", err) {
					s.openDemo()
				}
			})
		}
		s.leaveProject(reset)
	})
}

func removeDemo() error {
	// Opening it first shows that no other window has it.
	if proj, err := project.Open(demoPath()); err == nil {
		if err := proj.Close(); err != nil {
			return err
		}
	} else if other, unreadable := project.OpenToRead(demoPath()); unreadable == nil {
		return errors.Join(err, other.Close())
	}
	for _, ending := range []string{"-wal", "-shm", ""} {
		if err := os.Remove(demoPath() + ending); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}
