package logfile

import (
	"bytes"
	"cmp"
	"errors"
	"slices"

	"shadowfix/readers/internal/cell"
	"shadowfix/readers/logfile/internal/lines"
	"shadowfix/site"
)

// LineFormats lists the formats that Lines reads.
var LineFormats = []string{listenFormat, esp32Format, exchangeFormat}

// Lines decodes a device's lines as they come, each by its own look.
type Lines struct {
	options     Options
	csi         csiLines
	mesh        mesh
	sweep, held []float64
	// rows reads exchange lines, under the last header that came.
	rows *readingTable
}

// NewLines returns a decoder that heeds o's Format, Radios, Frequencies and the value of rx.
func NewLines(o Options) *Lines {
	d := &Lines{options: o, csi: csiLines{rx: cmp.Or(o.Values["rx"], defaultReceiver), ids: cell.IDs{}}}
	d.takeHeader([]byte(readingsHeader + extraHeader))
	return d
}

// Decode appends the readings of line to dst, on the device's clock; their time
// is unknown if the line has none. Headers, comments and empty lines give none.
func (d *Lines) Decode(dst []site.Reading, line []byte) ([]site.Reading, error) {
	if _, comment := cell.Uncomment(line); comment || len(cell.Trim(line)) == 0 {
		return dst, nil
	}
	all, err := d.decode(dst, line)
	if err == nil {
		err = tune(all[len(dst):], d.options.Frequencies)
	}
	if err != nil {
		return dst, err
	}
	return all, nil
}

func (d *Lines) allows(format string) bool {
	return d.options.Format == "" || d.options.Format == format
}

func (d *Lines) decode(dst []site.Reading, line []byte) ([]site.Reading, error) {
	if rest, separator, ok := csiStart(line); ok && d.allows(esp32Format) {
		r, err := d.csi.parse(rest, separator)
		return append(dst, r), err
	}
	if d.allows(listenFormat) && len(line) > 2*shortestSweep {
		var ok bool
		if d.sweep, ok = parseSweep(d.sweep[:0], line); ok && plausibleSweep(d.sweep) {
			return d.decodeSweep(dst)
		}
	}
	if !d.allows(exchangeFormat) {
		return dst, errors.New("it is no line of " + d.options.Format)
	}
	all, err := d.decodeRow(dst, line)
	if err != nil && d.takeHeader(line) {
		return dst, nil
	}
	return all, err
}

// decodeSweep believes a new length of line only when it comes twice running,
// and holds the first back until then: the tail of a sweep, which is what a
// port gives when it is opened, can look like a whole one on fewer channels.
func (d *Lines) decodeSweep(dst []site.Reading) ([]site.Reading, error) {
	held := d.held
	d.held = nil
	switch {
	case len(d.sweep) == d.mesh.links()+1:
		return d.mesh.readings(dst, d.sweep)
	case len(d.sweep) != len(held):
		if d.held = slices.Clone(d.sweep); held == nil && d.mesh.links() == 0 {
			return dst, nil
		}
		return dst, errors.New("its sweep is not as long as the one before")
	}
	m, err := findMesh([][]float64{held, d.sweep}, d.options.Radios)
	if err != nil {
		return dst, err
	}
	d.mesh = m
	if dst, err = m.readings(dst, held); err != nil {
		return dst, err
	}
	return m.readings(dst, d.sweep)
}

func (d *Lines) decodeRow(dst []site.Reading, line []byte) ([]site.Reading, error) {
	r := d.rows
	// Simulated rows may be played to a port without their header.
	r.cells, _ = r.splitter.Split(bytes.TrimSuffix(line, []byte(","+site.Simulated)), r.separator)
	if r.problem, r.timed = nil, false; len(r.cells) <= r.rssi.at || len(r.cells) > len(r.header) {
		return dst, errors.New("it is no line of a listen node, an ESP32 or an exchange file")
	}
	t := site.Unknown
	if len(r.cell(r.t)) > 0 {
		t = r.time(r.t)
	}
	reading := r.reading(t)
	if r.problem == nil && !site.Known(reading.RSSI) && !site.Known(reading.Phase) {
		return dst, errors.New("it has neither RSSI nor phase")
	}
	return append(dst, reading), r.problem
}

// takeHeader reports whether line is a header, and reads later rows by it.
func (d *Lines) takeHeader(line []byte) bool {
	l := &lines.Reader{Name: "the header", Head: [][]byte{slices.Clone(line)}}
	rows, err := newReadingTable(l, Options{Format: exchangeFormat})
	if err == nil && rows.found >= 3 {
		d.rows = rows
	}
	// An ESP32 heads its own lines too, with some of the same names.
	return rows.found >= 3
}
