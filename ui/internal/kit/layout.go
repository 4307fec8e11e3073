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

// PanelWidth is the width of a page's side panel.
const PanelWidth = 300

// Frame lays a page out: a bar with its title, one line about it and its main
// actions, above the body.
func Frame(title, about string, body fyne.CanvasObject, actions ...fyne.CanvasObject) *fyne.Container {
	centred := func(o fyne.CanvasObject) fyne.CanvasObject {
		return container.New(layout.NewCustomPaddedVBoxLayout(0), layout.NewSpacer(), o, layout.NewSpacer())
	}
	bar := container.NewBorder(nil, nil, Title(title), centred(container.NewHBox(actions...)), centred(Line(about)))
	return Edges(Edges(nil, widget.NewSeparator(), nil, nil, Inset(bar, 6, 10)), nil, nil, nil, body)
}

// Beside puts any panel to the right of main, at the usual width.
func Beside(main, panel fyne.CanvasObject) *fyne.Container {
	return Edges(nil, nil, nil, Edges(nil, nil, widget.NewSeparator(), nil, Width(PanelWidth, panel)), main)
}

// Column stacks sections, and scrolls if they are too tall.
func Column(sections ...fyne.CanvasObject) *container.Scroll {
	return container.NewVScroll(Inset(container.New(&relayout{inner: layout.NewCustomPaddedVBoxLayout(10)}, sections...), 6, 10))
}

// Section is a heading above its rows.
func Section(heading string, rows ...fyne.CanvasObject) *fyne.Container {
	return container.New(layout.NewCustomPaddedVBoxLayout(0), Heading(heading), container.NewVBox(rows...))
}

// Field is a row of Fields.
type Field struct {
	Label string
	Input fyne.CanvasObject
}

// Fields lines inputs up beside their labels.
func Fields(fields ...Field) *fyne.Container {
	rows := container.New(layout.NewFormLayout())
	for _, f := range fields {
		rows.Objects = append(rows.Objects, widget.NewLabel(f.Label), f.Input)
	}
	return rows
}

// Card sets content on a rounded, tinted ground.
func Card(content fyne.CanvasObject) *fyne.Container {
	return container.NewStack(NewSurface(assets.ColourCard, 8), Inset(content, 6, 8))
}

// Inset leaves room above and below content, and at its sides.
func Inset(content fyne.CanvasObject, vertical, horizontal float32) *fyne.Container {
	return container.New(layout.NewCustomPaddedLayout(vertical, vertical, horizontal, horizontal), content)
}

// Width gives content a fixed width, as text that wraps needs when it is centred.
func Width(width float32, content fyne.CanvasObject) *fyne.Container {
	return container.New(fixedSize{Width: width}, content)
}

// Height gives content a fixed height, as a list needs inside a column.
func Height(height float32, content fyne.CanvasObject) *fyne.Container {
	return container.New(fixedSize{Height: height}, content)
}

// fixedSize overrides those sides of its one object that are not zero.
type fixedSize fyne.Size

func (f fixedSize) Layout(objects []fyne.CanvasObject, size fyne.Size) { objects[0].Resize(size) }

func (f fixedSize) MinSize(objects []fyne.CanvasObject) fyne.Size {
	o := objects[0]
	if !o.Visible() {
		return fyne.Size{}
	}
	if f.Width > 0 && o.Size().Width < f.Width {
		// Text that wraps knows its height only once it knows its width.
		o.Resize(fyne.NewSize(f.Width, o.Size().Height))
	}
	size := o.MinSize()
	if f.Width > 0 {
		size.Width = f.Width
	}
	if f.Height > 0 {
		size.Height = f.Height
	}
	return size
}

// Edges is container.NewBorder with no gaps. Any part may be nil.
func Edges(top, bottom, left, right, middle fyne.CanvasObject) *fyne.Container {
	c := &fyne.Container{Layout: &relayout{inner: edges{top, bottom, left, right, middle}}}
	// This is the order in which Tab visits them.
	for _, o := range []fyne.CanvasObject{top, left, middle, right, bottom} {
		if o != nil {
			c.Objects = append(c.Objects, o)
		}
	}
	return c
}

// relayout lays its objects out again when their minimum size changes. Fyne means
// to, but forgets when something else has changed in the same frame.
type relayout struct {
	inner         fyne.Layout
	size, minimum fyne.Size
}

func (s *relayout) Layout(objects []fyne.CanvasObject, size fyne.Size) {
	s.size = size
	s.inner.Layout(objects, size)
}

func (s *relayout) MinSize(objects []fyne.CanvasObject) fyne.Size {
	minimum := s.inner.MinSize(objects)
	changed := minimum.Height != s.minimum.Height
	if s.minimum = minimum; changed && !s.size.IsZero() {
		s.inner.Layout(objects, s.size)
	}
	return minimum
}

type edges struct{ top, bottom, left, right, middle fyne.CanvasObject }

func minSize(o fyne.CanvasObject) fyne.Size {
	if o == nil || !o.Visible() {
		return fyne.Size{}
	}
	return o.MinSize()
}

func (e edges) Layout(_ []fyne.CanvasObject, size fyne.Size) {
	place := func(o fyne.CanvasObject, x, y, width, height float32) {
		if o != nil {
			o.Move(fyne.NewPos(x, y))
			o.Resize(fyne.NewSize(width, height))
		}
	}
	// Whole points keep the map's pixels on the screen's.
	whole := func(v float32) float32 { return float32(int(v + 0.99)) }
	top, bottom := whole(minSize(e.top).Height), whole(minSize(e.bottom).Height)
	left, right := whole(minSize(e.left).Width), whole(minSize(e.right).Width)
	height := size.Height - top - bottom
	place(e.top, 0, 0, size.Width, top)
	place(e.bottom, 0, size.Height-bottom, size.Width, bottom)
	place(e.left, 0, top, left, height)
	place(e.right, size.Width-right, top, right, height)
	place(e.middle, left, top, size.Width-left-right, height)
}

func (e edges) MinSize([]fyne.CanvasObject) fyne.Size {
	top, bottom, left, right, middle := minSize(e.top), minSize(e.bottom), minSize(e.left), minSize(e.right), minSize(e.middle)
	return fyne.NewSize(
		max(top.Width, bottom.Width, left.Width+middle.Width+right.Width),
		top.Height+bottom.Height+max(left.Height, middle.Height, right.Height),
	)
}

// Surface is a rectangle in one of the theme's colours, which follows the theme.
type Surface struct {
	widget.BaseWidget
	colour fyne.ThemeColorName
	fill   canvas.Rectangle
}

// NewSurface returns a surface with corners of that radius.
func NewSurface(colour fyne.ThemeColorName, radius float32) *Surface {
	s := &Surface{colour: colour}
	s.fill.CornerRadius = radius
	s.ExtendBaseWidget(s)
	return s
}

// SetColour changes the colour.
func (s *Surface) SetColour(colour fyne.ThemeColorName) {
	s.colour = colour
	s.Refresh()
}

// Refresh is for Fyne.
func (s *Surface) Refresh() {
	s.fill.FillColor = theme.Color(s.colour)
	s.BaseWidget.Refresh()
}

// CreateRenderer is for Fyne.
func (s *Surface) CreateRenderer() fyne.WidgetRenderer {
	s.fill.FillColor = theme.Color(s.colour)
	return widget.NewSimpleRenderer(&s.fill)
}

// SetContent makes o all that a stack holds, and does nothing if it already is.
func SetContent(stack *fyne.Container, o fyne.CanvasObject) {
	if len(stack.Objects) != 1 || stack.Objects[0] != o {
		stack.Objects = []fyne.CanvasObject{o}
		stack.Refresh()
	}
}

// SetVisible shows or hides o, and does nothing if it already is so.
func SetVisible(o fyne.CanvasObject, visible bool) {
	switch {
	case visible == o.Visible():
	case visible:
		o.Show()
		o.Refresh()
		// Fyne knows no canvas for what it has never drawn, and would wait for some other
		// change, such as a hover, to draw o and move its neighbours from under the pointer.
		if driver := fyne.CurrentApp().Driver(); driver.CanvasForObject(o) == nil {
			for _, window := range driver.AllWindows() {
				window.Canvas().Refresh(o)
			}
		}
	default:
		o.Hide()
	}
}

// SetEnabled enables or disables o, and does nothing if it already is so.
func SetEnabled(o fyne.Disableable, enabled bool) {
	switch {
	case enabled != o.Disabled():
	case enabled:
		o.Enable()
	default:
		o.Disable()
	}
}
