//go:build !nogui

package visitorspage

import (
	"fmt"
	"image/color"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"shadowfix/internal/analysis/visitors"
	"shadowfix/ui/internal/chartview"
	"shadowfix/ui/internal/kit"
)

// chart is the count over time. Pointing at a bar, or reaching it with the
// arrow keys, spells its figures out underneath.
type chart struct {
	chartview.View
	content       fyne.CanvasObject
	title, detail *widget.Label

	step *kit.Button

	// counted is the report as it came, and report the same by day unless hourly is set.
	counted, report visitors.Report
	capacity        int
	hourly          bool
	// pointed is the bin under the mouse or the keyboard's cursor, or -1.
	pointed int
}

func newChart(env *kit.Env) *chart {
	c := &chart{title: kit.Heading(""), detail: kit.Line(""), pointed: -1}
	c.detail.SizeName = theme.SizeNameCaptionText
	c.Extend(c, env)
	c.OnDrawn = c.highlight
	c.step = kit.NewButton("By hour", nil, func() {
		c.hourly, c.pointed = !c.hourly, -1
		c.show(c.counted, c.capacity)
	})
	c.step.Importance = widget.LowImportance
	c.content = kit.Edges(kit.Edges(nil, nil, nil, c.step, c.title), c.detail, nil, nil, c)
	return c
}

func (c *chart) show(r visitors.Report, capacity int) {
	if r.Total.Period != c.report.Total.Period {
		c.pointed = -1
	}
	c.counted, c.capacity = r, capacity
	hoursOfDays := r.TimeZone != nil && !r.Daily() && r.Total.Seconds() > 36*3600
	if hoursOfDays && !c.hourly {
		r = r.ByDay()
	}
	c.report = r
	c.step.Set(map[bool]string{false: "By hour", true: "By day"}[c.hourly], nil, widget.LowImportance)
	kit.SetVisible(c.step, hoursOfDays)
	kit.SetText(c.title, map[bool]string{false: "People in the room", true: "Visitors each day"}[c.report.Daily()])
	c.describe()
	c.SetFigure(r.Chart(capacity, time.Now()))
}

func (c *chart) MinSize() fyne.Size { return fyne.NewSize(240, 132) }

func (c *chart) describe() {
	if c.pointed < 0 || c.pointed >= len(c.report.Bins) {
		kit.SetText(c.detail, c.key())
		return
	}
	b := c.report.Bins[c.pointed]
	text := fmt.Sprintf("%s came in, at most %d at once, %.1f on average", kit.Count(b.Arrivals, "visitor"), b.Peak, b.Mean())
	open, known := c.report.OpenTime(b, time.Now())
	switch missing := open - known; {
	case b.Known == 0 && b.Shut():
		text = "closed"
	case c.report.ToCome(b, time.Now()):
		text = "still to come"
	case b.Known == 0:
		text = "no data"
	case missing > open/20:
		text += "; no data for " + visitors.Duration(float64(missing))
	}
	kit.SetText(c.detail, c.report.When(b.From)+": "+text+".")
}

func (c *chart) key() string {
	text := "Tall, pale bars: the most at once. Solid: the average. "
	if c.report.Daily() {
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
		c.highlight()
	}
}

func (c *chart) highlight() {
	r, g, b, _ := theme.Color(theme.ColorNameForeground).RGBA()
	c.Marker.FillColor, c.Marker.Hidden = color.NRGBA{uint8(r >> 8), uint8(g >> 8), uint8(b >> 8), 40}, c.pointed < 0
	n := float64(max(len(c.report.Bins), 1))
	left := c.XAt(float64(c.pointed) / n)
	c.Mark(left, max(c.XAt(float64(c.pointed+1)/n), left+1))
	c.Marker.Refresh()
}

func (c *chart) MouseIn(e *desktop.MouseEvent) { c.MouseMoved(e) }
func (c *chart) MouseOut()                     { c.point(-1) }
func (c *chart) MouseMoved(e *desktop.MouseEvent) {
	n := len(c.report.Bins)
	c.point(min(max(int(c.ShareAt(e.Position.X)*float64(n)), 0), n-1))
}

func (c *chart) FocusLost() {
	c.View.FocusLost()
	c.point(-1)
}

func (c *chart) TypedKey(e *fyne.KeyEvent) {
	last := len(c.report.Bins) - 1
	if to, ok := map[fyne.KeyName]int{fyne.KeyLeft: c.pointed - 1, fyne.KeyRight: c.pointed + 1, fyne.KeyHome: 0, fyne.KeyEnd: last}[e.Name]; ok {
		c.point(min(max(to, 0), last))
	}
}
