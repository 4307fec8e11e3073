package mapdraw

import (
	"image"
	"image/png"
	"io"

	"shadowfix/internal/render/typeset"
	"shadowfix/site"
)

// Renderer draws scenes into one image that it reuses. From the second frame
// of the same size on it allocates nothing. The zero value is ready, for one
// goroutine at a time.
type Renderer struct {
	canvas
	view    View
	palette *Palette
	// point is the size of a point in pixels.
	point                float64
	small, normal, heavy *typeset.Face

	// background is the picture as far as the clear links, and drawnFor what it shows.
	background []uint8
	drawnFor   backdrop
	// With it go, for each pixel, how much of it is off the floor and how much is the plan's ink.
	offFloor, planInk []uint8
	// nodeBounds are those for which floor was last worked out.
	nodeBounds extent
	floor      site.Rect

	// taken are the boxes that labels must keep out of.
	taken   []site.Rect
	corners site.Polygon
	columns []sample
	levels  []float32
}

// Draw returns the picture of s, which is valid until the next call.
func (r *Renderer) Draw(s *Scene, v View, p *Palette) *image.RGBA {
	r.prepare(v, p)
	r.drawBackground(s)
	low, high := r.drawField(s)
	r.drawZones(s)
	for _, region := range s.Regions {
		r.outline(region.Outline, p.Colour(region.Ink), 0.14, dashes{})
	}
	if !s.HideShadows {
		r.drawShadows(s.Links)
	}
	r.drawWalls(s.Layout)
	for _, path := range s.Paths {
		r.drawPath(path)
	}
	for _, arrow := range s.Arrows {
		r.drawArrow(arrow)
	}
	r.drawNodes(s)
	r.drawMarks(s)
	r.drawLabels(s)
	r.drawPeople(s)
	if !s.HideScale {
		r.drawScaleBar()
	}
	r.drawLegend(s, low, high)
	r.drawKey(s)
	r.drawBadge(s)
	return r.img
}

func (r *Renderer) prepare(v View, p *Palette) {
	if !(v.Density > 0) {
		v.Density = 1
	}
	if !(v.PixelsPerMetre > 0) || !site.Known(v.PixelsPerMetre) || !v.Centre.Known() {
		v.PixelsPerMetre, v.Centre = 1, site.Point{}
	}
	v.Width, v.Height = max(v.Width, 1), max(v.Height, 1)
	r.resize(v.Width, v.Height)
	if v.Density != r.point {
		r.point = v.Density
		r.small = typeset.NewFace(typeset.Regular, 11*r.point)
		r.normal = typeset.NewFace(typeset.Regular, 12.5*r.point)
		r.heavy = typeset.NewFace(typeset.Bold, 12.5*r.point)
	}
	r.view, r.palette, r.taken = v, p, r.taken[:0]
}

func (r *Renderer) pixelRect(area site.Rect) site.Rect {
	return site.Bounds(r.view.Pixel(area.Min), r.view.Pixel(area.Max))
}

// Picture draws the whole of s, width by height pixels. Text and symbols grow
// with a large picture, so that it reads well when shown smaller.
func Picture(s *Scene, width, height int, p *Palette) *image.RGBA {
	density := max(1, min(float64(width)/800, float64(height)/600))
	return new(Renderer).Draw(s, Fit(s.Bounds(), width, height, density), p)
}

// WritePNG writes Picture as a PNG file.
func WritePNG(w io.Writer, s *Scene, width, height int, p *Palette) error {
	return png.Encode(w, Picture(s, width, height, p))
}
