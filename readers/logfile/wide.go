package logfile

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"shadowfix/readers/internal/cell"
	"shadowfix/readers/logfile/internal/table"
	"shadowfix/site"
)

// wideFormat is a table with a scan in each row and a column for each access
// point, as UJIIndoorLoc and most sets of fingerprints have it.
var wideFormat = format{
	name: "wide", title: "a table with a column for each access point",
	unsure:   true,
	matches:  isWide,
	readings: wideReadings,
}

var (
	wideColumns = []Column{
		{Name: "t", Aliases: table.TimeColumn.Aliases, Quantity: table.Instant, Optional: true},
		{Name: "rx", Optional: true, Aliases: strings.Fields("phoneid phone deviceid device scanner receiver tagid tag beaconid beacon mac")},
		table.DateColumn,
	}
	// senderHeading is a folded heading that can only be an access point's.
	senderHeading = regexp.MustCompile(`^(?:(?:wap|ap|mac|bssid|beacon|ble|b|rssi?)\d+|(?:rssi?)?[[:xdigit:]]{12})$`)
	// otherHeading is one whose values may look like RSSI and are none.
	otherHeading = regexp.MustCompile(`coord|^(?:(?:pos|position|loc|rel|ref|true|mag|magnetic|acc|gyro?)?[xyz](?:[cm]?m|pos)?|lon|lng|long|longitude|lat|latitude|alt|altitude|floor|(?:east|north)(?:ing)?|` +
		`yaw|pitch|roll|heading|azimuth|angle|noise|noisefloor|txpower|power|temp|temperature|battery)$`)
	rssiWords = regexp.MustCompile(`(?i)^rssi?[ _.:(-]+|[ _.:-]+rssi?$|[ _]*[(\[]?dBm[)\]]?$|\)$`)
)

// notHeard reports whether v is one of the marks for an access point that was not heard.
func notHeard(v float64) bool {
	return math.IsNaN(v) || v <= -150 || v == 0 || v == 100 || v == 127 || v == 200 || v == 255
}

// wideShape returns the table, and the places of its access points. Blank are
// further columns that are empty as far as the head goes.
func wideShape(f *file) (s table.Shape, senders, blank []int) {
	if s = table.GuessShape(f.Head); s.Header == nil || len(s.Header) > table.MaxColumns {
		return s, nil, nil
	}
	type tally struct{ heard, marks, other int }
	tallies := make([]tally, len(s.Header))
	var splitter cell.Splitter
	for _, line := range f.Head[s.Start:] {
		if _, comment := cell.Uncomment(line); comment {
			continue
		}
		cells, _ := splitter.Split(line, s.Separator)
		for i, text := range cells[:min(len(cells), len(tallies))] {
			if len(text) == 0 || tallies[i].other > 20 {
				continue
			}
			switch v := looseRSSI(text); {
			case v >= -128 && v <= -10:
				tallies[i].heard++
			case notHeard(v) && v != 0 && !math.IsNaN(v):
				tallies[i].marks++
			case !notHeard(v) || math.IsNaN(v) && !isUnknown(text):
				tallies[i].other++
			}
		}
	}
	for i, n := range tallies {
		name, _, _ := strings.Cut(strings.ReplaceAll(s.Header[i], "[", "("), "(")
		switch name = cell.Fold(name); {
		case senderHeading.MatchString(name) && n.other <= n.heard+n.marks:
			senders = append(senders, i)
		case name == "" || otherHeading.MatchString(name):
		case n.heard > 4*n.other, n.marks > 0 && n.other == 0:
			senders = append(senders, i)
		case n == tally{}:
			blank = append(blank, i)
		}
	}
	if !slices.ContainsFunc(senders, func(i int) bool { return tallies[i].heard > 0 }) {
		return s, nil, nil
	}
	return s, senders, blank
}

func looseRSSI(text []byte) float64 {
	if v, ok := cell.PlainNumber(text, '.'); ok {
		return v
	}
	if s, err := cell.SpelledNumber(text); err == nil && (s.Unit == "" || table.Power.Unit(s.Unit) != nil) {
		return s.Value
	}
	return site.Unknown
}

func isUnknown(text []byte) bool {
	s, err := cell.SpelledNumber(text)
	return err == nil && math.IsNaN(s.Value)
}

func isWide(f *file) bool {
	if f.o.Columns["tx"] != "" || f.o.Columns["rssi"] != "" || f.o.Values["tx"] != "" || f.shape().Fits(readingColumns[1:4]) ||
		slices.ContainsFunc(f.shape().Header, func(h string) bool { return cell.Fold(h) == "rssi" }) {
		return false
	}
	s, senders, _ := wideShape(f)
	return len(senders) >= 3 || len(s.Header) > table.MaxColumns || len(senders) == 2 && senderHeading.MatchString(cell.Fold(s.Header[senders[0]]))
}

func wideReadings(f *file) (decoder[site.Reading], error) {
	s, senders, blank := wideShape(f)
	if len(s.Header) > table.MaxColumns {
		return nil, tooManyColumns(f)
	}
	t, err := f.bind(s, wideColumns)
	if senders = slices.DeleteFunc(senders, t.Uses); err == nil && len(senders) == 0 {
		err = fmt.Errorf("%s has no header above columns of RSSI in dBm", f.Name)
	}
	if err != nil {
		return nil, err
	}
	time, device := t.Field("t"), t.Field("rx")
	if !time.Present() {
		f.Warn("it has no times, so its rows were taken to be a second apart")
	}
	rx := "phone"
	if !device.Present() {
		rx = f.receiver(rx)
	}
	var ids []string
	var fields []*table.Field
	for _, at := range slices.Concat(senders, slices.DeleteFunc(blank, t.Uses)) {
		id, err := cell.ID([]byte(cmp.Or(rssiWords.ReplaceAllString(s.Header[at], ""), s.Header[at])))
		if err != nil || id == "" {
			return nil, fmt.Errorf("%s: the heading of column %d is no id", f.Name, at+1)
		}
		ids, fields = append(ids, id), append(fields, &table.Field{Column: Column{Name: id, Quantity: table.Power}, At: at})
	}
	floor := floorMark(t, fields)
	f.Warn("%d columns were taken for access points: %s", len(senders), listed(ids[:len(senders)]))
	row := -1.0
	return rowsOf(t, func(dst []site.Reading) []site.Reading {
		row++
		r := site.NewReading(row, "", cmp.Or(t.ID(device), rx))
		if time.Present() {
			r.T = t.Time()
		}
		for i, field := range fields {
			if i < len(senders) {
				r.RSSI = t.Value(field)
			} else if r.RSSI, _ = t.Plain(t.Cell(field)); r.RSSI > -10 {
				continue // It may be a column of remarks.
			}
			if r.Tx = ids[i]; !notHeard(r.RSSI) && r.RSSI != floor {
				dst = append(dst, r)
			}
		}
		return dst
	}), nil
}

// floorMark returns the RSSI, such as -110, that a table puts for not heard, or
// unknown. It is the least of all, and far commoner than any other or far below the next.
func floorMark(t *table.Table, fields []*table.Field) float64 {
	count, least, all := map[float64]int{}, 0.0, 0
	for _, row := range t.Sample {
		for _, f := range fields {
			if v := t.Glance(row, f); !notHeard(v) {
				count[v]++
				least, all = min(least, v), all+1
			}
		}
	}
	next, commonest := 0.0, 0
	for v, n := range count {
		if v != least {
			next, commonest = min(next, v), max(commonest, n)
		}
	}
	common, apart := commonest*2 <= count[least] && count[least]*10 >= all, count[least] > 1 && next-least >= 5
	if least > -99 || !common && !apart {
		return site.Unknown
	}
	t.Warn("%v was taken to mean not heard", least)
	return least
}
