package logfile

import (
	"bytes"
	"cmp"
	"errors"
	"regexp"
	"slices"

	"shadowfix/readers/internal/cell"
	"shadowfix/readers/logfile/internal/table"
	"shadowfix/site"
)

// traceFormat is a phone's trace from Microsoft's Indoor Location Competition.
// A row is a Unix time in ms, a type, and that type's cells:
//
//	TYPE_WIFI      SSID, BSSID, RSSI, MHz, when it was last seen
//	TYPE_BEACON    UUID, major, minor, power, RSSI, distance, MAC, time
//	TYPE_WAYPOINT  x, y
//
// The other types are of sensors.
var traceFormat = format{
	name: "trace", title: "an Indoor Location Competition trace",
	matches:  func(f *file) bool { return slices.ContainsFunc(f.Head, isTraceRow) },
	readings: traceReadings,
	paths: func(f *file) (decoder[position], error) {
		s := traceShape(f, "TYPE_WAYPOINT")
		s.Places["x"], s.Places["y"] = 2, 3
		decode, err := tablePaths(f, s, f.columns())
		return checkedTrace(f.table, decode), err
	},
}

var (
	traceRow   = regexp.MustCompile(`^[\s"]*\d[\d.,E+]*"? *([\t,; |])[\s"]*TYPE_[A-Z_]+`)
	traceModel = regexp.MustCompile(`^#.*\bModel:([^\t,;]{1,60})`)
	traceMark  = []byte("TYPE_")
)

func isTraceRow(line []byte) bool { return bytes.Contains(line, traceMark) && traceRow.Match(line) }

// traceShape is that of a table of the rows of some types.
func traceShape(f *file, types ...string) table.Shape {
	s := table.Shape{Separator: '\t', LooseQuotes: true, Places: map[string]int{"t": 0}, Units: map[string]string{"t": "ms"}}
	if s.Start = max(slices.IndexFunc(f.Head, isTraceRow), 0); isTraceRow(f.Head[s.Start]) {
		s.Separator = traceRow.FindSubmatch(f.Head[s.Start])[1][0]
	}
	// A line with no type at all is kept, so that it is refused.
	s.Keep = func(line []byte) bool {
		return !bytes.Contains(line, traceMark) || slices.ContainsFunc(types, func(kind string) bool { return bytes.Contains(line, []byte(kind)) })
	}
	return s
}

// checkedTrace refuses two rows on one line, which the logger writes now and then.
func checkedTrace[T any](t *table.Table, decode decoder[T]) decoder[T] {
	return func(dst []T) ([]T, bool, error) {
		all, more, err := decode(dst)
		if (more || t.Problem != nil) && len(t.Cells) > 3 && slices.ContainsFunc(t.Cells[3:], func(text []byte) bool { return bytes.HasPrefix(text, traceMark) }) {
			return dst, false, t.Fault(errors.New("it holds two rows; start a new line before the second one's time"))
		}
		return all, more, err
	}
}

// staleScan is the age, in seconds, above which a result is an earlier scan's.
const staleScan = 10

func traceReadings(f *file) (decoder[site.Reading], error) {
	s := traceShape(f, "TYPE_WIFI", "TYPE_BEACON")
	s.Places["tx"], s.Places["rssi"], s.Places["freq_mhz"] = 3, 4, 5
	t, err := f.bind(s, []Column{table.TimeColumn, {Name: "tx"}, {Name: "rssi", Quantity: table.Power}, {Name: "freq_mhz", Quantity: table.Frequency}})
	if err != nil {
		return nil, err
	}
	phone := ""
	if i := slices.IndexFunc(f.Head, traceModel.Match); i >= 0 {
		phone = cell.Text(traceModel.FindSubmatch(f.Head[i])[1])
	}
	rx := f.value("rx", cmp.Or(phone, "phone"))
	tx, rssi, freq := t.Field("tx"), t.Field("rssi"), t.Field("freq_mhz")
	kind, seen, beacon, beaconRSSI := tx.In(1), t.Field("t").In(6), tx.In(8), rssi.In(6)
	stale := 0
	t.Width = 7 // A row of either type that is shorter was cut off.
	return atEnd(checkedTrace(t, rowsOf(t, func(dst []site.Reading) []site.Reading {
		r := site.NewReading(t.Time(), "", rx)
		switch string(t.Cell(kind)) {
		case "TYPE_WIFI":
			r.Tx, r.RSSI, r.FreqMHz = t.ID(tx), t.Measure(rssi), t.Measure(freq)
			if r.T-t.Value(seen) > staleScan {
				stale++
			}
		case "TYPE_BEACON":
			r.Tx, r.RSSI = t.ID(beacon), t.Measure(beaconRSSI)
		default:
			if !bytes.HasPrefix(t.Cell(kind), traceMark) {
				t.Problem = errors.New("its second cell is no type such as TYPE_WIFI")
			}
			return dst
		}
		if !site.Known(r.RSSI) {
			t.Refuse(rssi, cell.ErrNotNumber)
		}
		return append(dst, r)
	})), func() {
		if stale > 0 {
			f.Warn("%d of its Wi-Fi rows repeat what the phone heard over %d s before; they were kept", stale, staleScan)
		}
	}), nil
}
