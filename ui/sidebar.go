//go:build !nogui

package ui

import "fyne.io/fyne/v2"

// The sidebar is a rail of icons in a window too narrow for it and the widest page.
const sidebarWidth, railWidth, narrowWindow = 196, 64, 1120

// sidebarLayout puts its first object, the sidebar, to the left of its second.
type sidebarLayout struct {
	// onNarrow is told whenever narrow changes.
	onNarrow func(narrow bool)
	narrow   bool
}

func (l *sidebarLayout) Layout(objects []fyne.CanvasObject, size fyne.Size) {
	if narrow := size.Width > 0 && size.Width < narrowWindow; narrow != l.narrow {
		l.narrow = narrow
		l.onNarrow(narrow)
	}
	width := float32(sidebarWidth + 1) // with its separator
	if l.narrow {
		width = railWidth + 1
	}
	objects[0].Resize(fyne.NewSize(width, size.Height))
	objects[1].Move(fyne.NewPos(width, 0))
	objects[1].Resize(fyne.NewSize(size.Width-width, size.Height))
}

func (l *sidebarLayout) MinSize(objects []fyne.CanvasObject) fyne.Size {
	page := objects[1].MinSize()
	return fyne.NewSize(railWidth+page.Width, max(objects[0].MinSize().Height, page.Height))
}
