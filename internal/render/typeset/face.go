package typeset

import (
	"image"
	"image/color"
	"image/draw"
	"iter"
	"math"
	"strings"
	"unicode/utf8"

	"golang.org/x/image/vector"
	"gonum.org/v1/plot/vg"
)

const (
	// phases is how many places within a pixel text can start at.
	phases = 4
	// maxCached bounds the cache, since a live picture can show new text all day.
	maxCached = 2048
	// maxWidth is in pixels, and wider than a screen. Text is cut off there.
	maxWidth = 8192
)

// Face draws text of one size into pictures. It caches simple text by the letter
// and other text by the line, so that a frame allocates nothing even when its
// numbers change. It is for one goroutine at a time.
type Face struct {
	// Size is in pixels.
	Size   float64
	weight Weight
	cache  map[string]*run
	// ink points at colour, so that setting it allocates nothing.
	ink    image.Uniform
	colour color.RGBA
}

// run is a letter or a line, with the masks that have been made of it.
type run struct {
	Line
	masks [phases]*image.Alpha
}

// NewFace returns a face of a size in pixels.
func NewFace(weight Weight, size float64) *Face {
	f := &Face{Size: size, weight: weight, cache: map[string]*run{}}
	f.ink.C = &f.colour
	return f
}

func (f *Face) runs(text string) iter.Seq[*run] {
	return func(yield func(*run) bool) {
		if !Simple(text) {
			yield(f.run(text))
			return
		}
		for i, r := range text {
			if !yield(f.run(text[i : i+utf8.RuneLen(r)])) {
				return
			}
		}
	}
}

func (f *Face) run(text string) *run {
	r := f.cache[text]
	if r == nil {
		if len(f.cache) >= maxCached {
			clear(f.cache)
		}
		r = &run{Line: f.weight.Shape(text, vg.Length(f.Size))}
		// A copy lets callers keep their text on the stack.
		f.cache[strings.Clone(text)] = r
	}
	return r
}

// Width returns how long text is, in pixels.
func (f *Face) Width(text string) (pixels float64) {
	for r := range f.runs(text) {
		pixels += float64(r.Width)
	}
	return pixels
}

// Draw writes one line whose left end has its middle at x, y.
func (f *Face) Draw(dst *image.RGBA, x, y float64, text string, colour color.RGBA) {
	if !(math.Abs(x) < 1e6 && math.Abs(y) < 1e6) {
		return
	}
	f.colour = colour
	baseline := int(math.Round(y + 0.35*f.Size))
	for r := range f.runs(text) {
		whole := math.Floor(x)
		phase := int((x-whole)*phases) % phases
		if r.masks[phase] == nil {
			r.masks[phase] = f.rasterise(r.Line, float64(phase)/phases)
		}
		mask := r.masks[phase]
		draw.DrawMask(dst, mask.Rect.Add(image.Pt(int(whole), baseline)), &f.ink, image.Point{}, mask, mask.Rect.Min, draw.Over)
		x += float64(r.Width)
	}
}

// rasterise returns the mask of a line that starts shift pixels right of the origin.
func (f *Face) rasterise(line Line, shift float64) *image.Alpha {
	// Accents and tails reach beyond a line's width and a letter's height.
	half := int(f.Size/2) + 1
	mask := image.NewAlpha(image.Rect(-half, -3*half, int(min(line.Width, maxWidth))+half+1, 2*half))
	z := vector.NewRasterizer(mask.Rect.Dx(), mask.Rect.Dy())
	at := func(p vg.Point) (x, y float32) {
		return float32(float64(p.X)+shift) + float32(half), float32(3*half) - float32(p.Y)
	}
	trace(line.Outline, at, z.MoveTo, z.LineTo, z.CubeTo)
	z.Draw(mask, mask.Rect, image.Opaque, image.Point{})
	return mask
}
