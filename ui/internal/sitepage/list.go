//go:build !nogui

package sitepage

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"shadowfix/ui/internal/kit"
)

// markRow redraws a list with one row selected, or none for -1, and tells nobody.
func markRow(list *widget.List, row int) {
	chosen := list.OnSelected
	list.OnSelected = nil
	if row < 0 {
		list.UnselectAll()
	} else {
		list.Select(row)
	}
	list.OnSelected = chosen
	list.Refresh()
}

// markRows tints the rows that marked names, since a list can itself select only one.
func markRows(list *widget.List, marked func(row int) bool) {
	create, update := list.CreateItem, list.UpdateItem
	list.CreateItem = func() fyne.CanvasObject {
		return container.NewStack(kit.NewSurface(theme.ColorNameSelection, theme.SelectionRadiusSize()), create())
	}
	list.UpdateItem = func(row int, item fyne.CanvasObject) {
		parts := item.(*fyne.Container).Objects
		kit.SetVisible(parts[0], marked(row))
		update(row, parts[1])
		item.Refresh()
	}
}

func heldKeys() fyne.KeyModifier {
	if driver, ok := fyne.CurrentApp().Driver().(desktop.Driver); ok {
		return driver.CurrentKeyModifiers()
	}
	return 0
}

// inspector is the foot of a tab, where the selected thing is edited.
func inspector(rows ...fyne.CanvasObject) *fyne.Container {
	return kit.Edges(widget.NewSeparator(), nil, nil, nil, kit.Inset(container.NewVBox(rows...), 8, 10))
}
