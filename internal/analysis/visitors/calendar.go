package visitors

import (
	"fmt"
	"os"
	"sort"
	"strconv"
	"strings"
	"sync"
	"time"
	_ "time/tzdata" // A small box, or Windows, may have no time zone files.
)

// MaxDays is the longest range of one report.
const MaxDays = 3660

const secondsPerDay = 24 * 3600

// Date is a day of the calendar, counted from 1 January 1970.
type Date int

// DateOf returns the day that t falls on in its own time zone.
func DateOf(t time.Time) Date {
	year, month, day := t.Date()
	return Date(time.Date(year, month, day, 0, 0, 0, 0, time.UTC).Unix() / secondsPerDay)
}

// ParseDate reads today, yesterday, or a date with its year first.
func ParseDate(text string, today Date) (Date, error) {
	text = strings.ToLower(strings.TrimSpace(text))
	switch text {
	case "today":
		return today, nil
	case "yesterday":
		return today - 1, nil
	}
	for _, layout := range []string{"2006-1-2", "2006/1/2", "2006.1.2", "20060102", "2 Jan 2006", "2 January 2006", "Jan 2, 2006", "January 2, 2006"} {
		if t, err := time.Parse(layout, text); err == nil {
			return DateOf(t), nil
		}
	}
	// 3/4/2026 is in March or in April, depending on who wrote it.
	return 0, fmt.Errorf("%q is not a date; write the year first, as in %s, or today or yesterday", text, today)
}

// Format spells the date by a layout of package time.
func (d Date) Format(layout string) string {
	return time.Unix(int64(d)*secondsPerDay, 0).UTC().Format(layout)
}

// String returns the date as 2006-01-02.
func (d Date) String() string { return d.Format(time.DateOnly) }

// In returns the day as it was lived in a time zone: 23 or 25 hours long when
// the clocks changed.
func (d Date) In(zone *time.Location) Period { return Period{d.start(zone), (d + 1).start(zone)} }

// start searches, because where clocks change at midnight a day may have no
// 00:00, or two.
func (d Date) start(zone *time.Location) int64 {
	earliest := int64(d-1) * secondsPerDay
	return earliest + int64(sort.Search(3*secondsPerDay, func(i int) bool {
		return DateOf(time.Unix(earliest+int64(i), 0).In(zone)) >= d
	}))
}

// TimeZone returns the zone with an IANA name. An empty name is this computer's.
func TimeZone(name string) (*time.Location, error) {
	name = strings.TrimSpace(name)
	if name == "" {
		return time.Local, nil
	}
	if zone, ok := loadedZones.Load(name); ok {
		return zone.(*time.Location), nil
	}
	zone, err := time.LoadLocation(strings.ReplaceAll(name, " ", "_"))
	if err != nil {
		return nil, fmt.Errorf("%s is not a time zone; give a region and city, such as Europe/Berlin or America/New_York", strconv.Quote(name))
	}
	loadedZones.Store(name, zone)
	return zone, nil
}

// loadedZones spares a view that shows the time from reading a file for each frame.
var loadedZones sync.Map

// LocalTimeZone returns the IANA name of this computer's zone, or "" where the
// system does not tell.
func LocalTimeZone() string {
	name, set := os.LookupEnv("TZ")
	if !set {
		name, _ = os.Readlink("/etc/localtime")
	}
	if _, after, found := strings.Cut(name, "zoneinfo/"); found {
		name = after
	}
	name = strings.TrimPrefix(name, ":")
	if _, err := TimeZone(name); err != nil {
		return ""
	}
	return name
}
