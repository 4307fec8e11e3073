package logfile

import (
	"bytes"
	"cmp"
	"regexp"
	"slices"

	"shadowfix/readers/internal/cell"
	"shadowfix/readers/logfile/internal/csi"
	"shadowfix/readers/logfile/internal/table"
	"shadowfix/site"
)

// wigleFormat is the CSV of the WiGLE app and of the loggers that upload to it.
// A line that describes the device comes before the header. Version 1.6 adds
// frequencies to 1.4's channels.
var wigleFormat = format{
	name: "wigle", title: "a WiGLE export",
	matches: func(f *file) bool {
		return slices.ContainsFunc(f.Head, isWigleTitle) || f.shape().Has("mac", "authmode", "firstseen", "rssi")
	},
	readings: wigleReadings,
}

var (
	wigleColumns = []Column{
		{Name: "t", Aliases: []string{"firstseen"}, Quantity: table.Instant},
		{Name: "tx", Aliases: []string{"mac", "bssid"}},
		{Name: "rssi", Quantity: table.Power},
		{Name: "freq_mhz", Aliases: []string{"frequency"}, Quantity: table.Frequency, Optional: true},
		{Name: "channel", Quantity: Number, Optional: true},
		{Name: "type", Optional: true},
	}
	wigleMasts = []string{"gsm", "cdma", "wcdma", "umts", "lte", "nr", "cell"}
	wigleModel = regexp.MustCompile(`\bmodel=([^,;\t"|]{1,60})`)
)

func isWigleTitle(line []byte) bool {
	return bytes.HasPrefix(bytes.TrimLeft(line, `" `), []byte("WigleWifi"))
}

func wigleReadings(f *file) (decoder[site.Reading], error) {
	s := table.FindShape(f.Head, wigleColumns, f.o.Columns)
	s.Keep, s.LooseQuotes = func(line []byte) bool { return !isWigleTitle(line) }, true
	t, err := f.bind(s, wigleColumns)
	if err != nil {
		return nil, err
	}
	model := ""
	if i := slices.IndexFunc(f.Head, wigleModel.Match); i >= 0 && i < s.Start {
		model = cell.Text(wigleModel.FindSubmatch(f.Head[i])[1])
	}
	rx := f.value("rx", cmp.Or(model, "phone"))
	tx, rssi, freq, channel, kind := t.Field("tx"), t.Field("rssi"), t.Field("freq_mhz"), t.Field("channel"), t.Field("type")
	// It writes dates, so small numbers are a spreadsheet's days.
	if time := t.Field("t"); time.Unit == nil {
		time.Unit = table.Instant.Unit("days")
	}
	masts, undated := 0, 0
	return atEnd(rowsOf(t, func(dst []site.Reading) []site.Reading {
		radio := cell.Fold(t.ID(kind))
		if slices.Contains(wigleMasts, radio) {
			masts++
			return dst
		}
		r := site.NewReading(t.Time(), t.ID(tx), rx)
		if r.RSSI = t.Measure(rssi); t.Clock.Calendar && r.T < 2*cell.SecondsPerDay {
			undated++
			return dst
		}
		// For Bluetooth, the column of frequencies holds the device's class.
		if radio != "bt" && radio != "ble" {
			if r.FreqMHz = t.Value(freq); !(r.FreqMHz > 0) {
				r.FreqMHz = csi.WiFiFrequency(int(t.Value(channel)))
			}
		}
		return append(dst, r)
	}), func() {
		if masts > 0 {
			f.Warn("%d rows are of mobile networks, and were left out", masts)
		}
		if undated > 0 {
			f.Warn("%d rows are dated 1970, from before the device knew the time, and were left out", undated)
		}
	}), nil
}
