package visitors

import (
	"strings"
	"testing"
	"time"

	"shadowfix/site"
)

func TestHoursAreReadAsPeopleWriteThem(t *testing.T) {
	// 21 December 2026 is a Monday.
	for _, c := range []struct{ hours, holidays, open, closed string }{
		{"", "", "21 03:00", ""},
		{"Tue-Sun 09:00-17:00", "", "22 09:00,27 16:59", "21 12:00,22 08:59,22 17:00"},
		{"tuesday to sunday: 9.30 – 17", "", "22 09:30", "22 09:29"},
		{"Mo-Fr 9am-5:30pm, Sat 10-14", "", "21 17:29,26 13:00", "21 17:30,26 15:00,27 12:00"},
		{"Mon,Wed 09:00-12:00,14:00-17:00", "", "23 14:00", "23 13:00,22 10:00"},
		{"Mon 09:00-12:00; Mon 14:00-17:00", "", "21 10:00,21 15:00", "21 13:00"},
		{"daily 09:00-17:00; Sun 11:00-15:00; Mon closed", "", "27 11:00", "27 10:00,21 12:00"},
		{"Fri-Sat 20:00-02:00", "", "26 01:59,27 01:00", "25 01:00,26 02:00"},
		{"closed", "", "", "21 12:00"},
		{"09:00-17:00", "25 Dec, 2026-12-21; Dec 24 09:00-13:00", "24 12:00,26 12:00", "25 12:00,21 12:00,24 13:00"},
		{"", "24 December to 2 Jan", "23 23:59", "24 00:00,31 12:00"},
		{"24/7; 2026-12-22..2026-12-23 off", "25 Dec 2025", "25 12:00", "23 12:00"},
	} {
		hours, err := ParseHours(c.hours, c.holidays)
		if err != nil {
			t.Errorf("%q, %q: %v", c.hours, c.holidays, err)
			continue
		}
		for want, times := range map[bool]string{true: c.open, false: c.closed} {
			for _, text := range strings.FieldsFunc(times, func(r rune) bool { return r == ',' }) {
				if at, _ := time.Parse("2006-01-02 15:04", "2026-12-"+text); hours.Open(at) != want {
					t.Errorf("%q, %q: open at %s is %v", c.hours, c.holidays, text, !want)
				}
			}
		}
	}
}

func TestUnreadableHoursNameTheCause(t *testing.T) {
	for hours, want := range map[string]string{
		"Tue-Sun": "no times", "Tue-Sunny 09:00-17:00": `"sunny"`, "Mon 09:00-25:00": `"25:00"`, "Mon 09:60-17:00": `"09:60"`,
		"Mon 9-5": "24-hour", "Mon 1-5pm": "24-hour", "Mon 09:00": `"09:00"`, "Mon 09:00-09:00": "no time", "whenever": `"whenever"`,
		"09:00-17:00 Mon": "days come before", "2026-02-30": "no date", "2026-03-02 to 2026-03-01": "is after", "off": `"off"`,
		"Mon 09:00-17:00 closed": "follows times", "1 Jan to 2027-01-03": "has a year", strings.Repeat(" ", 20_000): "longer",
	} {
		if _, err := ParseHours(hours, ""); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.30q: want %q, got %v", hours, want, err)
		}
	}
	for _, holidays := range []string{"12-24", "3/4/2026", "Mon 09:00-10:00"} {
		if _, err := ParseHours("", holidays); err == nil {
			t.Errorf("holidays %q were taken", holidays)
		}
	}
}

func TestClosedTimeIsNoOutageAndThePeakHasItsOwnTime(t *testing.T) {
	berlin, _ := TimeZone("Europe/Berlin")
	hours, _ := ParseHours("09:00-17:00", "")
	// The clocks go forward in this night.
	day := DateOf(time.Date(2026, 3, 29, 0, 0, 0, 0, time.UTC)).In(berlin)
	at := func(hour, minute int) int64 { return time.Date(2026, 3, 29, hour, minute, 0, 0, berlin).Unix() }
	room := NewRoom(site.Layout{Area: site.Rect{Max: site.Point{X: 5, Y: 5}}})
	counter, reporter := room.NewCounter(day, 60), room.NewReporter(site.Live, berlin, 3600)
	for second := at(8, 0); second < at(16, 0); second++ {
		var people []Person
		if second >= at(11, 37) && second < at(11, 40) {
			people = []Person{{ID: 1}, {ID: 2}}
		}
		counter.Add(Second{second, people})
	}
	reporter.SetHours(hours)
	reporter.Add(counter.Tally())
	r := reporter.Report()
	if got := r.Unknown(time.Unix(day.To, 0)); got != 3600 {
		t.Errorf("%d s of the day are unknown, want the last open hour", got)
	}
	if open, known := r.OpenTime(r.Total, time.Unix(at(16, 30), 0)); open != 7*3600+1800 || known != 7*3600 {
		t.Errorf("by 16:30, %d s were open and %d s known", open, known)
	}
	if !r.Bins[0].Shut() || r.Bins[15].Shut() || r.PeakTime() != "11:37" {
		t.Errorf("the peak is at %s; the bins are %+v and %+v", r.PeakTime(), r.Bins[0], r.Bins[15])
	}
}
