package logfile

import (
	"errors"
	"fmt"
	"slices"

	"shadowfix/readers/internal/cell"
	"shadowfix/readers/logfile/internal/lines"
	"shadowfix/site"
)

// The formats of readings.
const (
	exchangeFormat  = "exchange"
	itemTestFormat  = "itemtest"
	sllurpFormat    = "sllurp"
	listenFormat    = "listen-node"
	esp32Format     = "esp32-csi"
	bluetoothFormat = "ble"
	tableFormat     = "table"
)

// Formats lists the formats of readings. Any may be in a gzip file or an xlsx workbook.
var Formats = []string{exchangeFormat, itemTestFormat, sllurpFormat, listenFormat, esp32Format, bluetoothFormat, tableFormat}

const batchSize = 4096

// decoder yields the readings of one file.
type decoder interface {
	// decode appends those of the next row or line, and reports false at the end.
	decode(dst []site.Reading) (_ []site.Reading, more bool, err error)
	summary() (format string, clock site.Clock)
}

// Readings passes the readings of a file to each in the file's order, a batch
// at a time. A batch is valid only during the call. An error from each stops
// the reading and is returned as it is. A file without readings is an error.
func Readings(path string, o Options, each func([]site.Reading) error) (Summary, error) {
	l, err := openReadings(path, o)
	if err != nil {
		return Summary{}, err
	}
	defer l.Close()
	return readLines(l, o, each)
}

func readLines(l *lines.Reader, o Options, each func([]site.Reading) error) (Summary, error) {
	d, err := recognise(l, o)
	if err != nil {
		return Summary{}, err
	}
	var s Summary
	batch := make([]site.Reading, 0, batchSize)
	for more := true; more && err == nil; {
		for batch = batch[:0]; more && err == nil && len(batch) < batchSize; {
			batch, more, err = d.decode(batch)
		}
		if err == nil {
			err = l.Err
		}
		if err == nil && len(batch) > 0 {
			if err = tune(batch, o.Frequencies); err != nil {
				return s, fmt.Errorf("%s: %w", l.Name, err)
			}
			s.Count += len(batch)
			l.Report(o.Progress)
			err = each(batch)
		}
	}
	if err == nil && s.Count == 0 {
		err = fmt.Errorf("%s holds no readings", l.Name)
	}
	s.Format, s.Clock = d.summary()
	if t, ok := d.(*readingTable); ok {
		s.Simulated = t.simulated
	}
	s.Warnings = l.Warnings
	return s, err
}

func openReadings(path string, o Options) (*lines.Reader, error) {
	if err := o.Validate(); err != nil {
		return nil, err
	}
	return lines.Open(path, o.Sheet, func(l *lines.Reader) int {
		if logFormat(l.Head) != "" {
			return len(readingColumns)
		}
		return findShape(l.Head, readingColumns, o.Columns).found
	})
}

// recognise returns the decoder for l. That of a table comes back even with an
// error, so that a preview can show what was found.
func recognise(l *lines.Reader, o Options) (decoder, error) {
	format := o.Format
	if format == "" && len(o.Columns) == 0 {
		format = logFormat(l.Head)
	}
	switch {
	case format == esp32Format:
		return newCSILog(l, o), nil
	case format == listenFormat:
		return newSweepLog(l, o)
	case format == sllurpFormat && slices.ContainsFunc(l.Head, isSllurpPrint):
		return &sllurpLog{Reader: l, ids: cell.IDs{}}, nil
	}
	return newReadingTable(l, o)
}

// logFormat recognises the formats that are lines of a log rather than a table.
func logFormat(head [][]byte) string {
	switch {
	case slices.ContainsFunc(head, isCSI):
		return esp32Format
	case slices.ContainsFunc(head, isSllurpPrint):
		return sllurpFormat
	case len(headSweeps(head)) > 0 && findShape(head, readingColumns, nil).found == 0:
		return listenFormat
	}
	return ""
}

// tune replaces channel numbers by their frequencies, if those are given.
func tune(batch []site.Reading, frequencies []float64) error {
	if len(frequencies) == 0 {
		return nil
	}
	for i := range batch {
		switch r := &batch[i]; {
		case r.Channel > len(frequencies):
			return fmt.Errorf("it has channel %d, and only %d frequencies were given", r.Channel, len(frequencies))
		case r.Channel > 0:
			r.FreqMHz, r.Channel = frequencies[r.Channel-1], 0
		}
	}
	return nil
}

// skips counts the lines of a device's log that could not be read. Serial links
// drop and garble bytes, so such a line is no reason to refuse the rest.
type skips struct {
	count int
	first error
}

func (s *skips) add(l *lines.Reader, cause error) {
	if s.count++; s.first == nil {
		s.first = fmt.Errorf("line %d: %w", l.Number, cause)
	}
}

func (s *skips) warn(l *lines.Reader) {
	if s.count > 0 {
		l.Warn("damaged lines left out: %d; the first is %v", s.count, s.first)
	}
}

var errCutShort = errors.New("the file ends in the middle of it")
