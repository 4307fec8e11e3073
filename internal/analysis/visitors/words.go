package visitors

import (
	"fmt"
	"math"
	"time"

	"shadowfix/site"
)

// Duration spells seconds as staff would say them, such as "2 min 5 s".
func Duration(seconds float64) string {
	if !site.Known(seconds) {
		return "–"
	}
	pair := func(large int, largeUnit string, small int, smallUnit string) string {
		if small == 0 {
			return fmt.Sprintf("%d %s", large, largeUnit)
		}
		return fmt.Sprintf("%d %s %d %s", large, largeUnit, small, smallUnit)
	}
	s, minutes := int(math.Round(seconds)), int(math.Round(seconds/60))
	switch {
	case s < 60:
		return fmt.Sprintf("%d s", s)
	case s < 600:
		return pair(s/60, "min", s%60, "s")
	case minutes < 60:
		return fmt.Sprintf("%d min", minutes)
	case minutes < 100*60:
		return pair(minutes/60, "h", minutes%60, "min")
	}
	return fmt.Sprintf("%d h", (minutes+30)/60)
}

// When spells a time of the report as briefly as its length and bins allow.
func (r Report) When(t int64) string {
	if r.TimeZone == nil {
		return Duration(float64(t - r.Total.From))
	}
	layout := "15:04"
	switch step := r.Bins[0].Seconds(); {
	case step > secondsPerDay*3/4:
		layout = "Mon 2 Jan"
	case r.Total.Seconds() > secondsPerDay*3/2:
		layout = "Mon 2 Jan 15:04"
	case step < 60:
		layout = time.TimeOnly
	}
	return time.Unix(t, 0).In(r.TimeZone).Format(layout)
}

// PeakTime spells when the room first held its most.
func (r Report) PeakTime() string {
	if r.TimeZone != nil && r.Daily() {
		return time.Unix(r.Total.PeakAt, 0).In(r.TimeZone).Format("Mon 2 Jan 15:04")
	}
	return r.When(r.Total.PeakAt)
}

// Unknown returns the open seconds without data, leaving out those still to come at now.
func (r Report) Unknown(now time.Time) int64 {
	open, known := r.OpenTime(r.Total, now)
	return open - known
}
