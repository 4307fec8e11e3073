package chart

import (
	"image/color"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"shadowfix/internal/render/mapdraw"
	"shadowfix/site"
)

// Tally is a count, or if that is unknown a word on why, such as "closed".
type Tally struct {
	Count float64
	Why   string
}

// Compared draws each count beside an earlier one, over its name. The legend calls them now and before.
func Compared(names []string, counts, earlier []Tally, now, before string) Figure {
	return Figure{draw: func(c draw.Canvas, t Theme) vg.Rectangle {
		highest := 1.0
		for i := range counts {
			for _, v := range []float64{counts[i].Count, earlier[i].Count} {
				if v > highest {
					highest = v
				}
			}
		}
		p, grid := t.plot("", ""), t.grid()
		grid.Vertical.Color = nil
		old, fresh := sideBars{earlier, -0.4, t.Faint, t}, sideBars{counts, 0, t.Series[0], t}
		p.Add(grid, old, fresh)
		p.X.Min, p.X.Max, p.Y.Min, p.Y.Max = -0.5, float64(len(names))-0.5, 0, float64(evenCeiling(1.08*highest))
		p.X.Tick.Marker = namedTicks(names)
		return finish(p, t.legend(c, []key{{before, old}, {now, fresh}}))
	}}
}

// sideBars is a bar with its number at each whole x, from offset on.
type sideBars struct {
	counts []Tally
	offset float64
	colour color.Color
	theme  Theme
}

func (b sideBars) Plot(c draw.Canvas, p *plot.Plot) {
	const width = 0.4
	x, y := p.Transforms(&c)
	for i, n := range b.counts {
		left, right := x(float64(i)+b.offset), x(float64(i)+b.offset+width)
		style, at := b.theme.text(min(0.85*textSize, (right-left)/2.4)), vg.Point{X: (left + right) / 2, Y: y(0) + margin/2}
		if !site.Known(n.Count) {
			style.Color, style.Rotation, style.YAlign = b.theme.Faint, 1.5708, text.YCenter
			c.FillText(style, at, n.Why)
			continue
		}
		c.SetColor(b.colour)
		c.Fill(vg.Rectangle{Min: vg.Point{X: left, Y: y(0)}, Max: vg.Point{X: right - 1, Y: y(n.Count)}}.Path())
		style.XAlign, at.Y = text.XCenter, y(n.Count)+margin/2
		c.FillText(style, at, strconv.Itoa(int(n.Count)))
	}
}

func (b sideBars) Thumbnail(c *draw.Canvas) {
	c.SetColor(b.colour)
	c.Fill(draw.Crop(*c, 0, 0, 3, -3).Path())
}

// Timetable draws a row of coloured, numbered cells for each of rows, the first on top.
func Timetable(rows, cols []string, xLabel string, counts [][]Tally) Figure {
	return Figure{draw: func(c draw.Canvas, t Theme) vg.Rectangle {
		p := t.plot(xLabel, "")
		p.Add(timetable{counts, t})
		p.X.Min, p.X.Max, p.Y.Min, p.Y.Max = -0.5, float64(len(cols))-0.5, 0.5-float64(len(rows)), 0.5
		downwards := namedTicks(rows)
		for i := range downwards {
			downwards[i].Value *= -1
		}
		p.X.Tick.Marker, p.Y.Tick.Marker = namedTicks(cols), downwards
		return finish(p, c)
	}}
}

type timetable struct {
	counts [][]Tally
	theme  Theme
}

func (g timetable) Plot(c draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&c)
	highest := 1.0
	for _, row := range g.counts {
		for _, n := range row {
			if n.Count > highest {
				highest = n.Count
			}
		}
	}
	style := g.theme.text(min(0.9*textSize, (x(1)-x(0))/2.2, (y(1)-y(0))*0.8))
	style.XAlign, style.YAlign = text.XCenter, text.YCenter
	for i, row := range g.counts {
		for j, n := range row {
			middle, half := vg.Point{X: x(float64(j)), Y: y(float64(-i))}, vg.Point{X: (x(1)-x(0))/2 - 0.4, Y: (y(1)-y(0))/2 - 0.4}
			label := n.Why
			if style.Color = g.theme.Faint; site.Known(n.Count) {
				c.SetColor(mapdraw.Viridis(n.Count / highest))
				c.Fill(vg.Rectangle{Min: middle.Sub(half), Max: middle.Add(half)}.Path())
				if label, style.Color = strconv.Itoa(int(n.Count)), color.White; n.Count/highest > 0.55 {
					style.Color = color.Black
				}
			}
			c.FillText(style, middle, label)
		}
	}
}
