package logfile

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"slices"

	"shadowfix/readers/internal/cell"
	"shadowfix/readers/logfile/internal/lines"
	"shadowfix/site"
)

var (
	csiMark = []byte("CSI_DATA")
	// csiValues is the end of a line of channel state, and of nothing else that a board prints.
	csiValues = regexp.MustCompile(`(?:-?\d+[ ,]){4}-?\d+ ?\]`)
)

// csiLayouts gives the places of the channel and of the chip's clock, by the
// number of cells before the bracket. The sender is always third and RSSI fourth.
var csiLayouts = map[int]struct{ channel, micros, seconds int }{
	25: {16, 18, 23}, // ESP32-CSI-Tool
	24: {16, 18, -1}, // esp-csi
	14: {8, 9, -1},   // esp-csi on the C5 and C6
}

// csiStart returns line from its mark on. Loggers put colours and prefixes before it.
func csiStart(line []byte) (rest []byte, separator byte, ok bool) {
	at := bytes.Index(line, csiMark)
	if at < 0 || bytes.Contains(line[:at], []byte("rssi")) {
		return nil, 0, false
	}
	after := bytes.TrimLeft(line[at+len(csiMark):], `" `)
	if len(after) == 0 || !slices.Contains(cell.Separators[:3], after[0]) {
		return nil, 0, false
	}
	return line[at:], after[0], true
}

func isCSI(line []byte) bool {
	_, _, ok := csiStart(line)
	return ok && bytes.IndexByte(line, '[') >= 0
}

// csiLines reads the RSSI out of an ESP32's lines of channel state.
type csiLines struct {
	rx       string
	splitter cell.Splitter
	ids      cell.IDs
	// The chip counts microseconds in 32 bits; turns is how often they have run over.
	lastMicros, turns float64
}

func (c *csiLines) parse(line []byte, separator byte) (site.Reading, error) {
	cells, _ := c.splitter.Split(line, separator)
	bracket := slices.IndexFunc(cells, func(text []byte) bool { return len(text) > 0 && text[0] == '[' })
	layout, ok := csiLayouts[bracket]
	if !ok {
		return site.Reading{}, errors.New("it does not have the cells of a CSI_DATA line")
	}
	tx, err := c.ids.ID(cells[2])
	if err != nil || len(tx) != len("00:00:00:00:00:00") {
		return site.Reading{}, fmt.Errorf("%s is no MAC address", cell.Quote(cells[2]))
	}
	r := site.NewReading(site.Unknown, tx, c.rx)
	r.RSSI = looseNumber(cells[3])
	channel, micros := looseNumber(cells[layout.channel]), looseNumber(cells[layout.micros])
	if !site.Known(r.RSSI + channel + micros) {
		return r, errors.New("its RSSI, channel or time is not a number")
	}
	r.FreqMHz = WiFiFrequency(int(channel))
	// The tool's script adds the computer's time after the bracket.
	switch last := cells[len(cells)-1]; {
	case bracket == len(cells)-2 && len(last) > 0 && site.Known(looseNumber(last)):
		r.T = looseNumber(last)
	case layout.seconds >= 0:
		r.T = looseNumber(cells[layout.seconds])
	default:
		if micros < c.lastMicros-1<<31 {
			c.turns++
		}
		c.lastMicros, r.T = micros, (micros+c.turns*(1<<32))/1e6
	}
	if !instant.usual(r.T) {
		return r, errors.New("its time is not a number of seconds")
	}
	return r, nil
}

// looseNumber reads a number of a log, which never marks thousands; it is unknown if it is none.
func looseNumber(text []byte) float64 {
	if v, ok := cell.PlainNumber(text, '.'); ok {
		return v
	}
	if s, err := cell.SpelledNumber(text); err == nil && s.Unit == "" {
		return s.Value
	}
	return site.Unknown
}

// WiFiFrequency returns the MHz of a channel in the 2.4 or 5 GHz band, or unknown.
func WiFiFrequency(channel int) float64 {
	switch {
	case channel >= 1 && channel <= 13:
		return float64(2407 + 5*channel)
	case channel == 14:
		return 2484
	case channel >= 32 && channel <= 177:
		return float64(5000 + 5*channel)
	}
	return site.Unknown
}

// defaultReceiver names the board that wrote a log, as its lines do not.
const defaultReceiver = "esp32"

type csiLog struct {
	*lines.Reader
	csiLines
	skips skips
}

func newCSILog(l *lines.Reader, o Options) *csiLog {
	rx := expand(o.Values["rx"], l.Path)
	if rx == "" {
		rx = defaultReceiver
		l.Warn("it does not name the board that received, which was called %q; give rx a value to call it something else", rx)
	}
	return &csiLog{Reader: l, csiLines: csiLines{rx: rx, ids: cell.IDs{}}}
}

func (c *csiLog) summary() (string, site.Clock) { return esp32Format, site.Clock{} }

func (c *csiLog) decode(dst []site.Reading) ([]site.Reading, bool, error) {
	line, ok := c.Next()
	if !ok {
		c.skips.warn(c.Reader)
		return dst, false, nil
	}
	if rest, separator, ok := csiStart(line); ok {
		if r, err := c.parse(rest, separator); err != nil {
			c.skips.add(c.Reader, err)
		} else {
			dst = append(dst, r)
		}
	} else if csiValues.Match(line) {
		c.skips.add(c.Reader, errors.New("it has lost its start"))
	}
	return dst, true, nil
}
