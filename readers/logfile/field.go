package logfile

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"shadowfix/readers/internal/cell"
)

// field is a Column as one table has it.
type field struct {
	Column
	// at is the place of its cells in a row, or -1.
	at int
	// fixed is the cell of every row, if the user gave one.
	fixed []byte
	// exact says that it is headed by its own name, whose unit is documented.
	exact bool
	unit  *unit
	// stated says that the user or the file named the unit.
	stated bool
}

func (f *field) present() bool { return f.at >= 0 || f.fixed != nil }

// bind finds each column, and learns from the head how the file writes units,
// numbers and dates. The fields are usable for a preview even after an error.
func (t *table) bind(columns []Column, o Options) error {
	header := headings(t.header)
	var first error
	for _, c := range columns {
		f := &field{Column: c, at: -1}
		t.fields = append(t.fields, f)
		if err := t.place(f, header, o); first == nil {
			first = err
		}
	}
	rows := t.sample()
	if len(rows) > 0 && t.takeUnits(rows[0]) {
		t.nextRow()
		rows = rows[1:]
	}
	t.learnSpelling(rows, o.Decimal)
	if first != nil {
		return first
	}
	return t.checkPresent(o)
}

func (t *table) place(f *field, header []heading, o Options) error {
	f.unit = f.Quantity.unit(o.Units[f.Name])
	f.stated = f.unit != nil
	if value, ok := o.Values[f.Name]; ok {
		f.fixed, f.exact = []byte(expand(value, t.Path)), true
		return nil
	}
	var note string
	if name, ok := o.Columns[f.Name]; !ok {
		f.at, note, f.exact = f.find(header)
		if f.at >= 0 && slices.ContainsFunc(header[f.at+1:], func(h heading) bool { return h.whole == header[f.at].whole }) {
			return cell.Ambiguous("--column "+f.Name+"=NUMBER", "%s has two columns headed %q; remove or rename one", t.Name, t.header[f.at])
		}
	} else if name != "" {
		if f.at = t.columnNamed(name); f.at < 0 {
			return fmt.Errorf("%s has no column %q; %s", t.Name, name, t.whatItHas())
		}
		if f.at < len(header) {
			_, _, f.exact = f.find(header[f.at : f.at+1])
			note = trailingUnit(t.header[f.at], f.Quantity)
		}
	}
	if f.stated || note == "" || len(f.Quantity.unitNames()) == 0 || f.Quantity == instant && slices.Contains(timeNotes, note) {
		return nil
	}
	if f.unit = f.Quantity.unit(note); f.unit == nil {
		return cell.Ambiguous("--unit "+f.Name+"=UNIT", "%s: the unit in the heading %q is not one of %s", t.Name, t.header[f.at], strings.Join(f.Quantity.unitNames(), ", "))
	}
	f.stated = true
	return nil
}

// timeNotes are what a heading may say of a time that is no unit.
var timeNotes = []string{"utc", "gmt", "local", "iso", "iso8601", "unix", "epoch"}

// expand puts the name of the file, less its extensions, for {file}.
func expand(value, path string) string {
	name := strings.TrimSuffix(filepath.Base(path), ".gz")
	return strings.ReplaceAll(value, "{file}", strings.TrimSuffix(name, filepath.Ext(name)))
}

// trailingUnit returns the last word of a heading if it is a unit of q.
func trailingUnit(heading string, q *Quantity) string {
	words := strings.FieldsFunc(heading, func(r rune) bool { return strings.ContainsRune(" _-/()[]", r) })
	if len(words) < 2 || q.unit(words[len(words)-1]) == nil {
		return ""
	}
	return words[len(words)-1]
}

// columnNamed finds a column by its number or its heading.
func (t *table) columnNamed(name string) int {
	if n := cell.Whole(name); n >= 1 && n <= max(len(t.header), t.width) {
		return n - 1
	}
	if at := slices.Index(t.header, name); at >= 0 || cell.Fold(name) == "" {
		return at
	}
	return slices.IndexFunc(t.header, func(h string) bool { return cell.Fold(h) == cell.Fold(name) })
}

func (t *table) whatItHas() string {
	if t.header == nil {
		return fmt.Sprintf("it has no header, and %d columns", t.width)
	}
	return "its header is " + fmt.Sprintf("%.300q", strings.Join(t.header, ", "))
}

func (t *table) checkPresent(o Options) error {
	var missing []string
	for _, f := range t.fields {
		_, declined := o.Columns[f.Name]
		if !f.present() && !f.Optional && (!declined || f.Quantity == nil || f.Quantity == instant) {
			missing = append(missing, f.Name)
		}
	}
	if len(missing) == 0 {
		return nil
	}
	return cell.Ambiguous("--column "+missing[0]+"=HEADING|NUMBER", "%s has no column %s; %s", t.Name, anyOf(missing), t.whatItHas())
}

// takeUnits reports whether row is one of units below the header, and applies them.
func (t *table) takeUnits(row []string) bool {
	if t.header == nil || slices.ContainsFunc(row, func(text string) bool { return isValue(text) && angle.unit(text) == nil }) {
		return false
	}
	units := map[*field]*unit{}
	for _, f := range t.fields {
		if f.at < 0 || f.at >= len(row) || len(f.Quantity.unitNames()) == 0 || cell.Fold(row[f.at]) == "" {
			continue
		}
		if units[f] = f.Quantity.unit(row[f.at]); units[f] == nil && !slices.Contains(timeNotes, cell.Fold(row[f.at])) {
			return false
		}
	}
	for f, u := range units {
		if !f.stated && u != nil {
			f.unit, f.stated = u, true
		}
	}
	return len(units) > 0 || cell.Fold(strings.Join(row, "")) == ""
}

func (t *table) learnSpelling(rows [][]string, decimal string) {
	for _, row := range rows {
		for _, f := range t.fields {
			if f.Quantity == nil || f.at < 0 || f.at >= len(row) {
				continue
			}
			text := []byte(row[f.at])
			if s, err := cell.SpelledNumber(text); err == nil {
				t.marks.Learn(s)
			} else if parts := cell.DateParts(text); parts != nil && t.dates == "" {
				t.dates = cell.DateOrder(parts)
			}
		}
	}
	switch {
	case decimal != "":
		t.marks = cell.Marks{Point: decimal == "point", Comma: decimal == "comma", Grouped: true}
	case t.separator == ';' && !t.marks.Point && t.commasInNumbers(rows):
		// Semicolons are what spreadsheets use where the comma is the decimal mark.
		t.marks.Comma = true
	}
}

func (t *table) commasInNumbers(rows [][]string) bool {
	return slices.ContainsFunc(rows, func(row []string) bool {
		return slices.ContainsFunc(t.fields, func(f *field) bool {
			return f.Quantity != nil && f.at >= 0 && f.at < len(row) && strings.Contains(row[f.at], ",")
		})
	})
}

// anyOf lists names as "t, tx or rx".
func anyOf(names []string) string {
	last := len(names) - 1
	if last == 0 {
		return names[0]
	}
	return strings.Join(names[:last], ", ") + " or " + names[last]
}
