//go:build !nogui

package kit

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"shadowfix/assets"
)

// Level says how much a message matters. Each has its own icon and colour.
type Level int

// The levels.
const (
	Info Level = iota
	Good
	Warning
	Bad
)

// Icon returns the level's icon in its colour.
func (l Level) Icon() fyne.Resource {
	switch l {
	case Good:
		return theme.NewSuccessThemedResource(theme.ConfirmIcon())
	case Warning:
		return theme.NewWarningThemedResource(theme.WarningIcon())
	case Bad:
		return theme.NewErrorThemedResource(theme.ErrorIcon())
	}
	return theme.NewPrimaryThemedResource(theme.InfoIcon())
}

func (l Level) tint() fyne.ThemeColorName {
	return [...]fyne.ThemeColorName{assets.ColourInfoTint, assets.ColourGoodTint, assets.ColourWarningTint, assets.ColourErrorTint}[l]
}

// Notice is a message within a page: a verdict, a warning, or why an entry
// was refused. It is hidden while it has no text.
type Notice struct {
	widget.BaseWidget
	level   Level
	surface *Surface
	icon    *widget.Icon
	label   *widget.Label
}

// NewNotice returns a notice.
func NewNotice(level Level, text string) *Notice {
	n := &Notice{level: level, surface: NewSurface(level.tint(), 6), icon: widget.NewIcon(level.Icon()), label: Paragraph(text)}
	n.Hidden = text == ""
	n.ExtendBaseWidget(n)
	return n
}

// Set changes the message. It is cheap when nothing differs.
func (n *Notice) Set(level Level, text string) {
	if level != n.level {
		n.level = level
		n.surface.SetColour(level.tint())
		n.icon.SetResource(level.Icon())
	}
	SetText(n.label, text)
	SetVisible(n, text != "")
}

// SetError shows err, or hides the notice if it is nil.
func (n *Notice) SetError(err error) {
	if err == nil {
		n.Set(n.level, "")
		return
	}
	n.Set(Bad, Sentence(err.Error()))
}

// CreateRenderer is for Fyne.
func (n *Notice) CreateRenderer() fyne.WidgetRenderer {
	icon := container.NewVBox(container.New(layout.NewCustomPaddedLayout(6, 0, 8, 0), n.icon))
	return widget.NewSimpleRenderer(container.NewStack(n.surface, Inset(Edges(nil, nil, icon, nil, n.label), 2, 0)))
}

// Picture returns an icon at a size in points.
func Picture(icon fyne.Resource, size float32) *canvas.Image {
	picture := canvas.NewImageFromResource(icon)
	picture.FillMode = canvas.ImageFillContain
	picture.SetMinSize(fyne.NewSquareSize(size))
	return picture
}

// Empty fills a screen that has nothing to show yet: it says why, and offers
// the next steps as buttons.
func Empty(icon fyne.Resource, title, why string, next ...fyne.CanvasObject) *fyne.Container {
	heading, reason := Title(title), Paragraph(why)
	heading.Alignment, heading.Wrapping = fyne.TextAlignCenter, fyne.TextWrapWord
	reason.Alignment, reason.Importance = fyne.TextAlignCenter, widget.LowImportance
	return container.NewCenter(Width(440, container.NewVBox(
		Picture(theme.NewDisabledResource(icon), 48), heading, reason, container.NewCenter(container.NewHBox(next...)),
	)))
}

// Callout is a card to stand on a map that has nothing to show yet: a Title, a
// Paragraph on why, and the next steps as buttons.
func Callout(title, why *widget.Label, next ...fyne.CanvasObject) *fyne.Container {
	text := container.New(layout.NewCustomPaddedVBoxLayout(-4), title, why)
	content := Width(440, Inset(Edges(text, nil, nil, nil, Inset(container.NewHBox(next...), 6, 6)), 8, 12))
	return container.NewStack(NewSurface(theme.ColorNameInputBorder, 10), Inset(NewSurface(theme.ColorNameOverlayBackground, 9), 1, 1), content)
}
