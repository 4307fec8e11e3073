//go:build !nogui

package sitepage

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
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

// inspector is the foot of a tab, where the selected thing is edited.
func inspector(rows ...fyne.CanvasObject) *fyne.Container {
	return kit.Edges(widget.NewSeparator(), nil, nil, nil, kit.Inset(container.NewVBox(rows...), 8, 10))
}
