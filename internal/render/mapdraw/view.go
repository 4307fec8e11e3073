package mapdraw

import "shadowfix/site"

// The ends of zooming, in pixels a metre at a density of one.
const (
	farthest = 0.1
	nearest  = 4000
)

// View says which part of the floor a picture shows.
type View struct {
	// Width and Height are the picture's size in pixels.
	Width, Height int
	// Centre is the place in the middle of the picture.
	Centre         site.Point
	PixelsPerMetre float64
	// Density is the pixels to a point, which sizes text, symbols and lines:
	// 1 on an ordinary screen, 2 on a dense one or in print.
	Density float64
}

// Fit returns the view that shows all of area, with room round it for labels,
// the badge and the scale bar.
func Fit(area site.Rect, width, height int, density float64) View {
	v := View{Width: width, Height: height, Centre: area.Centre(), Density: density}
	w, h := float64(width), float64(height)
	w, h = max(w-2*52*density, w/2), max(h-2*62*density, h/2)
	v.PixelsPerMetre = v.limit(min(w/max(area.Width(), 0.1), h/max(area.Height(), 0.1)))
	v.Centre.Y -= 3 * density / v.PixelsPerMetre
	return v
}

func (v View) limit(pixelsPerMetre float64) float64 {
	return min(max(pixelsPerMetre, farthest*v.Density), nearest*v.Density)
}

// Pixel returns where p falls in the picture, from its top left corner.
func (v View) Pixel(p site.Point) site.Point {
	return site.Point{
		X: float64(v.Width)/2 + (p.X-v.Centre.X)*v.PixelsPerMetre,
		Y: float64(v.Height)/2 - (p.Y-v.Centre.Y)*v.PixelsPerMetre,
	}
}

// Place is the inverse of Pixel.
func (v View) Place(pixel site.Point) site.Point {
	return site.Point{
		X: v.Centre.X + (pixel.X-float64(v.Width)/2)/v.PixelsPerMetre,
		Y: v.Centre.Y - (pixel.Y-float64(v.Height)/2)/v.PixelsPerMetre,
	}
}

// Visible returns the part of the floor in the picture.
func (v View) Visible() site.Rect {
	return site.Bounds(v.Place(site.Point{}), v.Place(site.Point{X: float64(v.Width), Y: float64(v.Height)}))
}

// Zoom returns the view magnified by factor, with the place about kept still.
func (v View) Zoom(about site.Point, factor float64) View {
	scale := v.limit(v.PixelsPerMetre * factor)
	v.Centre = about.Lerp(v.Centre, v.PixelsPerMetre/scale)
	v.PixelsPerMetre = scale
	return v
}
