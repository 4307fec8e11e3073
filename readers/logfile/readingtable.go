package logfile

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"shadowfix/readers/internal/cell"
	"shadowfix/readers/logfile/internal/lines"
	"shadowfix/site"
)

// readingColumns are the fields of a reading, in the order of readingTable's.
var readingColumns = []Column{
	timeColumn,
	{Name: "tx", Aliases: strings.Fields("epc epchex epc96 idhex transmitter sender txid tagid tag beacon bssid mac")},
	{Name: "rx", Aliases: strings.Fields("antenna antennaid antennaport ant receiver rxid")},
	{Name: "rssi", Aliases: strings.Fields("peakrssi rss signalstrength signal"), Quantity: power},
	{Name: "phase", Aliases: strings.Fields("phaseangle rfphaseangle impinjrfphaseangle"), Quantity: angle, Optional: true},
	{Name: "freq_mhz", Aliases: strings.Fields("freq frequency"), Quantity: frequency, Optional: true},
	{Name: "channel", Aliases: strings.Fields("channelindex"), Quantity: Number, Optional: true},
	{Name: "doppler_hz", Aliases: strings.Fields("doppler dopplerfrequency impinjrfdopplerfrequency"), Quantity: shift, Optional: true},
	{Name: "reader", Aliases: strings.Fields("hostname readername"), Optional: true},
}

// formatUnits are the units that a format's tool writes without saying so.
var formatUnits = map[string]map[string]string{
	itemTestFormat:  {"t": "s", "phase": "rad", "freq_mhz": "MHz", "doppler_hz": "Hz"},
	sllurpFormat:    {"t": "s", "phase": "4096ths", "doppler_hz": "16ths"},
	bluetoothFormat: {"t": "s"},
}

// readingTable decodes every format that is a table.
type readingTable struct {
	*table
	format string

	t, tx, rx, rssi, phase, freq, channel, doppler, reader *field

	// Antennas of the reader called plain keep their bare numbers.
	plain    string
	antennas map[[2]string]string
	span     site.Span
	rows     int
	// origin is the place of the column that marks simulated readings, or -1.
	origin    int
	simulated bool
}

func newReadingTable(l *lines.Reader, o Options) (*readingTable, error) {
	t, err := newTable(l, findShape(l.Head, readingColumns, o.Columns), o)
	if err != nil {
		return nil, err
	}
	r := &readingTable{table: t, format: o.Format, antennas: map[[2]string]string{}}
	if t.header == nil && (o.Format == "" || o.Format == bluetoothFormat) {
		implyBluetooth("tx")(t)
	}
	if t.header == nil && o.Format == exchangeFormat {
		t.header = strings.Split(readingsHeader+extraHeader, ",")
	}
	if r.format == "" {
		r.format = tableFormatOf(t)
	}
	r.origin = slices.IndexFunc(t.header, func(h string) bool { return cell.Fold(h) == originHeading })
	err = t.bind(readingColumns, o)
	f := t.fields
	r.t, r.tx, r.rx, r.rssi, r.phase, r.freq, r.channel, r.doppler, r.reader = f[0], f[1], f[2], f[3], f[4], f[5], f[6], f[7], f[8]
	rows := t.sample()
	r.findReaders(rows, o)
	r.checkChannels(rows, o)
	if unitErr := r.settleUnits(rows); err == nil {
		err = unitErr
	}
	return r, err
}

func tableFormatOf(t *table) string {
	header := headings(t.header)
	has := func(names string) bool {
		return !slices.ContainsFunc(strings.Fields(names), func(name string) bool {
			return !slices.ContainsFunc(header, func(h heading) bool { return h.bare == name })
		})
	}
	switch {
	case t.header != nil && t.headerLine == nil:
		return bluetoothFormat
	case has("t tx rx"):
		return exchangeFormat
	case has("timestamp epc tid antenna rssi frequency"):
		return itemTestFormat
	case has("timestamp epc antenna rssi reader"), has("timestamp epc antenna rssi channelindex"), has("epc96 antennaid peakrssi"):
		return sllurpFormat
	}
	return tableFormat
}

var macAddress = regexp.MustCompile(`^[[:xdigit:]]{2}(?:[:-]?[[:xdigit:]]{2}){5}$`)

// implyBluetooth returns a function that heads a table of "time, receiver's MAC,
// beacon's MAC, RSSI", to which a walk adds the position and a rotation.
func implyBluetooth(beacon string) func(*table) {
	return func(t *table) {
		if !slices.ContainsFunc(t.sample(), func(row []string) bool {
			return len(row) >= 4 && macAddress.MatchString(row[1]) && macAddress.MatchString(row[2]) && isValue(row[3])
		}) {
			return
		}
		t.header = append([]string{"t", "rx", beacon, "rssi", "x", "y", "z"}, make([]string, max(t.width-7, 0))...)[:max(t.width, 4)]
	}
}

// findReaders decides whether antennas need their reader's name before their
// number: they do where the user asks for it, or the file has several readers.
func (r *readingTable) findReaders(rows [][]string, o Options) {
	if _, asked := o.Columns["reader"]; asked || r.reader.at < 0 {
		return
	}
	if r.format == exchangeFormat {
		r.reader.at = -1
		return
	}
	if names := slices.Compact(sampleOf(rows, r.reader)); len(names) == 1 {
		r.plain, _ = cell.ID([]byte(names[0]))
	}
}

// checkChannels leaves out a column of words such as "north": a file may have
// further columns, and one may happen to be headed channel.
func (r *readingTable) checkChannels(rows [][]string, o Options) {
	_, asked := o.Columns["channel"]
	if cells := sampleOf(rows, r.channel); !asked && len(cells) > 0 && !slices.ContainsFunc(cells, isValue) {
		r.Warn("%s holds no numbers, and was left out", r.title(r.channel))
		r.channel.at = -1
	}
}

// sampleOf returns the cells of f that are not empty.
func sampleOf(rows [][]string, f *field) []string {
	var cells []string
	for _, row := range rows {
		if f.at >= 0 && f.at < len(row) && row[f.at] != "" {
			cells = append(cells, row[f.at])
		}
	}
	return cells
}

// settleUnits gives a unit to each field for which none was stated. Only phase
// is never assumed: its units overlap, so a wrong one would not show.
func (r *readingTable) settleUnits(rows [][]string) error {
	for _, f := range []*field{r.t, r.freq, r.doppler, r.phase} {
		if f.at < 0 || f.stated || f.exact && r.format != sllurpFormat {
			continue
		}
		name := formatUnits[r.format][f.Name]
		if f == r.t && f.at < len(r.header) && strings.HasSuffix(cell.Fold(r.header[f.at]), "seentimestamputc") {
			name = "us" // LLRP's own field.
		}
		cells := sampleOf(rows, f)
		if f.unit = f.Quantity.unit(name); f.unit != nil || len(cells) == 0 && f != r.phase {
			continue
		}
		if f == r.phase && len(cells) > 0 {
			return cell.Ambiguous("--unit phase=rad|deg|4096ths", "%s does not say whether the phase in %s is in radians, degrees or 4096ths of a turn", r.Name, r.title(f))
		}
		if s, err := cell.SpelledNumber([]byte(strings.Join(cells[:min(len(cells), 1)], ""))); f == r.phase || err == nil && s.Unit == "" {
			r.Warn("%s names no unit, and was taken as %s", r.title(f), f.Quantity.units[0].name)
		}
	}
	return nil
}

func (r *readingTable) title(f *field) string {
	if f.at < len(r.header) {
		return fmt.Sprintf("column %q", r.header[f.at])
	}
	return fmt.Sprintf("column %d", f.at+1)
}

func (r *readingTable) summary() (string, site.Clock) { return r.format, r.clock }

func (r *readingTable) decode(dst []site.Reading) ([]site.Reading, bool, error) {
	if !r.nextRow() {
		r.finish()
		return dst, false, nil
	}
	if r.CutShort() && r.rows > 0 && len(r.cells) < r.width {
		r.Warn("line %d was left out: %v", r.Number, errCutShort)
		return dst, true, nil
	}
	reading := r.reading(r.time(r.t))
	if r.problem != nil {
		return dst, false, r.Fault(r.problem)
	}
	if !r.simulated && r.origin >= 0 && r.origin < len(r.cells) {
		r.simulated = bytes.EqualFold(r.cells[r.origin], []byte(site.Simulated))
	}
	if r.rows++; r.rows == 1 {
		r.span = site.Span{From: reading.T, To: reading.T}
	}
	r.span = site.Span{From: min(r.span.From, reading.T), To: max(r.span.To, reading.T)}
	return append(dst, reading), true, nil
}

func (r *readingTable) reading(t float64) site.Reading {
	reading := site.Reading{
		T: t, Tx: r.id(r.tx), Rx: r.id(r.rx),
		RSSI: r.measure(r.rssi), Phase: r.measure(r.phase), Doppler: r.measure(r.doppler),
	}
	if r.reader.present() {
		reading.Rx = r.antenna(reading.Rx)
	}
	r.readBand(&reading)
	if r.phase.unit != nil && !r.phase.stated && r.format == sllurpFormat {
		r.checkWhole(r.phase)
	}
	return reading
}

// checkWhole refuses a fraction among counts: a script has converted them to something.
func (r *readingTable) checkWhole(f *field) {
	if v, ok := cell.PlainNumber(r.cell(f), r.marks.Decimal()); ok && v != math.Trunc(v) {
		r.refuseUnit(f)
	}
}

// highestChannel is above any hop table's index and below any band in use for tracking.
const highestChannel = 100

func (r *readingTable) readBand(reading *site.Reading) {
	switch f := r.value(r.freq); {
	case math.IsNaN(f), f == 0:
		reading.FreqMHz = site.Unknown
	case f > 0 && f < highestChannel && f == math.Trunc(f) && !r.freq.stated:
		reading.FreqMHz, reading.Channel = site.Unknown, int(f)
		if r.rows == 0 {
			r.Warn("its frequencies are small whole numbers, and were taken as channel numbers")
		}
	case frequency.usual(f):
		reading.FreqMHz = f
	default:
		r.refuseUnit(r.freq)
	}
	switch c := r.value(r.channel); {
	case math.IsNaN(c):
	case c >= 0 && c <= math.MaxUint16 && c == math.Trunc(c):
		reading.Channel = int(c)
	default:
		r.refuse(r.channel, cell.Ambiguous("--column freq_mhz=channel --column channel=", "is no channel number; if it is a frequency, head the column freq_mhz"))
	}
}

// antenna returns the id of a port of the current row's reader.
func (r *readingTable) antenna(port string) string {
	reader := r.id(r.reader)
	if reader == r.plain || reader == "" {
		return port
	}
	id, ok := r.antennas[[2]string{reader, port}]
	if !ok {
		if len(r.antennas) == site.MaxNodes {
			r.refuse(r.reader, errors.New("is one of more readers and antennas than a site can have"))
		}
		id = strings.TrimSuffix(reader, ":5084") + ":" + port
		if len(r.antennas) == 0 && r.reader.fixed == nil {
			r.Warn("antennas were named after their readers, such as %q", id)
		}
		r.antennas[[2]string{reader, port}] = id
	}
	return id
}

// finish warns of times that look like a spreadsheet's days, from 2000 to 2064.
func (r *readingTable) finish() {
	if r.rows > 1 && !r.t.stated && r.span.From > 36526 && r.span.To < 60000 && r.span.Duration() < 31 {
		r.Warn("its times span only %.3g s; if they are a spreadsheet's dates, give t the unit days", r.span.Duration())
	}
}
