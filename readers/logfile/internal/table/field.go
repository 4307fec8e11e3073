package table

import (
	"cmp"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"shadowfix/readers/internal/cell"
)

// Field is a Column as one table has it.
type Field struct {
	Column
	// At is the place of its cells in a row, or -1.
	At int
	// Fixed is the cell of every row, if the user gave one.
	Fixed []byte
	// Exact says that it is headed by its own name, whose unit is documented.
	Exact bool
	Unit  *Unit
	// Stated says that the user or the file named the unit.
	Stated bool
	// Unix says that a time's size has shown it to be a Unix time, and so its unit.
	Unix bool
}

// Options is what the user says of a table. The maps are by the fields' names.
type Options struct {
	Columns, Units, Values map[string]string
	// Decimal is "point" or "comma", and Dates one of cell.DateOrders. Either may be empty.
	Decimal, Dates string
	// Zone is that of times that name none, or nil.
	Zone *time.Location
}

// Field returns the field of a column that was bound.
func (t *Table) Field(name string) *Field {
	if f := t.lookUp(name); f != nil {
		return f
	}
	panic("table: the column " + name + " was not declared")
}

func (t *Table) lookUp(name string) *Field {
	for _, f := range t.Fields {
		if f.Name == name {
			return f
		}
	}
	return nil
}

// Uses reports whether a field is read from the column at that place.
func (t *Table) Uses(at int) bool {
	return slices.ContainsFunc(t.Fields, func(f *Field) bool { return f.At == at })
}

// Title names f's column for a message.
func (t *Table) Title(f *Field) string {
	if f.At >= 0 && f.At < len(t.Header) && t.Header[f.At] != "" {
		return fmt.Sprintf("column %.60q", t.Header[f.At])
	}
	return fmt.Sprintf("column %d", f.At+1)
}

// In returns a field like f that is read from another column.
func (f Field) In(at int) *Field {
	f.At, f.Fixed = at, nil
	return &f
}

// Present reports whether f has a column or a value.
func (f *Field) Present() bool { return f.At >= 0 || f.Fixed != nil }

// Bind finds each column, and learns from the head how the file writes units,
// numbers and dates. The fields are usable for a preview even after an error.
func (t *Table) Bind(columns []Column, o Options) error {
	t.dates, t.zone = o.Dates, o.Zone
	header := headings(t.Header)
	var first error
	for _, c := range columns {
		f := &Field{Column: c, At: -1}
		t.Fields = append(t.Fields, f)
		if err := t.place(f, header, o); first == nil {
			first = err
		}
	}
	if len(t.Sample) > 0 && t.takeUnits(t.Sample[0]) {
		t.NextRow()
		t.Sample = t.Sample[1:]
	}
	t.findDate(o)
	t.learnDates()
	t.learnSpelling(t.Sample, o.Decimal)
	return cmp.Or(first, t.checkPresent(o), t.findLengthUnit(), t.shareLengthUnit(), t.sizeTimes())
}

func (t *Table) place(f *Field, header []heading, o Options) error {
	f.Unit = f.Quantity.Unit(cmp.Or(o.Units[f.Name], t.Units[f.Name]))
	f.Stated = f.Unit != nil
	if value, ok := o.Values[f.Name]; ok {
		f.Fixed, f.Exact = []byte(Expand(value, t.Path)), true
		return nil
	}
	var note string
	if name, ok := o.Columns[f.Name]; !ok && t.Places != nil {
		if at, ok := t.Places[f.Name]; ok {
			f.At, f.Exact = at, true
		}
	} else if !ok {
		f.At, note, f.Exact = f.find(header)
		if f.At >= 0 && slices.ContainsFunc(header[f.At+1:], func(h heading) bool { return h.whole == header[f.At].whole }) {
			return cell.Ambiguous("--column "+f.Name+"=NUMBER", "%s has two columns headed %q; remove or rename one", t.Name, t.Header[f.At])
		}
		if other := slices.IndexFunc(header[f.At+1:], f.matches); f.At >= 0 && f.matches(header[f.At]) && other >= 0 {
			return cell.Ambiguous("--column "+f.Name+"=HEADING", "%s has both %q and %q; say which is %s", t.Name, t.Header[f.At], t.Header[f.At+1+other], f.Name)
		}
	} else if name != "" {
		if f.At = t.columnNamed(name); f.At < 0 {
			return fmt.Errorf("%s has no column %q; %s", t.Name, name, t.whatItHas())
		}
		if f.At < len(header) {
			_, _, f.Exact = f.find(header[f.At : f.At+1])
			note = trailingUnit(t.Header[f.At], f.Quantity)
		}
	}
	if f.Stated || note == "" || len(f.Quantity.UnitNames()) == 0 || f.Quantity == Instant && timeNote.MatchString(note) || slices.Contains(axisNotes[f.Name], note) {
		return nil
	}
	if f.Unit = f.Quantity.Unit(note); f.Unit == nil {
		return cell.Ambiguous("--unit "+f.Name+"=UNIT", "%s: the unit in the heading %q is not one of %s", t.Name, t.Header[f.At], strings.Join(f.Quantity.UnitNames(), ", "))
	}
	f.Stated = true
	return nil
}

// timeNote is what a heading may say of a time that is no unit: its zone or its spelling.
var timeNote = regexp.MustCompile(`^(?:utc|gmt|local|iso|iso8601|unix|epoch)$|yy|hhmm`)

// axisNotes are what a heading may say of a coordinate that is no unit: its axis, as we have it.
var axisNotes = map[string][]string{
	"x": {"x", "east", "easting"}, "y": {"y", "north", "northing"}, "z": {"z", "up", "height", "elevation"},
}

// Expand puts the name of the file, less its extensions, for {file}.
func Expand(value, path string) string {
	name := strings.TrimSuffix(filepath.Base(path), ".gz")
	return strings.ReplaceAll(value, "{file}", strings.TrimSuffix(name, filepath.Ext(name)))
}

// trailingUnit returns the last word of a heading if it is a unit of q.
func trailingUnit(heading string, q *Quantity) string {
	words := strings.FieldsFunc(heading, func(r rune) bool { return strings.ContainsRune(" _-/()[]", r) })
	if len(words) < 2 || q.Unit(words[len(words)-1]) == nil {
		return ""
	}
	return words[len(words)-1]
}

// columnNamed finds a column by its number or its heading.
func (t *Table) columnNamed(name string) int {
	if n := cell.Whole(name); n >= 1 && n <= max(len(t.Header), t.Width) {
		return n - 1
	}
	if at := slices.Index(t.Header, name); at >= 0 || cell.Fold(name) == "" {
		return at
	}
	return slices.IndexFunc(t.Header, func(h string) bool { return cell.Fold(h) == cell.Fold(name) })
}

func (t *Table) whatItHas() string {
	if t.Header == nil {
		return fmt.Sprintf("it has no header, and %d columns", t.Width)
	}
	return "its header is " + fmt.Sprintf("%.300q", strings.Join(t.Header, ", "))
}

func (t *Table) checkPresent(o Options) error {
	var missing []string
	for _, f := range t.Fields {
		_, declined := o.Columns[f.Name]
		if !f.Present() && !f.Optional && (!declined || f.Quantity == nil || f.Quantity == Instant || f.Quantity == Length) {
			missing = append(missing, f.Name)
		}
	}
	if len(missing) == 0 {
		return nil
	}
	return cell.Ambiguous("--column "+missing[0]+"=HEADING|NUMBER", "%s has no column %s; %s", t.Name, anyOf(missing), t.whatItHas())
}

// takeUnits reports whether row is one of units below the header, and applies them.
func (t *Table) takeUnits(row []string) bool {
	if t.Header == nil || slices.ContainsFunc(row, func(text string) bool { return IsValue(text) && Angle.Unit(text) == nil }) {
		return false
	}
	units := map[*Field]*Unit{}
	for _, f := range t.Fields {
		if f.At < 0 || f.At >= len(row) || len(f.Quantity.UnitNames()) == 0 || cell.Fold(row[f.At]) == "" {
			continue
		}
		if units[f] = f.Quantity.Unit(row[f.At]); units[f] == nil && !timeNote.MatchString(cell.Fold(row[f.At])) {
			return false
		}
	}
	for f, u := range units {
		if !f.Stated && u != nil {
			f.Unit, f.Stated = u, true
		}
	}
	return len(units) > 0 || cell.Fold(strings.Join(row, "")) == ""
}

func (t *Table) learnSpelling(rows [][]string, decimal string) {
	for _, row := range rows {
		for _, f := range t.Fields {
			if f.Quantity == nil || f.At < 0 || f.At >= len(row) {
				continue
			}
			if s, err := cell.SpelledNumber([]byte(row[f.At])); err == nil {
				t.marks.Learn(s)
			}
		}
	}
	switch {
	case decimal != "":
		t.marks = cell.Marks{Point: decimal == "point", Comma: decimal == "comma", Grouped: true}
	case t.Separator == ';' && !t.marks.Point && t.commasInNumbers(rows):
		// Semicolons are what spreadsheets use where the comma is the decimal mark.
		t.marks.Comma = true
	}
}

func (t *Table) commasInNumbers(rows [][]string) bool {
	return slices.ContainsFunc(rows, func(row []string) bool {
		return slices.ContainsFunc(t.Fields, func(f *Field) bool {
			return f.Quantity != nil && f.At >= 0 && f.At < len(row) && strings.Contains(row[f.At], ",")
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
