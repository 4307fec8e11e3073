package radiomap

import (
	"math"

	"shadowfix/site"
)

// Trend is the process's prior mean, Level - 10·Exponent·log10(d), where d is
// the distance in metres from Source. With no exponent it is a constant.
type Trend struct {
	Source          site.Point
	Level, Exponent float64
}

// At returns the trend at p.
func (t Trend) At(p site.Point) float64 {
	if t.Exponent == 0 {
		return t.Level
	}
	return t.Level - t.Exponent*loss(t.Source, p)
}

// bearing returns the unit vector from the source to p.
func (t Trend) bearing(p site.Point) site.Point {
	d := p.Sub(t.Source)
	if norm := d.Norm(); norm > 0 {
		return d.Scale(1 / norm)
	}
	return site.Point{X: 1}
}

func (t Trend) bearings(samples []Sample) []site.Point {
	bearings := make([]site.Point, len(samples))
	for i, s := range samples {
		bearings[i] = t.bearing(s.Point)
	}
	return bearings
}

// loss returns 10·log10(d). The two ends are taken to be a metre apart in
// height, so that it stays finite beneath the source.
func loss(source, p site.Point) float64 {
	d := p.Sub(source)
	return 5 * math.Log10(d.Dot(d)+1)
}

// Constant returns the trend that is the samples' mean.
func Constant(samples []Sample) Trend {
	var t Trend
	for _, s := range samples {
		t.Level += s.Value / float64(len(samples))
	}
	return t
}

// PathLoss fits the log-distance model by least squares. A source whose place
// is unknown is searched for in and around floor.
func PathLoss(samples []Sample, source site.Point, floor site.Rect) Trend {
	if source.Known() {
		trend, _ := pathLossFrom(samples, source, freeSpace)
		return trend
	}
	var best Trend
	least, area := math.Inf(1), floor.Grow(floor.Diagonal()/4)
	for range 3 {
		grid := site.NewGrid(area, 0, 144)
		for cell := range grid.Len() {
			if trend, squares := pathLossFrom(samples, grid.Centre(cell), freeSpace); squares < least {
				best, least = trend, squares
			}
		}
		area = site.Rect{Min: best.Source.Sub(grid.CellSize()), Max: best.Source.Add(grid.CellSize())}
	}
	return best
}

// exponentPrior is where an exponent is expected, and how firmly: the square of
// the samples' scatter in dB over the exponent's standard deviation.
type exponentPrior struct{ mean, pull float64 }

// freeSpace decides the exponent only when all samples are about as far away.
var freeSpace = exponentPrior{2, 16}

// Near fits the trend again, with its exponent drawn towards that of the whole building.
func (t Trend) Near(exponent float64, samples []Sample) Trend {
	trend, _ := pathLossFrom(samples, t.Source, exponentPrior{exponent, 500})
	return trend
}

// pathLossFrom also returns the sum of squared residuals.
func pathLossFrom(samples []Sample, source site.Point, prior exponentPrior) (Trend, float64) {
	n := float64(len(samples))
	var x, y, xx, xy, yy float64
	for _, s := range samples {
		l := loss(source, s.Point)
		x, y, xx, xy, yy = x+l, y+s.Value, xx+l*l, xy+l*s.Value, yy+s.Value*s.Value
	}
	xx, xy, yy = xx-x*x/n, xy-x*y/n, yy-y*y/n
	exponent := min(max((prior.pull*prior.mean-xy)/(xx+prior.pull), 0), 8)
	return Trend{source, (y + exponent*x) / n, exponent}, yy + 2*exponent*xy + exponent*exponent*xx
}
