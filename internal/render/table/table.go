// Package table writes results as CSV and JSON for programs, and as aligned
// text and LaTeX for people. Users' text stays text in each of them.
package table

import (
	"slices"
	"strconv"
	"strings"

	"shadowfix/site"
)

// Column says what a column holds and how people see it.
type Column struct {
	// Key names it in CSV and JSON, and Title, with its unit, everywhere else.
	Key, Title string
	// Digits is how many decimals people see.
	Digits int
	// Percent shows people a share as a percentage.
	Percent bool
	// Interval adds the cells' ends: in brackets for people, and as KEY_low and
	// KEY_high for programs.
	Interval bool
	// Range says that those ends are the least and the greatest of several values,
	// and no confidence interval. People see them in square brackets.
	Range bool
	// Short stands for Title in a tight LaTeX table, and Repeat keeps the column in each of its parts.
	Short  string
	Repeat bool
}

// Cell is text or a number.
type Cell struct {
	text             string
	isText           bool
	value, low, high float64
}

// Text returns a cell of text.
func Text(s string) Cell { return Cell{text: s, isText: true} }

// Number returns a cell of a number, which may be unknown.
func Number[T int | float64](v T) Cell { return Between(float64(v), site.Unknown, site.Unknown) }

// Numbers returns a cell for each number.
func Numbers(values ...float64) []Cell {
	cells := make([]Cell, len(values))
	for i, v := range values {
		cells[i] = Number(v)
	}
	return cells
}

// Between returns a cell of a number and the ends of its interval.
func Between(v, low, high float64) Cell { return Cell{value: v, low: low, high: high} }

// Value returns the number in a cell.
func (c Cell) Value() float64 { return c.value }

// Table is rows of cells, one for each column.
type Table struct {
	Title   string
	Columns []Column
	Rows    [][]Cell
	// Width is the most centimetres that it may take in LaTeX. Zero means ColumnWidth.
	Width float64
}

// Select returns the columns with the given keys, in that order, under a new title.
func (t Table) Select(title string, keys ...string) Table {
	part := Table{Title: title, Width: t.Width, Rows: make([][]Cell, len(t.Rows))}
	for _, key := range keys {
		j := slices.IndexFunc(t.Columns, func(c Column) bool { return c.Key == key })
		part.Columns = append(part.Columns, t.Columns[j])
		for i, row := range t.Rows {
			part.Rows[i] = append(part.Rows[i], row[j])
		}
	}
	return part
}

// Numeric reports for each column whether it holds only numbers, and so aligns right.
func (t Table) Numeric() []bool {
	numeric := make([]bool, len(t.Columns))
	for j := range numeric {
		numeric[j] = !slices.ContainsFunc(t.Rows, func(row []Cell) bool { return row[j].isText })
	}
	return numeric
}

// Shown returns the titles and then each row, as people read them.
func (t Table) Shown() [][]string {
	lines := make([][]string, 1+len(t.Rows))
	for j, c := range t.Columns {
		lines[0] = append(lines[0], c.Title)
		for i, row := range t.Rows {
			lines[i+1] = append(lines[i+1], c.show(row[j]))
		}
	}
	return lines
}

func (c Column) show(cell Cell) string {
	switch {
	case cell.isText:
		return cell.text
	case c.Interval && site.Known(cell.low) && c.Range:
		return c.round(cell.value) + " [" + c.round(cell.low) + ", " + c.round(cell.high) + "]"
	case c.Interval && cell.low < 0:
		return c.round(cell.value) + " (" + c.round(cell.low) + " to " + c.round(cell.high) + ")"
	case c.Interval && site.Known(cell.low):
		return c.round(cell.value) + " (" + c.round(cell.low) + "–" + c.round(cell.high) + ")"
	}
	return c.round(cell.value)
}

func (c Column) round(v float64) string {
	switch {
	case !site.Known(v):
		return "–"
	case c.Percent:
		return c.digits(100*v) + "%"
	}
	return c.digits(v)
}

// digits gives no sign to what rounds to zero.
func (c Column) digits(v float64) string {
	text := strconv.FormatFloat(v, 'f', c.Digits, 64)
	if strings.Trim(text, "-0.") == "" {
		return strings.TrimPrefix(text, "-")
	}
	return text
}

// flat returns the keys and rows that programs see.
func (t Table) flat() (keys []string, rows [][]Cell) {
	rows = make([][]Cell, len(t.Rows))
	for j, c := range t.Columns {
		keys = append(keys, c.Key)
		if c.Interval {
			keys = append(keys, c.Key+"_low", c.Key+"_high")
		}
		for i, row := range t.Rows {
			rows[i] = append(rows[i], row[j])
			if c.Interval {
				rows[i] = append(rows[i], Number(row[j].low), Number(row[j].high))
			}
		}
	}
	return keys, rows
}
