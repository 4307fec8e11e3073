// Package logfile reads files of readings, nodes, truth, tracks and odometry as
// people and their tools save them, and writes the exchange files.
//
// Reading goes through three layers. A file, packed or not, or a workbook's
// sheet becomes lines; lines become a table, whose columns are found by name
// and whose cells are read in any usual spelling; and a format turns rows, or
// the lines of a device's log, into readings. What could be read in two ways is
// refused with an AmbiguityError.
package logfile

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"shadowfix/readers/internal/cell"
	"shadowfix/site"
)

// Options says how to read a file. The zero value recognises it.
type Options struct {
	// Format is one of Formats; empty recognises it.
	Format string
	// Progress is told how much of the file has been read.
	Progress site.Progress

	// Columns names, for a field, the heading or the number (from 1) of its
	// column. An empty name leaves the field unknown.
	Columns map[string]string
	// Units names the unit of a field's column; see Fields.
	Units map[string]string
	// Values gives a field one value for every row, such as the rx of a log that
	// one receiver wrote. In it, {file} stands for the file's name less its extension.
	Values map[string]string
	// Decimal is the decimal mark, "point" or "comma".
	Decimal string
	// Dates is the order of a date such as 01/02/2024, "dmy" or "mdy".
	Dates string
	// Zone is the time zone of times that name none, such as Europe/Rome or +02:00.
	Zone string
	// Sheet names the sheet of a workbook.
	Sheet string
	// Radios is the number of radios in a listen node's lines.
	Radios int
	// Frequencies gives the MHz of channel 1, channel 2 and so on.
	Frequencies []float64
}

// Summary is what was learnt by reading a file.
type Summary struct {
	Format string
	Clock  site.Clock
	Count  int
	// Simulated says that the file marks any of its readings as made by the simulator.
	Simulated bool
	// Warnings say what was assumed or left out.
	Warnings []string
}

// AmbiguityError is the error of a file that an option would make readable.
// Its Flag is that option as the command line spells it.
type AmbiguityError = cell.AmbiguityError

// Validate returns the first option that no file of readings could satisfy.
func (o Options) Validate() error {
	switch {
	case o.Format != "" && !slices.Contains(Formats, o.Format):
		return fmt.Errorf("there is no format %q; the formats are %s", o.Format, strings.Join(Formats, ", "))
	case o.Decimal != "" && o.Decimal != "point" && o.Decimal != "comma":
		return fmt.Errorf("the decimal mark is point or comma, not %q", o.Decimal)
	case o.Dates != "" && o.Dates != "dmy" && o.Dates != "mdy":
		return fmt.Errorf("the order of dates is dmy or mdy, not %q", o.Dates)
	case o.Radios < 0 || o.Radios == 1 || o.Radios > site.MaxNodes:
		return fmt.Errorf("a listen node hears from 2 to %d radios, not %d", site.MaxNodes, o.Radios)
	case slices.ContainsFunc(o.Frequencies, func(f float64) bool { return !frequency.usual(f) }):
		return fmt.Errorf("the frequencies of the channels must be in MHz, and were %v", o.Frequencies)
	}
	if _, err := o.location(); err != nil {
		return err
	}
	return o.validateFields()
}

func (o Options) validateFields() error {
	for _, given := range []map[string]string{o.Columns, o.Units, o.Values} {
		for name := range given {
			if indexOf(readingColumns, name) < 0 {
				return fmt.Errorf("readings have no field %q; they have %s", name, columnNames(readingColumns))
			}
		}
	}
	for name, spelling := range o.Units {
		q := readingColumns[indexOf(readingColumns, name)].Quantity
		if q == nil || len(q.units) == 0 {
			return fmt.Errorf("%s has no unit", name)
		}
		if q.unit(spelling) == nil {
			return fmt.Errorf("%q is no unit of %s; its units are %s", spelling, name, strings.Join(q.unitNames(), ", "))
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
