package logfile

import (
	"regexp"
	"slices"
	"strings"

	"shadowfix/readers/internal/cell"
)

// Column declares a column that a table is searched for. Case, spaces and
// punctuation in a heading do not matter, and a unit may follow it.
type Column struct {
	Name string
	// Aliases are other headings for it, in lower-case letters and digits, best first.
	Aliases []string
	// Quantity is nil for text.
	Quantity *Quantity
	Optional bool
}

func indexOf(columns []Column, name string) int {
	return slices.IndexFunc(columns, func(c Column) bool { return c.Name == name })
}

func columnNames(columns []Column) string {
	names := make([]string, len(columns))
	for i, c := range columns {
		names[i] = c.Name
	}
	return strings.Join(names, ", ")
}

// heading is a cell of a header, folded.
type heading struct {
	whole string
	// bare and note are what stands before a bracket and inside it.
	bare, note string
}

func headings(cells []string) []heading {
	all := make([]heading, len(cells))
	for i, text := range cells {
		all[i].whole = cell.Fold(text)
		all[i].bare = all[i].whole
		if at := strings.IndexAny(text, "([（"); at > 0 {
			all[i].bare, all[i].note = cell.Fold(text[:at]), cell.Fold(text[at:])
		}
	}
	return all
}

// find returns the place of the heading that names c best, or -1, and what
// follows the name in it. Exact says that it is c's own name and no alias.
func (c Column) find(header []heading) (at int, note string, exact bool) {
	for rank, name := range append([]string{cell.Fold(c.Name)}, c.Aliases...) {
		if at := slices.IndexFunc(header, func(h heading) bool { return h.whole == name }); at >= 0 {
			return at, "", rank == 0
		}
		for at, h := range header {
			if h.bare == name {
				return at, h.note, rank == 0
			}
			if rest, ok := strings.CutPrefix(h.whole, name); ok && c.Quantity.unit(rest) != nil {
				return at, rest, rank == 0
			}
		}
	}
	return -1, "", false
}

// shape is where a table lies among the lines of a file.
type shape struct {
	// header is nil for a table without one.
	header     []string
	headerLine []byte
	// start is the index of the first line below the header.
	start     int
	separator byte
	// found counts the wanted columns that the header names.
	found int
}

// Limits on the search for a header.
const (
	maxTitleLines = 200
	maxColumns    = 1000
)

// loneCell is a whole line in quotes. A spreadsheet saves ItemTest's header so,
// having found none of its own separators in it.
var loneCell = regexp.MustCompile(`^"([^"]*)"(?:[,;\t](?:"")?)*$`)

// findShape takes for the header the line that names most of columns, or is
// among the headings that the user gave. It may be a comment.
func findShape(head [][]byte, columns []Column, given map[string]string) shape {
	var best shape
	bestIsComment := false
	for i, line := range head[:min(len(head), maxTitleLines)] {
		bare, comment := cell.Uncomment(loneCell.ReplaceAll(line, []byte("$1")))
		for _, separator := range cell.Separators {
			if n := strings.Count(string(bare), string(separator)); n == 0 && len(columns) > 1 || n > maxColumns {
				continue
			}
			cells := cell.Texts(bare, separator)
			found := countFound(cells, columns, given)
			prose := separator == ' ' && found*2 < len(cells)
			if prose || found < min(2, len(columns)) || found < 3 && slices.ContainsFunc(cells, isValue) {
				continue
			}
			if found > best.found || found == best.found && bestIsComment && !comment {
				best, bestIsComment = shape{cells, line, i + 1, separator, found}, comment
			}
			// A "#" that heads a column of row numbers is no comment's mark.
			if best.start == i+1 && best.separator == separator && comment && cells[0] == "" {
				best.header[0] = "#"
			}
		}
		if best.found > 0 && i > best.start+3 && !bestIsComment {
			break
		}
	}
	if best.found == 0 {
		return guessShape(head)
	}
	best.separator = rowSeparator(head[best.start:], best.separator, len(best.header))
	return best
}

func countFound(cells []string, columns []Column, given map[string]string) int {
	header, found := headings(cells), 0
	for _, c := range columns {
		at, _, _ := c.find(header)
		name := cell.Fold(given[c.Name])
		if at >= 0 || cell.Whole(name) == 0 && name != "" && slices.ContainsFunc(header, func(h heading) bool { return h.whole == name }) {
			found++
		}
	}
	return found
}

// isValue reports whether a cell is a number or a time, as no heading is.
func isValue(text string) bool {
	if !strings.ContainsAny(text, "0123456789") {
		return false
	}
	s, err := cell.SpelledNumber([]byte(text))
	return err == nil && s.Unit == "" || cell.DateParts([]byte(text)) != nil
}

// widths counts the lines by how many cells they have, leaving out comments and empty lines.
func widths(rows [][]byte, separator byte) map[int]int {
	var s cell.Splitter
	count := map[int]int{}
	for _, line := range rows {
		if _, comment := cell.Uncomment(line); !comment && len(cell.Trim(line)) > 0 {
			cells, _ := s.Split(line, separator)
			count[len(cells)]++
		}
	}
	return count
}

// usualWidth returns the commonest number of cells above one, and in how many lines.
func usualWidth(rows [][]byte, separator byte) (width, lines int) {
	for w, n := range widths(rows, separator) {
		if w > 1 && (n > lines || n == lines && w > width) {
			width, lines = w, n
		}
	}
	return width, lines
}

// rowSeparator returns the separator that gives rows as many cells as the
// header. ItemTest writes commas in the header whatever it writes below.
func rowSeparator(rows [][]byte, ofHeader byte, width int) byte {
	best, least := ofHeader, -1
	for _, separator := range append([]byte{ofHeader}, cell.Separators[:3]...) {
		misfit := 0
		for w, n := range widths(rows, separator) {
			if w == 1 {
				w = -width // It does not occur at all.
			}
			misfit += n * max(w-width, width-w)
		}
		if least < 0 || misfit < least {
			best, least = separator, misfit
		}
	}
	return best
}

// guessShape finds a table of unknown headings, or of none: it starts at the
// first well-filled line that has the usual number of cells.
func guessShape(head [][]byte) shape {
	s, width, most := shape{separator: ','}, 0, 0
	// Commas come late, as they may be decimal marks, and spaces last.
	for _, separator := range []byte{'\t', ';', '|', ',', ' '} {
		if w, n := usualWidth(head, separator); n > most*3/2 {
			s.separator, width, most = separator, w, n
		}
	}
	for i, line := range head {
		if _, comment := cell.Uncomment(line); comment {
			continue
		}
		cells := cell.Texts(line, s.separator)
		filled := len(slices.DeleteFunc(slices.Clone(cells), func(c string) bool { return c == "" }))
		if len(cells) < width || filled*2 <= width {
			continue
		}
		if s.start = i; !slices.ContainsFunc(cells, isValue) {
			s.header, s.headerLine, s.start = cells, line, i+1
		}
		break
	}
	return s
}
