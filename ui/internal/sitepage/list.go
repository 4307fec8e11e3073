//go:build !nogui

package sitepage

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"shadowfix/ui/internal/kit"
)

// newList returns a list whose rows have a name and, quietly at the right, a detail.
func newList(length func() int, describe func(i int) (name, detail string), chosen func(i int)) *widget.List {
	list := widget.NewList(length,
		func() fyne.CanvasObject {
			name := &widget.Label{Truncation: fyne.TextTruncateEllipsis}
			detail := &widget.Label{Importance: widget.LowImportance, SizeName: theme.SizeNameCaptionText}
			return kit.Edges(nil, nil, nil, container.NewCenter(detail), name)
		},
		func(i int, row fyne.CanvasObject) {
			name, detail := describe(i)
			parts := row.(*fyne.Container).Objects
			parts[0].(*widget.Label).SetText(name)
			parts[1].(*fyne.Container).Objects[0].(*widget.Label).SetText(detail)
			row.Refresh()
		})
	list.HideSeparators, list.OnSelected = true, chosen
	return list
}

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
