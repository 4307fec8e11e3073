package mapdraw

import (
	"image/color"
	"math"

	"shadowfix/site"
)

// sample says between which two cells a pixel lies, and how far towards the second.
type sample struct {
	first, second int
	share         float32
}

// sampleAt places a pixel that is a share f of the way across so many cells.
func sampleAt(f float64, cells int) sample {
	at := unit(f)*float64(cells) - 0.5
	first := max(int(at), 0)
	return sample{first, min(first+1, cells-1), float32(unit(at - float64(first)))}
}

// between interpolates two levels. Beside an unknown one, the nearer holds.
func (s sample) between(a, b float32) float32 {
	switch v := a + (b-a)*s.share; {
	case !math.IsNaN(float64(v)):
		return v
	case s.share < 0.5:
		return a
	}
	return b
}

func (r *Renderer) scaleOf(s *Scene) *colourScale {
	switch {
	case s.FieldStyle == Glow:
		return &r.palette.glow
	case s.Plan != nil:
		return &paleViridis
	}
	return &viridis
}

// fieldRange returns the ends of the colour scale, unknown if there is nothing to draw.
func fieldRange(f site.Field) (low, high float64) {
	if f.Cols < 1 || f.Rows < 1 || len(f.Values) < f.Len() {
		return site.Unknown, site.Unknown
	}
	if f.Low != f.High {
		return f.Low, f.High
	}
	low, high = math.Inf(1), math.Inf(-1)
	for _, v := range f.Values {
		if site.Known(v) {
			low, high = min(low, v), max(high, v)
		}
	}
	if low == high {
		high++
	}
	return low, high
}

// drawField paints the field, interpolated between cells, on the floor alone and
// under the plan's lines. It returns its range.
func (r *Renderer) drawField(s *Scene) (low, high float64) {
	f := s.Field
	if low, high = fieldRange(f); !site.Known(high - low) {
		return low, high
	}
	at, scale := r.pixelRect(f.Area), r.scaleOf(s)
	left, right := span(at.Min.X+0.5, at.Max.X-0.5, r.w)
	top, bottom := span(at.Min.Y+0.5, at.Max.Y-0.5, r.h)
	r.columns = r.columns[:0]
	for x := left; x < right; x++ {
		r.columns = append(r.columns, sampleAt((float64(x)+0.5-at.Min.X)/at.Width(), f.Cols))
	}
	level := func(v float64) float32 {
		if math.IsNaN(v) {
			return float32(v)
		}
		return float32(255 * unit((v-low)/(high-low)))
	}
	for y := top; y < bottom; y++ {
		row := sampleAt((at.Max.Y-float64(y)-0.5)/at.Height(), f.Rows)
		r.levels = r.levels[:0]
		for col := range f.Cols {
			r.levels = append(r.levels, row.between(level(f.Values[row.first*f.Cols+col]), level(f.Values[row.second*f.Cols+col])))
		}
		for x, col := range r.columns {
			if v := col.between(r.levels[col.first], r.levels[col.second]); v >= 0 {
				i, c := y*r.w+left+x, scale[uint8(v)]
				if opacity := uint(c.A) * (256 - uint(r.offFloor[i])) >> 8; opacity > 0 {
					r.blend(i, color.RGBA(c), uint8(opacity))
					if ink := uint(r.planInk[i]); ink > 0 {
						r.blend(i, r.palette.wall, uint8(ink*min(3*opacity/2, 255)>>8))
					}
				}
			}
		}
	}
	return low, high
}

// drawLegend explains the field's colours in the bottom right corner.
func (r *Renderer) drawLegend(s *Scene, low, high float64) {
	if !site.Known(high - low) {
		return
	}
	pt1, name, units := r.point, s.Field.Name, s.Field.Unit
	var lowDigits, highDigits [32]byte
	step := math.Pow(10, math.Floor(math.Log10(math.Abs(high-low)))-1)
	from := string(appendNumber(lowDigits[:0], math.Round(low/step)*step, 8))
	to := string(appendNumber(highDigits[:0], math.Round(high/step)*step, 8))
	barWidth := math.Round(96 * pt1)
	width := r.small.Width(name) + r.small.Width(from) + barWidth + r.small.Width(to) + r.small.Width(units) + 42*pt1
	card := box(float64(r.w)-width-10*pt1, float64(r.h)-42*pt1, width, 24*pt1)
	r.card(card)

	at := pt(card.Min.X+8*pt1, card.Centre().Y)
	write := func(text string, ink Ink, gap float64) {
		r.text(r.small, at, text, r.palette.Colour(ink))
		at.X += r.small.Width(text) + gap*pt1
	}
	write(name, Plain, 12)
	write(from, Muted, 5)
	bar := box(math.Round(at.X), math.Round(at.Y-5*pt1), barWidth, math.Round(10*pt1))
	r.rounded(bar.Grow(1), 0, r.palette.border, 1)
	r.rounded(bar, 0, r.palette.floor, 1)
	for x := 0.0; x < barWidth; x++ {
		c := r.scaleOf(s)[int(255*x/barWidth)]
		r.rounded(box(bar.Min.X+x, bar.Min.Y, 1, bar.Height()), 0, color.RGBA(c), float64(c.A)/255)
	}
	at.X += barWidth + 5*pt1
	write(to, Muted, 4)
	write(units, Muted, 0)
}
