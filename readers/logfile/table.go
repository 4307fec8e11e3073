package logfile

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"time"

	"shadowfix/readers/internal/cell"
	"shadowfix/readers/logfile/internal/lines"
	"shadowfix/site"
)

// maxQuotedLines is the most lines that one quoted cell may span.
const maxQuotedLines = 100

// table yields the rows below a header, less those that hold no data.
type table struct {
	*lines.Reader
	shape
	fields []*field
	// width is the usual number of cells in a row.
	width int
	cells [][]byte
	// problem is the first fault of the current row.
	problem error

	splitter cell.Splitter
	joined   []byte
	ids      cell.IDs
	marks    cell.Marks
	dates    string
	zone     *time.Location
	// clock is that of the first time read, once timed.
	clock site.Clock
	timed bool
	// lastTime is the time of the row before, by which times of day pass midnight.
	lastTime float64
}

func newTable(l *lines.Reader, s shape, o Options) (*table, error) {
	t := &table{Reader: l, shape: s, ids: cell.IDs{}, dates: o.Dates}
	t.Number = s.start
	t.width, _ = usualWidth(l.Head[s.start:], s.separator)
	var err error
	t.zone, err = o.location()
	return t, err
}

// sample returns the cells of the rows that lie in the head.
func (t *table) sample() [][]string {
	var rows [][]string
	for _, line := range t.Head[t.Number:] {
		_, comment := cell.Uncomment(line)
		if cells := cell.Texts(line, t.separator); !comment && strings.Join(cells, "") != "" {
			rows = append(rows, cells)
		}
	}
	return rows
}

// nextRow moves to the next row of data. After false, see err.
func (t *table) nextRow() bool {
	for {
		line, ok := t.Next()
		if !ok {
			return false
		}
		if len(line) == 0 || bytes.Equal(line, t.headerLine) {
			continue
		}
		var open bool
		t.cells, open = t.splitter.Split(line, t.separator)
		// A full row that starts with the id #1 is no comment.
		if rest, comment := cell.Uncomment(line); comment && (len(t.cells) < max(t.width, 2) || len(rest) == 0 || rest[0] == ' ' || bytes.HasPrefix(line, []byte("//"))) {
			continue
		}
		if open && !t.closeQuote(line) {
			return false
		}
		if first := slices.IndexFunc(t.cells, func(c []byte) bool { return len(c) > 0 }); first < 0 || t.isTotal(t.cells[first]) {
			continue
		}
		t.problem = nil
		if t.header != nil && len(t.cells) > len(t.header) {
			t.checkSurplus(line)
		}
		return true
	}
}

// closeQuote joins lines to the current one until its last cell is closed.
func (t *table) closeQuote(line []byte) bool {
	start := t.Number
	t.joined = append(t.joined[:0], line...)
	for t.Number < start+maxQuotedLines && len(t.joined) < lines.MaxLine {
		line, ok := t.Next()
		if !ok {
			break
		}
		t.joined = append(append(t.joined, '\n'), line...)
		var open bool
		if t.cells, open = t.splitter.Split(t.joined, t.separator); !open {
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
func (t *table) isTotal(first []byte) bool {
	return first[0] > '9' &&
		slices.ContainsFunc(t.fields, func(f *field) bool { return !f.Optional && f.at >= 0 && len(t.cell(f)) == 0 }) &&
		slices.Contains(totalWords, cell.Fold(string(first)))
}

// checkSurplus refuses a row that has more cells than the header, as its values
// may have slid into other columns. Empty ones are harmless, unless this row
// alone has them and its decimal marks may be among the commas.
func (t *table) checkSurplus(line []byte) {
	filled := slices.ContainsFunc(t.cells[len(t.header):], func(c []byte) bool { return len(c) > 0 })
	if !filled && (t.separator != ',' || len(t.cells) == t.width || bytes.IndexByte(line, '.') >= 0) {
		return
	}
	t.problem = fmt.Errorf("it has %d cells and the header has %d; put quotation marks round a cell that holds a %q", len(t.cells), len(t.header), t.separator)
}
