package mapdraw

import (
	"bytes"
	"fmt"
	"image"
	"image/color"
	_ "image/jpeg" // floor plans are PNG or JPEG
	_ "image/png"
	"io"
	"os"
	"path/filepath"

	"golang.org/x/image/draw"
	"golang.org/x/image/math/f64"

	"shadowfix/site"
)

// maxPlanPixels is the largest floor plan: an A0 sheet at 200 dots an inch.
const maxPlanPixels = 64_000_000

const maxPlanBytes = 100 << 20

// Plan is a floor plan ready to draw. It is read-only once made.
type Plan struct {
	// levels are the picture at full size, half size, a quarter and so on.
	levels         []*image.RGBA
	metresPerPixel float64
	topLeft        site.Point
}

// ReadPlan reads a picture file as a floor plan that has no scale or place yet.
func ReadPlan(path string) (site.FloorPlan, *Plan, error) {
	plan := site.FloorPlan{Name: filepath.Base(path)}
	file, err := os.Open(path)
	if err != nil {
		return plan, nil, err
	}
	defer file.Close()
	switch plan.Picture, err = io.ReadAll(io.LimitReader(file, maxPlanBytes+1)); {
	case err != nil:
		return plan, nil, err
	case len(plan.Picture) == 0:
		return plan, nil, fmt.Errorf("%s is empty", path)
	case len(plan.Picture) > maxPlanBytes:
		return plan, nil, fmt.Errorf("%s is too large: a floor plan is a picture of at most %d MB", path, maxPlanBytes>>20)
	}
	picture, err := DecodePlan(plan)
	return plan, picture, err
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
	if pixels := float64(config.Width) * float64(config.Height); pixels > maxPlanPixels || pixels < 1 {
		return nil, fmt.Errorf("%s is %d by %d pixels, and the limit is %d million: export it smaller", plan.Name, config.Width, config.Height, maxPlanPixels/1_000_000)
	}
	picture, _, err := image.Decode(bytes.NewReader(plan.Picture))
	if err != nil {
		return nil, fmt.Errorf("%s is damaged: %w", plan.Name, err)
	}
	full := image.NewRGBA(image.Rectangle{Max: picture.Bounds().Size()})
	draw.Draw(full, full.Rect, image.White, image.Point{}, draw.Src)
	draw.Draw(full, full.Rect, picture, picture.Bounds().Min, draw.Over)
	p := &Plan{[]*image.RGBA{full}, plan.MetresPerPixel, plan.TopLeft}
	for level := full; min(level.Rect.Dx(), level.Rect.Dy()) >= 64; {
		half := image.NewRGBA(image.Rectangle{Max: level.Rect.Max.Div(2)})
		draw.ApproxBiLinear.Scale(half, half.Rect, level, level.Rect, draw.Src, nil)
		p.levels, level = append(p.levels, half), half
	}
	return p, nil
}

// Placed returns the same picture at another scale and place.
func (p *Plan) Placed(metresPerPixel float64, topLeft site.Point) *Plan {
	return &Plan{p.levels, metresPerPixel, topLeft}
}

// Size returns the picture's width and height in pixels.
func (p *Plan) Size() image.Point { return p.levels[0].Rect.Max }

// Bounds returns the part of the floor that the picture covers.
func (p *Plan) Bounds() site.Rect {
	size := p.Size()
	return site.Bounds(p.topLeft, p.topLeft.Add(pt(float64(size.X), -float64(size.Y)).Scale(p.metresPerPixel)))
}

// drawPlan lays the plan faintly on the floor, as a negative on a dark one.
func (r *Renderer) drawPlan(p *Plan) {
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
