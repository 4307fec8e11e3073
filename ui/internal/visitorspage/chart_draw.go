//go:build !nogui

package visitorspage

import (
	"image"
	"image/color"
	"image/draw"
	"strconv"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/theme"

	"shadowfix/internal/analysis/visitors"
)

// The margins round the bars, in points.
const (
	plotLeft, plotRight, plotTop, plotBottom = 36, 6, 8, 20
	chartHeight                              = 132
	tickSpacing                              = 58
	secondsPerDay                            = 24 * 3600
)

type chartRenderer struct {
	c       *chart
	bars    *canvas.Raster
	objects []fyne.CanvasObject
}

func (c *chart) CreateRenderer() fyne.WidgetRenderer {
	r := &chartRenderer{c: c, bars: canvas.NewRaster(c.draw)}
	r.bars.ScaleMode = canvas.ImageScalePixels
	return r
}

func (r *chartRenderer) MinSize() fyne.Size           { return fyne.NewSize(240, chartHeight) }
func (r *chartRenderer) Objects() []fyne.CanvasObject { return r.objects }
func (r *chartRenderer) Destroy()                     {}

func (r *chartRenderer) Refresh() {
	r.Layout(r.c.Size())
	r.bars.Refresh()
	canvas.Refresh(r.c)
}

func (r *chartRenderer) Layout(size fyne.Size) {
	c, plot := r.c, size.SubtractWidthHeight(plotLeft+plotRight, plotTop+plotBottom)
	r.bars.Move(fyne.NewPos(plotLeft, plotTop))
	r.bars.Resize(plot)
	r.objects = []fyne.CanvasObject{r.bars}
	// anchor is the share of the text's width that lies left of x.
	label := func(text string, colour fyne.ThemeColorName, x, y, anchor float32) {
		t := &canvas.Text{Text: text, Color: theme.Color(colour), TextSize: theme.CaptionTextSize() - 1}
		t.Resize(t.MinSize())
		t.Move(fyne.NewPos(min(x-anchor*t.Size().Width, size.Width-t.Size().Width), y-t.Size().Height/2))
		r.objects = append(r.objects, t)
	}
	top := c.top()
	height := func(value int) float32 { return plotTop + plot.Height*(1-float32(value)/float32(top)) }
	for _, value := range []int{0, top / 2, top} {
		label(strconv.Itoa(value), theme.ColorNameDisabled, plotLeft-6, height(value), 1)
	}
	if c.showsCapacity() {
		label("Capacity", theme.ColorNameError, size.Width-plotRight-3, height(c.capacity)-8, 1)
	}
	for _, tick := range ticks(c.report, int(plot.Width/tickSpacing)) {
		x := float32(tick.bin)
		if c.daily() {
			x += 0.5
		}
		label(tick.text, theme.ColorNameDisabled, plotLeft+plot.Width*x/float32(len(c.report.Bins)), size.Height-plotBottom/2, 0.5)
	}
}

// values returns the heights of a bin's pale bar and of its solid one.
func (c *chart) values(b visitors.Bin) (pale, solid float64) {
	if c.daily() {
		return 0, float64(b.Arrivals)
	}
	return float64(b.Peak), b.Mean()
}

// showsCapacity leaves out a capacity so high that it would flatten the bars.
func (c *chart) showsCapacity() bool {
	return !c.daily() && c.capacity > 0 && c.capacity <= 3*c.report.Total.Peak
}

// top returns the end of the scale: a round number, whose half is whole.
func (c *chart) top() int {
	highest := 1.0
	if c.showsCapacity() {
		highest = float64(c.capacity + 1)
	}
	for _, b := range c.report.Bins {
		if pale, solid := c.values(b); b.Known > 0 {
			highest = max(highest, pale, solid)
		}
	}
	for scale := 1; ; scale *= 10 {
		for _, round := range []int{2, 4, 6, 8, 10, 12, 16} {
			if float64(round*scale) >= highest {
				return round * scale
			}
		}
	}
}

func (c *chart) draw(width, height int) image.Image {
	picture := image.NewRGBA(image.Rect(0, 0, width, height))
	fill := func(area image.Rectangle, name fyne.ThemeColorName, opacity uint8) {
		draw.DrawMask(picture, area, image.NewUniform(theme.Color(name)), image.Point{}, image.NewUniform(color.Alpha{A: opacity}), image.Point{}, draw.Over)
	}
	pixel, top := max(height/(chartHeight-plotTop-plotBottom), 1), float64(c.top())
	level := func(value float64) int { return int(float64(height-pixel) * (1 - value/top)) }
	fill(picture.Rect, theme.ColorNameBackground, 255)
	for _, value := range []float64{0, top / 2, top} {
		fill(image.Rect(0, level(value), width, level(value)+pixel), theme.ColorNameSeparator, 255)
	}
	bins := c.report.Bins
	for i, b := range bins {
		column := image.Rect(i*width/len(bins), 0, max((i+1)*width/len(bins), i*width/len(bins)+1), height-pixel)
		if i == c.pointed {
			fill(column, theme.ColorNameForeground, 40)
		}
		if b.Known == 0 {
			if !c.toCome(b) {
				hatch(picture, column, pixel)
			}
			continue
		}
		if width/len(bins) > 3*pixel {
			column.Max.X -= pixel
		}
		pale, solid := c.values(b)
		fill(image.Rect(column.Min.X, level(pale), column.Max.X, column.Max.Y), theme.ColorNamePrimary, 80)
		// A sliver stays where nobody came, to show that this is known.
		fill(image.Rect(column.Min.X, level(solid), column.Max.X, height), theme.ColorNamePrimary, 255)
	}
	for x := 0; c.showsCapacity() && x < width; x += 8 * pixel {
		fill(image.Rect(x, level(float64(c.capacity)), x+5*pixel, level(float64(c.capacity))+pixel), theme.ColorNameError, 255)
	}
	if c.focused {
		fill(image.Rect(0, 0, width, 2*pixel), theme.ColorNamePrimary, 255)
	}
	return picture
}

func hatch(picture *image.RGBA, area image.Rectangle, pixel int) {
	ink := theme.Color(theme.ColorNameInputBorder)
	for y := area.Min.Y; y < area.Max.Y; y++ {
		for x := area.Min.X; x < area.Max.X; x++ {
			if (x+y)/pixel%8 == 0 {
				picture.Set(x, y, ink)
			}
		}
	}
}

type tick struct {
	bin  int
	text string
}

// ticks labels at most so many bins, at round times of the site's own clock.
func ticks(r visitors.Report, most int) (ticks []tick) {
	step := int64(secondsPerDay)
	for _, step = range []int64{10, 30, 60, 300, 600, 1800, 3600, 3 * 3600, 6 * 3600, secondsPerDay} {
		if r.Total.Seconds() <= step*int64(most) {
			break
		}
	}
	if r.Total.Seconds() > secondsPerDay*3/2 {
		step = secondsPerDay * (1 + (r.Total.Seconds()-3601)/secondsPerDay/int64(max(most, 1)))
	}
	last := int64(-1)
	for i, b := range r.Bins {
		clock, text := b.From-r.Total.From, r.When(b.From)
		if r.TimeZone != nil {
			at := time.Unix(b.From, 0).In(r.TimeZone)
			_, offset := at.Zone()
			clock = b.From + int64(offset) - secondsPerDay*int64(visitors.DateOf(time.Unix(r.Total.From, 0).In(r.TimeZone)))
			if step >= secondsPerDay {
				text = at.Format("2 Jan")
			}
		}
		if i > 0 && clock/step > last || clock == 0 {
			ticks = append(ticks, tick{i, text})
		}
		last = clock / step
	}
	return ticks
}
