// Package logfile reads files of readings, nodes, truth, tracks and odometry as
// people and their tools save them, and writes the exchange files.
//
// Reading goes through three layers. A file, packed or not, or a workbook's
// sheet becomes lines (internal/lines); lines become a table, whose columns are
// found by name and whose cells are read in any usual spelling (internal/table);
// and a format turns rows, or the lines of a device's log, into readings,
// positions or nodes. Each format is a file of this package, and formats.go
// lists them. What could be read in two ways is refused with an AmbiguityError.
package logfile

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"shadowfix/readers/internal/cell"
	"shadowfix/readers/logfile/internal/table"
	"shadowfix/site"
)

// Options says how to read a file. The zero value recognises it.
type Options struct {
	// Format is one of FormatsOf the content; empty recognises it.
	Format string
	// Progress is told how much of the file has been read.
	Progress site.Progress

	// Columns names, for a field, the heading or the number (from 1) of its
	// column. An empty name leaves the field unknown.
	Columns map[string]string
	// Units names the unit of a field's column; see FieldsOf.
	Units map[string]string
	// Values gives a field one value for every row, such as the rx of a log that
	// one receiver wrote. In it, {file} stands for the file's name less its extension.
	Values map[string]string
	// Decimal is the decimal mark, "point" or "comma".
	Decimal string
	// Dates is the order of a date such as 01/02/03: "dmy", "mdy" or "ymd".
	Dates string
	// Zone is the time zone of times that name none, such as Europe/Rome or +02:00.
	Zone string
	// Sheet names the sheet of a workbook.
	Sheet string
	// Only names what to take from a file that has several: the targets of truth,
	// the markers of a motion capture, or the floors of a house.
	Only []string
	// Radios is the number of radios in a listen node's lines.
	Radios int
	// Frequencies gives the MHz of channel 1, channel 2 and so on.
	Frequencies []float64
}

// Summary is what was learnt by reading a file.
type Summary struct {
	// Format is the format's name, and Title says it in words, such as "an ItemTest export".
	Format, Title string
	Clock         site.Clock
	Count         int
	// Simulated says that the file marks any of its readings as made by the simulator.
	Simulated bool
	// Warnings say what was assumed or left out.
	Warnings []string
}

// AmbiguityError is the error of a file that an option would make readable.
// Its Flag is that option as the command line spells it.
type AmbiguityError = cell.AmbiguityError

// Spelling returns the options that are about how numbers and times are
// written, which files from one hand share.
func (o Options) Spelling() Options { return Options{Decimal: o.Decimal, Dates: o.Dates, Zone: o.Zone} }

// Validate returns the first option that no file of readings could satisfy.
func (o Options) Validate() error { return o.ValidateFor(OfReadings) }

// ValidateFor returns the first option that no file of a content could satisfy.
func (o Options) ValidateFor(c Content) error {
	switch {
	case o.Format != "" && !slices.Contains(FormatsOf(c), o.Format):
		return fmt.Errorf("there is no format %q of %s; the formats are %s", o.Format, c, strings.Join(FormatsOf(c), ", "))
	case o.Decimal != "" && o.Decimal != "point" && o.Decimal != "comma":
		return fmt.Errorf("the decimal mark is point or comma, not %q", o.Decimal)
	case o.Dates != "" && !slices.Contains(cell.DateOrders, o.Dates):
		return fmt.Errorf("the order of dates is dmy, mdy or ymd, not %q", o.Dates)
	case o.Radios < 0 || o.Radios == 1 || o.Radios > site.MaxNodes:
		return fmt.Errorf("a listen node hears from 2 to %d radios, not %d", site.MaxNodes, o.Radios)
	case slices.ContainsFunc(o.Frequencies, func(f float64) bool { return !table.Frequency.Usual(f) }):
		return fmt.Errorf("the frequencies of the channels must be in MHz, and were %v", o.Frequencies)
	}
	if _, err := o.location(); err != nil {
		return err
	}
	return o.validateFields(c)
}

func (o Options) validateFields(c Content) error {
	columns := c.columns()
	for _, given := range []map[string]string{o.Columns, o.Units, o.Values} {
		for name := range given {
			if table.IndexOf(columns, name) < 0 {
				return fmt.Errorf("there is no field %q of %s; the fields are %s", name, c, table.ColumnNames(columns))
			}
		}
	}
	for name, spelling := range o.Units {
		q := columns[table.IndexOf(columns, name)].Quantity
		if len(q.UnitNames()) == 0 {
			return fmt.Errorf("%s has no unit", name)
		}
		if q.Unit(spelling) == nil {
			return fmt.Errorf("%q is no unit of %s; its units are %s", spelling, name, strings.Join(q.UnitNames(), ", "))
		}
	}
	return nil
}

// location returns the zone of times that name none, or nil if none was given.
func (o Options) location() (*time.Location, error) {
	if o.Zone == "" {
		return nil, nil
	}
	if offset, ok := cell.ParseOffset([]byte(o.Zone)); ok {
		return time.FixedZone(o.Zone, offset), nil
	}
	zone, err := time.LoadLocation(o.Zone)
	if err != nil {
		return nil, fmt.Errorf("there is no time zone %q; give one such as Europe/Rome or +02:00", o.Zone)
	}
	return zone, nil
}

// ParseFrequencies reads a list such as "902.75, 903.25" for Options.Frequencies.
func ParseFrequencies(list string) (all []float64, err error) {
	for text := range strings.FieldsFuncSeq(list, func(r rune) bool { return r == ',' || r == ' ' }) {
		mhz, err := strconv.ParseFloat(text, 64)
		if err != nil || mhz < highestChannel {
			return nil, fmt.Errorf("frequencies must be in MHz, with decimal points and commas between them, and %q is none", text)
		}
		all = append(all, mhz)
	}
	return all, nil
}

// ParseTime reads an ISO 8601 time as seconds since 1970; one without a zone is in UTC.
func ParseTime(text string) (float64, bool) { return cell.ParseTime(text) }
