//go:build !nogui

// Package ui is the window: the welcome page, the menus, and the sidebar of an
// open project. Each page has a package in ui/internal, and pages.go lists them.
// It is the application's own, and is not for other programs to import.
package ui

import (
	"context"
	"errors"
	"os"
	"runtime"

	"fyne.io/fyne/v2"
	fyneapp "fyne.io/fyne/v2/app"

	"shadowfix/app"
	"shadowfix/app/project"
	"shadowfix/assets"
	"shadowfix/ui/internal/kiosk"
	_ "shadowfix/ui/internal/locale" // for its init
)

// appID is as in FyneApp.toml.
const appID = "app.shadowfix.Shadowfix"

// Run shows the window until it is closed or ctx ends: with the project at path
// unless that is empty, and as a kiosk if asked. It must be called on the main goroutine.
func Run(ctx context.Context, path string, asKiosk bool) error {
	if runtime.GOOS == "linux" && os.Getenv("DISPLAY") == "" && os.Getenv("WAYLAND_DISPLAY") == "" {
		return errors.New("there is no display for the window; 'shadowfix demo' and the other commands need none")
	}
	var proj *project.Project
	var openErr error
	if path != "" {
		// A kiosk has nobody to read a dialog, and a script wants the exit status.
		proj, openErr = project.Join(path)
		if _, missing := os.Stat(path); openErr != nil && (asKiosk || missing != nil) {
			return openErr
		}
	}

	// Only `fyne package` reads FyneApp.toml into the program.
	fyneapp.SetMetadata(fyne.AppMetadata{ID: appID, Name: "Shadowfix", Version: app.Version, Icon: assets.Icon, Migrations: map[string]bool{"fyneDo": true}})
	program := fyneapp.NewWithID(appID)
	applyAppearance()
	window := program.NewWindow("Shadowfix")
	window.SetMaster()
	s := newShell(window)
	window.Resize(fyne.NewSize(1280, 720))
	program.Lifecycle().SetOnStarted(func() {
		s.root.Do(func() {
			fitScreen(window)
			s.begin(path, asKiosk, proj, openErr)
		})
	})
	// Fyne ends its loop on a signal too, after which no window may be touched. Ending the loop twice is safe.
	defer context.AfterFunc(ctx, func() { s.root.Do(program.Driver().Quit) })()
	savePreferences := takeStopHook(program.Lifecycle())
	window.ShowAndRun()
	savePreferences()
	return s.end()
}

func (s *shell) begin(path string, asKiosk bool, project *project.Project, openErr error) {
	s.root.FollowFocus()
	switch {
	case openErr != nil:
		s.explainOpening(path, openErr)
	case project != nil:
		s.enter(project)
		if asKiosk {
			kiosk.Open(s.open.env)
		}
	}
}

// end closes whatever is still open once the window has gone, as after a signal.
func (s *shell) end() error {
	s.root.Abandon()
	var err error
	if s.open != nil {
		s.open.env.Wait()
		err = s.open.env.Project.Close()
	}
	s.root.Wait()
	return err
}
