//go:build !nogui

package sitepage

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"shadowfix/ui/internal/kit"
)

// layerChoice is a DXF's layers, each with a tick. There may be hundreds.
type layerChoice struct {
	names   []string
	on      map[string]bool
	content fyne.CanvasObject
}

func newLayerChoice(names, on []string, changed func()) *layerChoice {
	c := &layerChoice{names: names, on: map[string]bool{}}
	for _, name := range on {
		c.on[name] = true
	}
	list := widget.NewList(func() int { return len(names) }, func() fyne.CanvasObject { return kit.NewCheck("", false, nil) }, func(i int, row fyne.CanvasObject) {
		check := row.(*widget.Check)
		// Layers of one drawing differ at their ends.
		if check.Text = names[i]; len([]rune(names[i])) > 28 {
			letters := []rune(names[i])
			check.Text = "…" + string(letters[len(letters)-26:])
		}
		check.Checked, check.OnChanged = c.on[names[i]], func(on bool) {
			c.on[names[i]] = on
			changed()
		}
		check.Refresh()
	})
	set := func(which []string, on bool) {
		for _, name := range which {
			c.on[name] = on
		}
		list.Refresh()
		changed()
	}
	list.HideSeparators, list.OnSelected = true, func(i int) {
		list.UnselectAll()
		set(names[i:i+1], !c.on[names[i]])
	}
	both := container.NewHBox(kit.NewButton("All", nil, func() { set(names, true) }), kit.NewButton("None", nil, func() { set(names, false) }))
	c.content = kit.Edges(kit.Edges(nil, nil, nil, both, kit.Heading("Layers")), nil, nil, nil, list)
	return c
}

// chosen is never nil.
func (c *layerChoice) chosen() []string {
	return slices.DeleteFunc(append([]string{}, c.names...), func(name string) bool { return !c.on[name] })
}
