// Package overlay draws on a camera's picture: what was found in it, and the
// site and its people in perspective.
package overlay

import (
	"image"
	"image/color"
	"image/draw"
	"math"
	"slices"
	"strconv"

	"golang.org/x/image/vector"

	"shadowfix/internal/render/typeset"
	"shadowfix/site"
	"shadowfix/vision"
	"shadowfix/vision/marker"
)

// maxSide is the size to which a larger picture shrinks.
const maxSide = 1280

// Bright colours, which stand out from a picture of any room.
var (
	white  = color.NRGBA{255, 255, 255, 255}
	green  = color.NRGBA{74, 222, 128, 255}
	orange = color.NRGBA{255, 171, 64, 255}
	blue   = color.NRGBA{88, 176, 255, 255}
	shade  = color.NRGBA{13, 17, 23, 190}
)

// Canvas draws into one image that it reuses. The zero value is ready, for one
// goroutine at a time.
type Canvas struct {
	// Image is the drawing, which the next Start overwrites.
	Image *image.RGBA
	// scale is the image's pixels to one of the frame's, and unit the width of a thin line.
	scale, unit float64
	face        *typeset.Face
	// raster and mask are kept for their memory.
	raster vector.Rasterizer
	mask   image.Alpha
}

// Start begins a drawing with a frame's picture.
func (c *Canvas) Start(frame vision.Frame) {
	size := frame.Grey.Rect.Size()
	c.scale = min(1, maxSide/float64(max(size.X, size.Y)))
	bounds := image.Rect(0, 0, max(int(float64(size.X)*c.scale), 1), max(int(float64(size.Y)*c.scale), 1))
	if c.Image == nil || c.Image.Rect != bounds {
		c.Image, c.unit = image.NewRGBA(bounds), max(float64(bounds.Dx())/800, 1)
		c.face = typeset.NewFace(typeset.Bold, 13*c.unit)
	}
	step := int(65536 / c.scale)
	for y := range bounds.Dy() {
		row, from := c.Image.Pix[y*c.Image.Stride:][:4*bounds.Dx()], y*step>>16
		for x := range bounds.Dx() {
			if p := row[4*x : 4*x+4]; frame.Colour != nil {
				copy(p, frame.Colour.Pix[from*frame.Colour.Stride+4*(x*step>>16):])
			} else {
				grey := frame.Grey.Pix[from*frame.Grey.Stride+x*step>>16]
				p[0], p[1], p[2], p[3] = grey, grey, grey, 255
			}
		}
	}
}

// line draws between two pixels of the frame, with round ends. Width is in thin lines.
func (c *Canvas) line(a, b site.Point, width float64, colour color.NRGBA) {
	s, radius := site.Segment{A: a.Scale(c.scale), B: b.Scale(c.scale)}, width*c.unit/2
	// What is close beside the camera projects far outside the picture, so the line is cut short.
	middle := site.Point{X: float64(c.Image.Rect.Dx()), Y: float64(c.Image.Rect.Dy())}.Scale(0.5)
	if !(s.Dist(middle) < middle.Norm()+radius) {
		return
	}
	closest, reach := s.Project(middle), middle.Norm()/s.Length()
	ends := [2]site.Point{s.At(max(closest-reach, 0)), s.At(min(closest+reach, 1))}
	box := site.Bounds(ends[:]...).Grow(radius + 2)
	area := image.Rect(int(box.Min.X), int(box.Min.Y), int(box.Max.X), int(box.Max.Y))
	// The rasteriser has a pixel's centre at a half.
	origin := site.Point{X: float64(area.Min.X) - 0.5, Y: float64(area.Min.Y) - 0.5}
	c.raster.Reset(area.Dx(), area.Dy())
	c.raster.DrawOp = draw.Src
	const corners = 9 // of the half circle at each end
	pen, heading := c.raster.MoveTo, math.Atan2(s.B.Y-s.A.Y, s.B.X-s.A.X)
	for i := range 2 * corners {
		sin, cos := math.Sincos(heading + math.Pi*(0.5+float64(i-i/corners)/(corners-1)))
		p := ends[i/corners].Add(site.Point{X: cos, Y: sin}.Scale(radius)).Sub(origin)
		pen(float32(p.X), float32(p.Y))
		pen = c.raster.LineTo
	}
	c.raster.ClosePath()
	// The rasteriser does not clip to the picture, and draw.DrawMask does.
	pixels := area.Dx() * area.Dy()
	c.mask = image.Alpha{Pix: slices.Grow(c.mask.Pix[:0], pixels)[:pixels], Stride: area.Dx(), Rect: c.raster.Bounds()}
	c.raster.Draw(&c.mask, c.mask.Rect, image.Opaque, image.Point{})
	draw.DrawMask(c.Image, area, image.NewUniform(colour), image.Point{}, &c.mask, image.Point{}, draw.Over)
}

func (c *Canvas) dot(at site.Point, width float64, colour color.NRGBA) {
	c.line(at, at, width+2, shade)
	c.line(at, at, width, colour)
}

func (c *Canvas) fill(r image.Rectangle, colour color.NRGBA) {
	draw.Draw(c.Image, r, image.NewUniform(colour), image.Point{}, draw.Over)
}

// label writes text on a dark ground, centred above a pixel of the frame and within the picture.
func (c *Canvas) label(above site.Point, text string, colour color.NRGBA) {
	pad := int(3 * c.unit)
	size := image.Pt(int(math.Ceil(c.face.Width(text)))+2*pad, 6*pad)
	at := image.Pt(int(above.X*c.scale)-size.X/2, int(above.Y*c.scale)-size.Y-pad)
	at = image.Pt(max(min(at.X, c.Image.Rect.Dx()-size.X), 0), max(min(at.Y, c.Image.Rect.Dy()-size.Y), 0))
	c.fill(image.Rectangle{at, at.Add(size)}, shade)
	c.face.Draw(c.Image, float64(at.X+pad), float64(at.Y+size.Y/2), text, color.RGBA(colour))
}

// Badge writes text in the top left corner, such as what kind of source this is.
func (c *Canvas) Badge(text string) { c.label(site.Point{}, text, white) }

// Markers outlines and numbers sightings.
func (c *Canvas) Markers(seen []marker.Sighting) {
	for _, s := range seen {
		for i, corner := range s.Corners {
			c.line(corner, s.Corners[(i+1)%4], 2, green)
		}
	}
	for _, s := range seen {
		c.label(site.Point{X: s.Centre().X, Y: site.Bounds(s.Corners[:]...).Min.Y}, strconv.Itoa(s.ID), green)
	}
}

// Board marks a chessboard's corners, and strikes out the parts of the picture that no board has covered.
func (c *Canvas) Board(corners []site.Point, covered vision.Coverage) {
	n, size := len(covered), c.Image.Rect.Size()
	for i := range n * n {
		if row, col := i/n, i%n; !covered[row][col] {
			r := image.Rect(col*size.X/n, row*size.Y/n, (col+1)*size.X/n, (row+1)*size.Y/n).Inset(1)
			c.fill(r, color.NRGBA{orange.R, orange.G, orange.B, 70})
			c.line(site.Point{X: float64(r.Min.X), Y: float64(r.Max.Y)}.Scale(1/c.scale), site.Point{X: float64(r.Max.X), Y: float64(r.Min.Y)}.Scale(1/c.scale), 1, orange)
		}
	}
	for _, corner := range corners {
		c.dot(corner, 4, green)
	}
}
