package logfile

import (
	"errors"
	"fmt"
	"slices"

	"shadowfix/readers/logfile/internal/lines"
	"shadowfix/site"
)

// Content is what a file holds.
type Content string

// The contents that Identify tells apart.
const (
	OfReadings Content = "readings"
	OfNodes    Content = "nodes"
	OfTruth    Content = "truth"
	OfOdometry Content = "odometry"
	OfTracks   Content = "tracks"
	// OfOther is any other text. It may be readings under headings of its own.
	OfOther Content = "other"
)

// Identify tells from the start of a file what it holds.
func Identify(path string) (Content, error) {
	l, err := lines.Open(path, "", func(l *lines.Reader) int {
		if identify(l) == OfOther {
			return 0
		}
		return 1
	})
	if err != nil {
		return OfOther, err
	}
	defer l.Close()
	return identify(l), nil
}

func identify(l *lines.Reader) Content {
	has := func(columns []Column, also ...string) bool {
		header := headings(findShape(l.Head, columns, nil).header)
		return !slices.ContainsFunc(columns, func(c Column) bool {
			at, _, _ := c.find(header)
			return at < 0 && (!c.Optional || slices.Contains(also, c.Name))
		})
	}
	_, devices := deviceList(l.Head)
	switch {
	case logFormat(l.Head) != "", has(readingColumns):
		return OfReadings
	case has(trackColumns, "sigma"):
		return OfTracks
	case has(truthColumns):
		return OfTruth
	case has(odometryColumns):
		return OfOdometry
	case has(nodeColumns), devices:
		return OfNodes
	}
	t, _ := newTable(l, guessShape(l.Head), Options{}) // Only options can be wrong.
	defer func() { l.Number = 0 }()
	if t.header != nil {
		return OfOther
	}
	if bareCoordinates(t) {
		return OfNodes
	}
	if implyBluetooth("tx")(t); t.header != nil {
		return OfReadings
	}
	return OfOther
}

// Field is one field of a reading, and where a table has it.
type Field struct {
	// Name is its key in Options.
	Name     string
	Optional bool
	// Units lists those that it can be given in, the program's own first.
	Units []string
	// Column is the place of its column, or -1.
	Column int
	// Unit is the one in use. It is empty where the user must choose.
	Unit string
}

// Fields lists the fields of a reading.
func Fields() []Field {
	fields := make([]Field, len(readingColumns))
	for i, c := range readingColumns {
		fields[i] = Field{Name: c.Name, Optional: c.Optional, Units: c.Quantity.unitNames(), Column: -1}
	}
	return fields
}

// Preview shows how the start of a file would be read.
type Preview struct {
	Summary
	// Header, Rows and Fields are nil for a log that is no table. A table
	// without a header has "Column 1" and so on.
	Header []string
	Rows   [][]string
	Fields []Field
	// Readings are the first few.
	Readings []site.Reading
	// Problem is why the file cannot be imported with these options.
	Problem error
}

const previewRows = 5

// Look reads the start of a file of readings.
func Look(path string, o Options) Preview {
	l, err := openReadings(path, o)
	if err != nil {
		return Preview{Problem: err}
	}
	defer l.Close()
	var p Preview
	if d, _ := recognise(l, o); d != nil {
		p.describe(d)
	}
	format := p.Format
	l.Number = 0
	enough := errors.New("enough")
	p.Summary, err = readLines(l, o, func(batch []site.Reading) error {
		p.Readings = slices.Clone(batch[:min(len(batch), previewRows)])
		return enough
	})
	if p.Format = format; !errors.Is(err, enough) {
		p.Problem = err
	}
	return p
}

func (p *Preview) describe(d decoder) {
	p.Format, _ = d.summary()
	t, ok := d.(*readingTable)
	if !ok {
		return
	}
	rows := t.sample()
	p.Header, p.Rows, p.Fields = slices.Clone(t.header), rows[:min(len(rows), previewRows)], Fields()
	for len(p.Header) < min(t.width, maxColumns) {
		p.Header = append(p.Header, "")
	}
	for i, heading := range p.Header {
		if heading == "" {
			p.Header[i] = fmt.Sprint("Column ", i+1)
		}
	}
	for i, f := range t.fields {
		switch p.Fields[i].Column = f.at; {
		case f.unit != nil:
			p.Fields[i].Unit = f.unit.name
		case len(p.Fields[i].Units) > 0 && (f != t.phase || f.exact):
			p.Fields[i].Unit = p.Fields[i].Units[0]
		}
	}
}
