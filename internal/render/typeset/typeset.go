// Package typeset sets a line of text in any script: as outlines for figures and
// PDFs, and as pixels for maps and overlays. It uses Liberation Sans where that
// has the letter, and this computer's fonts elsewhere.
package typeset

import (
	"bytes"
	"io"
	"log"
	"slices"
	"sync"
	"unicode"

	"codeberg.org/go-fonts/liberation/liberationsansbold"
	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"codeberg.org/go-pdf/fpdf"
	"github.com/go-text/typesetting/di"
	"github.com/go-text/typesetting/font"
	"github.com/go-text/typesetting/font/opentype"
	"github.com/go-text/typesetting/fontscan"
	"github.com/go-text/typesetting/shaping"
	"golang.org/x/image/math/fixed"
	"golang.org/x/text/unicode/bidi"
	"gonum.org/v1/plot/vg"
)

// units is the size at which text is shaped, large enough to hide rounding.
const units = 1000

// Line is shaped text. Its baseline starts at the origin, and y runs up.
type Line struct {
	// Outline is to be filled by the non-zero winding rule.
	Outline vg.Path
	Width   vg.Length
	// Missing is true if no font has some letter, which is then drawn as a box.
	Missing bool
}

// shaper is guarded because faces cache as they are read.
var shaper struct {
	sync.Mutex
	shaping.HarfbuzzShaper
	shaping.Segmenter
}

// Weight is how heavy letters are.
type Weight struct {
	builtIn func() *font.Face
	// installed is scanned only when first needed, and is nil if there are no fonts.
	installed func() *fontscan.FontMap
}

// The weights.
var (
	Regular = newWeight(liberationsansregular.TTF, font.WeightNormal)
	Bold    = newWeight(liberationsansbold.TTF, font.WeightBold)
)

func newWeight(ttf []byte, weight font.Weight) Weight {
	builtIn := func() *font.Face {
		face, err := font.ParseTTF(bytes.NewReader(ttf))
		if err != nil {
			panic("typeset: the built-in font is damaged: " + err.Error())
		}
		return face
	}
	installed := func() *fontscan.FontMap {
		fonts := fontscan.NewFontMap(log.New(io.Discard, "", 0))
		if fonts.UseSystemFonts("") != nil {
			return nil
		}
		fonts.SetQuery(fontscan.Query{Families: []string{fontscan.SansSerif}, Aspect: font.Aspect{Weight: weight}})
		return fonts
	}
	return Weight{sync.OnceValue(builtIn), sync.OnceValue(installed)}
}

// ResolveFace is for the shaper.
func (w Weight) ResolveFace(r rune) *font.Face {
	if _, ok := w.builtIn().NominalGlyph(r); !ok && w.installed() != nil {
		if face := w.installed().ResolveFace(r); face != nil {
			return face
		}
	}
	return w.builtIn()
}

// Simple reports whether Liberation Sans can set text letter by letter from
// left to right, with no shaping.
func Simple(text string) bool {
	for _, r := range text {
		if _, ok := Regular.builtIn().NominalGlyph(r); !ok || r == unicode.ReplacementChar || unicode.In(r, unicode.Hebrew, unicode.Mn, unicode.Cf) {
			return false
		}
	}
	return true
}

// Shape sets text at a size. A control character becomes a space.
func (w Weight) Shape(text string, size vg.Length) Line {
	shaper.Lock()
	defer shaper.Unlock()
	letters := []rune(text)
	for i, r := range letters {
		if unicode.IsControl(r) {
			letters[i] = ' '
		}
	}
	input := shaping.Input{Text: letters, RunEnd: len(letters), Direction: di.DirectionLTR, Size: fixed.I(units)}
	if rightToLeft(letters) {
		input.Direction = di.DirectionRTL
	}
	var line Line
	if len(letters) > 0 {
		for _, run := range visualOrder(shaper.Split(input, w), input.Direction) {
			line.add(shaper.Shape(run), size)
		}
	}
	return line
}

// rightToLeft reports whether the first letter that has a direction runs that way.
func rightToLeft(letters []rune) bool {
	for _, r := range letters {
		if p, _ := bidi.LookupRune(r); p.Class() == bidi.L || p.Class() == bidi.R || p.Class() == bidi.AL {
			return p.Class() != bidi.L
		}
	}
	return false
}

// visualOrder sorts runs from left to right: it reverses each series that goes
// against the line, and then the whole of a right-to-left line.
func visualOrder(runs []shaping.Input, line di.Direction) []shaping.Input {
	for start := 0; start < len(runs); start++ {
		end := start
		for end < len(runs) && runs[end].Direction.Progression() != line.Progression() {
			end++
		}
		slices.Reverse(runs[start:end])
		start = end
	}
	if line == di.DirectionRTL {
		slices.Reverse(runs)
	}
	return runs
}

func (l *Line) add(run shaping.Output, size vg.Length) {
	length := func(v fixed.Int26_6) vg.Length { return vg.Length(v) / 64 / units * size }
	for _, g := range run.Glyphs {
		outline, ok := run.Face.GlyphData(g.GlyphID).(font.GlyphOutline)
		l.Missing = l.Missing || !ok || g.GlyphID == 0
		l.addGlyph(outline, vg.Point{X: l.Width + length(g.XOffset), Y: length(g.YOffset)}, size/vg.Length(run.Face.Upem()))
		l.Width += length(g.XAdvance)
	}
}

// addGlyph raises quadratic curves to cubic ones, the only kind that PDF has.
func (l *Line) addGlyph(glyph font.GlyphOutline, origin vg.Point, scale vg.Length) {
	var pen vg.Point
	for _, s := range glyph.Segments {
		var p [3]vg.Point
		for i, arg := range s.Args {
			p[i] = origin.Add(vg.Point{X: vg.Length(arg.X), Y: vg.Length(arg.Y)}.Scale(scale))
		}
		switch s.Op {
		case opentype.SegmentOpMoveTo:
			l.Outline.Move(p[0])
		case opentype.SegmentOpLineTo:
			l.Outline.Line(p[0])
		case opentype.SegmentOpQuadTo:
			l.Outline.CubeTo(pen.Add(p[0].Scale(2)).Scale(1.0/3), p[1].Add(p[0].Scale(2)).Scale(1.0/3), p[1])
		case opentype.SegmentOpCubeTo:
			l.Outline.CubeTo(p[0], p[1], p[2])
		}
		pen = l.Outline[len(l.Outline)-1].Pos
	}
}

// Fill draws the line on a PDF page in its fill colour. Its size is in the page's units.
func (l Line) Fill(pdf *fpdf.Fpdf, x, baseline float64) {
	if len(l.Outline) > 0 {
		at := func(p vg.Point) (float64, float64) { return x + float64(p.X), baseline - float64(p.Y) }
		trace(l.Outline, at, pdf.MoveTo, pdf.LineTo, pdf.CurveBezierCubicTo)
		pdf.DrawPath("F")
	}
}

// trace follows an outline with a pen, in the coordinates that at gives.
func trace[T float32 | float64](outline vg.Path, at func(vg.Point) (x, y T), move, line func(x, y T), curve func(ax, ay, bx, by, x, y T)) {
	for _, step := range outline {
		switch x, y := at(step.Pos); step.Type {
		case vg.MoveComp:
			move(x, y)
		case vg.LineComp:
			line(x, y)
		case vg.CurveComp:
			ax, ay := at(step.Control[0])
			bx, by := at(step.Control[1])
			curve(ax, ay, bx, by, x, y)
		}
	}
}
