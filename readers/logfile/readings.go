package logfile

import (
	"cmp"
	"fmt"
	"strings"

	"shadowfix/readers/logfile/internal/lines"
	"shadowfix/site"
)

const batchSize = 4096

// Readings passes the readings of a file to each in the file's order, a batch
// at a time. A batch is valid only during the call. An error from each stops
// the reading and is returned as it is. A file without readings is an error.
func Readings(path string, o Options, each func([]site.Reading) error) (Summary, error) {
	f, err := open(path, OfReadings, o)
	if err != nil {
		return Summary{}, err
	}
	defer f.Close()
	count, err := f.readings(each)
	return f.summary(count), err
}

func (f *file) readings(each func([]site.Reading) error) (count int, err error) {
	decode, err := f.format.readings(f)
	if err = cmp.Or(err, f.checkHeeded()); err != nil {
		return 0, f.explain(err)
	}
	batch := make([]site.Reading, 0, batchSize)
	for more := true; more && err == nil; {
		for batch = batch[:0]; more && err == nil && len(batch) < batchSize; {
			batch, more, err = decode(batch)
		}
		if err = cmp.Or(f.Err, err); err == nil && len(batch) > 0 {
			if err = tune(batch, f.o.Frequencies); err != nil {
				return count, fmt.Errorf("%s: %w", f.Name, err)
			}
			count += len(batch)
			f.Report(f.o.Progress)
			err = each(batch)
		}
	}
	if err == nil && count == 0 {
		err = f.holdsNo("readings")
	}
	return count, err
}

// holdsNo is the error of a file that gave nothing. What was left out says why.
func (f *file) holdsNo(what string) error {
	for _, w := range f.Warnings {
		if strings.Contains(w, "left out") {
			what += "; " + strings.TrimPrefix(w, f.Name+": ")
		}
	}
	return fmt.Errorf("%s holds no %s", f.Name, what)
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

// logOf decodes a device's log with read, which appends what a line holds.
// Serial links drop and garble bytes, so a line that it refuses is counted, and
// is no reason to refuse the rest.
func logOf(l *lines.Reader, read func(dst []site.Reading, line []byte) ([]site.Reading, error)) decoder[site.Reading] {
	var damaged int
	var first error
	return func(dst []site.Reading) ([]site.Reading, bool, error) {
		line, ok := l.Next()
		if !ok {
			if damaged > 0 {
				l.Warn("damaged lines left out: %d; the first is %v", damaged, first)
			}
			return dst, false, nil
		}
		dst, err := read(dst, line)
		if err != nil {
			if damaged++; first == nil {
				first = fmt.Errorf("line %d: %w", l.Number, err)
			}
		}
		return dst, true, nil
	}
}
