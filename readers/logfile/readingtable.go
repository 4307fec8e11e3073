package logfile

import (
	"bytes"
	"cmp"
	"errors"
	"math"
	"slices"
	"strings"

	"shadowfix/readers/internal/cell"
	"shadowfix/readers/logfile/internal/table"
	"shadowfix/site"
)

// readingColumns are the fields of a reading, in the order of readingTable's.
var readingColumns = []Column{
	table.TimeColumn,
	{Name: "tx", Aliases: strings.Fields("epc epchex epc96 idhex transmitter sender txid tagid tag beacon bssid mac")},
	{Name: "rx", Aliases: strings.Fields("antenna antennaid antennaport ant receiver rxid")},
	{Name: "rssi", Aliases: strings.Fields("peakrssi rss signalstrength signal"), Quantity: table.Power},
	{Name: "phase", Aliases: strings.Fields("phaseangle rfphaseangle impinjrfphaseangle"), Quantity: table.Angle, Optional: true},
	{Name: "freq_mhz", Aliases: strings.Fields("freq frequency"), Quantity: table.Frequency, Optional: true},
	{Name: "channel", Aliases: strings.Fields("channelindex"), Quantity: table.Number, Optional: true},
	{Name: "doppler_hz", Aliases: strings.Fields("doppler dopplerfrequency impinjrfdopplerfrequency"), Quantity: table.Shift, Optional: true},
	{Name: "reader", Aliases: strings.Fields("hostname readername"), Optional: true},
	table.DateColumn,
}

// readingTable decodes a table with one reading in a row.
type readingTable struct {
	*table.Table
	file *file

	t, tx, rx, rssi, phase, freq, channel, doppler, reader *table.Field

	// Antennas of the reader called plain keep their bare numbers.
	plain    string
	antennas map[[2]string]string
	// origin is the place of the column that marks simulated readings, or -1.
	origin int
	// counted says that phase was taken for a reader's raw count.
	counted bool
	rows    int
}

// tableReadings decodes the table of that shape. Units are those that its tool
// writes without saying so.
func tableReadings(f *file, s table.Shape, units map[string]string) (decoder[site.Reading], error) {
	r, err := newReadingTable(f, s, units)
	return r.decoder(), err
}

func newReadingTable(f *file, s table.Shape, units map[string]string) (*readingTable, error) {
	t, err := f.bind(s, readingColumns)
	r := &readingTable{Table: t, file: f, antennas: map[[2]string]string{}, origin: s.Place(Column{Name: originHeading})}
	all := t.Fields
	r.t, r.tx, r.rx, r.rssi, r.phase, r.freq, r.channel, r.doppler, r.reader = all[0], all[1], all[2], all[3], all[4], all[5], all[6], all[7], all[8]
	r.findReaders()
	r.checkChannels()
	return r, cmp.Or(err, r.settleUnits(units))
}

// findReaders decides whether antennas need their reader's name before their
// number: they do where the user asks for it, or the file has several readers.
func (r *readingTable) findReaders() {
	_, asked := r.file.o.Columns["reader"]
	if names := slices.Compact(r.SampleAt(r.reader.At)); len(names) == 1 && !asked {
		r.plain, _ = cell.ID([]byte(names[0]))
	}
}

// checkChannels leaves out a column of words such as "north": a file may have
// further columns, and one may happen to be headed channel.
func (r *readingTable) checkChannels() {
	_, asked := r.file.o.Columns["channel"]
	if cells := r.SampleAt(r.channel.At); !asked && len(cells) > 0 && !slices.ContainsFunc(cells, table.IsValue) {
		r.Warn("%s holds no numbers, and was left out", r.Title(r.channel))
		r.channel.At = -1
	}
}

// settleUnits gives a unit to each field for which none was stated. Only phase
// is never assumed: its units overlap, so a wrong one would not show.
func (r *readingTable) settleUnits(units map[string]string) error {
	for _, f := range []*table.Field{r.t, r.freq, r.doppler, r.phase} {
		name := units[f.Name]
		if f.At < 0 || f.Stated || f.Unix || f.Exact && name == "" {
			continue
		}
		if f == r.t && f.At < len(r.Header) && strings.HasSuffix(cell.Fold(r.Header[f.At]), "seentimestamputc") {
			name = "us" // LLRP's own field.
		}
		cells := r.SampleAt(f.At)
		r.counted = name == "4096ths"
		if f.Unit = f.Quantity.Unit(name); f.Unit != nil || len(cells) == 0 && f != r.phase {
			continue
		}
		if f == r.phase && len(cells) > 0 {
			return cell.Ambiguous("--unit phase=rad|deg|4096ths", "%s does not say whether the phase in %s is in radians, degrees or 4096ths of a turn", r.Name, r.Title(f))
		}
		if s, err := cell.SpelledNumber([]byte(strings.Join(cells[:min(len(cells), 1)], ""))); f == r.phase || err == nil && s.Unit == "" {
			r.Warn("%s names no unit, and was taken as %s", r.Title(f), f.Quantity.UnitNames()[0])
		}
	}
	return nil
}

func (r *readingTable) decoder() decoder[site.Reading] {
	return rowsOf(r.Table, func(dst []site.Reading) []site.Reading {
		r.rows++
		if r.origin >= 0 && r.origin < len(r.Cells) && bytes.EqualFold(r.Cells[r.origin], []byte(site.Simulated)) {
			r.file.simulated = true
		}
		return append(dst, r.reading(r.Time()))
	})
}

func (r *readingTable) reading(t float64) site.Reading {
	reading := site.Reading{
		T: t, Tx: r.ID(r.tx), Rx: r.ID(r.rx),
		RSSI: r.Measure(r.rssi), Phase: r.Measure(r.phase), Doppler: r.Measure(r.doppler),
	}
	if r.reader.Present() {
		reading.Rx = r.antenna(reading.Rx)
	}
	r.readBand(&reading)
	if r.counted {
		// A fraction among counts shows that a script has converted them to something.
		if v, ok := r.Plain(r.Cell(r.phase)); ok && v != math.Trunc(v) {
			r.RefuseUnit(r.phase)
		}
	}
	return reading
}

// highestChannel is above any hop table's index and below any band in use for tracking.
const highestChannel = 100

func (r *readingTable) readBand(reading *site.Reading) {
	switch f := r.Value(r.freq); {
	case math.IsNaN(f), f == 0:
		reading.FreqMHz = site.Unknown
	case f > 0 && f < highestChannel && f == math.Trunc(f) && !r.freq.Stated:
		reading.FreqMHz, reading.Channel = site.Unknown, int(f)
		if r.rows <= 1 {
			r.Warn("its frequencies are small whole numbers, and were taken as channel numbers")
		}
	case table.Frequency.Usual(f):
		reading.FreqMHz = f
	default:
		r.RefuseUnit(r.freq)
	}
	switch c := r.Value(r.channel); {
	case math.IsNaN(c):
	case c >= 0 && c <= math.MaxUint16 && c == math.Trunc(c):
		reading.Channel = int(c)
	default:
		r.Refuse(r.channel, cell.Ambiguous("--column freq_mhz=channel --column channel=", "is no channel number; if it is a frequency, head the column freq_mhz"))
	}
}

// antenna returns the id of a port of the current row's reader.
func (r *readingTable) antenna(port string) string {
	reader := r.ID(r.reader)
	if reader == r.plain || reader == "" {
		return port
	}
	id, ok := r.antennas[[2]string{reader, port}]
	if !ok {
		if len(r.antennas) == site.MaxNodes {
			r.Refuse(r.reader, errors.New("is one of more readers and antennas than a site can have"))
		}
		id = strings.TrimSuffix(reader, ":5084") + ":" + port
		if len(r.antennas) == 0 && r.reader.Fixed == nil {
			r.Warn("antennas were named after their readers, such as %q", id)
		}
		r.antennas[[2]string{reader, port}] = id
	}
	return id
}
