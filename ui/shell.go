//go:build !nogui

package ui

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"shadowfix/ui/internal/importer"
	"shadowfix/ui/internal/kit"
)

// shell is the window. It shows the welcome page or one project, unless a view
// has taken it over.
type shell struct {
	window fyne.Window
	// root lasts as long as the window.
	root   *kit.Env
	status *statusBar
	// stage holds the welcome page or the workspace, and usual is that with the status bar.
	stage, usual *fyne.Container

	// Either welcome or open is set.
	welcome *kit.Env
	open    *workspace
	// loading is true while a project is on its way.
	loading bool
	// leave ends the view that has taken over the window, if there is one.
	leave func()
	// kiosk is that view's environment, if it fills the screen with a project.
	kiosk *kit.Env
}

func newShell(window fyne.Window) *shell {
	s := &shell{window: window, stage: container.NewStack()}
	s.root = kit.NewEnv(s, window)
	s.status = newStatusBar(s.root)
	s.usual = kit.Edges(nil, s.status.content, nil, nil, s.stage)
	window.SetPadded(false)
	window.SetContent(s.usual)
	window.SetCloseIntercept(s.quit)
	window.SetOnDropped(func(_ fyne.Position, files []fyne.URI) { s.dropped(files) })
	window.Canvas().SetOnTypedKey(s.typedKey)
	// These stand in for the menu's shortcuts while a view has taken over the window.
	window.Canvas().AddShortcut(shortcut(fyne.KeyQ), func(fyne.Shortcut) { s.quit() })
	window.Canvas().AddShortcut(shortcut(fyne.KeyW), func(fyne.Shortcut) { s.typedKey(&fyne.KeyEvent{Name: fyne.KeyEscape}) })
	s.showWelcome()
	return s
}

// env returns the open project's environment, or else the window's.
func (s *shell) env() *kit.Env {
	if s.open != nil {
		return s.open.env
	}
	return s.root
}

func (s *shell) setStage(title string, content fyne.CanvasObject) {
	s.window.Canvas().Unfocus()
	s.window.SetTitle(title)
	kit.SetContent(s.stage, content)
	s.buildMenus()
}

func (s *shell) typedKey(key *fyne.KeyEvent) {
	s.root.ScrollKey(key)
	if !s.root.DialogKey(key) && key.Name == fyne.KeyEscape && s.leave != nil {
		s.unlock(s.leave)
	}
}

// GoTo implements kit.Shell.
func (s *shell) GoTo(page string) {
	if s.open != nil {
		s.endTakeOver()
		s.open.show(page)
	}
}

// Changed implements kit.Shell.
func (s *shell) Changed() {
	if s.open != nil {
		s.open.changed()
	}
}

// Notify implements kit.Shell.
func (s *shell) Notify(text string) { s.status.notify(text) }

// Indicate implements kit.Shell.
func (s *shell) Indicate(key string, level kit.Level, text string) {
	s.status.indicate(key, level, text)
}

// Import implements kit.Shell.
func (s *shell) Import(paths ...string) {
	if s.open != nil {
		importer.Show(s.open.env, paths...)
		return
	}
	s.newProject("First save the project to import into", func() { s.Import(paths...) })
}

// TakeOver implements kit.Shell.
func (s *shell) TakeOver(fullScreen bool, build func(*kit.Env, func()) fyne.CanvasObject) {
	s.endTakeOver()
	env, covered, wasFull := s.env().Part(), s.welcome, s.window.FullScreen()
	if s.open != nil {
		covered = s.open.pagesEnv
	}
	left := false
	leave := func() {
		if left {
			return
		}
		left, s.leave, s.kiosk = true, nil, nil
		env.Close()
		s.window.Canvas().Unfocus()
		s.window.SetContent(s.usual)
		s.buildMenus()
		s.setFullScreen(wasFull)
		covered.SetShown(true)
	}
	if s.leave = leave; fullScreen && s.open != nil {
		s.kiosk = env
	}
	covered.SetShown(false)
	content := build(env, func() { s.unlock(leave) })
	if left {
		return
	}
	s.window.Canvas().Unfocus()
	s.window.SetMainMenu(nil)
	s.window.SetContent(content)
	s.setFullScreen(fullScreen || wasFull)
	env.SetShown(true)
}

func (s *shell) endTakeOver() {
	if s.leave != nil {
		s.leave()
	}
}

func (s *shell) setFullScreen(full bool) {
	if full != s.window.FullScreen() {
		s.window.SetFullScreen(full)
	}
}
