package logfile

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"golang.org/x/text/unicode/norm"
)

const secondsPerDay = 86400

// serialSeconds turns a spreadsheet's days since 1899-12-30 into seconds since 1970.
func serialSeconds(days float64) float64 { return (days - 25569) * secondsPerDay }

// stamp is a date and time of day.
type stamp struct {
	// wall is the time on its own clock, in microseconds since 1970.
	wall int64
	// offset is that clock's from UTC, in seconds, if zoned.
	offset int
	zoned  bool
}

// ParseTime reads an ISO 8601 time as seconds since 1970; one without a zone is in UTC.
func ParseTime(text string) (float64, bool) {
	s, ok := isoStamp([]byte(text))
	return s.seconds(), ok
}

func (s stamp) seconds() float64 { return float64(s.wall-int64(s.offset)*1e6) / 1e6 }

// in gives a stamp without a zone the offset that zone had at the time.
func (s stamp) in(zone *time.Location) stamp {
	w := time.UnixMicro(s.wall).UTC()
	_, s.offset = time.Date(w.Year(), w.Month(), w.Day(), w.Hour(), w.Minute(), w.Second(), 0, zone).Zone()
	return s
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

// isoStamp reads 2006-01-02T15:04:05, with any fraction and offset, without allocating.
func isoStamp(cell []byte) (s stamp, ok bool) {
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
	s.wall = (date.Unix()+int64(hour*3600+minute*60+second))*1e6 + int64(nanos+500)/1000
	if rest = trim(rest); len(rest) == 0 {
		return s, true
	}
	s.offset, s.zoned = parseOffset(rest)
	return s, s.zoned
}

// parseOffset reads Z, UTC, +02, +0200 or +02:00 as seconds.
func parseOffset(text []byte) (int, bool) {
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

var (
	errNotTime = errors.New("is neither seconds nor a time such as 2024-03-01T10:00:01.25Z")

	basicStamp = regexp.MustCompile(`^(\d{4})(\d\d)(\d\d)T(\d\d)(\d\d)(\d\d)`)
	// spelledDate is three parts of a date, then perhaps a time of day, AM or PM, and a zone.
	spelledDate = regexp.MustCompile(`^(\d{1,4}|[A-Z]{3,9})([-/. ]) ?(\d\d?|[A-Z]{3,9})[-/., ]{1,2}(\d{1,4})` +
		`(?:(?:T|,? +)(\d\d?)[:.](\d\d)(?:[:.](\d\d)([.,]\d+)?)? ?([AP]M)? ?(.*))?$`)
	timeOfDay = regexp.MustCompile(`^(\d{1,4}):([0-5]\d):([0-5]\d)(?:[.,](\d+))? ?([AaPp][Mm])?$`)
	stopwatch = regexp.MustCompile(`^()(\d{1,4}):([0-5]\d)[.,](\d+)()$`)
)

// dateParts returns the groups of spelledDate, or nil.
func dateParts(cell []byte) []string {
	text := strings.ToUpper(norm.NFKC.String(cleanText(cell)))
	return spelledDate.FindStringSubmatch(basicStamp.ReplaceAllString(text, "$1-$2-${3}T$4:$5:$6"))
}

// dateOrder returns "dmy" or "mdy" if a date that ends in its year can be only one of them.
func dateOrder(parts []string) string {
	first, second := atoi(parts[1]), atoi(parts[3])
	switch {
	case len(parts[1]) == 4 && first > 0:
		return ""
	case first == 0, second > 12:
		return "mdy"
	case second == 0, first > 12, parts[2] == ".":
		return "dmy"
	}
	return ""
}

// spelledStamp reads the dates that spreadsheets write. Order is the file's, if known.
func spelledStamp(cell []byte, order string) (stamp, error) {
	parts := dateParts(cell)
	if parts == nil {
		return stamp{}, errNotTime
	}
	year, month, day := parts[4], parts[3], parts[1]
	switch order = cmp.Or(order, dateOrder(parts)); {
	case len(day) == 4 && atoi(day) > 0:
		year, day = day, year
	case atoi(month) == 0:
	case atoi(day) == 0, order == "mdy":
		month, day = day, month
	case order == "" && atoi(day) != atoi(month):
		return stamp{}, ambiguous("--dates dmy|mdy", "could have the day or the month first; say which, or write it as 2024-03-01")
	}
	if len(year) == 2 {
		year = "20" + year
	}
	s, ok := isoStamp(fmt.Appendf(nil, "%s-%02d-%02dT%02d:%02d:%02d%s%s",
		year, monthNumber(month), atoi(day), hourOfDay(parts[5], parts[9]), atoi(parts[6]), atoi(parts[7]), parts[8], parts[10]))
	if !ok {
		return s, errNotTime
	}
	return s, nil
}

// clockSeconds reads 10:00:01.25, or a stopwatch's 00:01.25, as seconds.
func clockSeconds(cell []byte) (float64, bool) {
	parts := timeOfDay.FindStringSubmatch(string(cell))
	if parts == nil {
		if parts = stopwatch.FindStringSubmatch(string(cell)); parts == nil {
			return 0, false
		}
	}
	whole := hourOfDay(parts[1], strings.ToUpper(parts[5]))*3600 + atoi(parts[2])*60 + atoi(parts[3])
	seconds, _ := strconv.ParseFloat(strconv.Itoa(whole)+"."+parts[4], 64)
	return math.Round(seconds*1e6) / 1e6, true
}

func hourOfDay(hour, half string) int {
	switch half {
	case "AM":
		return atoi(hour) % 12
	case "PM":
		return atoi(hour)%12 + 12
	}
	return atoi(hour)
}

func monthNumber(text string) int {
	for m := time.January; m <= time.December && len(text) >= 3; m++ {
		if strings.HasPrefix(strings.ToUpper(m.String()), text) {
			return int(m)
		}
	}
	return atoi(text)
}

// atoi returns 0 for what is no number.
func atoi(text string) int {
	n, _ := strconv.Atoi(text)
	return n
}
