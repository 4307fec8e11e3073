package mapdraw

import (
	"bytes"
	"fmt"
	"image"
	"image/color"
	_ "image/jpeg" // floor plans are PNG or JPEG
	_ "image/png"

	"golang.org/x/image/draw"
	"golang.org/x/image/math/f64"

	"shadowfix/internal/drawing/linework"
	"shadowfix/site"
)

// MaxPlanPixels is the largest floor plan: an A0 sheet at 200 dots an inch.
const MaxPlanPixels = 64_000_000

// Plan is a floor plan ready to draw. It is read-only once made.
type Plan struct {
	size image.Point
	// levels are the picture at full size, half size, a quarter and so on.
	levels []*image.RGBA
	// lines stand in for levels if the plan was a DXF, and pixel is in their unit.
	lines linework.Drawing
	pixel float64

	metresPerPixel float64
	topLeft        site.Point
}

// DecodePlan reads a floor plan's picture. It returns nil for a plan that has none.
func DecodePlan(plan site.FloorPlan) (*Plan, error) {
	if len(plan.Picture) == 0 {
		return nil, nil
	}
	config, _, err := image.DecodeConfig(bytes.NewReader(plan.Picture))
	if err != nil {
		return nil, fmt.Errorf("%s is not a PNG or JPEG picture; export the plan as one of those", plan.Name)
	}
	if pixels := float64(config.Width) * float64(config.Height); pixels > MaxPlanPixels || pixels < 1 {
		return nil, fmt.Errorf("%s is %d by %d pixels, and the limit is %d million: export it smaller", plan.Name, config.Width, config.Height, MaxPlanPixels/1_000_000)
	}
	sheet, err := linework.Extract(plan.Picture)
	if len(sheet.Lines) > 0 {
		return LinesPlan(sheet, image.Pt(config.Width, config.Height)).Placed(plan.MetresPerPixel, plan.TopLeft), nil
	}
	var picture image.Image
	if err == nil {
		picture, _, err = image.Decode(bytes.NewReader(plan.Picture))
	}
	if err != nil {
		return nil, fmt.Errorf("%s is damaged: %w", plan.Name, err)
	}
	return PicturePlan(onWhite(picture)).Placed(plan.MetresPerPixel, plan.TopLeft), nil
}

func onWhite(picture image.Image) *image.RGBA {
	full := image.NewRGBA(image.Rectangle{Max: picture.Bounds().Size()})
	if indexed, ok := picture.(*image.Paletted); ok && indexed.Stride == full.Rect.Dx() {
		// A PDF's page is of this kind, for which the library has no quick way.
		var colours [256][4]uint8
		for i, c := range indexed.Palette {
			r, g, b, a := c.RGBA()
			colours[i] = [4]uint8{uint8((r + 0xffff - a) >> 8), uint8((g + 0xffff - a) >> 8), uint8((b + 0xffff - a) >> 8), 255}
		}
		for i, index := range indexed.Pix {
			*(*[4]uint8)(full.Pix[4*i:]) = colours[index]
		}
		return full
	}
	draw.Draw(full, full.Rect, image.White, image.Point{}, draw.Src)
	draw.Draw(full, full.Rect, picture, picture.Bounds().Min, draw.Over)
	return full
}

// PicturePlan returns an opaque picture as a plan that has no scale or place yet.
func PicturePlan(picture *image.RGBA) *Plan {
	p := &Plan{size: picture.Rect.Max, levels: []*image.RGBA{picture}}
	for level := picture; min(level.Rect.Dx(), level.Rect.Dy()) >= 64; {
		level = halved(level)
		p.levels = append(p.levels, level)
	}
	return p
}

// halved gives each pixel the mean of four, moved most of the way to the darkest of them.
// By the mean alone, the hairlines of a CAD plan would fade out.
func halved(from *image.RGBA) *image.RGBA {
	half := image.NewRGBA(image.Rectangle{Max: from.Rect.Max.Div(2)})
	for y := range half.Rect.Dy() {
		above, below, out := from.Pix[2*y*from.Stride:], from.Pix[(2*y+1)*from.Stride:], half.Pix[y*half.Stride:][:half.Stride]
		for i := range out {
			k := 2*i - i%4
			a, b, c, d := uint(above[k]), uint(above[k+4]), uint(below[k]), uint(below[k+4])
			out[i] = uint8((a + b + c + d + 12*min(a, b, c, d)) / 16)
		}
	}
	return half
}

// LinesPlan returns a sheet of so many pixels as a plan that has no scale or place yet.
func LinesPlan(sheet linework.Sheet, size image.Point) *Plan {
	return &Plan{size: size, lines: linework.NewDrawing(sheet.Lines, 0, site.Point{}), pixel: sheet.Pixel}
}

// Placed returns the same picture at another scale and place.
func (p *Plan) Placed(metresPerPixel float64, topLeft site.Point) *Plan {
	placed := *p
	if placed.metresPerPixel, placed.topLeft = metresPerPixel, topLeft; p.levels == nil {
		placed.lines.Unit, placed.lines.Origin = metresPerPixel/p.pixel, topLeft
	}
	return &placed
}

// Size returns the picture's width and height in pixels.
func (p *Plan) Size() image.Point { return p.size }

// Bounds returns the part of the floor that the picture covers.
func (p *Plan) Bounds() site.Rect {
	return site.Bounds(p.topLeft, p.topLeft.Add(pt(float64(p.size.X), -float64(p.size.Y)).Scale(p.metresPerPixel)))
}

// Lines returns the lines of a plan that was a DXF, and none for any other.
func (p *Plan) Lines() linework.Drawing { return p.lines }

// Image returns the plan at its full size, on white. It is read-only.
func (p *Plan) Image() *image.RGBA {
	if p.levels != nil {
		return p.levels[0]
	}
	var c canvas
	c.resize(p.size.X, p.size.Y)
	c.clear(color.RGBA{255, 255, 255, 255})
	c.strokeLines(p.lines, View{Width: c.w, Height: c.h, Centre: p.Bounds().Centre(), PixelsPerMetre: 1 / p.metresPerPixel}, 1.5)
	c.ink(color.RGBA{A: 255})
	return c.img
}

// manyPieces is how many straight pieces of a plan may be in view before all are drawn as hairlines.
const manyPieces = 5000

func (c *canvas) strokeLines(d linework.Drawing, v View, width float64) {
	visible, pieces := v.Visible().Grow(width/v.PixelsPerMetre), 0
	d.Each(visible, func(l linework.Line) { pieces += len(l.Points) - 1 })
	stroke := c.hairline
	if pieces <= manyPieces {
		stroke = func(a, b site.Point) { c.stroke(a, b, width, 1) }
	}
	d.Each(visible, func(l linework.Line) {
		from := v.Pixel(d.Place(l.Points[0]))
		for i, p := range l.Points[1:] {
			// Zoomed out, the pieces of a curve are smaller than a pixel.
			if to := v.Pixel(d.Place(p)); i == len(l.Points)-2 || to.Sub(from).Dot(to.Sub(from)) > 1 {
				stroke(from, to)
				from = to
			}
		}
	})
}

// drawPlan lays the plan faintly on the floor, as a negative on a dark one, and notes where its ink is.
func (r *Renderer) drawPlan(p *Plan) {
	if p.levels == nil {
		r.strokeLines(p.lines, r.view, r.point)
		copy(r.planInk, r.coverage)
		r.ink(mix(r.palette.floor, r.palette.wall, 0.65))
		return
	}
	at := r.pixelRect(p.Bounds())
	left, right := span(at.Min.X, at.Max.X, r.w)
	top, bottom := span(at.Min.Y, at.Max.Y, r.h)
	if at.Empty() || left == right || top == bottom {
		return
	}
	level := p.levels[0]
	for _, smaller := range p.levels[1:] {
		if float64(smaller.Rect.Dx()) >= at.Width() {
			level = smaller
		}
	}
	// The background is about to be replaced, so it can hold the scaled picture.
	scaled := &image.RGBA{Pix: r.background, Stride: r.img.Stride, Rect: r.img.Rect}
	clear(scaled.Pix)
	toScreen := f64.Aff3{at.Width() / float64(level.Rect.Dx()), 0, at.Min.X, 0, at.Height() / float64(level.Rect.Dy()), at.Min.Y}
	draw.ApproxBiLinear.Transform(scaled, toScreen, level, level.Rect, draw.Src, nil)
	for y := top; y < bottom; y++ {
		for x := left; x < right; x++ {
			if c := scaled.RGBAAt(x, y); c.A > 0 {
				// Pale fills and the grey of a scan are not ink.
				r.planInk[y*r.w+x] = uint8(255 * unit((220-float64(max(c.R, c.G, c.B)))/150))
				if r.palette.dark {
					c = negative(c)
				}
				r.blend(y*r.w+x, c, 120)
			}
		}
	}
}

// negative turns lightness round and keeps the hue. White becomes the dark floor.
func negative(c color.RGBA) color.RGBA {
	shift := 255 - int(max(c.R, c.G, c.B)) - int(min(c.R, c.G, c.B))
	channel := func(v, floor uint8) uint8 { return floor + uint8((int(v)+shift)*int(255-floor)/255) }
	return color.RGBA{channel(c.R, Dark.floor.R), channel(c.G, Dark.floor.G), channel(c.B, Dark.floor.B), 255}
}
