//go:build !nogui

package visitorspage

import (
	"fmt"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"shadowfix/internal/analysis/visitors"
	"shadowfix/ui/internal/kit"
)

// chart is the count over time. Pointing at a bar, or reaching it with the
// arrow keys, spells its figures out underneath.
type chart struct {
	widget.BaseWidget
	content       fyne.CanvasObject
	title, detail *widget.Label

	report   visitors.Report
	capacity int
	// pointed is the bin under the mouse or the keyboard's cursor, or -1.
	pointed int
	focused bool
}

func newChart() *chart {
	c := &chart{title: kit.Heading(""), detail: kit.Line(""), pointed: -1}
	c.detail.SizeName = theme.SizeNameCaptionText
	c.ExtendBaseWidget(c)
	c.content = kit.Edges(c.title, c.detail, nil, nil, c)
	return c
}

func (c *chart) show(r visitors.Report, capacity int) {
	if r.Total.Period != c.report.Total.Period {
		c.pointed = -1
	}
	c.report, c.capacity = r, capacity
	kit.SetText(c.title, map[bool]string{false: "People in the room", true: "Visitors each day"}[c.daily()])
	c.describe()
	c.Refresh()
}

// daily reports whether each bar is a day, for which arrivals say more than a peak.
func (c *chart) daily() bool { return len(c.report.Bins) > 0 && c.report.Bins[0].Seconds() > 12*3600 }

// toCome reports whether a bin lies in the future, and so is not missing.
func (c *chart) toCome(b visitors.Bin) bool {
	return b.Known == 0 && c.report.TimeZone != nil && b.From > time.Now().Unix()
}

func (c *chart) describe() {
	if c.pointed < 0 || c.pointed >= len(c.report.Bins) {
		kit.SetText(c.detail, c.key())
		return
	}
	b := c.report.Bins[c.pointed]
	text := fmt.Sprintf("%s came in, at most %d at once, %.1f on average", kit.Count(b.Arrivals, "visitor"), b.Peak, b.Mean())
	switch missing := min(b.To, max(time.Now().Unix(), b.From+b.Known)) - b.From - b.Known; {
	case c.toCome(b):
		text = "still to come"
	case b.Known == 0:
		text = "no data"
	case missing > b.Seconds()/20:
		text += "; no data for " + visitors.Duration(float64(missing))
	}
	kit.SetText(c.detail, c.report.When(b.From)+": "+text+".")
}

func (c *chart) key() string {
	text := "Tall, pale bars: the most at once. Solid: the average. "
	if c.daily() {
		text = ""
	}
	if unknown := c.report.Unknown(time.Now()); unknown > 2 {
		text += fmt.Sprintf("Hatched: no data (%s in all).", visitors.Duration(float64(unknown)))
	}
	return text
}

func (c *chart) point(bin int) {
	if bin != c.pointed {
		c.pointed = bin
		c.describe()
		c.Refresh()
	}
}

func (c *chart) MouseIn(e *desktop.MouseEvent) { c.MouseMoved(e) }
func (c *chart) MouseOut()                     { c.point(-1) }
func (c *chart) MouseMoved(e *desktop.MouseEvent) {
	n := len(c.report.Bins)
	c.point(min(max(int((e.Position.X-plotLeft)/(c.Size().Width-plotLeft-plotRight)*float32(n)), 0), n-1))
}

func (c *chart) FocusGained() { c.focused = true; c.Refresh() }
func (c *chart) FocusLost()   { c.focused = false; c.point(-1); c.Refresh() }

func (c *chart) TypedRune(rune) {}

func (c *chart) TypedKey(e *fyne.KeyEvent) {
	last := len(c.report.Bins) - 1
	if to, ok := map[fyne.KeyName]int{fyne.KeyLeft: c.pointed - 1, fyne.KeyRight: c.pointed + 1, fyne.KeyHome: 0, fyne.KeyEnd: last}[e.Name]; ok {
		c.point(min(max(to, 0), last))
	}
}
