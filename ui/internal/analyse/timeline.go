//go:build !nogui

package analyse

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/theme"

	"shadowfix/site"
	"shadowfix/ui/internal/chartview"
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
	chartview.View
	player *player
}

func newTimeline(e *kit.Env, p *player) *timeline {
	t := &timeline{player: p}
	t.Extend(t, e)
	t.OnDrawn = t.placeCursor
	return t
}

func (t *timeline) timeAt(x float32) float64 {
	return t.player.Span.From + t.ShareAt(x)*t.player.Span.Duration()
}

func (t *timeline) placeCursor() {
	x := t.XAt(t.player.share())
	t.Marker.FillColor = theme.Color(theme.ColorNameForeground)
	t.Mark(x-1, x+1)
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
