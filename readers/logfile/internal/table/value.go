package table

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"shadowfix/readers/internal/cell"
	"shadowfix/site"
)

// The methods here read one cell of the current row. The first fault is kept
// in Problem, so that a row can be read whole and checked once.

// Cell returns f's text as it stands.
func (t *Table) Cell(f *Field) []byte {
	if f.At < 0 || f.At >= len(t.Cells) {
		return f.Fixed
	}
	return t.Cells[f.At]
}

// Refuse blames f's cell. Cause continues a sentence that starts with it.
func (t *Table) Refuse(f *Field, cause error) {
	if t.Problem != nil {
		return
	}
	if text := t.Cell(f); len(text) > 0 {
		t.Problem = fmt.Errorf("%s %s %w", f.Name, cell.Quote(text), cause)
	} else {
		t.Problem = fmt.Errorf("%s is empty", f.Name)
	}
}

// ID returns an id, which only an optional column may lack.
func (t *Table) ID(f *Field) string {
	id, err := t.ids.ID(t.Cell(f))
	if err == nil && id == "" && !f.Optional {
		err = errors.New("is no id")
	}
	if err != nil {
		t.Refuse(f, err)
	}
	return id
}

// Value returns a number in the program's unit, or unknown for an empty cell.
func (t *Table) Value(f *Field) float64 {
	text := t.Cell(f)
	if len(text) == 0 {
		return site.Unknown
	}
	if v, ok := cell.PlainNumber(text, t.marks.Decimal()); ok {
		return f.Unit.Apply(v)
	}
	v, err := t.spelledValue(f, text)
	if err != nil {
		t.Refuse(f, err)
		return site.Unknown
	}
	return v
}

// Glance returns f's value in a row of the sample, or unknown.
func (t *Table) Glance(row []string, f *Field) float64 {
	if f.At < 0 || f.At >= len(row) {
		return site.Unknown
	}
	text := []byte(row[f.At])
	if v, ok := t.Plain(text); ok {
		return f.Unit.Apply(v)
	}
	if v, err := t.spelledValue(f, text); err == nil {
		return v
	}
	return site.Unknown
}

// Plain returns the number in a cell as it stands, if it is written plainly.
func (t *Table) Plain(text []byte) (float64, bool) { return cell.PlainNumber(text, t.marks.Decimal()) }

func (t *Table) spelledValue(f *Field, text []byte) (float64, error) {
	s, err := cell.SpelledNumber(text)
	if err != nil {
		return 0, err
	}
	u := f.Unit
	if s.Unit != "" {
		if u = f.Quantity.Unit(s.Unit); u == nil {
			return 0, cell.ErrNotNumber
		}
	}
	v, err := t.marks.Settle(s, func(v float64) bool { return f.Quantity.Usual(u.Apply(v)) })
	return u.Apply(v), err
}

// Measure is Value, and refuses one that suggests another unit unless the unit was stated.
func (t *Table) Measure(f *Field) float64 {
	v := t.Value(f)
	if !f.Quantity.Usual(v) && !math.IsNaN(v) && (!f.Stated || math.IsInf(v, 0)) {
		t.RefuseUnit(f)
	}
	return v
}

// RefuseUnit blames f's cell for a value that suggests another unit.
func (t *Table) RefuseUnit(f *Field) {
	names := f.Quantity.UnitNames()
	if len(names) == 0 {
		t.Refuse(f, cell.ErrNotNumber)
		return
	}
	name := names[0]
	if f.Unit != nil {
		name = f.Unit.Name
	}
	t.Refuse(f, cell.Ambiguous("--unit "+f.Name+"="+strings.Join(names, "|"),
		"is out of range for %s; name the column's unit (%s), for instance in brackets in its heading", name, strings.Join(names, ", ")))
}

// Point returns a place, which is known in both coordinates or in neither.
func (t *Table) Point(x, y *Field) site.Point {
	p := site.Point{X: t.Measure(x), Y: t.Measure(y)}
	if site.Known(p.X) != site.Known(p.Y) && t.Problem == nil {
		t.Problem = errors.New("it has only one of x and y; give both, or leave both empty")
	}
	return p
}
