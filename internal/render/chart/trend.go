package chart

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"shadowfix/internal/render/typeset"
	"shadowfix/site"
)

// Spread is the middle and the ends of a figure over several runs.
type Spread struct{ Middle, Low, High float64 }

// Trend is one method's figure at each step of a sweep.
type Trend struct {
	Name  string
	Steps []Spread
}

// Trends draws how a figure, labelled y, changes over the steps of a sweep,
// with whiskers to its ends. Steps that are all numbers are joined by lines.
func Trends(x, y string, steps []string, trends []Trend) Figure {
	return Figure{Title: y + " by " + x, legendRows: len(trends), draw: func(c draw.Canvas, t Theme) vg.Rectangle {
		p := t.plot(x, y)
		p.Add(t.grid())
		places, numeric := placeSteps(&p.X, steps, c.Size().X)
		p.Y.Min, p.Y.Max = 0, 0.1
		var keys []key
		for i, trend := range trends {
			// Series stand a little apart, so that no whisker hides another.
			aside := 3 * (vg.Length(i) - vg.Length(len(trends)-1)/2)
			w := whiskers{places, trend.Steps, t.line(i), glyphs[i%len(glyphs)], aside, numeric}
			for _, s := range trend.Steps {
				if site.Known(s.High) {
					p.Y.Max = max(p.Y.Max, 1.06*s.High)
				}
			}
			p.Add(w)
			keys = append(keys, key{trend.Name, w})
		}
		if _, named := p.X.Tick.Marker.(plot.ConstantTicks); named {
			t.axes.X.Min, t.axes.X.Max = 0, 0 // steps that are spaced evenly have no range
		}
		t.choose(p)
		return finish(p, t.legend(c, keys))
	}}
}

var glyphs = []draw.GlyphDrawer{draw.CircleGlyph{}, draw.BoxGlyph{}, draw.PyramidGlyph{}, draw.RingGlyph{}, draw.CrossGlyph{}}

// placeSteps sets up the axis, and returns where on it each step lies. A few
// steps are spaced evenly and each labelled, which suits 50, 100, 200, 400.
func placeSteps(axis *plot.Axis, steps []string, width vg.Length) (places []float64, numeric bool) {
	for _, step := range steps {
		if v, err := strconv.ParseFloat(strings.TrimSuffix(step, "%"), 64); err == nil && site.Known(v) {
			places = append(places, v)
		}
	}
	numeric = len(places) == len(steps) && slices.IsSorted(places)
	if n := len(steps); numeric && n > mostTicks+3 {
		pad := (places[n-1] - places[0]) / 25
		axis.Min, axis.Max = places[0]-pad, places[n-1]+pad
		return places, true
	}
	places = places[:0]
	for i := range steps {
		places = append(places, float64(i))
	}
	nameSteps(axis, steps, 0.85*width/vg.Length(len(steps)))
	return places, numeric
}

// nameSteps labels each step, on a slant if the names are wider than their room.
// A very long one loses its middle, since EPCs differ only at their ends.
func nameSteps(axis *plot.Axis, steps []string, room vg.Length) {
	const mostLetters = 18
	label, names := &axis.Tick.Label, make([]string, len(steps))
	for i, step := range steps {
		letters := []rune(step)
		if len(letters) > mostLetters {
			letters = slices.Replace(letters, 4, len(letters)-8, '…')
		}
		if names[i] = string(letters); typeset.Regular.Shape(names[i], label.Font.Size).Width > room {
			label.Rotation, label.XAlign, label.YAlign = math.Pi/6, text.XRight, text.YTop
		}
	}
	if room < 2*label.Font.Size && label.Rotation != 0 {
		label.Rotation, label.YAlign, label.Font.Size = math.Pi/2, text.YCenter, min(label.Font.Size, max(room, 3))
	}
	axis.Min, axis.Max, axis.Tick.Marker = -0.5, float64(len(steps))-0.5, namedTicks(names)
}

type whiskers struct {
	places []float64
	steps  []Spread
	line   draw.LineStyle
	glyph  draw.GlyphDrawer
	aside  vg.Length
	joined bool
}

func (w whiskers) Plot(c draw.Canvas, p *plot.Plot) {
	c = draw.Crop(c, w.aside, w.aside, 0, 0)
	x, y := p.Transforms(&c)
	middles := curve{style: w.line}
	for i, s := range w.steps {
		middles.points = append(middles.points, plotter.XY{X: w.places[i], Y: s.Middle})
		if site.Known(s.Middle) {
			at := x(w.places[i])
			c.StrokeLines(draw.LineStyle{Color: w.line.Color, Width: 0.8}, c.ClipLinesXY([]vg.Point{{X: at, Y: y(s.Low)}, {X: at, Y: y(s.High)}})...)
			if middle := (vg.Point{X: at, Y: y(s.Middle)}); c.Contains(middle) {
				w.mark(&c, middle)
			}
		}
	}
	if w.joined {
		middles.Plot(c, p)
	}
}

func (w whiskers) Thumbnail(c *draw.Canvas) {
	if w.joined {
		curve{style: w.line}.Thumbnail(c)
	}
	w.mark(c, c.Center())
}

func (w whiskers) mark(c *draw.Canvas, at vg.Point) {
	c.DrawGlyphNoClip(draw.GlyphStyle{Color: w.line.Color, Radius: 2.8, Shape: w.glyph}, at)
}
