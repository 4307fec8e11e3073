package table

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"shadowfix/readers/internal/cell"
	"shadowfix/site"
)

// The columns that give a row its time.
var (
	// TimeColumn holds seconds, a Unix time, a date and time, or a time of day.
	TimeColumn = Column{Name: "t", Quantity: Instant, Aliases: strings.Fields(
		"timestamp datetime time ts timestamputc unixtime epoch lastseentimestamputc firstseentimestamputc lastseentime seconds " +
			"unixtimestamp epochtime timeofday readtime scantime logtime sec secs")}
	// DateColumn holds the dates that go with times of day.
	DateColumn = Column{Name: "date", Optional: true}
)

// times is what a table knows of its times.
type times struct {
	// Clock is that of the first time read, once timed.
	Clock site.Clock
	timed bool

	time, date *Field
	// dayParts are the places of a date's year, month and day, where each has a column.
	dayParts []int
	// fraction is the column of ms, µs or ns beside times in whole seconds, and half that of AM and PM. Either may be nil.
	fraction, half *Field
	dates          string
	zone           *time.Location
	// repeated says that a time has been in the hour that the zone has twice.
	repeated bool
	// lastTime is the time of the row before, by which times of day pass midnight.
	lastTime float64
	span     site.Span
	// dateCell is the last date as written, and day the same in ISO 8601, with room for a time.
	dateCell, day          []byte
	joinedDate, joinedTime []byte
	midnight               int64
	// spelled is the last time that was slow to read, and stamp what it said. Logs repeat theirs.
	spelled []byte
	stamp   cell.Stamp
}

func isDate(text string) bool {
	d := cell.ParseDate([]byte(text))
	day, err := time.Parse("20060102", text)
	return d != nil && d.Bare() || err == nil && day.Year()/100 == 20
}

func isTimeOfDay(text string) bool {
	_, err := cell.SpelledStamp([]byte("1970-01-01 "+text), "")
	_, long := cell.ClockSeconds([]byte(text))
	return long || err == nil && strings.Contains(text, ":")
}

// findDate settles whether times of day have their dates in another column,
// which may be under any heading.
func (t *Table) findDate(o Options) {
	t.time, t.date = t.lookUp(TimeColumn.Name), t.lookUp(DateColumn.Name)
	if t.time == nil || t.date == nil {
		return
	}
	_, timeAsked := o.Columns[t.time.Name]
	_, dateAsked := o.Columns[t.date.Name]
	if !t.time.Present() && !timeAsked && slices.ContainsFunc(t.SampleAt(t.date.At), func(text string) bool { return strings.Contains(text, ":") }) {
		t.time.At, t.date.At = t.date.At, -1
	}
	times := t.SampleAt(t.time.At)
	if len(times) == 0 {
		return
	}
	// What is headed as the time may hold only dates, with the times of day further on.
	for at := 0; at < t.Width && !t.date.Present() && !dateAsked && !timeAsked && isDate(times[0]) && isDate(times[len(times)-1]); at++ {
		if cells := t.SampleAt(at); !t.Uses(at) && len(cells) > 0 && isTimeOfDay(cells[0]) {
			t.date.At, t.time.At, times = t.time.At, at, cells
			t.Warn("%s holds only dates, so its times of day were taken from %s", t.Title(t.date), t.Title(t.time))
		}
	}
	t.findFraction(times)
	t.findHalf(times)
	if !slices.ContainsFunc(times[:min(len(times), 5)], isTimeOfDay) {
		if v, ok := cell.PlainNumber([]byte(strings.Replace(times[0], ",", ".", 1)), '.'); ok && t.date.At >= 0 && !t.time.Exact && cell.UnixPerSecond(v) == 0 {
			t.Warn("%s was left out, as %s holds numbers and no times of day such as 10:00:01", t.Title(t.date), t.Title(t.time))
		}
		t.date.At, t.date.Fixed = -1, nil
		return
	}
	for at := 0; at < t.Width && !t.date.Present() && !dateAsked; at++ {
		if cells := t.SampleAt(at); !t.Uses(at) && len(cells) > 0 && isDate(cells[0]) {
			t.date.At = at
		}
	}
	if !t.date.Present() && !dateAsked {
		t.findDayParts()
	}
}

var (
	dateHeading = regexp.MustCompile(`^(?:day|date)|date$`)
	// wholeSecond is a number of seconds, or the end of a time of day, that has no fraction.
	wholeSecond = regexp.MustCompile(`(?i)^\d{1,10}$|\d:\d\d:\d\d(?: ?[AP]M)?$`)
	fractions   = []Column{
		{Name: "milliseconds", Aliases: strings.Fields("millisecond millis msec msecs ms"), Quantity: Number},
		{Name: "microseconds", Aliases: strings.Fields("microsecond micros usec usecs us"), Quantity: Number},
		{Name: "nanoseconds", Aliases: strings.Fields("nanosecond nanosec nanos nsec nsecs ns"), Quantity: Number},
	}
)

// findDayParts looks for a date in three columns, and else warns of what may be one.
func (t *Table) findDayParts() {
	if t.Has("year", "month", "day") {
		for _, name := range []string{"year", "month", "day"} {
			t.dayParts = append(t.dayParts, t.Place(Column{Name: name}))
		}
		return
	}
	if at := t.Place(Column{Name: "day", Pattern: dateHeading}); at >= 0 && !t.Uses(at) {
		t.Warn("%s was left out, so its times have no dates; if it holds them, choose it as the column date", t.Title(t.date.In(at)))
	}
}

// findFraction looks for a column that completes times in whole seconds.
func (t *Table) findFraction(times []string) {
	if t.time.Exact || t.time.Unit.Apply(1) != 1 || slices.ContainsFunc(times, func(text string) bool { return !wholeSecond.MatchString(text) }) {
		return
	}
	for _, c := range fractions {
		f := &Field{Column: c, At: t.Place(c), Unit: Instant.Unit(c.Name)}
		if f.At >= 0 && !t.Uses(f.At) && !slices.ContainsFunc(t.Sample, func(row []string) bool { return !isFraction(t.Glance(row, f)) }) {
			t.fraction = f
			t.Warn("%s was taken for the %s of its times", t.Title(f), f.Name)
			return
		}
	}
}

func isFraction(seconds float64) bool { return seconds >= 0 && seconds < 1 }

// findHalf looks for a column of AM and PM.
func (t *Table) findHalf(times []string) {
	for at := 0; at < t.Width && strings.Contains(times[0], ":") && !strings.HasSuffix(cell.Fold(times[0]), "m"); at++ {
		cells := t.SampleAt(at)
		if len(cells) == len(times) && !t.Uses(at) && !slices.ContainsFunc(cells, func(text string) bool { return !strings.EqualFold(text, "AM") && !strings.EqualFold(text, "PM") }) {
			t.half = t.time.In(at)
			t.Warn("%s was taken to say which half of the day its times are in", t.Title(t.half))
			return
		}
	}
}

// dateText returns the row's date, joined if it stands in three columns.
func (t *Table) dateText() []byte {
	if t.dayParts == nil {
		return t.Cell(t.date)
	}
	t.joinedDate = t.joinedDate[:0]
	for _, at := range t.dayParts {
		t.joinedDate = append(append(t.joinedDate, t.Cell(&Field{At: at})...), '-')
	}
	return t.joinedDate[:len(t.joinedDate)-1]
}

// rounded is a large number as a spreadsheet saves it, having dropped all but its first digits.
var rounded = regexp.MustCompile(`^\d[.,]\d{1,5}E\+(?:09|1\d)$`)

// sizeTimes gives Unix times the unit that their size shows.
func (t *Table) sizeTimes() error {
	f := t.time
	if f == nil || f.Quantity != Instant {
		return nil
	}
	cells := t.SampleAt(f.At)
	if len(cells) > 1 && !slices.ContainsFunc(cells, func(text string) bool { return !rounded.MatchString(text) }) {
		return fmt.Errorf("%s: its times, such as %s, have been rounded by a spreadsheet; use the file as it was before", t.Name, cells[0])
	}
	votes := map[float64]int{}
	for _, text := range cells {
		if s, err := cell.SpelledNumber([]byte(text)); err == nil && s.Unit == "" {
			votes[cell.UnixPerSecond(s.Value)]++
		}
	}
	for i, u := range Instant.units {
		if !f.Stated && u.times == 1 && votes[u.over]*2 > len(cells) {
			f.Unit, f.Unix = &Instant.units[i], true
		}
	}
	return nil
}

// Time returns the row's seconds.
func (t *Table) Time() float64 {
	f := t.time
	text := t.Cell(f)
	if t.half != nil {
		t.joinedTime = append(append(append(t.joinedTime[:0], text...), ' '), t.Cell(t.half)...)
		text = t.joinedTime
	}
	seconds, clock, err := t.readTime(f, text)
	if t.fraction != nil {
		part := t.Value(t.fraction)
		if seconds += part; !isFraction(part) {
			t.Refuse(t.fraction, errors.New("is not a part of one second"))
		}
	}
	switch {
	case err != nil:
		t.Refuse(f, err)
	case !site.Known(seconds):
		t.Refuse(f, cell.ErrNotTime)
	case !clock.Calendar && !Instant.Usual(seconds):
		t.RefuseUnit(f)
	case f.Unix && f.Unit.over > 1 && cell.UnixPerSecond(seconds) != 1:
		t.Refuse(f, fmt.Errorf("is no Unix time in %s, as the others are", f.Unit.Name))
	case !t.timed:
		t.Clock, t.timed, t.span = clock, true, site.Span{From: seconds, To: seconds}
	case clock.Calendar != t.Clock.Calendar:
		t.Refuse(f, errors.New("is not written like the times above it; use seconds or dates throughout"))
	}
	t.lastTime, t.span = seconds, t.span.Including(seconds)
	return seconds
}

// warnOfDays warns, at the end, of times that look like a spreadsheet's days from 2000 to 2064.
func (t *Table) warnOfDays() {
	if t.timed && len(t.Sample) > 1 && !t.time.Stated && t.span.From > 36526 && t.span.To < 60000 && t.span.Duration() < 31 {
		t.Warn("its times span only %.3g s; if they are a spreadsheet's dates, give t the unit days", t.span.Duration())
	}
}

func (t *Table) readTime(f *Field, text []byte) (float64, site.Clock, error) {
	if v, ok := t.Plain(text); ok {
		if f.Unit != nil && f.Unit.Name == "days" && v > 61 && v < 1e6 {
			return t.calendar(cell.Stamp{Wall: int64(math.Round(cell.SerialSeconds(v)*1e3)) * 1e3})
		}
		return f.Unit.Apply(v), site.Clock{}, nil
	}
	if s, ok := cell.ISOStamp(text); ok {
		return t.calendar(s)
	}
	if t.date != nil && t.date.Present() || t.dayParts != nil {
		return t.onDate(text)
	}
	if len(text) > 0 && bytes.Equal(text, t.spelled) {
		return t.calendar(t.stamp)
	}
	if clock, ok := bytes.CutPrefix(text, t.dateCell); ok && t.day != nil {
		return t.onDay(cell.Trim(clock))
	}
	if v, ok := cell.ClockSeconds(text); ok {
		if days := math.Round((t.lastTime - v) / cell.SecondsPerDay); t.timed && days > 0 {
			if v += cell.SecondsPerDay * days; t.lastTime < cell.SecondsPerDay {
				t.Warn("its times have no dates, and were taken to pass midnight at line %d", t.Number)
			}
		}
		return v, site.Clock{}, nil
	}
	if v, err := t.spelledValue(f, text); !errors.Is(err, cell.ErrNotNumber) {
		return v, site.Clock{}, err
	}
	s, err := cell.SpelledStamp(text, t.dates)
	if err != nil {
		return 0, site.Clock{}, err
	}
	t.spelled, t.stamp = append(t.spelled[:0], text...), s
	// The rows below are likely to start with the same date.
	if before, _, ok := bytes.Cut(text, []byte(":")); ok {
		date := before[:bytes.LastIndexByte(before, ' ')+1]
		if day, err := readDate(bytes.TrimRight(date, ", "), t.dates); err == nil {
			t.setDay(date, day)
		}
	}
	return t.calendar(s)
}

// onDate puts a time of day on the row's date.
func (t *Table) onDate(text []byte) (float64, site.Clock, error) {
	if date := t.dateText(); t.day == nil || !bytes.Equal(date, t.dateCell) {
		day, err := readDate(date, t.dates)
		if err != nil {
			t.Refuse(&Field{Column: DateColumn, At: -1, Fixed: date}, err)
			return 0, site.Clock{}, err
		}
		t.setDay(date, day)
	}
	return t.onDay(text)
}

func (t *Table) setDay(written []byte, day time.Time) {
	t.midnight = day.Truncate(24 * time.Hour).UnixMicro()
	t.dateCell, t.day = append(t.dateCell[:0], written...), day.AppendFormat(make([]byte, 0, 64), "2006-01-02T")
}

// onDay puts a time of day on the last date.
func (t *Table) onDay(text []byte) (float64, site.Clock, error) {
	whole := t.day
	whole = append(whole, text...)
	if s, ok := cell.ISOStamp(whole); ok {
		return t.calendar(s)
	}
	if v, ok := cell.ClockSeconds(text); ok && v < cell.SecondsPerDay && bytes.Count(text, []byte(":")) == 2 {
		return t.calendar(cell.Stamp{Wall: t.midnight + int64(math.Round(v*1e6))})
	}
	s, err := cell.SpelledStamp(whole, "")
	if err != nil || len(text) == 0 {
		return 0, site.Clock{}, errors.New("is no time of day such as 10:00:01.25")
	}
	return t.calendar(s)
}

// readDate reads a date in any spelling, as 20240301, or as a spreadsheet's count of days.
func readDate(text []byte, order string) (time.Time, error) {
	if day, err := time.Parse("20060102", string(text)); err == nil {
		return day, nil
	}
	if days, err := strconv.Atoi(string(text)); err == nil && cell.UnixPerSecond(cell.SerialSeconds(float64(days))) == 1 {
		return time.Unix(int64(cell.SerialSeconds(float64(days))), 0).UTC(), nil
	}
	s, err := cell.SpelledStamp(text, order)
	if errors.Is(err, cell.ErrNotTime) {
		err = errors.New("is no date such as 2024-03-01")
	}
	return time.UnixMicro(s.Wall).UTC(), err
}

// NoZone is the warning for times that name no zone.
const NoZone = "its times name no time zone, and were taken as UTC"

func (t *Table) calendar(s cell.Stamp) (float64, site.Clock, error) {
	switch {
	case s.Zoned:
	case t.zone != nil:
		s = t.inZone(s)
	case !t.timed:
		t.Warn(NoZone)
	}
	return s.Seconds(), site.Clock{Calendar: true, Offset: s.Offset}, nil
}

// disorder is the most seconds by which a row may be out of its place.
const disorder = 30

// inZone places a time of the hour that is repeated in autumn by the row before it.
func (t *Table) inZone(s cell.Stamp) cell.Stamp {
	first, second, twice := s.Twice(t.zone)
	if !twice {
		return s.In(t.zone)
	}
	if !t.repeated {
		t.Warn("from line %d its times are in the hour that comes twice when the clocks go back; they were taken for the first until they go back too", t.Number)
	}
	if t.repeated = true; t.timed && first.Seconds() < t.lastTime-disorder {
		return second
	}
	return first
}
