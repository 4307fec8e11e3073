// Package csi reads the RSSI out of an ESP32's lines of channel state, whether
// they come from a port or from a file.
package csi

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"time"

	"shadowfix/readers/internal/cell"
	"shadowfix/site"
)

// layout gives the places of a line's cells, or -1.
type layout struct {
	mac, rssi, channel int
	// micros is the radio's clock, and seconds and stamp are the board's or the
	// computer's: the first in s, the second in ms or as a date.
	micros, seconds, stamp int
	data                   int
	// width is the number of cells in a header, and 0 for a line that has none.
	width int
}

// layouts are those of the firmware that is known, counted from the mark.
var layouts = []layout{
	{2, 3, 16, 18, 23, -1, 25, 0}, // ESP32-CSI-Tool
	{2, 3, 16, 18, -1, -1, 24, 0}, // esp-csi's get-started
	{2, 3, 8, 9, -1, -1, 14, 0},   // the same on the C5 and C6
	{5, 6, 19, 21, -1, 2, 29, 0},  // esp-radar
	{5, 6, 19, 21, -1, 2, 27, 0},  // esp-radar before it printed its gains
}

var (
	mark = []byte("CSI_DATA")
	// values is the end of a line of channel state, and of nothing else that a board prints.
	values = regexp.MustCompile(`(?:-?\d+[ ,]){4}-?\d+ ?\]|,[A-Za-z0-9+/]{60,}=*$`)
)

// fits reports whether cells have an address and the channel state where l has them.
// The state is a list in brackets, or base 64.
func (l layout) fits(cells [][]byte) bool {
	if len(cells) <= max(l.mac, l.rssi, l.channel, l.micros, l.seconds, l.stamp, l.data) || len(cells[l.mac]) != len("00:00:00:00:00:00") {
		return false
	}
	if l.data < 0 || len(cells) == l.width {
		return true
	}
	data := cells[l.data]
	return len(data) > 0 && data[0] == '[' || len(data) >= 4 && len(cells) <= l.data+2 && !bytes.ContainsAny(data, " -:.")
}

// start returns line from its mark on. Loggers put colours and prefixes before it.
func start(line []byte) (rest []byte, separator byte, ok bool) {
	at := bytes.Index(line, mark)
	if at < 0 {
		return nil, 0, false
	}
	after := bytes.TrimLeft(line[at+len(mark):], `" `)
	if len(after) == 0 || !slices.Contains(cell.Separators[:4], after[0]) {
		return nil, 0, false
	}
	return line[at:], after[0], true
}

// header returns the layout that line heads, if it is a header.
func header(line []byte) (l layout, separator byte, ok bool) {
	if len(line) > 1000 || !bytes.Contains(line, []byte("local")) && !bytes.Contains(line, []byte("LOCAL")) && !bytes.Contains(line, []byte("Local")) {
		return l, 0, false
	}
	for _, separator := range cell.Separators[:4] {
		headings := cell.Texts(line, separator)
		find := func(names ...string) int {
			return slices.IndexFunc(headings, func(h string) bool { return slices.Contains(names, cell.Fold(h)) })
		}
		l = layout{find("mac"), find("rssi"), find("channel", "channelprimary"), find("localtimestamp"), find("realtimestamp"), find("timestamp"), find("data", "csidata"), len(headings)}
		if min(l.mac, l.rssi, l.channel, l.micros) >= 0 {
			return l, separator, true
		}
	}
	return l, 0, false
}

// IsLine reports whether line is one of channel state, or their header.
func IsLine(line []byte) bool {
	if _, _, ok := header(line); ok {
		return true
	}
	rest, separator, ok := start(line)
	if !ok {
		return false
	}
	cells, _ := new(cell.Splitter).Split(rest, separator)
	return bytes.IndexByte(rest, '[') >= 0 || slices.ContainsFunc(layouts, func(l layout) bool { return l.fits(cells) })
}

// Parser reads the lines of one board, in order.
type Parser struct {
	// Dates and Zone say how to read a computer's dates, as far as they do not.
	Dates string
	Zone  *time.Location
	// Clock is how the lines so far have spelled their times, and Zoneless
	// says that their dates were taken as UTC.
	Clock    site.Clock
	Zoneless bool

	rx       string
	splitter cell.Splitter
	ids      cell.IDs
	// headed is the layout of the last header, if separator is not 0.
	headed    layout
	separator byte
	clock     clock
}

// NewParser returns a parser for the board of that id.
func NewParser(rx string) *Parser { return &Parser{rx: rx, ids: cell.IDs{}} }

// Restarts counts the times that the board's clock has begun anew.
func (p *Parser) Restarts() int { return p.clock.restarts }

// Append appends the reading of line. Own is false for what else a board prints.
func (p *Parser) Append(dst []site.Reading, line []byte) (_ []site.Reading, own bool, err error) {
	l, cells, found := p.split(line)
	if found {
		r, err := p.parse(l, cells)
		if err != nil {
			return dst, true, err
		}
		return append(dst, r), true, nil
	}
	if l, separator, ok := header(line); ok {
		p.headed, p.separator = l, separator
		return dst, true, nil
	}
	if bytes.Contains(line, mark) && len(line) > len(mark)+1 && !bytes.Contains(line, []byte("rssi")) {
		return dst, true, errors.New("it does not have the cells of a CSI_DATA line")
	}
	if values.Match(line) {
		return dst, true, errors.New("it has lost its start")
	}
	return dst, false, nil
}

// split goes by the header, which a script may have changed, and failing that by the known layouts.
func (p *Parser) split(line []byte) (layout, [][]byte, bool) {
	if p.separator != 0 {
		if cells, _ := p.splitter.Split(line, p.separator); p.headed.fits(cells) && cells[p.headed.mac][2] == ':' {
			return p.headed, cells, true
		}
	}
	if rest, separator, ok := start(line); ok {
		cells, _ := p.splitter.Split(rest, separator)
		if i := slices.IndexFunc(layouts, func(l layout) bool { return l.fits(cells) }); i >= 0 {
			return layouts[i], cells, true
		}
	}
	return layout{}, nil, false
}

func (p *Parser) parse(l layout, cells [][]byte) (site.Reading, error) {
	tx, err := p.ids.ID(cells[l.mac])
	if err != nil || len(site.Key(tx)) != 12 {
		return site.Reading{}, fmt.Errorf("%s is no MAC address", cell.Quote(cells[l.mac]))
	}
	r := site.NewReading(site.Unknown, tx, p.rx)
	r.RSSI = cell.LooseNumber(cells[l.rssi])
	channel, micros := cell.LooseNumber(cells[l.channel]), cell.LooseNumber(cells[l.micros])
	if !site.Known(r.RSSI+channel) || !(micros >= -turn/2*1e6 && micros < turn*1e6) {
		return r, errors.New("its RSSI, channel or time is not a number")
	}
	r.FreqMHz = WiFiFrequency(int(channel))
	if r.T, err = p.time(l, cells, micros); err == nil && !(r.T > -1e11 && r.T < 1e11) {
		err = errors.New("its time is not a number of seconds")
	}
	return r, err
}

// time prefers a computer's clock, which several boards can share, to the board's own.
func (p *Parser) time(l layout, cells [][]byte, micros float64) (float64, error) {
	// ESP32-CSI-Tool's script adds the computer's seconds after the data.
	if last := cells[len(cells)-1]; l.data >= 0 && l.data == len(cells)-2 && l.data > max(l.mac, l.rssi, l.micros) && len(last) > 0 {
		if t := cell.LooseNumber(last); site.Known(t) && (l.stamp < 0 || l.stamp > l.data) {
			return t / max(cell.UnixPerSecond(t), 1), nil
		}
	}
	switch {
	case l.stamp >= 0:
		ms, ok := cell.PlainNumber(cells[l.stamp], '.')
		if !ok && !bytes.Contains(cells[l.stamp], []byte(":")) {
			ms, ok = cell.LooseNumber(cells[l.stamp]), true
		}
		if !ok {
			return p.date(cells[l.stamp])
		}
		// The board's ms stay below 2^32, as does a Unix time in s, which has a fraction.
		if per := cell.UnixPerSecond(ms); per > 1 || per == 1 && ms != float64(int64(ms)) {
			return ms / per, nil
		}
		return p.clock.advance(micros, ms/1000, 0.001, false), nil
	case l.seconds >= 0:
		seconds := cell.LooseNumber(cells[l.seconds])
		step := lastDigit(cells[l.seconds], seconds)
		if !site.Known(seconds) {
			return seconds, nil
		}
		return p.clock.advance(micros, seconds, step, true), nil
	}
	return p.clock.advance(micros, site.Unknown, 0, false), nil
}

func (p *Parser) date(text []byte) (t float64, err error) {
	s, ok := cell.ISOStamp(text)
	if !ok {
		if s, err = cell.SpelledStamp(text, p.Dates); err != nil {
			return 0, fmt.Errorf("its time %s %w", cell.Quote(text), err)
		}
	}
	if p.Zoneless = !s.Zoned && p.Zone == nil; !s.Zoned && p.Zone != nil {
		s = s.In(p.Zone)
	}
	p.Clock = site.Clock{Calendar: true, Offset: s.Offset}
	return s.Seconds(), nil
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
