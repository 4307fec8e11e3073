package chart

import (
	"image/color"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"shadowfix/internal/render/typeset"
)

const (
	textSize  vg.Length = 10
	margin    vg.Length = 4
	legendRow           = 1.35 * textSize
)

// Theme is the colours of a figure.
type Theme struct {
	Background, Ink, Faint, Grid color.Color
	Series                       []color.Color
	axes                         Axes
}

// The series are Okabe and Ito's colours, which colour-blind readers can tell
// apart. Each also has its own dashes.
var (
	// Paper is for print and light windows.
	Paper = Theme{rgb(0xffffff), rgb(0x1b1f24), rgb(0x6b7280), rgb(0xe3e6ea),
		[]color.Color{rgb(0x0072b2), rgb(0xd55e00), rgb(0x009e73), rgb(0xcc79a7), rgb(0xe69f00), rgb(0x56b4e9)}, Axes{}}
	// Night is for dark windows.
	Night = Theme{rgb(0x17191d), rgb(0xe8eaed), rgb(0x9aa3ae), rgb(0x33373e),
		[]color.Color{rgb(0x56b4e9), rgb(0xe69f00), rgb(0x2fc79b), rgb(0xcc79a7), rgb(0xf0e442), rgb(0xf0743a)}, Axes{}}

	dashes = [][]vg.Length{nil, {6, 2}, {2, 1.5}, {6, 2, 1.5, 2}, {10, 3}}
)

func rgb(hex uint32) color.Color {
	return color.NRGBA{R: uint8(hex >> 16), G: uint8(hex >> 8), B: uint8(hex), A: 255}
}

func (t Theme) line(series int) draw.LineStyle {
	return draw.LineStyle{Color: t.Series[series%len(t.Series)], Width: 1.3, Dashes: dashes[series%len(dashes)]}
}

// reference is the line of what methods are held against.
func (t Theme) reference() draw.LineStyle {
	return draw.LineStyle{Color: t.Faint, Width: 1, Dashes: []vg.Length{1, 2}}
}

func (t Theme) text(size vg.Length) text.Style {
	return text.Style{Color: t.Ink, Font: font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}, Handler: plot.DefaultTextHandler}
}

// plot returns empty axes with the given labels.
func (t Theme) plot(x, y string) *plot.Plot {
	p := plot.New()
	p.BackgroundColor = nil
	p.X.Label.Text, p.Y.Label.Text = x, y
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.TextStyle.Font, axis.Label.TextStyle.Color = t.text(textSize).Font, t.Ink
		axis.Tick.Label.Font, axis.Tick.Label.Color = t.text(0.9*textSize).Font, t.Ink
		axis.Color, axis.Tick.Color = t.Faint, t.Faint
		axis.Padding, axis.Label.Padding, axis.Tick.Length = 0, 3, 4
		axis.Tick.Marker = plot.TickerFunc(roundTicks)
	}
	return p
}

func (t Theme) grid() *plotter.Grid {
	style := draw.LineStyle{Color: t.Grid, Width: 0.5}
	return &plotter.Grid{Vertical: style, Horizontal: style}
}

// key is one entry of a legend. What follows a tab in its label is set faint.
type key struct {
	label  string
	sample plot.Thumbnailer
}

// legend draws keys in rows along the top of c, where they hide no data, and
// returns what is left of c.
func (t Theme) legend(c draw.Canvas, keys []key) draw.Canvas {
	const sampleWidth, rowHeight = 2.2 * textSize, legendRow
	style := t.text(textSize)
	style.YAlign = text.YCenter
	at := vg.Point{X: c.Min.X, Y: c.Max.Y - rowHeight}
	for _, k := range keys {
		label, aside, _ := strings.Cut(k.label, "\t")
		faint := style
		faint.Color, faint.Font.Size = t.Faint, 0.9*textSize
		var asideWidth vg.Length
		if aside != "" {
			asideWidth = margin + faint.Width(aside)
		}
		label = fit(label, textSize, c.Size().X-sampleWidth-margin-asideWidth)
		width := sampleWidth + margin + max(typeset.Regular.Shape(label, textSize).Width, style.Width(label)) + asideWidth
		if at.X > c.Min.X && at.X+width > c.Max.X {
			at = vg.Point{X: c.Min.X, Y: at.Y - rowHeight}
		}
		k.sample.Thumbnail(&draw.Canvas{Canvas: c.Canvas, Rectangle: vg.Rectangle{Min: at, Max: at.Add(vg.Point{X: sampleWidth, Y: rowHeight})}})
		c.FillText(style, at.Add(vg.Point{X: sampleWidth + margin, Y: rowHeight / 2}), label)
		c.FillText(faint, at.Add(vg.Point{X: width - asideWidth + margin, Y: rowHeight / 2}), aside)
		at.X += width + 1.2*textSize
	}
	c.Max.Y = at.Y - margin
	return c
}

// finish draws p on c, unless a tiny window has left it no room.
func finish(p *plot.Plot, c draw.Canvas) vg.Rectangle {
	data := p.DataCanvas(c)
	if data.Size().X > 0 && data.Size().Y > 0 {
		p.Draw(c)
	}
	return data.Rectangle
}
