package logfile

import "shadowfix/site"

// itemTestFormat is the export of Impinj's ItemTest.
var itemTestFormat = format{
	name: "itemtest", title: "an ItemTest export",
	matches: func(f *file) bool { return f.shape().Has("timestamp", "epc", "tid", "antenna", "rssi", "frequency") },
	readings: func(f *file) (decoder[site.Reading], error) {
		return tableReadings(f, f.shape(), map[string]string{"t": "s", "phase": "rad", "freq_mhz": "MHz", "doppler_hz": "Hz"})
	},
}
