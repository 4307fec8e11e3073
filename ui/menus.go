//go:build !nogui

package ui

import (
	"strconv"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"

	"shadowfix/assets"
	"shadowfix/ui/internal/kiosk"
	"shadowfix/ui/internal/kit"
	"shadowfix/ui/internal/venueview"
	"shadowfix/ui/internal/visitorspage"
)

const appearanceKey = "appearance"

func (s *shell) buildMenus() {
	if s.leave == nil {
		s.window.SetMainMenu(fyne.NewMainMenu(s.fileMenu(), s.editMenu(), s.viewMenu(), s.helpMenu()))
	}
}

func shortcut(key fyne.KeyName) fyne.Shortcut {
	return &desktop.CustomShortcut{KeyName: key, Modifier: fyne.KeyModifierShortcutDefault}
}

// item returns a menu item whose shortcut, if it has a key, waits for dialogs to close.
func (s *shell) item(label string, key fyne.KeyName, run func()) *fyne.MenuItem {
	item := fyne.NewMenuItem(label, nil)
	item.Action = func() {
		if !item.Disabled && !s.root.InDialog() {
			run()
		}
	}
	if key != "" {
		item.Shortcut = shortcut(key)
	}
	return item
}

func (s *shell) projectItem(label string, key fyne.KeyName, run func()) *fyne.MenuItem {
	item := s.item(label, key, run)
	item.Disabled = s.open == nil
	return item
}

func (s *shell) fileMenu() *fyne.Menu {
	recent := fyne.NewMenuItem("Open recent", nil)
	recent.ChildMenu = fyne.NewMenu("")
	for _, path := range recentProjects() {
		recent.ChildMenu.Items = append(recent.ChildMenu.Items, s.item(path, "", func() { s.openProject(path, nil) }))
	}
	recent.Disabled = len(recent.ChildMenu.Items) == 0
	quit := s.item("Quit", fyne.KeyQ, nil)
	quit.Action, quit.IsQuit = s.quit, true
	// Escape reaches a dialog only from the kit's own widgets. This works from any.
	closer := s.item("Close", fyne.KeyW, nil)
	closer.Action = func() {
		if !s.root.DialogKey(&fyne.KeyEvent{Name: fyne.KeyEscape}) {
			s.leaveProject(func() {})
		}
	}
	return fyne.NewMenu("File",
		s.item("New project…", fyne.KeyN, s.askNew),
		s.item("Open…", fyne.KeyO, s.askOpen),
		recent,
		fyne.NewMenuItemSeparator(),
		s.item("Import…", fyne.KeyI, func() { s.Import() }),
		s.projectItem("Save a copy…", fyne.KeyS, s.saveCopy),
		s.projectItem("Check the project", "", s.checkProject),
		s.projectItem("Backups…", "", s.editBackups),
		s.projectItem("Run unattended…", "", s.editUnattended),
		fyne.NewMenuItemSeparator(),
		s.projectItem("Hand-over report…", "", func() { s.open.env.SaveHandOver() }),
		s.projectItem("Weekly report…", "", func() { visitorspage.WeeklyReport(s.open.env) }),
		fyne.NewMenuItemSeparator(), closer, quit)
}

func (s *shell) editMenu() *fyne.Menu {
	// A menu's shortcut comes before the focused entry's, so it is passed on by hand.
	command := func(label string, typed fyne.Shortcut, c kit.Command) *fyne.MenuItem {
		return &fyne.MenuItem{Label: label, Shortcut: typed, Action: func() {
			if entry, ok := s.window.Canvas().Focused().(fyne.Shortcutable); ok {
				entry.TypedShortcut(typed)
			} else if !s.root.InDialog() {
				s.root.Command(c)
			}
		}}
	}
	return fyne.NewMenu("Edit", command("Undo", &fyne.ShortcutUndo{}, kit.Undo), command("Redo", &fyne.ShortcutRedo{}, kit.Redo))
}

func (s *shell) viewMenu() *fyne.Menu {
	var items []*fyne.MenuItem
	for i, page := range pages {
		items = append(items, s.projectItem(page.Name, fyne.KeyName(strconv.Itoa(i+1)), func() { s.GoTo(page.Name) }))
	}
	appearances := fyne.NewMenuItem("Appearance", nil)
	appearances.ChildMenu = fyne.NewMenu("")
	for _, choice := range []assets.Appearance{assets.System, assets.Light, assets.Dark} {
		item := s.item(string(choice), "", func() {
			fyne.CurrentApp().Preferences().SetString(appearanceKey, string(choice))
			applyAppearance()
			s.buildMenus()
		})
		item.Checked = choice == appearance()
		appearances.ChildMenu.Items = append(appearances.ChildMenu.Items, item)
	}
	return fyne.NewMenu("View", append(items, fyne.NewMenuItemSeparator(), appearances,
		s.item("Full screen", fyne.KeyF, func() { s.setFullScreen(!s.window.FullScreen()) }),
		fyne.NewMenuItemSeparator(),
		s.projectItem("Kiosk", fyne.KeyK, func() { kiosk.Open(s.open.env) }),
		s.item("Watch a venue", "", s.watchVenue))...)
}

func (s *shell) watchVenue() { venueview.Open(s.env()) }

func (s *shell) helpMenu() *fyne.Menu {
	return fyne.NewMenu("Help",
		s.item("Open the demo", "", s.openDemo),
		s.item("Reset the demo…", "", s.resetDemo),
		fyne.NewMenuItemSeparator(),
		s.item("Keyboard shortcuts", fyne.KeySlash, s.showShortcuts),
		s.item("About Shadowfix", "", s.showAbout))
}

func appearance() assets.Appearance {
	return assets.Appearance(fyne.CurrentApp().Preferences().StringWithFallback(appearanceKey, string(assets.System)))
}

func applyAppearance() { fyne.CurrentApp().Settings().SetTheme(assets.Theme(appearance())) }
