package visitors

import (
	"slices"
	"time"
)

const minutesPerDay = 24 * 60

// Hours is when a site is open, by its own clock. The zero value is always open.
type Hours struct {
	// week is nil if no hours were given for the days of the week.
	week *[7][]opening
	// holidays replace the week's hours, and a later one an earlier.
	holidays []holiday
}

// opening is in minutes from midnight. It may run on into the next day.
type opening struct{ from, to int }

type holiday struct {
	first, last calendarDay
	openings    []opening
}

// calendarDay is YYYYMMDD, or MMDD for a day of every year.
type calendarDay int

func (d calendarDay) yearly() bool { return d < 1e4 }

func (h holiday) covers(day time.Time) bool {
	d := calendarDay(int(day.Month())*100 + day.Day())
	if !h.first.yearly() {
		d += calendarDay(day.Year() * 1e4)
	}
	if h.first > h.last { // over New Year
		return d >= h.first || d <= h.last
	}
	return d >= h.first && d <= h.last
}

// Given reports whether any hours or holidays were set.
func (h Hours) Given() bool { return h.week != nil || len(h.holidays) > 0 }

var allDay = []opening{{0, minutesPerDay}}

func (h Hours) on(day time.Time) []opening {
	for _, holiday := range slices.Backward(h.holidays) {
		if holiday.covers(day) {
			return holiday.openings
		}
	}
	if h.week == nil {
		return allDay
	}
	return h.week[day.Weekday()]
}

// Open reports whether the site is open at t, which must be in the site's time zone.
func (h Hours) Open(t time.Time) bool {
	if !h.Given() {
		return true
	}
	year, month, date := t.Date()
	day, minute := time.Date(year, month, date, 0, 0, 0, 0, time.UTC), t.Hour()*60+t.Minute()
	within := func(openings []opening, minute int) bool {
		return slices.ContainsFunc(openings, func(o opening) bool { return minute >= o.from && minute < o.to })
	}
	return within(h.on(day), minute) || within(h.on(day.Add(-24*time.Hour)), minute+minutesPerDay)
}

// ClosedSeconds returns for how much of a period the site is closed.
func (h Hours) ClosedSeconds(p Period, zone *time.Location) (closed int64) {
	for t := p.From; h.Given() && t < p.To; {
		next := min(t-t%60+60, p.To)
		if !h.Open(time.Unix(t, 0).In(zone)) {
			closed += next - t
		}
		t = next
	}
	return closed
}

// OpenTime returns how many seconds of a bin, or of the report's Total, the site
// had been open by now, and for how many of those there is data.
func (r Report) OpenTime(b Bin, now time.Time) (open, known int64) {
	known, open = b.Known-b.KnownClosed, b.Seconds()-b.Closed
	if r.TimeZone != nil && b.To > now.Unix() {
		past := Period{b.From, max(now.Unix(), b.From)}
		open = past.Seconds() - r.Hours.ClosedSeconds(past, r.TimeZone)
	}
	return max(open, known), known
}

// Shut reports whether the site was closed for all of the bin.
func (b Bin) Shut() bool { return b.Closed > 0 && b.Closed == b.Seconds() }
