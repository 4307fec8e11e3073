package table

import (
	"bytes"
	"regexp"
	"slices"
	"strings"

	"shadowfix/readers/internal/cell"
	"shadowfix/site"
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
	// Pattern matches further headings, folded as aliases are and less any unit in brackets.
	Pattern *regexp.Regexp
}

// IndexOf returns the place of the column of that name, or -1.
func IndexOf(columns []Column, name string) int {
	return slices.IndexFunc(columns, func(c Column) bool { return c.Name == name })
}

// ColumnNames lists columns for a message.
func ColumnNames(columns []Column) string {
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
			if rest, ok := strings.CutPrefix(h.whole, name); ok && c.Quantity.Unit(rest) != nil {
				return at, rest, rank == 0
			}
		}
	}
	if at := slices.IndexFunc(header, c.matches); at >= 0 {
		return at, header[at].note, false
	}
	return -1, "", false
}

func (c Column) matches(h heading) bool { return c.Pattern != nil && c.Pattern.MatchString(h.bare) }

// Shape is where a table lies among the lines of a file.
type Shape struct {
	// Header is nil for a table without one.
	Header     []string
	headerLine []byte
	// Start is the index of the first line below the header.
	Start     int
	Separator byte
	// Found counts the wanted columns that the header names.
	Found int
	// early holds the indexes of rows that were written before the header.
	early []int

	// The rest is what a format knows, and its files do not say.

	// Places gives each field's column, in place of a search of the header.
	Places map[string]int
	// Units gives the units of fields.
	Units map[string]string
	// Keep tells rows from the other lines among them. Nil keeps all.
	Keep func(line []byte) bool
	// End tells the line below the last row, where more follows the table. It may be nil.
	End func(line []byte) bool
	// LooseQuotes says that a quotation mark which nothing closes is part of its cell.
	LooseQuotes bool
}

// Has reports whether the header has all of the headings, folded and less their units.
func (s Shape) Has(names ...string) bool {
	header := headings(s.Header)
	return !slices.ContainsFunc(names, func(name string) bool {
		return !slices.ContainsFunc(header, func(h heading) bool { return h.bare == name })
	})
}

// Place returns where the header has c, or -1.
func (s Shape) Place(c Column) int {
	at, _, _ := c.find(headings(s.Header))
	return at
}

// Fits reports whether the header has every column that is not optional.
func (s Shape) Fits(columns []Column) bool {
	return !slices.ContainsFunc(columns, func(c Column) bool { return !c.Optional && s.Place(c) < 0 })
}

// MaxColumns is the widest header: a column for each node of the largest site, and some more.
const MaxColumns = site.MaxNodes + 100

// loneCell is a whole line in quotes. A spreadsheet saves ItemTest's header so,
// having found none of its own separators in it.
var loneCell = regexp.MustCompile(`^"([^"]*)"(?:[,;\t](?:"")?)*$`)

// FindShape takes for the header the line that names most of columns, or is
// among the headings that the user gave. It may be a comment.
func FindShape(head [][]byte, columns []Column, given map[string]string) Shape {
	var best Shape
	bestIsComment := false
	for i, line := range head {
		if best.Found > 0 && i > best.Start+4 && !bestIsComment {
			break
		}
		if mostlyDigits(line) {
			continue
		}
		bare, comment := cell.Uncomment(loneCell.ReplaceAll(line, []byte("$1")))
		for _, separator := range cell.Separators {
			if n := strings.Count(string(bare), string(separator)); n == 0 && len(columns) > 1 || n > MaxColumns {
				continue
			}
			cells := cell.Texts(bare, separator)
			if separator == ' ' {
				cells = joinUnits(cells)
			}
			found := countFound(cells, columns, given)
			prose := separator == ' ' && found*2 < len(cells) && (found < 3 || len(cells) != CommonWidth(head[i+1:], separator))
			if prose || found < min(2, len(columns)) || found < 3 && slices.ContainsFunc(cells, IsValue) {
				continue
			}
			if found > best.Found || found == best.Found && bestIsComment && !comment {
				best, bestIsComment = Shape{Header: cells, headerLine: line, Start: i + 1, Separator: separator, Found: found}, comment
			}
			// A "#" that heads a column of row numbers is no comment's mark.
			if best.Start == i+1 && best.Separator == separator && comment && cells[0] == "" {
				best.Header[0] = "#"
			}
		}
	}
	if best.Found == 0 {
		return GuessShape(head)
	}
	best.Separator = rowSeparator(head[best.Start:], best.Separator, len(best.Header))
	best.findEarlyRows(head, columns)
	return best
}

var inBrackets = regexp.MustCompile(`^[(\[].*[)\]]$`)

// joinUnits puts back together a heading such as "x (m)" that spaces have cut in two.
func joinUnits(cells []string) (joined []string) {
	for _, text := range cells {
		if len(joined) > 0 && inBrackets.MatchString(text) {
			joined[len(joined)-1] += " " + text
		} else {
			joined = append(joined, text)
		}
	}
	return joined
}

// mostlyDigits passes over the rows of a wide table, which are slow to search for headings.
func mostlyDigits(line []byte) bool {
	letters := 0
	for _, c := range line {
		if c >= 'A' && c != 'e' && c != '|' {
			letters++
		}
	}
	return len(line) > 200 && letters*20 < len(line)
}

// CommonWidth returns the commonest number of cells in rows, of those that have several.
func CommonWidth(rows [][]byte, separator byte) int {
	width, _ := usualWidth(rows, separator)
	return width
}

// findEarlyRows finds data above the header, where a logger puts it whose
// reader starts before the header is written. The first such row has a value
// under each column that needs one. After it, any line as wide is a row.
func (s *Shape) findEarlyRows(head [][]byte, columns []Column) {
	places := make([]int, len(columns))
	for i, c := range columns {
		places[i] = s.Place(c)
	}
	width, quoted := 0, false
	for i, line := range head[:s.Start-1] {
		// A quoted cell may span lines, which the table joins.
		if odd := width > 0 && bytes.Count(line, []byte(`"`))%2 == 1; odd || quoted {
			if !quoted {
				s.early = append(s.early, i)
			}
			quoted = quoted != odd
			continue
		}
		if _, comment := cell.Uncomment(line); comment {
			continue
		}
		cells := cell.Texts(line, s.Separator)
		values, misfits := 0, 0
		for j, c := range columns {
			switch at := places[j]; {
			case c.Optional, at < 0:
			case at >= len(cells), cells[at] == "", c.Quantity != nil && !IsValue(cells[at]):
				misfits++
			case c.Quantity != nil:
				values++
			}
		}
		if values > 0 && (misfits == 0 || len(cells) == width) {
			s.early, width = append(s.early, i), len(cells)
		}
	}
}

// FindLine returns the index of the first line of head whose first cells start
// with words, once folded, and its separator. The index is -1 if there is none.
func FindLine(head [][]byte, words ...string) (at int, separator byte) {
	for i, line := range head {
		line = line[:min(len(line), 100)]
		if start := bytes.TrimLeft(line, " \t\"'"); len(start) == 0 || start[0]|' ' != words[0][0] {
			continue
		}
		for _, separator := range cell.Separators[:4] {
			cells := cell.Texts(line, separator)
			if len(cells) >= max(len(words), 2) && slices.EqualFunc(cells[:len(words)], words, func(text, word string) bool { return strings.HasPrefix(cell.Fold(text), word) }) {
				return i, separator
			}
		}
	}
	return -1, 0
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

// IsValue reports whether a cell is a number or a time, as no heading is.
func IsValue(text string) bool {
	if !strings.ContainsAny(text, "0123456789") {
		return false
	}
	s, err := cell.SpelledNumber([]byte(text))
	_, ofDay := cell.ClockSeconds([]byte(text))
	return err == nil && s.Unit == "" || ofDay || cell.ParseDate([]byte(text)) != nil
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

// GuessShape finds a table of unknown headings, or of none: it starts at the
// first well-filled line that has the usual number of cells.
func GuessShape(head [][]byte) Shape {
	s, width, most := Shape{Separator: ','}, 0, 0
	// Commas come late, as they may be decimal marks, and spaces last.
	for _, separator := range []byte{'\t', ';', '|', ',', ' '} {
		if w, n := usualWidth(head, separator); n > most*3/2 {
			s.Separator, width, most = separator, w, n
		}
	}
	for i, line := range head {
		if _, comment := cell.Uncomment(line); comment {
			continue
		}
		cells := cell.Texts(line, s.Separator)
		filled := len(slices.DeleteFunc(slices.Clone(cells), func(c string) bool { return c == "" }))
		if len(cells) < width || filled*2 <= width {
			continue
		}
		if s.Start = i; !slices.ContainsFunc(cells, IsValue) {
			s.Header, s.headerLine, s.Start = cells, line, i+1
		}
		break
	}
	return s
}
