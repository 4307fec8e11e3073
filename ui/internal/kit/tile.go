//go:build !nogui

package kit

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"shadowfix/assets"
)

// Tile is a wide button with an icon, a title and a line of detail.
type Tile struct {
	widget.BaseWidget
	tapped        func()
	resting       fyne.ThemeColorName
	ground        *Surface
	icon          fyne.Resource
	picture, mark *widget.Icon
	title, detail *widget.Label
	// wide is the usual form, and narrow has only the icon above the title.
	wide, narrow     *fyne.Container
	small            *widget.Icon
	selected         bool
	hovered, focused bool
}

// NewTile returns a tile that has the colour ground while it is left alone.
func NewTile(icon fyne.Resource, title, detail string, ground fyne.ThemeColorName, tapped func()) *Tile {
	t := &Tile{
		tapped: tapped, resting: ground, ground: NewSurface(ground, 8), icon: icon,
		picture: widget.NewIcon(icon), mark: widget.NewIcon(nil), title: Heading(title), detail: Line(detail),
	}
	t.title.Truncation, t.detail.SizeName, t.mark.Hidden = fyne.TextTruncateEllipsis, theme.SizeNameCaptionText, true
	text := container.New(layout.NewCustomPaddedVBoxLayout(-12), Edges(nil, nil, nil, container.NewCenter(t.mark), t.title), t.detail)
	t.wide = Inset(Edges(nil, nil, Inset(container.NewCenter(Width(22, Height(22, t.picture))), 0, 3), nil, text), 3, 7)
	caption := &widget.Label{Text: title, Alignment: fyne.TextAlignCenter, SizeName: theme.SizeNameCaptionText}
	t.small = widget.NewIcon(icon)
	t.narrow = container.New(layout.NewCustomPaddedVBoxLayout(-10), Inset(container.NewCenter(Width(22, Height(22, t.small))), 6, 0), Inset(caption, 0, -10))
	t.narrow.Hide()
	t.ExtendBaseWidget(t)
	t.recolour()
	return t
}

// SetStatus changes the detail, and ticks the tile if its work is done.
func (t *Tile) SetStatus(s Status) {
	SetText(t.detail, s.Text)
	if s.Done && t.mark.Resource == nil {
		t.mark.SetResource(Good.Icon())
	}
	SetVisible(t.mark, s.Done)
}

// SetNarrow chooses the form for a rail.
func (t *Tile) SetNarrow(narrow bool) {
	SetVisible(t.wide, !narrow)
	SetVisible(t.narrow, narrow)
	t.Refresh()
}

// SetSelected marks the tile as the current one of several.
func (t *Tile) SetSelected(selected bool) {
	if selected == t.selected {
		return
	}
	t.selected, t.title.Importance = selected, widget.MediumImportance
	t.picture.Resource = t.icon
	if selected {
		t.title.Importance, t.picture.Resource = widget.HighImportance, theme.NewPrimaryThemedResource(t.icon)
	}
	t.small.Resource = t.picture.Resource
	t.recolour()
	t.Refresh()
}

func (t *Tile) recolour() {
	switch {
	case t.focused:
		t.ground.SetColour(theme.ColorNameFocus)
	case t.selected:
		t.ground.SetColour(theme.ColorNameSelection)
	case t.hovered:
		t.ground.SetColour(theme.ColorNameButton)
	default:
		t.ground.SetColour(t.resting)
	}
	// Round corners are dear in software GL, so a ground that would not show is not drawn.
	SetVisible(t.ground, t.ground.colour != assets.ColourSidebar)
}

// CreateRenderer is for Fyne.
func (t *Tile) CreateRenderer() fyne.WidgetRenderer {
	return widget.NewSimpleRenderer(container.NewStack(t.ground, t.wide, t.narrow))
}

// Tapped is for Fyne.
func (t *Tile) Tapped(*fyne.PointEvent) { t.tapped() }

// TypedKey is for Fyne.
func (t *Tile) TypedKey(e *fyne.KeyEvent) {
	switch c := fyne.CurrentApp().Driver().CanvasForObject(t); {
	case isEnter(e) || e.Name == fyne.KeySpace:
		t.tapped()
	case e.Name == fyne.KeyDown && c != nil:
		c.FocusNext()
	case e.Name == fyne.KeyUp && c != nil:
		c.FocusPrevious()
	default:
		passOn(t, e)
	}
}

// TypedRune is for Fyne.
func (t *Tile) TypedRune(rune) {}

// FocusGained is for Fyne.
func (t *Tile) FocusGained() { t.focused = true; t.recolour() }

// FocusLost is for Fyne.
func (t *Tile) FocusLost() { t.focused = false; t.recolour() }

// MouseIn is for Fyne.
func (t *Tile) MouseIn(*desktop.MouseEvent) { t.hovered = true; t.recolour() }

// MouseMoved is for Fyne.
func (t *Tile) MouseMoved(*desktop.MouseEvent) {}

// MouseOut is for Fyne.
func (t *Tile) MouseOut() { t.hovered = false; t.recolour() }
