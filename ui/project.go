//go:build !nogui

package ui

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"fyne.io/fyne/v2"

	"shadowfix/app/project"
	"shadowfix/site"
	"shadowfix/ui/internal/alertsview"
	"shadowfix/ui/internal/kit"
	"shadowfix/ui/internal/sitepage"
	"shadowfix/ui/internal/surveypage"
	"shadowfix/ui/internal/venueview"
)

// enter shows a project in place of the welcome page.
func (s *shell) enter(project *project.Project) {
	s.endTakeOver()
	s.welcome.Close()
	s.welcome, s.open = nil, newWorkspace(s.root.Open(project))
	if path, err := filepath.Abs(project.Path()); err == nil {
		rememberProject(path)
	}
	s.open.env.Live.Demo = s.isOpen(demoPath())
	if !project.IsGuest() { // its host shares the room
		venueview.Share(s.open.env)
	}
	alertsview.Watch(s.open.env)
	lookAfter(s.open.env)
	s.setStage(project.Name()+" – Shadowfix", s.open.content)
	if layout := project.Layout(); len(layout.Nodes) > len(layout.Unplaced()) {
		s.GoTo("Live")
	} else {
		s.GoTo("Site")
	}
}

// leaveProject closes the project, if one is open, and then goes on. It asks
// first if that would end a recording or the counting.
func (s *shell) leaveProject(then func()) {
	closeIt := func() {
		s.closeProject(func(err error) {
			if err == nil {
				then()
			}
		})
	}
	switch {
	case s.open == nil:
		then()
	case s.open.env.Live.Recording():
		s.root.Confirm("Stop the recording?", "A recording is going on. What it has so far will be kept.", "Stop and close", closeIt)
	default:
		s.open.env.Live.AskToStop("Closing this project", closeIt, nil)
	}
}

func (s *shell) closeProject(then func(error)) {
	s.endTakeOver()
	s.window.Canvas().Unfocus() // finishes what is being typed
	env := s.open.env
	env.Close()
	s.open = nil
	s.status.clear()
	s.showWelcome()
	s.root.Run("Closing the project", func(context.Context, site.Progress) error {
		env.Wait()
		return env.Project.Close()
	}, func(err error) {
		s.root.Error("The project did not close cleanly", err)
		then(err)
	})
}

func (s *shell) quit() { s.unlock(func() { s.leaveProject(s.window.Close) }) }

// load gets a project in the background and shows it. The one that is open
// stays so if that fails.
func (s *shell) load(title string, get func(context.Context, site.Progress) (*project.Project, error), done func(error)) {
	if s.loading {
		return // the second click of a double one
	}
	s.loading = true
	var project *project.Project
	show := func(error) {
		s.loading = false
		s.enter(project)
		done(nil)
	}
	s.root.Run(title, func(ctx context.Context, progress site.Progress) (err error) {
		project, err = get(ctx, progress)
		return err
	}, func(err error) {
		switch {
		case err != nil:
			s.loading = false
			done(err)
		case s.open != nil:
			s.closeProject(show)
		default:
			show(nil)
		}
	})
}

// askToReplace asks before another project ends a recording or the counting.
// A room that is being counted goes on until the other project has opened.
func (s *shell) askToReplace(then func()) {
	switch {
	case s.open == nil:
		then()
	case s.open.env.Live.Recording():
		s.leaveProject(then)
	default:
		s.open.env.Live.AskToStop("Opening another project", then, nil)
	}
}

func (s *shell) isOpen(path string) bool {
	if s.open == nil {
		return false
	}
	a, errA := os.Stat(path)
	b, errB := os.Stat(s.open.env.Project.Path())
	return errA == nil && errB == nil && os.SameFile(a, b)
}

func (s *shell) askOpen() {
	s.root.OpenFile("Open a project", []string{project.Extension}, func(path string) { s.openProject(path, nil) })
}

// openProject calls then, which may be nil, once the project is shown.
func (s *shell) openProject(path string, then func()) {
	done := func(err error) {
		if err != nil {
			s.explainOpening(path, err)
		} else if then != nil {
			then()
		}
	}
	if s.isOpen(path) {
		done(nil)
		return
	}
	s.askToReplace(func() {
		s.load("Opening "+filepath.Base(path), func(context.Context, site.Progress) (*project.Project, error) { return project.Join(path) }, done)
	})
}

// explainOpening says why a project did not open, and offers to look at it if that is possible.
func (s *shell) explainOpening(path string, cause error) {
	title := "Could not open " + filepath.Base(path)
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
		forgetProject(path)
		s.buildMenus()
		if s.welcome != nil {
			s.welcome.Close()
			s.showWelcome()
		}
	}
	read := func(context.Context, site.Progress) (*project.Project, error) { return project.OpenToRead(path) }
	s.root.Go(func(ctx context.Context) error {
		project, err := read(ctx, nil)
		if err != nil {
			return err
		}
		return project.Close()
	}, func(unreadable error) {
		if unreadable != nil {
			s.explainUnreadable(title, path, cause)
			return
		}
		s.root.Show(&kit.Dialog{Title: title, Body: kit.NewNotice(kit.Warning, kit.Sentence(cause.Error())), Confirm: "Open to read", OnConfirm: func() error {
			s.load("Opening "+filepath.Base(path), read, func(err error) {
				if !s.root.Error(title, err) {
					s.Indicate("read-only", kit.Warning, "Read-only")
				}
			})
			return nil
		}})
	})
}

func (s *shell) askNew() { s.newProject("New project", func() {}) }

func (s *shell) newProject(title string, then func()) {
	s.root.NewFile(title, "room"+project.Extension, func(path string) {
		s.askToReplace(func() {
			s.load("Making the project", func(context.Context, site.Progress) (*project.Project, error) { return project.Create(path) }, func(err error) {
				if !s.root.Error("Could not make the project", err) {
					then()
				}
			})
		})
	})
}

func (s *shell) saveCopy() {
	env := s.open.env
	env.NewFile("Save a copy", env.Project.Name()+" copy"+project.Extension, func(path string) {
		env.Run("Saving a copy", func(ctx context.Context, _ site.Progress) error { return env.Project.CopyTo(ctx, path) }, func(err error) {
			if !env.Error("Could not save a copy", err) {
				s.Notify("Saved " + path + ". It is one whole file, ready to hand on.")
			}
		})
	})
}

func (s *shell) checkProject() {
	env := s.open.env
	var faults []string
	env.Run("Checking the project", func(ctx context.Context, progress site.Progress) (err error) {
		faults, err = env.Project.Check(ctx, progress)
		return err
	}, func(err error) {
		switch {
		case env.Error("Could not check the project", err):
		case len(faults) == 0:
			env.Inform("The project is sound", kit.Good, "The site and every recording were read, and nothing is wrong with them.")
		default:
			env.Inform("The project has "+kit.Count(len(faults), "fault"), kit.Bad, strings.Join(append(faults, "File > Backups can restore an earlier day."), "\n"))
		}
	})
}

// dropped opens a project, gives files to the page in view, surveys a film, or imports them.
func (s *shell) dropped(files []fyne.URI) {
	paths := make([]string, len(files))
	for i, file := range files {
		paths[i] = file.Path()
	}
	switch {
	case len(paths) == 0 || s.root.InDialog() || s.leave != nil:
	case strings.EqualFold(filepath.Ext(paths[0]), project.Extension):
		s.openProject(paths[0], nil)
	case s.root.Drop(paths):
	case surveypage.IsFilm(paths):
		s.survey(paths)
	case s.open != nil && sitepage.IsPlan(paths[0]):
		s.GoTo("Site")
		s.root.Drop(paths[:1])
	default:
		s.Import(paths...)
	}
}
