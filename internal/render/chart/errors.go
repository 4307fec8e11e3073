package chart

import (
	"fmt"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"shadowfix/internal/analysis/score"
	"shadowfix/site"
)

// mostPoints keeps the files of a long run small. It is more than print can show.
const mostPoints = 2000

// Series is one method's track, laid beside truth.
type Series struct {
	Name string
	score.Alignment
}

// curve is a line that breaks at every unknown point.
type curve struct {
	points plotter.XYs
	style  draw.LineStyle
}

func (l curve) Plot(c draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&c)
	var piece []vg.Point
	flush := func() {
		if len(piece) == 1 {
			c.DrawGlyph(draw.GlyphStyle{Color: l.style.Color, Radius: l.style.Width * 0.7, Shape: draw.CircleGlyph{}}, piece[0])
		} else {
			c.StrokeLines(l.style, c.ClipLinesXY(piece)...)
		}
		piece = piece[:0]
	}
	for _, point := range l.points {
		if site.Known(point.X) && site.Known(point.Y) {
			piece = append(piece, vg.Point{X: x(point.X), Y: y(point.Y)})
		} else {
			flush()
		}
	}
	flush()
}

func (l curve) Thumbnail(c *draw.Canvas) {
	c.StrokeLine2(l.style, c.Min.X, c.Center().Y, c.Max.X, c.Center().Y)
}

// Distribution is one method's runs, and their score.
type Distribution struct {
	Name   string
	Pool   score.Pool
	Result score.Result
}

// ErrorCDF draws the share of true people who were placed within each distance,
// beside that of always answering the centre of the floor. People who were missed
// keep a curve below 1. False alarms do not, so the legend has F1 and GOSPA.
// There must be a distribution.
func ErrorCDF(distributions []Distribution) Figure {
	return Figure{Name: "error-cdf", Title: "Error distribution", legendRows: len(distributions) + 1, draw: func(c draw.Canvas, t Theme) vg.Rectangle {
		p := t.plot("Position error (m)", "Share of true people")
		p.Add(t.grid())
		p.X.Min, p.X.Max, p.Y.Min, p.Y.Max = 0, 0.1, 0, 1
		var keys []key
		add := func(name string, sorted []float64, people int, style draw.LineStyle) {
			line := curve{cumulative(sorted, people), style}
			if len(sorted) > 0 {
				p.X.Max = max(p.X.Max, 1.03*sorted[len(sorted)-1])
			}
			p.Add(line)
			keys = append(keys, key{name, line})
		}
		for i, d := range distributions {
			aside := fmt.Sprintf("F1: %.2f, GOSPA: %.2f m", d.Result.F1, d.Result.GOSPA)
			if d.Result.Pairs == 0 {
				aside = "(found nobody)"
			}
			add(d.Name+"\t"+aside, d.Pool.Errors(), d.Result.Detection.There, t.line(i))
		}
		centre := distributions[0].Pool.CentreErrors()
		add("always the centre", centre, len(centre), t.reference())
		t.choose(p)
		return finish(p, t.legend(c, keys))
	}}
}

// cumulative climbs by a share of people for each error, and then stays level for good.
func cumulative(sorted []float64, people int) plotter.XYs {
	const beyond = 1e4 // m
	var points plotter.XYs
	done, n := 0.0, float64(people)
	for step := range slices.Chunk(sorted, 4*len(sorted)/mostPoints+1) {
		points = append(points, plotter.XY{X: step[0], Y: done / n})
		done += float64(len(step))
		points = append(points, plotter.XY{X: step[len(step)-1], Y: done / n})
	}
	if len(sorted) > 0 && len(sorted) < people {
		points = append(points, plotter.XY{X: sorted[len(sorted)-1] + beyond, Y: done / n})
	}
	return points
}

// ErrorOverTime draws each method's error through span, whose start is time 0.
// A line breaks where nobody was paired.
func ErrorOverTime(series []Series, span site.Span) Figure {
	return Figure{Name: "error-over-time", Title: "Error over time", draw: func(c draw.Canvas, t Theme) vg.Rectangle {
		p := t.plot("Time into the recording (s)", "Error (m)")
		p.Add(t.grid())
		p.X.Min, p.X.Max, p.Y.Min, p.Y.Max = 0, max(span.Duration(), 1e-3), 0, 0.1
		var keys []key
		for i, s := range series {
			line := curve{style: t.line(i)}
			line.style.Width = 1
			for _, m := range extremes(s.OverTime()) {
				line.points = append(line.points, plotter.XY{X: m.T - span.From, Y: m.Error})
				if site.Known(m.Error) {
					p.Y.Max = max(p.Y.Max, 1.05*m.Error)
				}
			}
			p.Add(line)
			keys = append(keys, key{s.Name, line})
		}
		t.choose(p)
		return finish(p, t.legend(c, keys))
	}}
}

// extremes thins a long series to the least and greatest error of each short
// stretch, so that no peak is lost.
func extremes(moments []score.Moment) []score.Moment {
	if len(moments) <= mostPoints {
		return moments
	}
	var kept []score.Moment
	for stretch := range slices.Chunk(moments, 2*len(moments)/mostPoints+1) {
		low, high := stretch[0], stretch[0]
		for _, m := range stretch {
			if m.Error < low.Error || !site.Known(low.Error) {
				low = m
			}
			if m.Error > high.Error || !site.Known(high.Error) {
				high = m
			}
		}
		if high.T < low.T {
			low, high = high, low
		}
		kept = append(kept, low, high)
	}
	return kept
}
