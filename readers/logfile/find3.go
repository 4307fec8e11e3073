package logfile

import (
	"bytes"

	"shadowfix/readers/internal/cell"
	"shadowfix/readers/internal/message"
	"shadowfix/site"
)

// find3Format is the dump of a FIND3 server's database: each scan as it was
// posted, with its Unix time in ms. Dumps of FIND, its forerunner, are read too.
var find3Format = format{
	name: "find3", title: "a FIND3 dump",
	matches:  func(f *file) bool { return jsonWith("s")(f) && jsonWith("d")(f) || jsonWith(findKey)(f) },
	readings: scanReadings,
}

const findKey = "wifi-fingerprint"

func scanReadings(f *file) (decoder[site.Reading], error) {
	times := jsonTimes{unit: f.unit("t")}
	rx := f.value("rx", "")
	return objectsOf(f, func(dst []site.Reading, object []byte) ([]site.Reading, error) {
		parse := message.ParseScan
		if bytes.Contains(object, []byte(findKey)) {
			parse = message.ParseFingerprint
		}
		scan, err := parse(object)
		if err != nil {
			return dst, err
		}
		if rx != "" {
			scan.Device = rx
		}
		t, err := times.settle(f, cell.LooseNumber(bytes.Trim(scan.Time, `"`)), nil)
		return append(dst, scan.Readings(t)...), err
	}), nil
}
