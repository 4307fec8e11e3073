package chart

import (
	"image/color"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"shadowfix/site"
)

// Bar is a solid bar in front of a pale one. If Solid is unknown its place is
// left blank, or hatched if it is Missing.
type Bar struct {
	Pale, Solid float64
	Missing     bool
}

// Counts draws bars of whole things side by side, bar i from i to i+1 on the x
// axis. ticks labels that axis in at most so many places. A capacity above zero
// is drawn as a line.
func Counts(bars []Bar, capacity int, ticks func(most int) []plot.Tick) Figure {
	const tickSpacing = 4.7 * textSize
	return Figure{draw: func(c draw.Canvas, t Theme) vg.Rectangle {
		highest := float64(capacity + 1)
		for _, b := range bars {
			if site.Known(b.Solid) {
				highest = max(highest, b.Pale, b.Solid)
			}
		}
		p, top, grid := t.plot("", ""), evenCeiling(highest), t.grid()
		grid.Vertical.Color = nil
		p.Add(grid, barPlot{bars, capacity, t})
		p.X.Min, p.X.Max, p.Y.Min, p.Y.Max = 0, float64(max(len(bars), 1)), 0, float64(top)
		p.X.Tick.Marker = plot.ConstantTicks(ticks(int(c.Size().X/tickSpacing) - 1))
		p.Y.Tick.Marker = plot.ConstantTicks{{Label: "0"}, {Value: p.Y.Max / 2, Label: strconv.Itoa(top / 2)}, {Value: p.Y.Max, Label: strconv.Itoa(top)}}
		return finish(p, c)
	}}
}

// evenCeiling returns the least round number that reaches v and whose half is whole.
func evenCeiling(v float64) int {
	for scale := 1; ; scale *= 10 {
		for _, round := range []int{2, 4, 6, 8, 10, 12, 16} {
			if float64(round*scale) >= v {
				return round * scale
			}
		}
	}
}

type barPlot struct {
	bars     []Bar
	capacity int
	theme    Theme
}

func (b barPlot) Plot(c draw.Canvas, p *plot.Plot) {
	const thin = 0.8
	x, y := p.Transforms(&c)
	var pale, solid vg.Path
	for i, bar := range b.bars {
		column := c
		column.Min.X, column.Max.X = x(float64(i)), x(float64(i+1))
		if bar.Missing {
			b.hatch(column)
		}
		if !site.Known(bar.Solid) {
			continue
		}
		if column.Size().X > 3*thin {
			column.Max.X -= thin
		}
		column.Max.Y = y(bar.Pale)
		pale = append(pale, column.Path()...)
		// A sliver stays at zero, to show that this is known.
		column.Max.Y = max(y(bar.Solid), c.Min.Y+1.5*thin)
		solid = append(solid, column.Path()...)
	}
	faded := color.NRGBAModel.Convert(b.theme.Series[0]).(color.NRGBA)
	faded.A = 80
	c.SetColor(faded)
	c.Fill(pale)
	c.SetColor(b.theme.Series[0])
	c.Fill(solid)
	if b.capacity > 0 {
		line, label, at := b.theme.line(1), b.theme.text(0.9*textSize), y(float64(b.capacity))
		label.Color, label.XAlign = line.Color, text.XRight
		c.StrokeLine2(line, c.Min.X, at, c.Max.X, at)
		c.FillText(label, vg.Point{X: c.Max.X, Y: at + 3*thin}, "Capacity")
	}
}

// hatch draws lines that run on from one column into the next.
func (b barPlot) hatch(c draw.Canvas) {
	const spacing = 6.5
	height := c.Size().Y
	for x := spacing * vg.Length(int((c.Min.X-height)/spacing)); x < c.Max.X; x += spacing {
		line := []vg.Point{{X: x, Y: c.Min.Y}, {X: x + height, Y: c.Max.Y}}
		c.StrokeLines(draw.LineStyle{Color: b.theme.Faint, Width: 0.4}, c.ClipLinesX(line)...)
	}
}
