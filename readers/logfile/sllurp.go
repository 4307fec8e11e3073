package logfile

import (
	"bytes"
	"cmp"
	"errors"
	"math"
	"regexp"
	"slices"

	"shadowfix/readers/internal/cell"
	"shadowfix/readers/logfile/internal/table"
	"shadowfix/site"
)

// sllurpFormat is the CSV of `sllurp log` and of scripts that extend it, or what
// `sllurp inventory` prints.
var sllurpFormat = format{
	name: "sllurp", title: "a sllurp log",
	matches: func(f *file) bool {
		s := f.shape()
		return slices.ContainsFunc(f.Head, isSllurpPrint) || s.Has("epc96", "antennaid", "peakrssi") ||
			s.Has("timestamp", "epc", "antenna", "rssi") && (s.Has("reader") || s.Has("channelindex"))
	},
	readings: func(f *file) (decoder[site.Reading], error) {
		if slices.ContainsFunc(f.Head, isSllurpPrint) && !f.mapped() {
			return printedReadings(f)
		}
		return tableReadings(f, f.shape(), map[string]string{"t": "s", "phase": "4096ths", "doppler_hz": "16ths"})
	},
}

// sllurpPair is a key and value of a printed Python dictionary, or the brace that closes one.
var sllurpPair = regexp.MustCompile(`'([\w-]+)': \(?((?:b?'[^']*')|-?\d+|\{)|\}`)

func isSllurpPrint(line []byte) bool {
	return bytes.Contains(line, []byte("'EPC-96': ")) || bytes.Contains(line, []byte("'EPC': ")) || bytes.Contains(line, []byte("'PeakRSSI': "))
}

// sllurpLog reads the tag reports that `sllurp inventory` prints, which are
// LLRP's fields under their own names and may take several lines each.
type sllurpLog struct {
	ids cell.IDs
	// rx is the antenna that the user has named, if any.
	rx  string
	tag site.Reading
	// open is true within a report, and nested within its EPCData.
	open, nested bool
}

func printedReadings(f *file) (decoder[site.Reading], error) {
	s := &sllurpLog{ids: cell.IDs{}, rx: f.value("rx", "")}
	// Unless told otherwise, sllurp asks for no AntennaID and reads on antenna 1.
	if s.rx == "" && !slices.ContainsFunc(f.Head, func(line []byte) bool { return bytes.Contains(line, []byte("'AntennaID'")) }) {
		return nil, cell.Ambiguous("--value rx=1", "%s does not say which antenna read its tags; give rx a value, which is 1 unless sllurp was told another antenna", f.Name)
	}
	return logOf(f.Reader, s.read), nil
}

func (s *sllurpLog) read(dst []site.Reading, line []byte) (_ []site.Reading, err error) {
	for _, pair := range sllurpPair.FindAllSubmatch(line, -1) {
		switch {
		case string(pair[2]) == "{":
			s.nested = true
		case pair[1] != nil:
			s.set(string(pair[1]), pair[2])
		case s.nested, !s.open:
			s.nested = false
		default:
			s.open, s.tag.Rx = false, cmp.Or(s.rx, s.tag.Rx)
			if s.tag.Tx != "" && s.tag.Rx != "" && table.Instant.Usual(s.tag.T) {
				dst = append(dst, s.tag)
			} else if s.tag.Tx != "" {
				err = errors.New("the tag has no AntennaID or no time")
			}
		}
	}
	return dst, err
}

func (s *sllurpLog) set(key string, value []byte) {
	if !s.open {
		s.tag, s.open = site.NewReading(site.Unknown, "", ""), true
	}
	number, _ := cell.PlainNumber(value, '.')
	switch key {
	case "EPC-96", "EPC":
		s.tag.Tx, _ = s.ids.ID(bytes.Trim(bytes.TrimPrefix(value, []byte("b")), "'")) // No id is refused when the report closes.
	case "AntennaID":
		s.tag.Rx, _ = s.ids.ID(value)
	case "LastSeenTimestampUTC":
		s.tag.T = number / 1e6
	case "FirstSeenTimestampUTC":
		if !site.Known(s.tag.T) {
			s.tag.T = number / 1e6
		}
	case "ImpinjPeakRSSI":
		s.tag.RSSI = number / 100
	case "PeakRSSI":
		if !site.Known(s.tag.RSSI) {
			s.tag.RSSI = number
		}
	case "ImpinjRFPhaseAngle", "ImpinjPhase":
		s.tag.Phase = number * 2 * math.Pi / 4096
	case "ImpinjRFDopplerFrequency":
		s.tag.Doppler = number / 16
	case "ChannelIndex":
		s.tag.Channel = int(min(max(number, 0), math.MaxUint16))
	}
}
