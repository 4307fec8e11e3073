//go:build !nogui

package sitepage

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"shadowfix/ui/internal/kit"
)

// withToolbar returns body under a button for each tool.
func (p *page) withToolbar(body fyne.CanvasObject) fyne.CanvasObject {
	all := container.New(toolRows{})
	for t, name := range toolNames {
		button := kit.NewButton(name, nil, func() { p.takeUp(tool(t)) })
		p.tools = append(p.tools, button)
		all.Add(button)
	}
	all.Add(body)
	return all
}

// toolRows puts buttons in as many rows as they need, and the last object below them.
type toolRows struct{}

const toolMargin, toolGap = 10, 4

func (toolRows) Layout(objects []fyne.CanvasObject, size fyne.Size) {
	at, bottom := fyne.NewPos(toolMargin, toolGap), float32(0)
	for _, button := range objects[:len(objects)-1] {
		wanted := button.MinSize()
		if at.X+wanted.Width > size.Width-toolGap && at.X > toolMargin {
			at = fyne.NewPos(toolMargin, bottom)
		}
		button.Move(at)
		button.Resize(wanted)
		at.X, bottom = at.X+wanted.Width+toolGap, at.Y+wanted.Height
	}
	body := objects[len(objects)-1]
	body.Move(fyne.NewPos(0, bottom+toolGap))
	body.Resize(size.SubtractWidthHeight(0, bottom+toolGap))
}

func (toolRows) MinSize(objects []fyne.CanvasObject) fyne.Size {
	return objects[len(objects)-1].MinSize().AddWidthHeight(0, 3*objects[0].MinSize().Height+2*toolGap)
}
