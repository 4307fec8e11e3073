// Package chart draws scores and counts with gonum/plot, for the window and for
// print. It measures nothing: every score comes from package score.
package chart

import (
	"fmt"
	"html"
	"image"
	"io"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"

	"shadowfix/internal/render/typeset"
)

// Formats lists the kinds of file that a figure can be written as.
var Formats = []string{"png", "svg", "pdf"}

// A printed figure with no Size is as wide as the text of a page.
const (
	printWidth  = 15 * vg.Centimeter
	printHeight = 9.5 * vg.Centimeter
	printDPI    = 300
	// screenDPI makes a figure's text as large as a window's, at a scale of 1.
	screenDPI = 88
)

// Figure is a drawing that can be made at any size, by any goroutine.
type Figure struct {
	// Name suits a file name, and Title a caption.
	Name, Title string
	// Note, such as where the readings came from, is printed in a corner.
	Note string
	// Size is that of its files, if it is for a paper.
	Size Size
	Axes Axes
	// legendRows is how many rows its legend may take in one column, if that is many.
	legendRows int
	// draw returns where the axes are.
	draw func(c draw.Canvas, t Theme) vg.Rectangle
}

// Write writes the figure in one of Formats.
func (f Figure) Write(w io.Writer, format string) error {
	width, height, dpi, scale := printWidth, printHeight, printDPI, 1.0
	if f.Size != (Size{}) {
		width, height, dpi, scale = vg.Length(f.Size.Width)*vg.Centimeter, vg.Length(f.Size.Height)*vg.Centimeter, 2*printDPI, paperScale
	}
	if f.Size == ColumnSize {
		height += paperScale * legendRow * vg.Length(max(f.legendRows-4, 0))
	}
	var canvas vg.CanvasWriterTo
	switch format {
	case "png":
		canvas = vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(dpi))}
	case "svg":
		canvas = vgsvg.New(width, height)
	case "pdf":
		canvas = vgpdf.New(width, height)
	default:
		return fmt.Errorf("a figure is written as %s, not as %q", strings.Join(Formats, ", "), format)
	}
	canvas.Push()
	f.render(shrink(canvas, scale), Paper)
	canvas.Pop()
	if format == "svg" {
		return writeSVG(w, canvas)
	}
	_, err := canvas.WriteTo(w)
	return err
}

// svgText matches a text as gonum/plot writes it: its place, its style, its size and its words.
var svgText = regexp.MustCompile(`<text ([^>]*)"font-family:Liberation Sans;([^>]*font-size:([\d.]+)px[^>]*)>([^<]*)</text>`)

// writeSVG names fonts of the same widths too, and holds each text to the width
// that it was laid out for. In a viewer's own font it would otherwise overprint.
func writeSVG(w io.Writer, canvas io.WriterTo) error {
	var file strings.Builder
	_, _ = canvas.WriteTo(&file) // a Builder cannot fail
	_, err := io.WriteString(w, svgText.ReplaceAllStringFunc(file.String(), func(element string) string {
		part := svgText.FindStringSubmatch(element)
		size, _ := strconv.ParseFloat(part[3], 64) // gonum/plot wrote a number
		return fmt.Sprintf(`<text textLength="%.2f" lengthAdjust="spacingAndGlyphs" %s"font-family:Liberation Sans,Arial,Helvetica,sans-serif;%s>%s</text>`,
			Paper.text(vg.Length(size)).Width(html.UnescapeString(part[4])), part[1], part[2], part[4])
	}))
	return err
}

// Picture is a figure drawn for the screen.
type Picture struct {
	image.Image
	// Left, Right, Top and Bottom are the edges of the axes, as shares of the
	// picture's width and height from its top left corner.
	Left, Right, Top, Bottom float64
}

// Picture draws the figure to fill width by height units of scale pixels each.
func (f Figure) Picture(width, height, scale float64, t Theme) Picture {
	w, h := vg.Length(width)*vg.Inch/screenDPI, vg.Length(height)*vg.Inch/screenDPI
	canvas := vgimg.NewWith(vgimg.UseWH(w, h), vgimg.UseDPI(int(screenDPI*scale+0.5)))
	r := f.render(canvas, t)
	return Picture{canvas.Image(), float64(r.Min.X / w), float64(r.Max.X / w), float64(1 - r.Max.Y/h), float64(1 - r.Min.Y/h)}
}

func (f Figure) render(canvas vg.CanvasSizer, t Theme) vg.Rectangle {
	c := draw.New(anyScript{canvas})
	c.SetColor(t.Background)
	c.Fill(c.Path())
	c = draw.Crop(c, margin, -2*margin, margin, -margin)
	if f.Note != "" {
		style := t.text(0.75 * textSize)
		style.Color = t.Faint
		c.FillText(style, c.Min, fit(f.Note, style.Font.Size, c.Size().X))
		c.Min.Y += textSize
	}
	t.axes = f.Axes
	return f.draw(c, t)
}

// anyScript draws text that is not ASCII as outlines, since gonum/plot has one
// font, and in a PDF only one code page.
type anyScript struct{ vg.CanvasSizer }

func (c anyScript) FillString(face font.Face, at vg.Point, text string) {
	if !strings.ContainsFunc(text, func(r rune) bool { return r > unicode.MaxASCII || unicode.IsControl(r) }) {
		c.CanvasSizer.FillString(face, at, text)
		return
	}
	line := typeset.Regular.Shape(text, face.Font.Size)
	if len(line.Outline) == 0 {
		return
	}
	c.Push()
	c.Translate(at)
	c.Fill(line.Outline)
	c.Pop()
}

// fit returns text on one line, cut short if it is wider than room.
func fit(text string, size, room vg.Length) string {
	text = strings.Join(strings.Fields(text), " ")
	for letters := []rune(text); len(letters) > 1; {
		width := typeset.Regular.Shape(text, size).Width
		if width <= room {
			break
		}
		letters = letters[:min(max(int(vg.Length(len(letters))*room/width), 1), len(letters)-1)]
		text = string(letters) + "…"
	}
	return text
}
