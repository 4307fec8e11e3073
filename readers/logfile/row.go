package logfile

import (
	"errors"
	"fmt"
	"strings"

	"shadowfix/readers/logfile/internal/lines"
	"shadowfix/readers/logfile/internal/table"
)

// Column declares a column that a table is searched for, by its Name or one of
// its Aliases, which are in lower-case letters and digits. Case, spaces and
// punctuation in a heading do not matter, and a unit may follow it. Its
// Quantity is nil for text.
type Column = table.Column

// Quantity is what a column of numbers measures.
type Quantity = table.Quantity

// The quantities of a Column.
var (
	// Length is read in metres, from any unit that the file names.
	Length = table.Length
	// Number has no unit.
	Number = table.Number
)

// maxRows bounds a table that is held in memory: a day of truth at 50 rows a second.
const maxRows = 5_000_000

// Row is one row of a Table. A cell that cannot be read ends the table with an
// error that names it, once the callback has returned.
type Row struct{ t *table.Table }

// Text returns a cell of text. It may be empty only in an optional column.
func (r Row) Text(name string) string { return r.t.ID(r.t.Field(name)) }

// Number returns a cell in its quantity's unit, and unknown if it is empty.
func (r Row) Number(name string) float64 { return r.t.Measure(r.t.Field(name)) }

// Table calls each for every row of a CSV file or workbook that has the
// columns, with the tolerance of every other reader here. An error from each
// is returned with the file and line before it.
func Table(path string, columns []Column, each func(Row) error) error {
	return withoutMapping(readTable(path, Options{}, columns, each))
}

func readTable(path string, o Options, columns []Column, each func(Row) error) error {
	zone, err := o.location()
	if err != nil {
		return err
	}
	l, err := lines.Open(path, o.Sheet, func(l *lines.Reader) int { return table.FindShape(l.Head, columns, nil).Found })
	if err != nil {
		return err
	}
	defer l.Close()
	t, err := (&file{Reader: l, o: o, zone: zone}).bind(table.FindShape(l.Head, columns, nil), columns)
	if err != nil {
		return err
	}
	return eachRow(t, func() error { return each(Row{t}) })
}

// eachRow calls each at every row of t, and stops at the first that is bad.
func eachRow(t *table.Table, each func() error) error {
	for rows := 1; t.NextRow(); rows++ {
		err := each()
		switch {
		case t.Problem != nil:
			return t.Fault(t.Problem)
		case err != nil:
			return t.Fault(err)
		case rows > maxRows:
			return tooManyRows(t.Reader)
		}
	}
	return t.Err
}

func tooManyRows(l *lines.Reader) error {
	return fmt.Errorf("%s has more than the limit of %d rows", l.Name, maxRows)
}

// withoutMapping drops an AmbiguityError's offer to map a column or a unit, for a caller that has no options.
func withoutMapping(err error) error {
	if d, ok := errors.AsType[*AmbiguityError](err); ok && (strings.HasPrefix(d.Flag, "--column") || strings.HasPrefix(d.Flag, "--unit")) {
		return errors.New(err.Error())
	}
	return err
}

// headed gives a table that has no header its format's, as far as its rows reach.
func headed(f *file, s table.Shape, header ...string) table.Shape {
	if s.Header == nil {
		s.Header = make([]string, table.CommonWidth(f.Head[s.Start:], s.Separator))
		copy(s.Header, header)
	}
	return s
}
