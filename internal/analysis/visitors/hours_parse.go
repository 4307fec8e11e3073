package visitors

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

const longestHours = 10_000 // bytes

const (
	weekdayPattern = `(?:mo|tu|we|th|fr|sa|su)[a-z]*`
	monthPattern   = `(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*`
	datePattern    = `\d{4}-\d\d?-\d\d?|(?:\d\d?\.? ` + monthPattern + `|` + monthPattern + ` \d\d?)(?: \d{4})?`
	clockPattern   = `\d\d?(?:[:.]\d\d)?(?: ?[ap]m)?`
	untilPattern   = `(?: ?(?:-|\.\.) ?| to )`
)

var (
	datesToken    = regexp.MustCompile(`^(` + datePattern + `)(?:` + untilPattern + `(` + datePattern + `))?\b`)
	weekdaysToken = regexp.MustCompile(`^(` + weekdayPattern + `)(?:` + untilPattern + `(` + weekdayPattern + `))?\b`)
	openingToken  = regexp.MustCompile(`^(` + clockPattern + `)` + untilPattern + `(` + clockPattern + `)\b`)
	wordToken     = regexp.MustCompile(`^(?:closed|off|daily|every day|always|24/7)\b`)
	clockParts    = regexp.MustCompile(`^(\d+)[:.]?(\d*) ?(\w*)$`)
)

// ParseHours reads opening hours such as "Tue-Sun 09:00-17:00; Thu 09:00-21:00",
// and holidays such as "25 Dec, 2027-04-02; 24 Dec 09:00-13:00". Days that the
// hours leave out are closed, and so are holidays that have no times. Both may be empty.
func ParseHours(hours, holidays string) (Hours, error) {
	var p hoursParser
	if err := p.read(hours); err != nil {
		return Hours{}, fmt.Errorf("the opening hours cannot be read: %w. Write them like Tue-Sun 09:00-17:00; Thu 09:00-21:00", err)
	}
	p.onlyDates = true
	if err := p.read(holidays); err != nil {
		return Hours{}, fmt.Errorf("the holidays cannot be read: %w. Write them like 25 Dec, 2027-04-02; 24 Dec 09:00-13:00", err)
	}
	return p.Hours, nil
}

// hoursParser gathers one entry at a time: some days, and then their times.
type hoursParser struct {
	Hours
	onlyDates bool

	weekdays, earlier [7]bool
	dates             []holiday
	openings          []opening
	timed             bool
}

func (p *hoursParser) read(text string) error {
	if len(text) > longestHours {
		return fmt.Errorf("they are longer than %d characters", longestHours)
	}
	text = strings.NewReplacer("\n", ";", "–", "-", "—", "-").Replace(strings.ToLower(text))
	for entry := range strings.SplitSeq(text, ";") {
		for rest := strings.Join(strings.Fields(entry), " "); rest != ""; {
			token, err := p.token(rest)
			if err != nil {
				return err
			}
			rest = strings.TrimLeft(rest[len(token):], " ,:")
		}
		if err := p.finish(); err != nil {
			return err
		}
	}
	return nil
}

// token takes what text starts with, and returns it.
func (p *hoursParser) token(text string) (string, error) {
	if m := datesToken.FindStringSubmatch(text); m != nil {
		return m[0], p.addDates(m[1], m[2])
	}
	if m := openingToken.FindStringSubmatch(text); m != nil {
		o, err := parseOpening(m[1], m[2])
		p.openings, p.timed = append(p.openings, o), true
		return m[0], err
	}
	if m := weekdaysToken.FindStringSubmatch(text); m != nil {
		return m[0], p.addWeekdays(m[1], m[2])
	}
	switch word := wordToken.FindString(text); {
	case word == "daily" || word == "every day":
		return word, p.addWeekdays("mon", "sun")
	case word == "always" || word == "24/7":
		p.openings, p.timed = append(p.openings, allDay...), true
		return word, nil
	case word != "" && len(p.openings) > 0:
		return "", fmt.Errorf("%q follows times for the same days; put a semicolon and its own days before it", word)
	case word == "closed" || word == "off" && p.hasDays():
		p.timed = true
		return word, nil
	}
	return "", fmt.Errorf("%.40q is no day, date or pair of times", text)
}

func (p *hoursParser) hasDays() bool { return p.weekdays != [7]bool{} || len(p.dates) > 0 }

// beginDays ends the last entry if it has its times.
func (p *hoursParser) beginDays() error {
	if !p.timed {
		return nil
	}
	if !p.hasDays() {
		return errors.New("the days come before their times")
	}
	return p.finish()
}

func (p *hoursParser) addWeekdays(from, to string) error {
	if err := p.beginDays(); err != nil {
		return err
	}
	var ends []int
	for _, name := range slices.DeleteFunc([]string{from, to}, func(s string) bool { return s == "" }) {
		day := 0
		for day < 7 && !strings.HasPrefix(strings.ToLower(time.Weekday(day).String())+"s", name) {
			day++
		}
		if day == 7 {
			return fmt.Errorf("%q is no day of the week", name)
		}
		ends = append(ends, day)
	}
	for day := ends[0]; ; day = (day + 1) % 7 {
		if p.weekdays[day] = true; day == ends[len(ends)-1] {
			return nil
		}
	}
}

func (p *hoursParser) addDates(from, to string) error {
	if to == "" {
		to = from
	}
	first, errFirst := parseCalendarDay(from)
	last, errLast := parseCalendarDay(to)
	switch {
	case errFirst != nil:
		return errFirst
	case errLast != nil:
		return errLast
	case first.yearly() != last.yearly():
		return fmt.Errorf("only one of %q and %q has a year", from, to)
	case !first.yearly() && first > last:
		return fmt.Errorf("%s is after %s", from, to)
	}
	err := p.beginDays()
	p.dates = append(p.dates, holiday{first: first, last: last})
	return err
}

func parseCalendarDay(text string) (calendarDay, error) {
	for _, layout := range []string{"2006-1-2", "2 Jan", "2 January", "Jan 2", "January 2"} {
		for _, layout := range []string{layout, layout + " 2006"} {
			if t, err := time.Parse(layout, strings.Replace(text, ".", "", 1)); err == nil {
				return calendarDay(t.Year()*1e4 + int(t.Month())*100 + t.Day()), nil
			}
		}
	}
	return 0, fmt.Errorf("%q is no date", text)
}

func parseOpening(from, to string) (o opening, err error) {
	if o.from, err = parseClock(from); err != nil {
		return o, err
	}
	if o.to, err = parseClock(to); err != nil {
		return o, err
	}
	// 9-5 and 9:00-5:00 mean the afternoon to most, and the night on a 24-hour clock.
	half := func(clock string) bool { return strings.HasSuffix(clock, "m") }
	switch vague := o.to < o.from && o.from <= 12*60 && o.to > 0 && !half(to) && !strings.HasPrefix(to, "0"); {
	case vague, half(to) && !half(from) && o.from+12*60 < o.to:
		return o, fmt.Errorf("%s-%s could be in the morning or the afternoon; use the 24-hour clock", from, to)
	case o.from == o.to || o.from == minutesPerDay:
		return o, fmt.Errorf("%s-%s takes no time; all day is 00:00-24:00", from, to)
	case o.to < o.from:
		o.to += minutesPerDay
	}
	return o, nil
}

func parseClock(text string) (minutes int, err error) {
	parts := clockParts.FindStringSubmatch(text)
	hour, _ := strconv.Atoi(parts[1])
	minute, _ := strconv.Atoi(parts[2]) // none is zero
	if minute > 59 || hour*60+minute > minutesPerDay || parts[3] != "" && (hour < 1 || hour > 12) {
		return 0, fmt.Errorf("%q is no time of day", text)
	}
	switch parts[3] {
	case "am":
		hour %= 12
	case "pm":
		hour = hour%12 + 12
	}
	return hour*60 + minute, nil
}

// finish stores the entry. It replaces earlier hours of its days, unless the
// entry before it was for the very same days, as with a break for lunch.
func (p *hoursParser) finish() error {
	weekly := p.weekdays != [7]bool{} || p.timed && !p.hasDays()
	switch {
	case weekly && p.onlyDates:
		return errors.New("each needs a date")
	case weekly && !p.timed:
		return errors.New("some days have no times")
	case weekly:
		if !p.hasDays() {
			p.weekdays = [7]bool{true, true, true, true, true, true, true}
		}
		if p.week == nil {
			p.week = new([7][]opening)
		}
		for day, named := range p.weekdays {
			if named && p.weekdays == p.earlier && len(p.openings) > 0 {
				p.week[day] = slices.Concat(p.week[day], p.openings)
			} else if named {
				p.week[day] = p.openings
			}
		}
		p.earlier = p.weekdays
	}
	for _, h := range p.dates {
		h.openings = p.openings
		p.holidays = append(p.holidays, h)
	}
	p.weekdays, p.dates, p.openings, p.timed = [7]bool{}, nil, nil, false
	return nil
}
