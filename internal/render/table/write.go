package table

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/width"

	"shadowfix/internal/render/formula"
	"shadowfix/site"
)

// WriteCSV writes a header of keys and a line for each row. Unknown is an empty cell.
func (t Table) WriteCSV(w io.Writer) error {
	keys, rows := t.flat()
	lines := [][]string{keys}
	for _, row := range rows {
		line := make([]string, len(row))
		for j, cell := range row {
			if cell.isText {
				line[j] = formula.Escape(cell.text)
			} else if site.Known(cell.value) {
				line[j] = exact(cell.value)
			}
		}
		lines = append(lines, line)
	}
	return csv.NewWriter(w).WriteAll(lines)
}

// WriteJSON writes a list with an object for each row. Unknown is null.
func (t Table) WriteJSON(w io.Writer) error {
	keys, rows := t.flat()
	objects := make([]json.RawMessage, len(rows))
	for i, row := range rows {
		// A map would lose the order of the columns.
		members := make([][]byte, len(row))
		for j, cell := range row {
			members[j] = fmt.Appendf(nil, "%s:%s", Text(keys[j]).json(), cell.json())
		}
		objects[i] = fmt.Appendf(nil, "{%s}", bytes.Join(members, []byte(",")))
	}
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(objects)
}

func (c Cell) json() string {
	switch {
	case c.isText:
		quoted, _ := json.Marshal(c.text) // A string always encodes.
		return string(quoted)
	case site.Known(c.value):
		return exact(c.value)
	}
	return "null"
}

// exact keeps six decimals, which is all that any figure here means.
func exact(v float64) string {
	if math.Abs(v) < 1e9 {
		v = math.Round(v*1e6)/1e6 + 0
	}
	return strconv.FormatFloat(v, 'f', -1, 64)
}

// WriteText writes aligned columns for a terminal.
func (t Table) WriteText(w io.Writer) error {
	_, err := io.WriteString(w, align(t.Shown(), t.Numeric()))
	return err
}

// Align lays lines of text out in columns for a terminal, all aligned left. The
// lines need no titles, and may differ in their number of cells.
func Align(lines [][]string) string { return align(lines, nil) }

func align(lines [][]string, right []bool) string {
	widths := map[int]int{}
	for _, line := range lines {
		for j, text := range line {
			widths[j] = max(widths[j], terminalWidth(printable(text)))
		}
	}
	var out strings.Builder
	for _, line := range lines {
		cells := make([]string, len(line))
		for j, text := range line {
			text = printable(text)
			if pad := strings.Repeat(" ", widths[j]-terminalWidth(text)); right != nil && right[j] {
				cells[j] = pad + text
			} else {
				cells[j] = text + pad
			}
		}
		out.WriteString(strings.TrimRight(strings.Join(cells, "  "), " ") + "\n")
	}
	return out.String()
}

func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, text)
}

func terminalWidth(text string) int {
	n := 0
	for _, r := range text {
		switch kind := width.LookupRune(r).Kind(); {
		case kind == width.EastAsianWide || kind == width.EastAsianFullwidth:
			n += 2
		case !unicode.Is(unicode.Mn, r):
			n++
		}
	}
	return n
}
