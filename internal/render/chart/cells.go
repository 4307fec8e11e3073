package chart

import (
	"cmp"
	"image/color"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"shadowfix/internal/render/mapdraw"
	"shadowfix/site"
)

// mostCounted is the largest count that has a row of its own.
const mostCounted = 9

// cells fills each cell of a field whose scale runs from 0 to High.
type cells site.Field

func (f cells) Plot(c draw.Canvas, p *plot.Plot) {
	// Cells overlap by a hair, or viewers show seams between them.
	const overlap = 0.2
	x, y := p.Transforms(&c)
	half := f.CellSize().Scale(0.5)
	for i, v := range f.Values {
		if site.Known(v) {
			low, high := f.Centre(i).Sub(half), f.Centre(i).Add(half)
			view := site.Rect{Min: site.Point{X: p.X.Min, Y: p.Y.Min}, Max: site.Point{X: p.X.Max, Y: p.Y.Max}}
			if low, high = view.Clamp(low), view.Clamp(high); low.X == high.X || low.Y == high.Y {
				continue
			}
			c.SetColor(mapdraw.Viridis(v / f.High))
			c.Fill(vg.Rectangle{Min: vg.Point{X: x(low.X), Y: y(low.Y)}, Max: vg.Point{X: x(high.X) + overlap, Y: y(high.Y) + overlap}}.Path())
		}
	}
}

// swatch stands for coloured cells in a legend.
type swatch struct{}

func (swatch) Thumbnail(c *draw.Canvas) {
	box := draw.Crop(*c, 0, 0, 3, -3)
	for i := range 3 {
		c.SetColor(mapdraw.Viridis(float64(i) / 2))
		c.Fill(box.Path())
		box.Min.X += c.Size().X / 3
	}
}

// withColourBar draws p to scale, with the legend of a field to its right.
func (t Theme) withColourBar(p *plot.Plot, c draw.Canvas, f site.Field) vg.Rectangle {
	const room, steps = 6.5 * textSize, 64
	c = toScale(p, draw.Crop(c, 0, -room, 0, 0))
	ramp := cells{Grid: site.Grid{Area: site.Rect{Max: site.Point{X: 1, Y: f.High}}, Cols: 1, Rows: steps}, High: steps - 1}
	for i := range steps {
		ramp.Values = append(ramp.Values, float64(i))
	}
	bar := t.plot("", f.Name+" ("+f.Unit+")")
	bar.HideX()
	bar.Add(ramp)
	bar.X.Min, bar.X.Max, bar.Y.Min, bar.Y.Max = 0, 1, 0, f.High
	beside := p.DataCanvas(c)
	beside.Min.X, beside.Max.X = c.Max.X+textSize, c.Max.X+room
	beside.Max.X = min(beside.Max.X, bar.DataCanvas(beside).Min.X+textSize)
	finish(bar, beside)
	return finish(p, c)
}

// CountConfusion draws how many updates had each true and each estimated count.
func CountConfusion(s Series) Figure {
	return Figure{Name: "count-confusion", Title: "Count confusion", draw: func(c draw.Canvas, t Theme) vg.Rectangle {
		counts := confusion(s.Confusion(mostCounted))
		names := make([]string, len(counts))
		for i := range names {
			if names[i] = strconv.Itoa(i); i == mostCounted {
				names[i] += "+"
			}
		}
		field := counts.shares()
		p := t.plot(cmp.Or(t.axes.X.Label, "People found"), cmp.Or(t.axes.Y.Label, "People there"))
		p.Add(cells(field), tallies{counts, field, t})
		p.X.Tick.Marker, p.Y.Tick.Marker = namedTicks(names), namedTicks(names)
		p.X.Min, p.X.Max, p.Y.Min, p.Y.Max = -0.5, field.Area.Max.X, -0.5, field.Area.Max.Y
		return t.withColourBar(p, t.legend(c, []key{{s.Name + "; numbers count updates", swatch{}}}), field)
	}}
}

type confusion [][]int

// shares gives each cell as a percentage of its row, and unknown if it is empty.
func (counts confusion) shares() site.Field {
	n := len(counts)
	area := site.Rect{Max: site.Point{X: float64(n - 1), Y: float64(n - 1)}}.Grow(0.5)
	field := site.Field{Grid: site.Grid{Area: area, Cols: n, Rows: n}, Name: "Share of the row", Unit: "%", High: 100}
	for _, row := range counts {
		total := 0
		for _, count := range row {
			total += count
		}
		for _, count := range row {
			share := site.Unknown
			if count > 0 {
				share = 100 * float64(count) / float64(total)
			}
			field.Values = append(field.Values, share)
		}
	}
	return field
}

// tallies writes each count in its cell.
type tallies struct {
	counts confusion
	shares site.Field
	theme  Theme
}

func (l tallies) Plot(c draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&c)
	style := l.theme.text(min(textSize, (x(1)-x(0))/3))
	style.XAlign, style.YAlign = text.XCenter, text.YCenter
	for i, share := range l.shares.Values {
		switch {
		case share > 55:
			style.Color = color.Black
		case share > 0:
			style.Color = color.White
		default:
			style.Color = l.theme.Faint
		}
		there, found := i/l.shares.Cols, i%l.shares.Cols
		c.FillText(style, vg.Point{X: x(float64(found)), Y: y(float64(there))}, strconv.Itoa(l.counts[there][found]))
	}
}
