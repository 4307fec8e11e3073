// Package floorplan is the plan that a room is traced on: reading it from a
// picture, a PDF or a DXF, placing, turning and cropping it, and taking a
// floor's shapes and walls from its lines.
package floorplan

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"shadowfix/app"
	"shadowfix/internal/drawing/dxf"
	"shadowfix/internal/drawing/linework"
	"shadowfix/internal/drawing/pdfpage"
	"shadowfix/internal/render/mapdraw"
	"shadowfix/internal/render/words"
	"shadowfix/site"
)

const maxBytes = 100 << 20

// Extensions are the endings of plans' files. A DWG is among them so that whoever has one is told what to do.
var Extensions = []string{".dxf", ".pdf", ".png", ".jpg", ".jpeg", ".dwg"}

// Kind is a format of plans.
type Kind int

// The kinds.
const (
	Picture Kind = iota
	PDF
	DXF
)

// File is a plan as it was handed out, before its page or layers are chosen.
type File struct {
	Name string
	Kind Kind
	// Layers are those of a DXF that have lines, by name.
	Layers []Layer
	// Unit is the one that a DXF states, in metres, or 0.
	Unit float64

	data    []byte
	drawing *dxf.Drawing
}

// Layer is one layer of a DXF.
type Layer struct {
	Name string
	// Hidden is true if the file has it off or frozen.
	Hidden bool
}

// PrepareForPDF does ahead of time what makes the first PDF on a machine slow to load.
func PrepareForPDF(ctx context.Context) error {
	pdfpage.Prepare(ctx)
	return ctx.Err()
}

// Open reads a plan's file. What is in it tells its kind, and not its name.
func Open(ctx context.Context, path string) (*File, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	f := &File{Name: filepath.Base(path)}
	tooLarge := fmt.Errorf("%s is too large: a floor plan is a file of at most %d MB", f.Name, maxBytes>>20)
	if info, err := file.Stat(); err == nil && info.Size() > maxBytes {
		return nil, tooLarge
	}
	in := bufio.NewReader(io.LimitReader(file, maxBytes+1))
	head, err := in.Peek(1024)
	extension := strings.ToLower(filepath.Ext(path))
	switch {
	case len(head) == 0 && errors.Is(err, io.EOF):
		return nil, fmt.Errorf("%s is empty", f.Name)
	case len(head) == 0:
		return nil, err
	case bytes.HasPrefix(head, []byte("\x89PNG")) || bytes.HasPrefix(head, []byte("\xff\xd8")):
	case bytes.Contains(head, []byte("%PDF-")):
		f.Kind = PDF
	case bytes.HasPrefix(head, []byte("AC1")) || bytes.HasPrefix(head, []byte("AC2")) || extension == ".dwg" && !bytes.Contains(head, []byte("SECTION")):
		return nil, fmt.Errorf("%s is a DWG, which cannot be read; save it as a DXF or a PDF in a CAD program, or ask for one of those", f.Name)
	case extension == ".dxf" || bytes.Contains(head, []byte("SECTION")):
		return f, f.readDXF(ctx, in)
	case extension == ".pdf":
		return nil, fmt.Errorf("%s is damaged: it does not start as a PDF does", f.Name)
	default:
		return nil, fmt.Errorf("%s is not a PNG or JPEG picture, a PDF or a DXF; export the plan as one of those", f.Name)
	}
	if f.data, err = io.ReadAll(in); len(f.data) > maxBytes {
		return nil, tooLarge
	}
	return f, err
}

func (f *File) readDXF(ctx context.Context, in io.Reader) (err error) {
	if f.drawing, err = dxf.Read(ctx, in); err != nil {
		return fmt.Errorf("%s: %w", f.Name, err)
	}
	if len(f.drawing.Lines) == 0 {
		return fmt.Errorf("%s has no lines in its model space%s", f.Name, strings.Join(append([]string{""}, f.leftOut()...), "; "))
	}
	f.Kind, f.Unit = DXF, f.drawing.Unit
	for _, name := range (linework.Drawing{Lines: f.drawing.Lines}).Layers() {
		f.Layers = append(f.Layers, Layer{name, f.drawing.Hidden[name]})
	}
	return nil
}

func (f *File) leftOut() (notes []string) {
	var kinds []string
	for _, kind := range slices.Sorted(maps.Keys(f.drawing.Skipped)) {
		kinds = append(kinds, fmt.Sprint(f.drawing.Skipped[kind], " ", kind))
	}
	if len(kinds) > 0 {
		notes = append(notes, "not drawn: "+words.List(kinds, 5))
	}
	if len(f.drawing.Missing) > 0 {
		notes = append(notes, "it lacks what it inserts as "+app.Listed(f.drawing.Missing, 3)+": bind external references before exporting")
	}
	return notes
}

// Options choose what of a file becomes the plan.
type Options struct {
	// Page is that of a PDF, counted from one. Zero means the first.
	Page int
	// Ratio is the scale printed on a PDF: 100 for 1:100. Zero means unknown.
	Ratio float64
	// Layers are those of a DXF. Nil means all that it does not hide.
	Layers []string
	// Unit is a DXF's, in metres. Zero means the one that it states.
	Unit float64
}

// Loaded is a plan fresh from its file.
type Loaded struct {
	Plan
	// Scaled is true if its scale is known. If not, it has an arbitrary one.
	Scaled bool
	// Pages is how many a PDF has, even if the one asked for could not be drawn.
	Pages int
	// Notes say what was left out or moved.
	Notes []string

	// paperPixel is the side of a PDF's pixel on the paper, in metres.
	paperPixel float64
}

// Load makes the plan. A DXF keeps its coordinates; any other has its lower left corner at the origin.
func (f *File) Load(ctx context.Context, o Options) (l Loaded, err error) {
	picture := f.data
	switch f.Kind {
	case DXF:
		return f.loadDXF(o)
	case PDF:
		number := cmp.Or(o.Page, 1)
		page, err := pdfpage.Render(ctx, f.data, number)
		if l.Pages = page.Count; err != nil {
			return l, fmt.Errorf("%s %w", f.Name, err)
		}
		if page.Blank {
			return l, fmt.Errorf("page %d of %s is blank, or too damaged to show anything", number, f.Name)
		}
		picture, l.paperPixel = page.PNG, page.Pixel
	}
	l.Stored = &site.FloorPlan{Name: f.Name, Picture: picture, MetresPerPixel: 1}
	if l.Picture, err = mapdraw.DecodePlan(*l.Stored); err != nil {
		return Loaded{}, err
	}
	return l.AtRatio(o.Ratio), nil
}

// AtRatio returns a PDF's page at the scale 1:ratio, or with no known scale for zero.
func (l Loaded) AtRatio(ratio float64) Loaded {
	pixel := l.paperPixel * ratio
	if l.Scaled = pixel > 0; !l.Scaled {
		pixel = 0.01
	}
	l.Plan = l.At(pixel, site.Point{Y: pixel * float64(l.Picture.Size().Y)})
	return l
}

func (f *File) loadDXF(o Options) (l Loaded, err error) {
	var names []string
	shown := map[string]bool{}
	for _, layer := range f.Layers {
		names, shown[layer.Name] = append(names, layer.Name), o.Layers == nil && !layer.Hidden
	}
	chosen, err := layersNamed(f.Name, names, o.Layers)
	if err != nil {
		return l, err
	}
	for _, name := range chosen {
		shown[name] = true
	}
	lines := slices.DeleteFunc(slices.Clone(f.drawing.Lines), func(l linework.Line) bool { return !shown[l.Layer] })
	if len(lines) == 0 {
		return l, fmt.Errorf("no layer of %s is shown; choose among %s", f.Name, app.Listed(names, 20))
	}
	unit := cmp.Or(o.Unit, f.Unit)
	tolerance := 0.001 / unit
	if l.Scaled = unit > 0; !l.Scaled {
		// As if it were 20 m across.
		unit = 20 / linework.Bounds(lines).Diagonal()
		tolerance = 0.0002 / unit
	}
	var origin site.Point
	l.Notes = f.leftOut()
	if bulk := withoutStrays(lines, site.MaxSide/unit); len(bulk) < len(lines) {
		l.Notes = append(l.Notes, fmt.Sprintf("left out: %s over %d m from the rest", words.Count(len(lines)-len(bulk), "line"), site.MaxSide))
		lines = bulk
	}
	if corner := farCorner(lines, site.MaxSide/unit).Scale(unit); l.Scaled && corner != origin {
		origin = site.Point{X: -math.Floor(corner.X), Y: -math.Floor(corner.Y)}
		l.Notes = append(l.Notes, fmt.Sprintf("it lies far from its origin, so its point %.0f, %.0f m is put at 0, 0", 0-origin.X, 0-origin.Y))
	}
	l.Plan, err = ofLines(f.Name, linework.Joined(lines, tolerance), unit, origin)
	return l, err
}

// middleOf returns the median of the places where the lines start.
func middleOf(lines []linework.Line) site.Point {
	xs, ys := make([]float64, len(lines)), make([]float64, len(lines))
	for i, l := range lines {
		xs[i], ys[i] = l.Points[0].X, l.Points[0].Y
	}
	slices.Sort(xs)
	slices.Sort(ys)
	return site.Point{X: xs[len(xs)/2], Y: ys[len(ys)/2]}
}

// withoutStrays leaves out the lines beyond reach of the rest, such as a mark left
// at the origin of a national grid. If they are many, the unit is wrong, and all are kept.
func withoutStrays(lines []linework.Line, reach float64) []linework.Line {
	near := site.Bounds(middleOf(lines)).Grow(reach)
	bulk := slices.DeleteFunc(slices.Clone(lines), func(l linework.Line) bool { return !slices.ContainsFunc(l.Points, near.Contains) })
	if 10*len(bulk) < 9*len(lines) {
		return lines
	}
	return bulk
}

// farCorner returns the lower left corner of the bulk of a drawing if that lies
// beyond reach of its origin, as one in a national grid does, and else zero.
func farCorner(lines []linework.Line, reach float64) site.Point {
	middle := middleOf(lines)
	if middle.Norm() < reach {
		return site.Point{}
	}
	return linework.Bounds(linework.Clipped(lines, site.Bounds(middle).Grow(reach))).Min
}

// layersNamed returns the layers that a user means, in whatever case they were typed.
func layersNamed(plan string, layers, typed []string) (names []string, err error) {
	for _, name := range typed {
		i := slices.IndexFunc(layers, func(layer string) bool { return strings.EqualFold(layer, strings.TrimSpace(name)) })
		if i < 0 {
			return nil, app.Mistake(fmt.Errorf("%s has no lines on a layer %q; its layers are %s", plan, name, app.Listed(layers, 40)))
		}
		names = append(names, layers[i])
	}
	return names, nil
}

// Unit is a length in which a DXF may be drawn.
type Unit struct {
	Symbol, Name string
	Metres       float64
}

// Units are those that a user can choose.
var Units = []Unit{{"mm", "millimetres", 0.001}, {"cm", "centimetres", 0.01}, {"m", "metres", 1}, {"in", "inches", 0.0254}, {"ft", "feet", 0.3048}}

// ParseRatio reads a drawing's scale, such as 1:100, and returns the 100.
func ParseRatio(text string) (float64, error) {
	paper, world, ok := strings.Cut(text, ":")
	if !ok {
		paper, world = "1", text
	}
	a, errA := strconv.ParseUint(strings.TrimSpace(paper), 10, 32)
	b, errB := strconv.ParseUint(strings.TrimSpace(world), 10, 32)
	if errA != nil || errB != nil || a == 0 || b == 0 {
		return 0, app.Mistake(fmt.Errorf("the scale %q is not two whole numbers, such as 1:100", text))
	}
	return float64(b) / float64(a), nil
}
