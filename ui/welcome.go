//go:build !nogui

package ui

import (
	"path/filepath"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"shadowfix/assets"
	"shadowfix/ui/internal/kit"
)

const (
	recentKey = "recent"
	maxRecent = 6
)

func recentProjects() []string { return fyne.CurrentApp().Preferences().StringList(recentKey) }

func forgetProject(path string) {
	fyne.CurrentApp().Preferences().SetStringList(recentKey, slices.DeleteFunc(slices.Clone(recentProjects()), func(p string) bool { return p == path }))
}

func rememberProject(path string) {
	forgetProject(path)
	recent := append([]string{path}, recentProjects()...)
	fyne.CurrentApp().Preferences().SetStringList(recentKey, recent[:min(len(recent), maxRecent)])
}

func (s *shell) showWelcome() {
	s.welcome = s.root.Part()
	s.welcome.SetShown(true)

	name, about := kit.Title("Shadowfix"), kit.Paragraph(tagline)
	name.SizeName, about.Importance = theme.SizeNameHeadingText, widget.LowImportance
	head := container.NewBorder(nil, nil, kit.Inset(kit.Picture(assets.Icon, 84), 0, 4), nil,
		container.New(layout.NewCustomPaddedVBoxLayout(-8), name, about))
	columns := container.NewGridWithColumns(2, kit.Inset(s.startList(), 0, 6), kit.Inset(s.recentList(), 0, 6))
	page := container.New(layout.NewCustomPaddedVBoxLayout(22), head, columns)
	s.setStage("Shadowfix", container.NewVScroll(container.NewCenter(kit.Inset(kit.Width(780, page), 24, 0))))
}

func (s *shell) startList() fyne.CanvasObject {
	demo := kit.NewTile(theme.MediaPlayIcon(), "Try the demo", "A simulated gallery. No hardware is needed.", assets.ColourCard, s.openDemo)
	demo.SetSelected(true)
	return kit.Section("Start", container.New(layout.NewCustomPaddedVBoxLayout(8),
		demo,
		kit.NewTile(theme.ContentAddIcon(), "New project", "Set up a room of your own.", assets.ColourCard, s.askNew),
		kit.NewTile(theme.FolderOpenIcon(), "Open a project", "One file holds a site and its recordings.", assets.ColourCard, s.askOpen),
		kit.NewTile(theme.DownloadIcon(), "Import files", "Nodes, readings and truth that you already have.", assets.ColourCard, func() { s.Import() }),
		kit.NewTile(assets.VenueIcon, "Watch a venue", "The counts of many rooms on one screen.", assets.ColourCard, s.watchVenue),
	))
}

func (s *shell) recentList() fyne.CanvasObject {
	var tiles []fyne.CanvasObject
	for _, path := range recentProjects() {
		tiles = append(tiles, kit.NewTile(assets.SiteIcon, strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)), filepath.Dir(path), theme.ColorNameBackground, func() { s.openProject(path, nil) }))
	}
	if len(tiles) == 0 {
		none := kit.Paragraph("The projects that you open will be listed here. You can also drop a project, or files to import, on this window.")
		none.Importance = widget.LowImportance
		tiles = append(tiles, none)
	}
	return kit.Section("Recent", tiles...)
}
