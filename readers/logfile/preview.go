package logfile

import (
	"errors"
	"fmt"
	"slices"

	"shadowfix/readers/logfile/internal/lines"
	"shadowfix/readers/logfile/internal/table"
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

func (c Content) columns() []Column {
	return map[Content][]Column{
		OfReadings: readingColumns, OfNodes: nodeColumns, OfTruth: truthColumns, OfTracks: trackColumns, OfOdometry: odometryColumns,
	}[c]
}

// Identify tells from the start of a file what it holds. One that holds both
// readings and truth is of readings.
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
	for _, c := range []Content{OfReadings, OfTruth, OfOdometry, OfNodes} {
		f := recognise(l, c, Options{})
		byHeadings := f.format == &tableFormat || f.format == &exchangeFormat
		switch {
		case f.format == &wideFormat:
			// A motion capture in mm has columns that look like RSSI.
			if m := recognise(l, OfTruth, Options{}).format; m == &tableFormat || m == &exchangeFormat {
				return c
			}
		case byHeadings && !f.shape().Fits(f.columns()):
		case c == OfTruth && f.shape().Place(sigmaColumn) >= 0:
			return OfTracks
		default:
			return c
		}
	}
	return OfOther
}

// Field is one field of a reading, a position or a node, and where a table has it.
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
func Fields() []Field { return FieldsOf(OfReadings) }

// FieldsOf lists the fields of a content.
func FieldsOf(content Content) (fields []Field) {
	for _, c := range content.columns() {
		fields = append(fields, Field{Name: c.Name, Optional: c.Optional, Units: c.Quantity.UnitNames(), Column: -1})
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
	// Readings, Positions or Nodes are the first few.
	Readings  []site.Reading
	Positions []site.TruthRow
	Nodes     []site.Node
	// Problem is why the file cannot be imported with these options.
	Problem error
}

const previewRows = 5

func firstFew[T any](all []T) []T { return slices.Clone(all[:min(len(all), previewRows)]) }

// Look reads the start of a file of readings.
func Look(path string, o Options) Preview { return LookFor(OfReadings, path, o) }

// LookFor reads the start of a file of readings, truth or nodes.
func LookFor(c Content, path string, o Options) (p Preview) {
	f, err := open(path, c, o)
	if err != nil {
		return Preview{Problem: err}
	}
	defer f.Close()
	count := 0
	switch c {
	case OfReadings:
		enough := errors.New("enough")
		if count, err = f.readings(func(batch []site.Reading) error {
			p.Readings = firstFew(batch)
			return enough
		}); errors.Is(err, enough) {
			err = nil
		}
	case OfTruth, OfTracks:
		p.Positions, err = f.truth(batchSize)
		count, p.Positions = len(p.Positions), firstFew(p.Positions)
	case OfNodes:
		p.Nodes, err = f.nodes()
		count, p.Nodes = len(p.Nodes), firstFew(p.Nodes)
	default:
		err = fmt.Errorf("a file of %s has no preview", c)
	}
	if p.Summary, p.Problem = f.summary(count), err; f.table != nil {
		p.describe(c, f.table)
	}
	return p
}

func (p *Preview) describe(c Content, t *table.Table) {
	p.Header, p.Rows, p.Fields = slices.Clone(t.Header), firstFew(t.Sample), FieldsOf(c)
	for len(p.Header) < min(t.Width, table.MaxColumns) {
		p.Header = append(p.Header, "")
	}
	for i, heading := range p.Header {
		if heading == "" {
			p.Header[i] = fmt.Sprint("Column ", i+1)
		}
	}
	for _, f := range t.Fields {
		i := slices.IndexFunc(p.Fields, func(shown Field) bool { return shown.Name == f.Name })
		if i < 0 || f.At >= len(p.Header) {
			continue
		}
		switch p.Fields[i].Column = f.At; {
		case f.Unit != nil:
			p.Fields[i].Unit = f.Unit.Name
		case len(f.Quantity.UnitNames()) > 0 && (f.Name != "phase" || f.Exact):
			p.Fields[i].Unit = p.Fields[i].Units[0]
		}
	}
}
