// Package overlay draws on a camera's picture: what was found in it, and the
// site and its people in perspective.
package overlay

import (
	"image"
	"image/color"
	"image/draw"
	"math"
	"strconv"

	"golang.org/x/image/font"
	"golang.org/x/image/font/gofont/gobold"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"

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
	face        font.Face
}

// Start begins a drawing with a frame's picture.
func (c *Canvas) Start(frame vision.Frame) {
	size := frame.Grey.Rect.Size()
	c.scale = min(1, maxSide/float64(max(size.X, size.Y)))
	bounds := image.Rect(0, 0, max(int(float64(size.X)*c.scale), 1), max(int(float64(size.Y)*c.scale), 1))
	if c.Image == nil || c.Image.Rect != bounds {
		c.Image, c.unit = image.NewRGBA(bounds), max(float64(bounds.Dx())/800, 1)
		typeface, _ := opentype.Parse(gobold.TTF) // the font is built in
		c.face, _ = opentype.NewFace(typeface, &opentype.FaceOptions{Size: 13 * c.unit, DPI: 72})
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
	s, radius := site.Segment{A: a.Scale(c.scale), B: b.Scale(c.scale)}, width*c.unit/2+0.5
	box, along := site.Bounds(s.A, s.B).Grow(radius), s.B.Sub(s.A)
	for y := max(math.Ceil(box.Min.Y), 0); y <= min(box.Max.Y, float64(c.Image.Rect.Dy()-1)); y++ {
		left, right := box.Min.X, box.Max.X
		if math.Abs(along.Y) > 1 {
			x, reach := s.A.X+(y-s.A.Y)*along.X/along.Y, radius*along.Norm()/math.Abs(along.Y)
			left, right = max(left, x-reach), min(right, x+reach)
		}
		for x := max(math.Ceil(left), 0); x <= min(right, float64(c.Image.Rect.Dx()-1)); x++ {
			if cover := min(radius-s.Dist(site.Point{X: x, Y: y}), 1) * float64(colour.A) / 255; cover > 0 {
				p := c.Image.Pix[c.Image.PixOffset(int(x), int(y)):]
				for i, v := range [3]uint8{colour.R, colour.G, colour.B} {
					p[i] = uint8(float64(p[i]) + cover*(float64(v)-float64(p[i])))
				}
			}
		}
	}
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
	size := image.Pt(font.MeasureString(c.face, text).Ceil()+2*pad, 6*pad)
	at := image.Pt(int(above.X*c.scale)-size.X/2, int(above.Y*c.scale)-size.Y-pad)
	at = image.Pt(max(min(at.X, c.Image.Rect.Dx()-size.X), 0), max(min(at.Y, c.Image.Rect.Dy()-size.Y), 0))
	c.fill(image.Rectangle{at, at.Add(size)}, shade)
	(&font.Drawer{Dst: c.Image, Src: image.NewUniform(colour), Face: c.face, Dot: fixed.P(at.X+pad, at.Y+size.Y*3/4)}).DrawString(text)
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
