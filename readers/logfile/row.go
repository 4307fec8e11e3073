package logfile

import (
	"errors"
	"fmt"
	"strings"

	"shadowfix/readers/logfile/internal/lines"
	"shadowfix/site"
)

// maxRows bounds a table that is held in memory: a day of truth at 50 rows a second.
const maxRows = 5_000_000

// Row is one row of a Table. A cell that cannot be read ends the table with an
// error that names it, once the callback has returned.
type Row struct{ t *table }

func (r Row) field(name string) *field {
	for _, f := range r.t.fields {
		if f.Name == name {
			return f
		}
	}
	panic("logfile: the column " + name + " was not declared")
}

// Text returns a cell of text. It may be empty only in an optional column.
func (r Row) Text(name string) string { return r.t.id(r.field(name)) }

// Number returns a cell in its quantity's unit, and unknown if it is empty.
func (r Row) Number(name string) float64 { return r.t.measure(r.field(name)) }

func (r Row) time() float64 { return r.t.time(r.field("t")) }

func (r Row) point() site.Point { return r.t.point(r.field("x"), r.field("y")) }

// Table calls each for every row of a CSV file or workbook that has the
// columns, with the tolerance of every other reader here. An error from each
// is returned with the file and line before it.
func Table(path string, columns []Column, each func(Row) error) error {
	_, err := readTable(path, Options{}, columns, nil, each)
	return err
}

// readTable is Table with options. Implied may supply the header of a table that has none.
func readTable(path string, o Options, columns []Column, implied func(*table), each func(Row) error) (site.Clock, error) {
	l, err := lines.Open(path, o.Sheet, func(l *lines.Reader) int { return findShape(l.Head, columns, nil).found })
	if err != nil {
		return site.Clock{}, err
	}
	defer l.Close()
	return readRows(l, o, columns, implied, each)
}

func readRows(l *lines.Reader, o Options, columns []Column, implied func(*table), each func(Row) error) (site.Clock, error) {
	t, err := newTable(l, findShape(l.Head, columns, nil), o)
	if err != nil {
		return site.Clock{}, err
	}
	if t.header == nil && implied != nil {
		implied(t)
	}
	if err := t.bind(columns, o); err != nil {
		return site.Clock{}, withoutMapping(err)
	}
	for rows := 1; t.nextRow(); rows++ {
		err := each(Row{t})
		switch {
		case t.problem != nil:
			return site.Clock{}, t.Fault(withoutMapping(t.problem))
		case err != nil:
			return site.Clock{}, t.Fault(err)
		case rows > maxRows:
			return site.Clock{}, fmt.Errorf("%s has more than the limit of %d rows", t.Name, maxRows)
		}
	}
	return t.clock, t.Err
}

// withoutMapping drops an AmbiguityError's offer to map a column or a unit, which only readings can take up.
func withoutMapping(err error) error {
	if d, ok := errors.AsType[*AmbiguityError](err); ok && (strings.HasPrefix(d.Flag, "--column") || strings.HasPrefix(d.Flag, "--unit")) {
		return errors.New(err.Error())
	}
	return err
}
