// Package sheet prints markers and the calibration board as a PDF at true size.
package sheet

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"codeberg.org/go-pdf/fpdf"
	"gonum.org/v1/plot/vg"

	"shadowfix/internal/render/typeset"
	"shadowfix/vision"
	"shadowfix/vision/bind"
	"shadowfix/vision/cv"
	"shadowfix/vision/marker"
)

// Paper is a size of paper, in millimetres.
type Paper struct {
	Name          string
	Width, Height float64
}

// papers lists the sizes that can be printed.
var papers = []Paper{{"A4", 210, 297}, {"Letter", 215.9, 279.4}, {"A3", 297, 420}}

// PaperNamed finds a paper whatever the case of its name.
func PaperNamed(name string) (Paper, error) {
	for _, p := range papers {
		if strings.EqualFold(p.Name, strings.TrimSpace(name)) {
			return p, nil
		}
	}
	return Paper{}, fmt.Errorf("there is no paper %q; choose A4, Letter or A3", name)
}

// Kit says what to print, one sheet a page.
type Kit struct {
	Paper      Paper
	Dictionary marker.Dictionary
	// Size is the side of every marker's black square, in metres.
	Size float64
	// Floor, Nodes and Hats are the ids of each kind of marker.
	Floor, Nodes, Hats []int
	// Labels names the node of a marker, where that is known.
	Labels map[int]string
	// Board is left out if it is zero.
	Board vision.Board
}

// Number gives the kit's markers their ids: the floor's from 0, then the
// nodes', and the hats' from the dictionary's last down.
func (k *Kit) Number(floor, nodes, hats int) error {
	if min(floor, nodes, hats) < 0 || max(floor, nodes, hats) > k.Dictionary.Count || floor+nodes+hats > k.Dictionary.Count {
		return fmt.Errorf("dictionary %s has %d markers, so it cannot give %d for the floor, %d for nodes and %d for hats", k.Dictionary.Name, k.Dictionary.Count, floor, nodes, hats)
	}
	run := func(first, count, step int) (ids []int) {
		for i := range count {
			ids = append(ids, first+i*step)
		}
		return ids
	}
	k.Floor, k.Nodes, k.Hats = run(0, floor, 1), run(floor, nodes, 1), run(k.Dictionary.Count-1, hats, -1)
	return nil
}

// The parts of a page, in millimetres.
const (
	// edge is what printers leave blank.
	edge = 6.0
	// header holds the title, and footer the advice and the ruler.
	header, footer = 17.0, 32.0
	tagHeight      = 20.0
)

// Validate returns the reason why the kit cannot be printed.
func (k Kit) Validate() error {
	if err := marker.CheckSize(k.Size); err != nil {
		return err
	}
	printed := map[int]bool{}
	for _, id := range slices.Concat(k.Floor, k.Nodes, k.Hats) {
		if err := k.Dictionary.Check(id); err != nil {
			return err
		}
		if printed[id] {
			return fmt.Errorf("marker %d would be printed twice: floor markers are numbered from 0, and hats from %d down", id, k.Dictionary.Count-1)
		}
		printed[id] = true
	}
	cells, markers := float64(k.Dictionary.Bits+2), len(printed)
	// The black square needs a cell of white on every side, and the tag its place below.
	largest := min(k.Paper.Width/(1+2/cells), (k.Paper.Height-header-footer-tagHeight/2)/(0.5+1/cells-bind.PrintedOffset(1).Y))
	square := 1000 * k.Board.Square
	switch long, short := float64(max(k.Board.Cols, k.Board.Rows)+1), float64(min(k.Board.Cols, k.Board.Rows)+1); {
	case markers == 0 && square == 0:
		return errors.New("there is nothing to print")
	case markers > 0 && 1000*k.Size > largest:
		return fmt.Errorf("a marker of %g m does not fit on %s: the largest is %.3f m", k.Size, k.Paper.Name, float64(int(largest))/1000)
	case long*square > k.Paper.Height-4*edge || short*square > k.Paper.Width-5*edge:
		return fmt.Errorf("a board of %s with squares of %g m does not fit on %s", k.Board, k.Board.Square, k.Paper.Name)
	}
	return nil
}

const font = "sans"

// keep is on every sheet that could stay.
const keep = " Leave three sheets up, far apart, for a later survey."

type printer struct {
	*fpdf.Fpdf
	Kit
}

// Write writes the PDF.
func (k Kit) Write(w io.Writer) error {
	if err := errors.Join(cv.Check(), k.Validate()); err != nil {
		return err
	}
	p := printer{fpdf.NewCustom(&fpdf.InitType{UnitStr: "mm", Size: fpdf.SizeType{Wd: k.Paper.Width, Ht: k.Paper.Height}}), k}
	p.SetTitle("Shadowfix markers", true)
	p.SetAutoPageBreak(false, 0)
	p.AddUTF8FontFromBytes(font, "", bytes.Clone(liberationsansregular.TTF))
	for _, id := range k.Floor {
		advice := "Tape it flat to the floor. It levels the map, and joins the walls to each other."
		if id == 0 {
			advice = "Tape it flat to the floor. It is the origin: x runs to the right of this page, and y to the top."
		}
		p.markerPage(id, "Floor marker", advice+keep)
	}
	for _, id := range k.Nodes {
		p.tagPlace(p.markerPage(id, "Marker", "Fix it flat, with the middle of the tag, antenna or radio on the cross."+keep), k.Labels[id])
	}
	for _, id := range k.Hats {
		p.markerPage(id, "Hat marker", "Glue it to card, keep the white margin, and wear it flat on top of the head.")
	}
	if k.Board.Square > 0 {
		p.boardPage()
	}
	return p.Output(w)
}

// centred writes a line across the page, smaller if it would not fit.
func (p printer) centred(y, points float64, text string) {
	size := vg.Length(p.PointToUnitConvert(points))
	shrink := min(1, (p.Paper.Width-4*edge)/float64(typeset.Regular.Shape(text, size).Width))
	line := typeset.Regular.Shape(text, size*vg.Length(shrink))
	if x := (p.Paper.Width - float64(line.Width)) / 2; typeset.Simple(text) {
		p.SetFont(font, "", points*shrink)
		p.Text(x, y, text)
	} else {
		line.Fill(p.Fpdf, x, y)
	}
}

// markerPage starts a page, and returns how far down it the marker's centre is.
func (p printer) markerPage(id int, kind, advice string) (centre float64) {
	pattern, err := cv.Pattern(p.Dictionary, id)
	if err != nil {
		p.SetError(err)
		return 0
	}
	side := 1000 * p.Size
	cell := side / float64(pattern.Side)
	p.AddPage()
	p.centred(header-4, 20, fmt.Sprintf("%s %d", kind, id))
	p.cells((p.Paper.Width-side)/2, header+cell, cell, pattern.Side, pattern.Side, pattern.White)
	p.centred(p.Paper.Height-footer+6, 9, advice)
	p.centred(p.Paper.Height-footer+11, 9, fmt.Sprintf("Dictionary %s, black square %.4g mm. Print at 100%%, not \"fit to page\": the ruler must measure 100 mm.", p.Dictionary.Name, side))
	p.ruler(p.Paper.Height - footer + 16)
	return header + cell + side/2
}

// cells fills the black cells as one path, which leaves no hairlines between them.
func (p printer) cells(left, top, cell float64, cols, rows int, white func(col, row int) bool) {
	for i := range cols * rows {
		if col, row := i%cols, i/cols; !white(col, row) {
			x, y := left+float64(col)*cell, top+float64(row)*cell
			p.MoveTo(x, y)
			p.LineTo(x+cell, y)
			p.LineTo(x+cell, y+cell)
			p.LineTo(x, y+cell)
			p.ClosePath()
		}
	}
	p.DrawPath("F")
}

func (p printer) tagPlace(centre float64, label string) {
	below := -1000 * bind.PrintedOffset(p.Size).Y
	x, y := p.Paper.Width/2, centre+below
	// The box keeps out of the marker's white margin.
	half := min(tagHeight/2, below-1000*p.Size*(0.5+1/float64(p.Dictionary.Bits+2)))
	p.SetLineWidth(0.2)
	p.SetDashPattern([]float64{1.5, 1.5}, 0)
	p.Rect(x-50, y-half, 100, 2*half, "D")
	p.SetDashPattern(nil, 0)
	p.Line(x-half/2, y, x+half/2, y)
	p.Line(x, y-half/2, x, y+half/2)
	p.SetFont(font, "", 8)
	p.Text(x+52, y-0.5, fmt.Sprintf("Tag here: %.4g mm below", below))
	p.Text(x+52, y+3, "the marker's centre")
	if label != "" {
		p.centred(y+half+4, 9, label)
	}
}

func (p printer) ruler(y float64) {
	left := p.Paper.Width/2 - 50
	p.SetLineWidth(0.15)
	p.SetFont(font, "", 7)
	p.Line(left, y, left+100, y)
	for mm := 0; mm <= 100; mm++ {
		x, length := left+float64(mm), 1.2
		if mm%5 == 0 {
			length = 2.2
		}
		if mm%10 == 0 {
			p.Text(x-p.GetStringWidth(strconv.Itoa(mm))/2, y+5, strconv.Itoa(mm))
		}
		p.Line(x, y, x, y+length)
	}
}

// boardPage fills the page with the board, so its words and ruler run up the side.
func (p printer) boardPage() {
	b := p.Board
	cols, rows, square := min(b.Cols, b.Rows)+1, max(b.Cols, b.Rows)+1, 1000*b.Square
	p.AddPage()
	p.cells((p.Paper.Width-float64(cols)*square)/2-3, (p.Paper.Height-float64(rows)*square)/2, square, cols, rows, func(col, row int) bool { return (col+row)%2 == 1 })
	p.TransformBegin()
	p.TransformRotate(90, p.Paper.Width/2, p.Paper.Height/2)
	y := p.Paper.Height/2 + p.Paper.Width/2 - edge - 5
	p.ruler(y)
	p.SetFont(font, "", 8)
	p.Text(p.Paper.Width/2-125, y+4, fmt.Sprintf("Calibration board %s, squares %.4g mm", b, square))
	p.Text(p.Paper.Width/2+56, y+4, "The ruler is 100 mm. Glue this to something flat.")
	p.TransformEnd()
}
