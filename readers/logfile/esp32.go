package logfile

import (
	"slices"

	"shadowfix/readers/logfile/internal/csi"
	"shadowfix/readers/logfile/internal/table"
	"shadowfix/site"
)

// esp32Format is what an ESP32 prints under ESP32-CSI-Tool or Espressif's
// esp-csi, and what their scripts save of it.
var esp32Format = format{
	name: "esp32-csi", title: "an ESP32 CSI log",
	matches:  func(f *file) bool { return !f.mapped() && slices.ContainsFunc(f.Head, csi.IsLine) },
	readings: csiReadings,
}

// defaultBoard names the board that wrote a log, as its lines do not.
const defaultBoard = "esp32"

// WiFiFrequency returns the MHz of a channel in the 2.4 or 5 GHz band, or unknown.
func WiFiFrequency(channel int) float64 { return csi.WiFiFrequency(channel) }

func csiReadings(f *file) (decoder[site.Reading], error) {
	p := csi.NewParser(f.receiver(defaultBoard))
	p.Dates, p.Zone = f.o.Dates, f.zone
	restarted := 0
	return atEnd(logOf(f.Reader, func(dst []site.Reading, line []byte) ([]site.Reading, error) {
		dst, _, err := p.Append(dst, line)
		if f.clock = p.Clock; p.Restarts() == 0 {
			restarted = f.Number + 1
		}
		return dst, err
	}), func() {
		if p.Restarts() > 0 {
			f.Warn("the board restarted, first before line %d (restarts: %d); its times were carried on as if it had been off for no time", restarted, p.Restarts())
		}
		if p.Zoneless {
			f.Warn(table.NoZone)
		}
	}), nil
}
