//go:build !nogui

package ui

import (
	"fmt"
	"runtime"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/widget"

	"shadowfix/assets"
	"shadowfix/ui/internal/kit"
)

const tagline = "Find people in a room from the shadows that their bodies cast on radio links. Nobody wears anything, and no camera watches them."

func (s *shell) showAbout() {
	version := kit.Line("Version " + fyne.CurrentApp().Metadata().Version)
	version.Selectable = true
	s.root.Show(&kit.Dialog{Title: "About Shadowfix", Body: container.NewBorder(nil, nil,
		container.NewVBox(kit.Inset(kit.Picture(assets.Icon, 72), 4, 6)), nil,
		container.NewVBox(version, kit.Paragraph(tagline), kit.Hint("Made with Go, Fyne, gonum, SQLite and OpenCV.")),
	)})
}

func (s *shell) showShortcuts() {
	table := func(heading string, rows ...[2]string) fyne.CanvasObject {
		grid := container.New(layout.NewCustomPaddedVBoxLayout(-4))
		for _, row := range rows {
			if runtime.GOOS == "darwin" {
				row[0] = strings.ReplaceAll(row[0], "Ctrl", "Cmd")
			}
			grid.Add(kit.Edges(nil, nil, kit.Width(128, kit.Line(row[0])), nil, widget.NewLabel(row[1])))
		}
		return kit.Section(heading, grid)
	}
	s.root.Show(&kit.Dialog{Title: "Keyboard shortcuts", Width: 780, Body: container.NewGridWithColumns(2,
		table("Everywhere",
			[2]string{"Tab, Shift+Tab", "Next and previous control"},
			[2]string{"Space", "Press it"},
			[2]string{"Enter, Esc", "Confirm or close a dialog"},
			[2]string{"Page Up, Down", "Scroll a long text"},
			[2]string{"Alt", "The menus"},
			[2]string{fmt.Sprint("Ctrl+1 to Ctrl+", len(pages)), "The pages"},
			[2]string{"Ctrl+N, Ctrl+O", "New project, open"},
			[2]string{"Ctrl+I, Ctrl+S", "Import, save a copy"},
			[2]string{"Ctrl+F, Ctrl+K", "Full screen, the kiosk"},
			[2]string{"Ctrl+W, Ctrl+Q", "Close, quit"},
		),
		table("On a map",
			[2]string{"+ and -", "Zoom"},
			[2]string{"0", "Show all of it"},
			[2]string{"Arrows", "Move the cursor or the selection"},
			[2]string{"Shift+arrows", "The same in small steps"},
			[2]string{"Enter", "Click at the cursor"},
			[2]string{"Esc", "Stop drawing, deselect"},
			[2]string{"Delete", "Delete the selection"},
			[2]string{"Ctrl+Z, Ctrl+Y", "Undo, redo"},
		),
	)})
}
