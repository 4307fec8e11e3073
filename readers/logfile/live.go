package logfile

import (
	"bytes"
	"cmp"
	"errors"
	"slices"

	"shadowfix/readers/internal/cell"
	"shadowfix/readers/logfile/internal/csi"
	"shadowfix/readers/logfile/internal/lines"
	"shadowfix/site"
)

// LineFormats lists the formats that Lines reads.
var LineFormats = []string{listenName, esp32Format.name, exchangeFormat.name}

// Lines decodes a device's lines as they come, each by its own look.
type Lines struct {
	options     Options
	csi         *csi.Parser
	mesh        mesh
	sweep, held []float64
	// rows reads exchange lines, under the last header that came.
	rows *readingTable
}

// NewLines returns a decoder that heeds o's Format, Radios, Frequencies and the value of rx.
func NewLines(o Options) *Lines {
	d := &Lines{options: o, csi: csi.NewParser(cmp.Or(o.Values["rx"], defaultBoard))}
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

// Restarts counts the times that an ESP32 has restarted. Its times go on as if that had taken no time.
func (d *Lines) Restarts() int { return d.csi.Restarts() }

func (d *Lines) allows(format string) bool {
	return d.options.Format == "" || d.options.Format == format
}

func (d *Lines) decode(dst []site.Reading, line []byte) ([]site.Reading, error) {
	if d.allows(esp32Format.name) {
		if all, own, err := d.csi.Append(dst, line); own {
			return all, err
		}
	}
	if d.allows(listenName) && len(line) > 2*shortestSweep {
		var ok bool
		if d.sweep, ok = parseSweep(d.sweep[:0], line); ok && plausibleSweep(d.sweep) {
			return d.decodeSweep(dst)
		}
	}
	if !d.allows(exchangeFormat.name) {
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
	r.SetRow(bytes.TrimSuffix(line, []byte(","+site.Simulated)))
	if len(r.Cells) <= r.rssi.At || len(r.Cells) > len(r.Header) {
		return dst, errors.New("it is no line of a listen node, an ESP32 or an exchange file")
	}
	t := site.Unknown
	if len(r.Cell(r.t)) > 0 {
		t = r.Time()
	}
	reading := r.reading(t)
	if r.Problem == nil && !site.Known(reading.RSSI) && !site.Known(reading.Phase) {
		return dst, errors.New("it has neither RSSI nor phase")
	}
	return append(dst, reading), r.Problem
}

// takeHeader reports whether line is a header, and reads later rows by it.
func (d *Lines) takeHeader(line []byte) bool {
	rows, err := exchangeTable(&file{Reader: lines.Of("the header", line), content: OfReadings})
	if err == nil && rows.Found >= 3 {
		d.rows = rows
	}
	return rows.Found >= 3
}
