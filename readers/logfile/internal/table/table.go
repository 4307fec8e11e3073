// Package table finds a table among lines, finds its columns by name, and reads
// its cells in their units.
package table

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"shadowfix/readers/internal/cell"
	"shadowfix/readers/logfile/internal/lines"
)

// maxQuotedLines is the most lines that one quoted cell may span.
const maxQuotedLines = 100

// Table yields the rows below a header, less those that hold no data.
type Table struct {
	*lines.Reader
	Shape
	Fields []*Field
	// Width is the usual number of cells in a row.
	Width int
	// Sample holds the cells of the rows that lie in the head.
	Sample [][]string
	// Cells are those of the current row, and Problem is its first fault.
	Cells   [][]byte
	Problem error

	splitter cell.Splitter
	joined   []byte
	ids      cell.IDs
	marks    cell.Marks
	times
}

// New returns the table that lies in l as s says. Bind it before reading rows.
func New(l *lines.Reader, s Shape) *Table {
	t := &Table{Reader: l, Shape: s, ids: cell.IDs{}}
	if l.Seek(s.Start); len(s.early) > 0 {
		l.Seek(s.early[0])
		l.Warn("%d of its rows stand above its header, and were read too", len(s.early))
	}
	var rows [][]byte
	for i := l.At(); i < len(l.Head); i++ {
		line := l.Head[i]
		if s.End != nil && s.End(line) {
			break
		}
		if _, comment := cell.Uncomment(line); comment || !t.keeps(i, line) {
			continue
		}
		if cells := cell.Texts(line, s.Separator); strings.Join(cells, "") != "" {
			rows, t.Sample = append(rows, line), append(t.Sample, cells)
		}
	}
	t.Width, _ = usualWidth(rows, s.Separator)
	return t
}

// keeps reports whether the line at that place in the head, or beyond it, may be a row.
func (t *Table) keeps(at int, line []byte) bool {
	return len(line) > 0 && !bytes.Equal(line, t.headerLine) && (at >= t.Start || slices.Contains(t.early, at)) && (t.Keep == nil || t.Keep(line))
}

// SampleAt returns the cells of a column that lie in the head and are not empty.
func (t *Table) SampleAt(at int) []string {
	var cells []string
	for _, row := range t.Sample {
		if at >= 0 && at < len(row) && row[at] != "" {
			cells = append(cells, row[at])
		}
	}
	return cells
}

// SetRow makes a line from elsewhere the current row, with no regard to earlier times.
func (t *Table) SetRow(line []byte) {
	t.Cells, _ = t.splitter.Split(line, t.Separator)
	t.Problem, t.timed = nil, false
}

// NextRow moves to the next row of data. After false, see Err.
func (t *Table) NextRow() bool {
	for {
		line, ok := t.Next()
		if !ok || t.End != nil && t.End(line) {
			t.warnOfDays()
			return false
		}
		if !t.keeps(t.At()-1, line) {
			continue
		}
		var open bool
		t.Cells, open = t.splitter.Split(line, t.Separator)
		// A full row that starts with the id #1 is no comment.
		if rest, comment := cell.Uncomment(line); comment && (len(t.Cells) < max(t.Width, 2) || len(rest) == 0 || rest[0] == ' ' || bytes.HasPrefix(line, []byte("//"))) {
			continue
		}
		if open && t.LooseQuotes {
			t.Cells = bytes.Split(line, []byte{t.Separator})
		} else if open && !t.closeQuote(line) {
			return false
		}
		if first := slices.IndexFunc(t.Cells, func(c []byte) bool { return len(c) > 0 }); first < 0 || t.isTotal(t.Cells[first]) {
			continue
		}
		t.Problem = nil
		if t.Header != nil && len(t.Cells) > len(t.Header) {
			t.checkSurplus(line)
		}
		return true
	}
}

// closeQuote joins lines to the current one until its last cell is closed.
func (t *Table) closeQuote(line []byte) bool {
	start := t.Number
	t.joined = append(t.joined[:0], line...)
	for t.Number < start+maxQuotedLines && len(t.joined) < lines.MaxLine {
		line, ok := t.Next()
		if !ok {
			break
		}
		t.joined = append(append(t.joined, '\n'), line...)
		var open bool
		if t.Cells, open = t.splitter.Split(t.joined, t.Separator); !open {
			return true
		}
	}
	if t.Err == nil {
		t.Err = fmt.Errorf("%s line %d: a quotation mark opens a cell, and none closes it", t.Name, start)
	}
	return false
}

var totalWords = []string{"total", "totals", "grandtotal", "sum", "average", "mean", "count"}

// isTotal reports whether the row is a spreadsheet's summary: it starts with a
// word for one, and lacks a cell that data must have.
func (t *Table) isTotal(first []byte) bool {
	return first[0] > '9' &&
		slices.ContainsFunc(t.Fields, func(f *Field) bool { return !f.Optional && f.At >= 0 && len(t.Cell(f)) == 0 }) &&
		slices.Contains(totalWords, cell.Fold(string(first)))
}

// checkSurplus refuses a row that has more cells than the header, as its values
// may have slid into other columns. Empty ones are harmless, unless this row
// alone has them and its decimal marks may be among the commas.
func (t *Table) checkSurplus(line []byte) {
	filled := slices.ContainsFunc(t.Cells[len(t.Header):], func(c []byte) bool { return len(c) > 0 })
	if !filled && (t.Separator != ',' || len(t.Cells) == t.Width || bytes.IndexByte(line, '.') >= 0) {
		return
	}
	t.Problem = fmt.Errorf("it has %d cells and the header has %d; put quotation marks round a cell that holds a %q", len(t.Cells), len(t.Header), t.Separator)
}
