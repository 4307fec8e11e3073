package logfile

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"shadowfix/internal/render/words"
	"shadowfix/readers/logfile/internal/lines"
	"shadowfix/readers/logfile/internal/table"
	"shadowfix/site"
)

// formats lists every format, in the order in which they are tried. To add one,
// write a file that declares it and name it here.
var formats = []*format{
	// These have a mark of their own.
	&esp32Format, &r700Format, &zebraFormat, &find3Format, &jsonFormat, &traceFormat, &wigleFormat,
	&motiveFormat, &viconFormat, &qualisysFormat, &companionFormat, &dongleFormat,
	// These are known by their headings.
	&exchangeFormat, &itemTestFormat, &sllurpFormat, &rosFormat, &eurocFormat, &totalStationFormat,
	// These are known by the look of their rows.
	&listenFormat, &bluetoothFormat, &tumFormat, &wideFormat, &pnezdFormat, &penzdFormat,
	&tableFormat,
}

// format is one kind of file. It has a function for each content that it can hold.
type format struct {
	name string
	// title continues "The file is".
	title string
	// matches tells it from the start of a file. With none, it must be asked for.
	matches func(*file) bool
	// unsure says that a file of something else may well match it too.
	unsure bool

	readings func(*file) (decoder[site.Reading], error)
	// paths reads truth and tracks.
	paths func(*file) (decoder[position], error)
	nodes func(*file) ([]site.Node, error)
}

// decoder appends what the next row or line holds, and reports false at the end.
type decoder[T any] func(dst []T) (_ []T, more bool, err error)

// tableFormat is any table whose columns are found by name or given by the user.
var tableFormat = format{
	name: "table", title: "a table",
	matches:  func(*file) bool { return true },
	readings: func(f *file) (decoder[site.Reading], error) { return tableReadings(f, f.shape(), nil) },
	paths:    func(f *file) (decoder[position], error) { return tablePaths(f, f.shape(), f.columns()) },
	nodes:    func(f *file) ([]site.Node, error) { return tableNodes(f, f.shape(), nodeColumns) },
}

func (m *format) holds(c Content) bool {
	switch c {
	case OfReadings:
		return m.readings != nil
	case OfTruth, OfTracks:
		return m.paths != nil
	case OfNodes:
		return m.nodes != nil
	}
	return m == &tableFormat
}

// Formats lists the formats of readings. Any may be in a gzip file or an xlsx workbook.
var Formats = FormatsOf(OfReadings)

// FormatsOf lists the formats that can hold a content.
func FormatsOf(c Content) (names []string) {
	for _, m := range formats {
		if m.holds(c) {
			names = append(names, m.name)
		}
	}
	return names
}

// file is a file that is being read for one content.
type file struct {
	*lines.Reader
	o       Options
	content Content
	// zone is that of o, or nil.
	zone   *time.Location
	format *format
	// table is the one that the format has found, if it is a table at all.
	table *table.Table
	// clock is how the file spells its times, if no table says.
	clock     site.Clock
	simulated bool
	// heededUnits and heededValues are the fields whose options the format has asked for itself.
	heededUnits, heededValues []string

	found *table.Shape
}

// open recognises a file's format, unless o names it.
func open(path string, c Content, o Options) (*file, error) {
	if err := o.ValidateFor(c); err != nil {
		return nil, err
	}
	l, err := lines.Open(path, o.Sheet, func(l *lines.Reader) int {
		f := recognise(l, c, o)
		if f.format != &tableFormat && o.Format == "" {
			return len(f.columns())
		}
		return f.shape().Found
	})
	if err != nil {
		return nil, err
	}
	return recognise(l, c, o), nil
}

func recognise(l *lines.Reader, c Content, o Options) *file {
	f := &file{Reader: l, o: o, content: c}
	f.zone, _ = o.location() // The options have been validated.
	f.format = formats[slices.IndexFunc(formats, func(m *format) bool {
		return m.holds(c) && (m.name == o.Format || o.Format == "" && m.matches != nil && m.matches(f))
	})]
	return f
}

func (f *file) columns() []Column { return f.content.columns() }

// shape returns the table whose header names most of the content's columns.
func (f *file) shape() table.Shape {
	if f.found == nil {
		s := table.FindShape(f.Head, f.columns(), f.o.Columns)
		f.found = &s
	}
	return *f.found
}

// mapped reports whether the user has chosen columns, and so takes the file for
// a table even if it could be read as a log.
func (f *file) mapped() bool { return len(f.o.Columns) > 0 }

// bind finds columns in the table of that shape. The table comes back even with
// an error, so that a preview can show what was found.
func (f *file) bind(s table.Shape, columns []Column) (*table.Table, error) {
	f.table = table.New(f.Reader, s)
	return f.table, f.table.Bind(columns, table.Options{
		Columns: f.o.Columns, Units: f.o.Units, Values: f.o.Values, Decimal: f.o.Decimal, Dates: f.o.Dates, Zone: f.zone,
	})
}

// value returns what the user gave a field for every row, or otherwise.
func (f *file) value(field, otherwise string) string {
	f.heededValues = append(f.heededValues, field)
	if given := f.o.Values[field]; given != "" {
		return table.Expand(given, f.Path)
	}
	return otherwise
}

// receiver names the device that wrote a log which does not name it.
func (f *file) receiver(otherwise string) string {
	if f.o.Values["rx"] == "" {
		f.Warn("its receiver has no id, and was called %q; give rx a value to call it something else", otherwise)
	}
	return f.value("rx", otherwise)
}

// checkHeeded refuses, or warns of, options that the format has had no use for.
func (f *file) checkHeeded() error {
	for _, name := range slices.Sorted(maps.Keys(f.o.Columns)) {
		if f.o.Columns[name] != "" && !f.binds(name) {
			return fmt.Errorf("%s is %s, in which no column can be chosen for %s; to choose them all, give it the format table", f.Name, f.format.title, name)
		}
	}
	f.warnUnheeded("unit", f.o.Units, f.heededUnits)
	f.warnUnheeded("value", f.o.Values, f.heededValues)
	if len(f.o.Only) > 0 && (f.content == OfReadings || f.content == OfNodes && f.table != nil) {
		return fmt.Errorf("%s is %s, which has no bodies or floors to choose from", f.Name, f.format.title)
	}
	return nil
}

// binds reports whether the file is a table that was searched for that field.
func (f *file) binds(name string) bool {
	return f.table != nil && slices.ContainsFunc(f.table.Fields, func(bound *table.Field) bool { return bound.Name == name })
}

// warnUnheeded names the units or values that neither a table nor the format has asked for.
// They are not refused, since another file of the same import may need them.
func (f *file) warnUnheeded(what string, given map[string]string, heeded []string) {
	for _, name := range slices.Sorted(maps.Keys(given)) {
		if given[name] != "" && !f.binds(name) && !slices.Contains(heeded, name) {
			f.Warn("it is %s, so the %s given for %s was not used", f.format.title, what, name)
		}
	}
}

// unit returns the unit that the user gave a field, or "".
func (f *file) unit(field string) string {
	f.heededUnits = append(f.heededUnits, field)
	return f.o.Units[field]
}

// explain replaces the complaint that a file lacks columns, if it is a known file of something else.
func (f *file) explain(err error) error {
	if err == nil || f.format != &tableFormat || f.mapped() || f.o.Format != "" || f.shape().Fits(f.columns()) {
		return err
	}
	for _, c := range []Content{OfReadings, OfTruth, OfNodes} {
		if m := recognise(f.Reader, c, Options{}).format; !m.holds(f.content) && !m.unsure {
			return fmt.Errorf("%s is %s, which holds %s and no %s", f.Name, m.title, c, f.content)
		}
	}
	return err
}

func (f *file) summary(count int) Summary {
	s := Summary{Format: f.format.name, Title: f.format.title, Clock: f.clock, Count: count, Simulated: f.simulated, Warnings: f.Warnings}
	if f.table != nil && !f.clock.Calendar {
		s.Clock = f.table.Clock
	}
	return s
}

var errCutShort = errors.New("the file ends in the middle of it")

// rowsOf decodes a table with read, which appends what the current row holds.
// A bad row ends it, but for a last one that was cut off.
func rowsOf[T any](t *table.Table, read func(dst []T) []T) decoder[T] {
	first := true
	return func(dst []T) ([]T, bool, error) {
		if !t.NextRow() {
			return dst, false, t.Err
		}
		if t.CutShort() && !first && len(t.Cells) < t.Width {
			t.Warn("line %d was left out: %v", t.Number, errCutShort)
			return dst, true, nil
		}
		first = false
		all := read(dst)
		if t.Problem != nil {
			return dst, false, t.Fault(t.Problem)
		}
		return all, true, nil
	}
}

// atEnd returns d, which calls finish when it has come to a good end.
func atEnd[T any](d decoder[T], finish func()) decoder[T] {
	return func(dst []T) ([]T, bool, error) {
		dst, more, err := d(dst)
		if !more && err == nil {
			finish()
		}
		return dst, more, err
	}
}

// listed spells the first few of names for a message.
func listed(names []string) string { return cmp.Or(words.Head(words.List(names, 8), 300), "none") }
