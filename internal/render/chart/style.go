package chart

import (
	"cmp"
	"errors"
	"fmt"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"

	"shadowfix/site"
)

// Size is the width and height of a printed figure, in centimetres.
type Size struct{ Width, Height float64 }

// ColumnSize fits one column of a two-column paper. A figure of this size grows taller for a long legend.
var ColumnSize = Size{8, 6}

// Validate returns why no figure can be drawn at that size.
func (s Size) Validate() error {
	const least, most = 4, 40
	if !(min(s.Width, s.Height) >= least && max(s.Width, s.Height) <= most) {
		return fmt.Errorf("a figure is from %d to %d cm a side, not %g by %g", least, most, s.Width, s.Height)
	}
	return nil
}

// Axis holds what a user has chosen of an axis. What is zero is left to the figure.
type Axis struct {
	Label    string
	Min, Max float64
}

// Validate returns why the range cannot be drawn.
func (a Axis) Validate() error {
	if (a.Min != 0 || a.Max != 0) && !(site.Known(a.Min) && a.Max-a.Min >= 1e-3 && max(-a.Min, a.Max) < 1e9) {
		return errors.New("the range of an axis runs from a number to a larger one")
	}
	return nil
}

// Axes are the two axes of a figure.
type Axes struct{ X, Y Axis }

func (a Axis) apply(to *plot.Axis) {
	if to.Label.Text = cmp.Or(a.Label, to.Label.Text); a.Min < a.Max {
		to.Min, to.Max = a.Min, a.Max
	}
}

// choose gives p the user's labels and ranges, once it has its own.
func (t Theme) choose(p *plot.Plot) {
	t.axes.X.apply(&p.X)
	t.axes.Y.apply(&p.Y)
}

// paperScale brings the text of a figure that has a Size to a caption's 8 pt.
const paperScale = 0.8

// shrunk is a canvas on which all that is drawn comes out smaller.
type shrunk struct {
	vg.CanvasSizer
	scale vg.Length
}

func shrink(c vg.CanvasSizer, scale float64) shrunk {
	c.Scale(scale, scale)
	return shrunk{c, vg.Length(scale)}
}

func (c shrunk) Size() (width, height vg.Length) {
	width, height = c.CanvasSizer.Size()
	return width / c.scale, height / c.scale
}
