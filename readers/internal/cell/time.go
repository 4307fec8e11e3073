package cell

import (
	"errors"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// SecondsPerDay leaves leap seconds out, as Unix time does.
const SecondsPerDay = 86400

// SerialSeconds turns a spreadsheet's days since 1899-12-30 into seconds since 1970.
func SerialSeconds(days float64) float64 { return (days - 25569) * SecondsPerDay }

// Stamp is a date and time of day.
type Stamp struct {
	// Wall is the time on its own clock, in microseconds since 1970.
	Wall int64
	// Offset is that clock's from UTC, in seconds, if zoned.
	Offset int
	Zoned  bool
}

// UnixPerSecond returns how many of v's units make a second, if v is a Unix time
// from the years 2000 to 2099 in s, ms, µs or ns, and otherwise 0.
func UnixPerSecond(v float64) float64 {
	const year2000, year2100 = 946684800, 4102444800
	for per := 1.0; per <= 1e9; per *= 1e3 {
		if v >= year2000*per && v < year2100*per {
			return per
		}
	}
	return 0
}

// ParseTime reads an ISO 8601 time as seconds since 1970; one without a zone is in UTC.
func ParseTime(text string) (float64, bool) {
	s, ok := ISOStamp([]byte(text))
	return s.Seconds(), ok
}

// Seconds returns the time since 1970.
func (s Stamp) Seconds() float64 { return float64(s.Wall-int64(s.Offset)*1e6) / 1e6 }

// In gives a stamp without a zone the offset that zone had at the time.
func (s Stamp) In(zone *time.Location) Stamp {
	w := time.UnixMicro(s.Wall).UTC()
	_, s.Offset = time.Date(w.Year(), w.Month(), w.Day(), w.Hour(), w.Minute(), w.Second(), 0, zone).Zone()
	return s
}

// Twice returns both moments of a stamp in the hour that zone's clocks repeat when they go back.
func (s Stamp) Twice(zone *time.Location) (first, second Stamp, ok bool) {
	offsetAt := func(seconds float64) int {
		_, offset := time.Unix(int64(math.Floor(seconds)), 0).In(zone).Zone()
		return offset
	}
	first, second = s, s
	first.Offset, second.Offset = offsetAt(s.Seconds()-SecondsPerDay), offsetAt(s.Seconds()+SecondsPerDay)
	return first, second, first.Offset > second.Offset && offsetAt(first.Seconds()) == first.Offset && offsetAt(second.Seconds()) == second.Offset
}

// digitsAt reads cell[from:to] as a whole number, or returns -1.
func digitsAt(cell []byte, from, to int) int {
	n := 0
	for _, c := range cell[from:to] {
		if c-'0' > 9 {
			return -1
		}
		n = n*10 + int(c-'0')
	}
	return n
}

// ISOStamp reads 2006-01-02T15:04:05, with any fraction and offset, without allocating.
func ISOStamp(cell []byte) (s Stamp, ok bool) {
	if len(cell) < 19 || cell[4] != '-' || cell[7] != '-' || cell[10] != 'T' && cell[10] != ' ' || cell[13] != ':' || cell[16] != ':' {
		return s, false
	}
	year, month, day := digitsAt(cell, 0, 4), digitsAt(cell, 5, 7), digitsAt(cell, 8, 10)
	hour, minute, second := digitsAt(cell, 11, 13), digitsAt(cell, 14, 16), digitsAt(cell, 17, 19)
	if year|hour|minute|second < 0 || month < 1 || month > 12 || day < 1 || hour > 23 || minute > 59 || second > 60 {
		return s, false
	}
	date := time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
	if day > 28 && date.Day() != day {
		return s, false
	}
	rest, nanos := cell[19:], 0
	if len(rest) > 0 && (rest[0] == '.' || rest[0] == ',') {
		rest = rest[1:]
		for worth := 100_000_000; len(rest) > 0 && rest[0]-'0' <= 9; worth /= 10 {
			nanos += worth * int(rest[0]-'0')
			rest = rest[1:]
		}
	}
	s.Wall = (date.Unix()+int64(hour*3600+minute*60+second))*1e6 + int64(nanos+500)/1000
	if rest = Trim(rest); len(rest) == 0 {
		return s, true
	}
	s.Offset, s.Zoned = ParseOffset(rest)
	return s, s.Zoned
}

// ParseOffset reads Z, UTC, +02, +0200 or +02:00 as seconds.
func ParseOffset(text []byte) (int, bool) {
	if len(text) >= 3 && (string(text[:3]) == "UTC" || string(text[:3]) == "GMT") {
		text = text[3:]
	}
	if len(text) == 0 || string(text) == "Z" {
		return 0, true
	}
	if len(text) < 3 || text[0] != '+' && text[0] != '-' {
		return 0, false
	}
	hours, minutes := digitsAt(text, 1, 3), -1
	switch {
	case len(text) == 3:
		minutes = 0
	case len(text) == 5, len(text) == 6 && text[3] == ':':
		minutes = digitsAt(text, len(text)-2, len(text))
	}
	offset := hours*3600 + minutes*60
	if text[0] == '-' {
		offset = -offset
	}
	return offset, hours|minutes >= 0 && hours < 24 && minutes < 60
}

// ErrNotTime continues a sentence that starts with the cell.
var ErrNotTime = errors.New("is neither seconds nor a time such as 2024-03-01T10:00:01.25Z")

var (
	timeOfDay = regexp.MustCompile(`^(\d{1,4}):([0-5]\d):([0-5]\d)(?:[.,](\d+))? ?([AaPp][Mm])?$`)
	stopwatch = regexp.MustCompile(`^()(\d{1,4}):([0-5]\d)[.,](\d+)()$`)
)

// ClockSeconds reads 10:00:01.25, or a stopwatch's 00:01.25, as seconds.
func ClockSeconds(cell []byte) (float64, bool) {
	if len(cell) >= 8 && cell[2] == ':' && cell[5] == ':' && cell[len(cell)-1]-'0' <= 9 {
		var room [48]byte
		if s, ok := ISOStamp(append(append(room[:0], "1970-01-01T"...), cell...)); ok && !s.Zoned {
			return s.Seconds(), true
		}
	}
	parts := timeOfDay.FindStringSubmatch(string(cell))
	if parts == nil {
		if parts = stopwatch.FindStringSubmatch(string(cell)); parts == nil {
			return 0, false
		}
	}
	whole := hourOfDay(parts[1], strings.ToUpper(parts[5]))*3600 + Whole(parts[2])*60 + Whole(parts[3])
	seconds, _ := strconv.ParseFloat(strconv.Itoa(whole)+"."+parts[4], 64)
	return math.Round(seconds*1e6) / 1e6, true
}

func hourOfDay(hour, half string) int {
	switch half {
	case "AM":
		return Whole(hour) % 12
	case "PM":
		return Whole(hour)%12 + 12
	}
	return Whole(hour)
}

// Whole returns 0 for what is no number.
func Whole(text string) int {
	n, _ := strconv.Atoi(text)
	return n
}
