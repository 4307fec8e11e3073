package logfile

import (
	"bytes"
	"errors"
	"math"
	"regexp"

	"shadowfix/readers/internal/cell"
	"shadowfix/readers/logfile/internal/lines"
	"shadowfix/site"
)

// sllurpPair is a key and value of a printed Python dictionary, or the brace that closes one.
var sllurpPair = regexp.MustCompile(`'([\w-]+)': \(?((?:b?'[^']*')|-?\d+|\{)|\}`)

func isSllurpPrint(line []byte) bool {
	return bytes.Contains(line, []byte("'EPC-96': ")) || bytes.Contains(line, []byte("'EPC': ")) || bytes.Contains(line, []byte("'PeakRSSI': "))
}

// sllurpLog reads the tag reports that `sllurp inventory` prints, which are
// LLRP's fields under their own names and may take several lines each.
type sllurpLog struct {
	*lines.Reader
	ids cell.IDs
	tag site.Reading
	// open is true within a report, and nested within its EPCData.
	open, nested bool
	skips        skips
}

func (s *sllurpLog) summary() (string, site.Clock) { return sllurpFormat, site.Clock{} }

func (s *sllurpLog) decode(dst []site.Reading) ([]site.Reading, bool, error) {
	line, ok := s.Next()
	if !ok {
		s.skips.warn(s.Reader)
		return dst, false, nil
	}
	for _, pair := range sllurpPair.FindAllSubmatch(line, -1) {
		switch {
		case string(pair[2]) == "{":
			s.nested = true
		case pair[1] != nil:
			s.set(string(pair[1]), pair[2])
		case s.nested, !s.open:
			s.nested = false
		case s.tag.Tx == "" || s.tag.Rx == "" || !instant.usual(s.tag.T):
			s.open = false
			if s.tag.Tx != "" {
				s.skips.add(s.Reader, errors.New("the tag has no AntennaID or no time"))
			}
		default:
			s.open, dst = false, append(dst, s.tag)
		}
	}
	return dst, true, nil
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
