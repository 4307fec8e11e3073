package logfile

import (
	"bufio"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"shadowfix/internal/render/formula"
	"shadowfix/site"
)

const writeBuffer = 64 << 10

// rowWriter builds one CSV row at a time. The first error sticks.
type rowWriter struct {
	out   *bufio.Writer
	clock site.Clock
	row   []byte
}

func newRowWriter(w io.Writer, clock site.Clock, header string) rowWriter {
	r := rowWriter{out: bufio.NewWriterSize(w, writeBuffer), clock: clock}
	r.head(header)
	return r
}

func (w *rowWriter) head(header string) {
	_, _ = w.out.WriteString(header + "\n") // Fits the buffer, so it cannot fail.
}

func (w *rowWriter) time(t float64) { w.row = append(w.clock.Append(w.row, t), ',') }

// number writes the shortest spelling that reads back as v.
func (w *rowWriter) number(v float64) {
	if site.Known(v) {
		w.row = strconv.AppendFloat(w.row, v+0, 'f', -1, 64)
	}
	w.row = append(w.row, ',')
}

// metres writes v to a tenth of a millimetre.
func (w *rowWriter) metres(v float64) { w.number(math.Round(v*1e4) / 1e4) }

func (w *rowWriter) text(s string) {
	s = formula.Escape(s)
	if strings.ContainsAny(s, ",;\t\"\r\n") || strings.HasPrefix(s, "#") || strings.HasPrefix(s, "//") {
		s = `"` + strings.ReplaceAll(s, `"`, `""`) + `"`
	}
	w.row = append(append(w.row, s...), ',')
}

func (w *rowWriter) end() error {
	w.row[len(w.row)-1] = '\n'
	_, err := w.out.Write(w.row)
	w.row = w.row[:0]
	return err
}

// ReadingWriter writes an exchange file of readings.
type ReadingWriter struct {
	rows                      rowWriter
	extra, simulated, started bool
}

// NewReadingWriter starts a readings file. With extraColumns it also has
// channel and doppler_hz; see NeedsExtraColumns.
func NewReadingWriter(w io.Writer, clock site.Clock, extraColumns bool) *ReadingWriter {
	return &ReadingWriter{rows: rowWriter{out: bufio.NewWriterSize(w, writeBuffer), clock: clock}, extra: extraColumns}
}

// SetOrigin says, before the first Write, where the readings come from. Simulated
// ones get a last column that says so, by which they stay Simulated when imported.
func (w *ReadingWriter) SetOrigin(o site.Origin) { w.simulated = o == site.Simulated }

// start writes the header, once.
func (w *ReadingWriter) start() {
	if w.started {
		return
	}
	header := readingsHeader
	if w.started = true; w.extra {
		header += extraHeader
	}
	if w.simulated {
		header += "," + originHeading
	}
	w.rows.head(header)
}

// NeedsExtraColumns reports whether the six usual columns would lose part of batch.
func NeedsExtraColumns(batch []site.Reading) bool {
	return slices.ContainsFunc(batch, func(r site.Reading) bool { return r.Channel != 0 || site.Known(r.Doppler) })
}

// Write adds a row for each reading.
func (w *ReadingWriter) Write(batch []site.Reading) error {
	w.start()
	rows := &w.rows
	for _, r := range batch {
		rows.time(r.T)
		rows.text(r.Tx)
		rows.text(r.Rx)
		rows.number(r.RSSI)
		rows.number(r.Phase)
		rows.number(r.FreqMHz)
		if w.extra {
			channel := site.Unknown
			if r.Channel != 0 {
				channel = float64(r.Channel)
			}
			rows.number(channel)
			rows.number(r.Doppler)
		}
		if w.simulated {
			rows.row = append(rows.row, site.Simulated+","...)
		}
		if err := rows.end(); err != nil {
			return err
		}
	}
	return nil
}

// Flush writes out what is buffered.
func (w *ReadingWriter) Flush() error {
	w.start()
	return w.rows.out.Flush()
}

// TrackWriter writes an exchange file of tracks.
type TrackWriter struct{ rows rowWriter }

// NewTrackWriter starts a tracks file.
func NewTrackWriter(w io.Writer, clock site.Clock) *TrackWriter {
	return &TrackWriter{newRowWriter(w, clock, "t,target,x,y,sigma")}
}

// Write adds a row for each person, or one with only the time for nobody.
func (w *TrackWriter) Write(u site.Update) error {
	people := u.People
	if len(people) == 0 {
		people = []site.Estimate{{Point: site.Point{X: site.Unknown, Y: site.Unknown}, Sigma: site.Unknown}}
	}
	for _, p := range people {
		w.rows.time(u.T)
		w.rows.text(p.Target)
		w.rows.metres(p.X)
		w.rows.metres(p.Y)
		w.rows.metres(p.Sigma)
		if err := w.rows.end(); err != nil {
			return err
		}
	}
	return nil
}

// Flush writes out what is buffered.
func (w *TrackWriter) Flush() error { return w.rows.out.Flush() }

// WriteNodes writes an exchange file of nodes, with a sigma column if any was surveyed.
func WriteNodes(w io.Writer, nodes []site.Node) error {
	header := "id,kind,x,y,z"
	surveyed := slices.ContainsFunc(nodes, func(n site.Node) bool { return n.Sigma > 0 })
	if surveyed {
		header += ",sigma"
	}
	rows := newRowWriter(w, site.Clock{}, header)
	for _, n := range nodes {
		rows.text(n.ID)
		rows.text(string(n.Kind))
		rows.number(n.X)
		rows.number(n.Y)
		rows.number(n.Z)
		if surveyed {
			if n.Sigma == 0 {
				n.Sigma = site.Unknown
			}
			rows.number(n.Sigma)
		}
		if err := rows.end(); err != nil {
			return err
		}
	}
	return rows.out.Flush()
}

// WriteTruth writes an exchange file of truth. A gap is a row with no x and y.
func WriteTruth(w io.Writer, truth *site.Truth, clock site.Clock) error {
	rows := newRowWriter(w, clock, "t,target,x,y")
	for _, r := range truth.Rows() {
		rows.time(r.T)
		rows.text(r.Target)
		rows.number(r.X)
		rows.number(r.Y)
		if err := rows.end(); err != nil {
			return err
		}
	}
	return rows.out.Flush()
}

// WriteOdometry writes an exchange file of odometry.
func WriteOdometry(w io.Writer, steps []site.Odometry, clock site.Clock) error {
	rows := newRowWriter(w, clock, "t,distance,turn")
	for _, s := range steps {
		rows.time(s.T)
		rows.number(s.Distance)
		rows.number(s.Turn)
		if err := rows.end(); err != nil {
			return err
		}
	}
	return rows.out.Flush()
}
