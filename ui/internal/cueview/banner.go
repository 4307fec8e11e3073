//go:build !nogui

// Package cueview shows what a guide wants of someone across the room.
package cueview

import (
	"fmt"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"shadowfix/app/calibrate"
	"shadowfix/assets"
	"shadowfix/site"
	"shadowfix/ui/internal/kit"
)

// In points. The countdown's digits stand about 3 cm tall on a laptop.
const (
	bannerHeight            = 200
	countSize, progressSize = 180, 104
	titleSize               = 38
)

// Banner shows a guide's cue to someone across the room.
type Banner struct {
	Content fyne.CanvasObject
	Stop    *kit.Button

	ground        *kit.Surface
	tint          fyne.ThemeColorName
	figure, title *canvas.Text
	detail        *widget.Label
	bar           *widget.ProgressBar
	warning       *kit.Notice
	figureBox     *fyne.Container
}

// NewBanner returns a banner with a Stop button, and any others beside it.
func NewBanner(stop func(), others ...fyne.CanvasObject) *Banner {
	bold := fyne.TextStyle{Bold: true}
	b := &Banner{
		ground: kit.NewSurface(assets.ColourInfoTint, 0), figure: &canvas.Text{TextStyle: bold}, title: &canvas.Text{TextStyle: bold, TextSize: titleSize},
		detail: kit.Paragraph(""), bar: widget.NewProgressBar(), warning: kit.NewNotice(kit.Warning, ""),
	}
	b.bar.TextFormatter = func() string { return "" }
	b.figureBox = kit.Width(290, kit.Height(bannerHeight, container.NewCenter(b.figure)))
	words := container.NewVBox(layout.NewSpacer(), kit.Inset(b.title, 0, 6), b.detail, kit.Inset(kit.Height(12, b.bar), 0, 6), layout.NewSpacer())
	b.Stop = kit.NewButton("Stop", theme.MediaStopIcon(), stop)
	button := container.NewVBox(container.NewHBox(append(others, b.Stop)...))
	row := kit.Edges(nil, nil, b.figureBox, nil, container.NewStack(kit.Inset(words, 0, 14), container.NewBorder(nil, nil, nil, kit.Inset(button, 8, 8))))
	b.Content = kit.Edges(container.NewStack(b.ground, kit.Height(bannerHeight, row)), widget.NewSeparator(), nil, nil, b.warning)
	return b
}

// Show tints the banner amber while there is time to move, and green while recording.
func (b *Banner) Show(cue calibrate.Cue) {
	figure, size, tint := "", float32(progressSize), assets.ColourGoodTint
	switch {
	case site.Known(cue.Seconds):
		figure, tint = fmt.Sprintf("%.0f", cue.Seconds), assets.ColourWarningTint
		size = countSize
	case site.Known(cue.Progress):
		figure = fmt.Sprintf("%d%%", int(100*cue.Progress))
		if b.bar.SetValue(cue.Progress); cue.Figure != "" {
			figure, size = cue.Figure, countSize
		}
	case cue.Detail == "":
		tint = assets.ColourInfoTint
	}
	if len(figure) > 2 {
		size = progressSize
	}
	changed := setLarge(b.figure, figure, size)
	changed = setLarge(b.title, cue.Title, titleSize) || changed || b.warning.Visible() != (cue.Warning != "")
	if tint != b.tint {
		b.tint = tint
		b.ground.SetColour(tint)
	}
	kit.SetText(b.detail, cue.Detail)
	kit.SetVisible(b.bar, site.Known(cue.Progress))
	kit.SetVisible(b.figureBox, figure != "")
	if b.warning.Set(kit.Warning, cue.Warning); changed {
		b.Content.Refresh()
	}
}

func setLarge(t *canvas.Text, text string, size float32) (changed bool) {
	colour := theme.Color(theme.ColorNameForeground)
	changed = t.Text != text || t.TextSize != size || t.Color != colour
	t.Text, t.TextSize, t.Color = text, size, colour
	return changed
}
