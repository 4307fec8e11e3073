package mapdraw

import (
	"image"
	"image/color"
	"math"
	"slices"

	"shadowfix/site"
)

// canvas paints anti-aliased shapes, given in pixels, on an opaque image.
//
// It exists because general rasterisers visit every pixel of a shape's bounding
// box, which for hundreds of long diagonal links is the whole picture each time.
type canvas struct {
	img  *image.RGBA
	w, h int

	// A stroke gathers in coverage, where overlapping pieces do not darken each
	// other, until ink paints it. touched lists the pixels that are not zero.
	coverage []uint8
	touched  []int32

	row       []float32
	crossings []float64
}

func (c *canvas) resize(w, h int) {
	if c.img == nil || w != c.w || h != c.h {
		*c = canvas{img: image.NewRGBA(image.Rect(0, 0, w, h)), w: w, h: h, coverage: make([]uint8, w*h), row: make([]float32, w+2)}
	}
}

func pt(x, y float64) site.Point { return site.Point{X: x, Y: y} }

func box(x, y, w, h float64) site.Rect { return site.Rect{Min: pt(x, y), Max: pt(x+w, y+h)} }

func unit(v float64) float64 {
	switch {
	case v >= 1:
		return 1
	case v > 0:
		return v
	}
	return 0
}

// span returns the whole pixels, first to one past the last, from low to high
// within a side of n. It is empty if either end is not a number.
func span(low, high float64, n int) (from, to int) {
	if !(high >= 0 && low < float64(n)) {
		return 0, 0
	}
	from, to = 0, n
	if low > 0 {
		from = int(low)
	}
	if high < float64(n) {
		to = int(high) + 1
	}
	return from, to
}

// blend lays col over pixel i with an opacity from 0 to 255.
func (c *canvas) blend(i int, col color.RGBA, opacity uint8) {
	p := c.img.Pix[4*i : 4*i+3 : 4*i+3]
	a := int32(opacity) + int32(opacity>>7)
	p[0] += uint8((int32(col.R) - int32(p[0])) * a >> 8)
	p[1] += uint8((int32(col.G) - int32(p[1])) * a >> 8)
	p[2] += uint8((int32(col.B) - int32(p[2])) * a >> 8)
}

func (c *canvas) clear(col color.RGBA) {
	pix := c.img.Pix
	for n := copy(pix, []uint8{col.R, col.G, col.B, 255}); n < len(pix); n *= 2 {
		copy(pix[n:], pix[:n])
	}
}

// stroke adds a line with round ends to the shape that ink will paint.
func (c *canvas) stroke(a, b site.Point, width, opacity float64) {
	d := b.Sub(a)
	length := d.Norm()
	if !site.Known(length) {
		return
	}
	along := pt(1, 0)
	if length > 0 {
		along = d.Scale(1 / length)
	}
	reach, full := width/2+0.5, 255*unit(opacity)
	top, bottom := span(min(a.Y, b.Y)-reach, max(a.Y, b.Y)+reach, c.h)
	left, right := span(min(a.X, b.X)-reach, max(a.X, b.X)+reach, c.w)
	slanted := math.Abs(along.Y) > 1e-3
	slope, half := along.X/along.Y, math.Abs(reach/along.Y)
	for y := top; y < bottom; y++ {
		dy := float64(y) + 0.5 - a.Y
		from, to := left, right
		if slanted {
			middle := a.X + dy*slope
			from, to = span(middle-half+0.5, middle+half-0.5, c.w)
			from, to = max(from, left), min(to, right)
		}
		for x := from; x < to; x++ {
			dx := float64(x) + 0.5 - a.X
			distance := math.Abs(dx*along.Y - dy*along.X)
			if t := dx*along.X + dy*along.Y; t < 0 {
				distance = math.Sqrt(distance*distance + t*t)
			} else if t -= length; t > 0 {
				distance = math.Sqrt(distance*distance + t*t)
			}
			c.cover(y*c.w+x, uint8(unit(reach-distance)*full))
		}
	}
}

// hairline is stroke for a line one pixel wide with no round ends, by Wu's method. It is several times quicker.
func (c *canvas) hairline(a, b site.Point) {
	long, short, along, across := c.w, c.h, 1, c.w
	if math.Abs(b.Y-a.Y) > math.Abs(b.X-a.X) {
		a, b, long, short, along, across = pt(a.Y, a.X), pt(b.Y, b.X), short, long, across, along
	}
	slope := (b.Y - a.Y) / (b.X - a.X)
	from, to := span(min(a.X, b.X), max(a.X, b.X), long)
	for x := from; x < to; x++ {
		if y := a.Y + (float64(x)+0.5-a.X)*slope - 0.5; y >= 0 && y < float64(short-1) {
			i, share := x*along+int(y)*across, uint8(int(256*y))
			c.cover(i, 255-share)
			c.cover(i+across, share)
		}
	}
}

func (c *canvas) cover(i int, opacity uint8) {
	if old := c.coverage[i]; opacity > old {
		if old == 0 {
			c.touched = append(c.touched, int32(i))
		}
		c.coverage[i] = opacity
	}
}

// ink paints the strokes made since the last call.
func (c *canvas) ink(col color.RGBA) {
	for _, i := range c.touched {
		c.blend(int(i), col, c.coverage[i])
		c.coverage[i] = 0
	}
	c.touched = c.touched[:0]
}

// dashes is a pattern of lengths in pixels. With no gap it is a solid line.
type dashes struct{ on, gap float64 }

// dash is stroke with a pattern, begun at the distance travelled along a path.
func (c *canvas) dash(a, b site.Point, width, opacity float64, pattern dashes, travelled float64) {
	if pattern.gap == 0 {
		c.stroke(a, b, width, opacity)
		return
	}
	length, period := a.Dist(b), pattern.on+pattern.gap
	if !(length > 0 && length < 1e12) {
		return
	}
	// Zoomed in, most of a line lies outside the picture.
	whole := site.Segment{A: a, B: b}
	middle := pt(float64(c.w)/2, float64(c.h)/2)
	closest, reach := whole.Project(middle)*length, middle.Norm()+width
	from, to := max(closest-reach, 0), min(closest+reach, length)
	for s := from - math.Mod(travelled+from, period); s < to; s += period {
		if s+pattern.on >= 0 {
			c.stroke(whole.At(max(s, 0)/length), whole.At(min(s+pattern.on, length)/length), width, opacity)
		}
	}
}

// ring fills the space between two circles. An inner radius of zero makes a disc.
func (c *canvas) ring(centre site.Point, inner, outer float64, col color.RGBA, opacity float64) {
	top, bottom := span(centre.Y-outer-1, centre.Y+outer+1, c.h)
	for y := top; y < bottom; y++ {
		dy := float64(y) + 0.5 - centre.Y
		half := math.Sqrt((outer+1)*(outer+1) - dy*dy)
		from, to := span(centre.X-half, centre.X+half, c.w)
		for x := from; x < to; x++ {
			dx := float64(x) + 0.5 - centre.X
			distance := math.Sqrt(dx*dx + dy*dy)
			share := unit(outer + 0.5 - distance)
			if inner > 0 {
				if distance < inner-2 && dx < -1 {
					x += int(min(-2*dx, float64(c.w))) - 1 // leap over the hole
					continue
				}
				share *= unit(distance - inner + 0.5)
			}
			c.blend(y*c.w+x, col, uint8(255*opacity*share))
		}
	}
}

// rounded fills a rectangle with round corners.
func (c *canvas) rounded(r site.Rect, radius float64, col color.RGBA, opacity float64) {
	radius = max(radius, 0.5)
	core := r.Grow(-radius)
	top, bottom := span(r.Min.Y, r.Max.Y, c.h)
	left, right := span(r.Min.X, r.Max.X, c.w)
	beyond := func(i int, low, high float64) float64 {
		switch v := float64(i) + 0.5; {
		case v < low:
			return low - v
		case v > high:
			return v - high
		}
		return 0
	}
	for y := top; y < bottom; y++ {
		dy := beyond(y, core.Min.Y, core.Max.Y)
		for x := left; x < right; x++ {
			distance := dy
			if dx := beyond(x, core.Min.X, core.Max.X); dx > 0 {
				distance = math.Sqrt(dx*dx + dy*dy)
			}
			c.blend(y*c.w+x, col, uint8(255*opacity*unit(radius+0.5-distance)))
		}
	}
}

// polygon fills an outline.
func (c *canvas) polygon(corners site.Polygon, col color.RGBA, opacity float64) {
	c.within(corners, func(i int, share float32) { c.blend(i, col, uint8(255*opacity*float64(share))) })
}

// within visits each pixel with the share of it that an outline covers by the
// even-odd rule, sampling each row of pixels on four lines.
func (c *canvas) within(corners site.Polygon, visit func(i int, share float32)) {
	const samples = 4
	bounds := site.Bounds(corners...)
	top, bottom := span(bounds.Min.Y, bounds.Max.Y, c.h)
	left, right := span(bounds.Min.X, bounds.Max.X, c.w)
	if left == right || !bounds.Min.Known() || !bounds.Max.Known() {
		return
	}
	for y := top; y < bottom; y++ {
		// row holds the change in coverage from each pixel to the next.
		for sample := range samples {
			step := float32(1.0 / samples)
			for _, x := range c.cross(corners, float64(y)+(float64(sample)+0.5)/samples) {
				x = min(max(x, float64(left)), float64(right))
				part := float32(x - math.Floor(x))
				c.row[int(x)] += step * (1 - part)
				c.row[int(x)+1] += step * part
				step = -step
			}
		}
		var share float32
		for x := left; x < right; x++ {
			if share += c.row[x]; share > 0.002 {
				visit(y*c.w+x, min(share, 1))
			}
		}
		clear(c.row[left : right+2])
	}
}

// cross returns, from left to right, where the outline meets the level y.
func (c *canvas) cross(corners site.Polygon, y float64) []float64 {
	c.crossings = c.crossings[:0]
	a := corners[len(corners)-1]
	for _, b := range corners {
		if (a.Y > y) != (b.Y > y) {
			if x := a.X + (y-a.Y)/(b.Y-a.Y)*(b.X-a.X); site.Known(x) {
				c.crossings = append(c.crossings, x)
			}
		}
		a = b
	}
	slices.Sort(c.crossings)
	return c.crossings
}
