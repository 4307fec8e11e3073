package mapdraw

import (
	"image"
	"image/color"
	"image/draw"
	"math"
	"sync"

	"codeberg.org/go-fonts/liberation/liberationsansbold"
	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"golang.org/x/image/font"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"

	"shadowfix/site"
)

var (
	regularFont = sync.OnceValue(func() *opentype.Font { return must(opentype.Parse(liberationsansregular.TTF)) })
	boldFont    = sync.OnceValue(func() *opentype.Font { return must(opentype.Parse(liberationsansbold.TTF)) })
)

// must is for the embedded fonts, which cannot fail to load.
func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// phases is how many places within a pixel a glyph can start at.
const phases = 4

// typeface draws text of one size, and keeps each glyph that it has made.
type typeface struct {
	face   font.Face
	size   float64
	glyphs map[rune]*glyph
}

type glyph struct {
	masks   [phases]*image.Alpha
	advance float64
}

func newTypeface(f *opentype.Font, pixels float64) *typeface {
	face := must(opentype.NewFace(f, &opentype.FaceOptions{Size: pixels, DPI: 72}))
	return &typeface{face: face, size: pixels, glyphs: map[rune]*glyph{}}
}

func (t *typeface) glyph(r rune) *glyph {
	if g, ok := t.glyphs[r]; ok {
		return g
	}
	g := &glyph{}
	for phase := range phases {
		bounds, mask, origin, advance, _ := t.face.Glyph(fixed.Point26_6{X: fixed.Int26_6(phase * 64 / phases)}, max(r, ' '))
		g.masks[phase], g.advance = image.NewAlpha(bounds), float64(advance)/64
		if mask != nil {
			draw.Draw(g.masks[phase], bounds, mask, origin, draw.Src)
		}
	}
	t.glyphs[r] = g
	return g
}

func (t *typeface) width(text string) (pixels float64) {
	for _, r := range text {
		pixels += t.glyph(r).advance
	}
	return pixels
}

// text writes one line whose left end has its middle at at.
func (c *canvas) text(t *typeface, at site.Point, text string, col color.RGBA) {
	if !(math.Abs(at.X) < 1e6 && math.Abs(at.Y) < 1e6) {
		return
	}
	baseline := int(math.Round(at.Y + 0.35*t.size))
	for _, r := range text {
		g := t.glyph(r)
		whole := math.Floor(at.X)
		mask, shift := g.masks[int((at.X-whole)*phases)%phases], image.Pt(int(whole), baseline)
		seen := mask.Rect.Add(shift).Intersect(c.img.Rect)
		for y := seen.Min.Y; y < seen.Max.Y; y++ {
			for x := seen.Min.X; x < seen.Max.X; x++ {
				c.blend(y*c.w+x, col, mask.Pix[mask.PixOffset(x-shift.X, y-shift.Y)])
			}
		}
		at.X += g.advance
	}
}
