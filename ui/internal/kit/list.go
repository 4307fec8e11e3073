//go:build !nogui

package kit

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

// NewList returns a list whose rows have a name and, at the right, a detail in
// the colour of its level. Info is quiet.
func NewList(length func() int, describe func(i int) (name, detail string, level Level), chosen func(i int)) *widget.List {
	list := widget.NewList(length, func() fyne.CanvasObject {
		return Edges(nil, nil, nil, container.NewCenter(&widget.Label{SizeName: theme.SizeNameCaptionText}), &widget.Label{Truncation: fyne.TextTruncateEllipsis})
	}, func(i int, row fyne.CanvasObject) {
		name, text, level := describe(i)
		parts := row.(*fyne.Container).Objects
		parts[0].(*widget.Label).SetText(name)
		detail := parts[1].(*fyne.Container).Objects[0].(*widget.Label)
		detail.Importance = [...]widget.Importance{widget.LowImportance, widget.SuccessImportance, widget.WarningImportance, widget.DangerImportance}[level]
		detail.SetText(text)
		row.Refresh()
	})
	list.HideSeparators, list.OnSelected = true, chosen
	return list
}
