//go:build !nogui

package analyse

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"shadowfix/site"
	"shadowfix/ui/internal/kit"
)

const (
	// reach is how near to a peak a click must be, in points.
	reach = 6
	// leap is how many seconds Page Up and Page Down move.
	leap = 10
)

// timeline is the error over time with a cursor. Dragging scrubs, and a click
// jumps to the peak under it.
type timeline struct {
	widget.BaseWidget
	player       *player
	figure       *figureView
	cursor, ring *canvas.Rectangle
	focused      bool
}

func newTimeline(e *kit.Env, p *player) *timeline {
	t := &timeline{player: p, figure: newFigureView(e), cursor: &canvas.Rectangle{}, ring: &canvas.Rectangle{CornerRadius: 4}}
	t.figure.onDrawn = t.placeCursor
	t.ExtendBaseWidget(t)
	return t
}

// axis returns where the recording starts and ends on the widget.
func (t *timeline) axis() (left, right float64) {
	width := float64(t.figure.drawn.size.Width)
	return t.figure.picture.Left * width, t.figure.picture.Right * width
}

func (t *timeline) timeAt(x float32) float64 {
	left, right := t.axis()
	span := t.player.Span
	return span.From + (float64(x)-left)/max(right-left, 1)*span.Duration()
}

func (t *timeline) placeCursor() {
	// The legend above and the labels below stay clear.
	const top, bottom = 24, 38
	left, right := t.axis()
	t.cursor.Move(fyne.NewPos(float32(left+t.player.share()*(right-left))-1, top))
	t.cursor.Resize(fyne.NewSize(2, t.Size().Height-top-bottom))
}

func (t *timeline) Tapped(e *fyne.PointEvent) {
	fyne.CurrentApp().Driver().CanvasForObject(t).Focus(t)
	t.click(e.Position.X)
}

func (t *timeline) click(x float32) {
	if !t.player.seekPeak(site.Span{From: t.timeAt(x - reach), To: t.timeAt(x + reach)}) {
		t.player.seek(t.timeAt(x))
	}
}

func (t *timeline) Dragged(e *fyne.DragEvent) { t.player.seek(t.timeAt(e.Position.X)) }
func (t *timeline) DragEnd()                  {}
func (t *timeline) Cursor() desktop.Cursor    { return desktop.PointerCursor }
func (t *timeline) TypedRune(rune)            {}

func (t *timeline) TypedKey(e *fyne.KeyEvent) {
	switch p := t.player; e.Name {
	case fyne.KeySpace:
		p.toggle()
	case fyne.KeyLeft:
		p.step(-1)
	case fyne.KeyRight:
		p.step(1)
	case fyne.KeyPageUp:
		p.seek(p.now - leap)
	case fyne.KeyPageDown:
		p.seek(p.now + leap)
	case fyne.KeyHome:
		p.seek(p.Span.From)
	case fyne.KeyEnd:
		p.seek(p.Span.To)
	case fyne.KeyP:
		p.nextPeak()
	}
}

func (t *timeline) FocusGained() {
	t.focused = true
	t.Refresh()
}

func (t *timeline) FocusLost() {
	t.focused = false
	t.Refresh()
}

func (t *timeline) Refresh() {
	t.recolour()
	t.BaseWidget.Refresh()
}

func (t *timeline) recolour() {
	t.cursor.FillColor = theme.Color(theme.ColorNameForeground)
	t.ring.StrokeColor, t.ring.StrokeWidth, t.ring.Hidden = theme.Color(theme.ColorNamePrimary), 1.5, !t.focused
}

func (t *timeline) CreateRenderer() fyne.WidgetRenderer {
	t.recolour()
	return widget.NewSimpleRenderer(container.NewStack(t.figure, container.NewWithoutLayout(t.cursor), t.ring))
}
