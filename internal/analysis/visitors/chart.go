package visitors

import (
	"time"

	"gonum.org/v1/plot"

	"shadowfix/internal/render/chart"
	"shadowfix/site"
)

// Daily reports whether each bin is a day, for which arrivals say more than a peak.
func (r Report) Daily() bool { return len(r.Bins) > 0 && r.Bins[0].Seconds() > secondsPerDay/2 }

// ToCome reports whether a bin lies in the future, and so is not missing.
func (r Report) ToCome(b Bin, now time.Time) bool {
	return b.Known == 0 && r.TimeZone != nil && b.From > now.Unix()
}

// Chart draws a bar for each bin: a day's arrivals, or else the mean count in
// front of the peak.
func (r Report) Chart(capacity int, now time.Time) chart.Figure {
	// A capacity far above the peak would flatten the bars.
	if r.Daily() || capacity > 3*r.Total.Peak {
		capacity = 0
	}
	bars := make([]chart.Bar, len(r.Bins))
	for i, b := range r.Bins {
		switch {
		case b.Known == 0:
			bars[i] = chart.Bar{Solid: site.Unknown, Missing: !r.ToCome(b, now) && !b.Shut()}
		case r.Daily():
			bars[i].Solid = float64(b.Arrivals)
		default:
			bars[i] = chart.Bar{Pale: float64(b.Peak), Solid: b.Mean()}
		}
	}
	return chart.Counts(bars, capacity, r.ticks)
}

// ticks labels at most so many bins, at round times of the site's own clock.
func (r Report) ticks(most int) (ticks []plot.Tick) {
	step := int64(secondsPerDay)
	for _, step = range []int64{10, 30, 60, 300, 600, 1800, 3600, 3 * 3600, 6 * 3600, secondsPerDay} {
		if r.Total.Seconds() <= step*int64(most) {
			break
		}
	}
	if r.Total.Seconds() > secondsPerDay*3/2 {
		step = secondsPerDay * (1 + (r.Total.Seconds()-3601)/secondsPerDay/int64(max(most, 1)))
	}
	last, inset := int64(-1), 0.0
	if r.Daily() {
		inset = 0.5 // a day is named under its middle
	}
	for i, b := range r.Bins {
		clock, text := b.From-r.Total.From, r.When(b.From)
		if r.TimeZone != nil {
			at := time.Unix(b.From, 0).In(r.TimeZone)
			_, offset := at.Zone()
			clock = b.From + int64(offset) - secondsPerDay*int64(DateOf(time.Unix(r.Total.From, 0).In(r.TimeZone)))
			if step >= secondsPerDay {
				text = at.Format("2 Jan")
			}
		}
		if i > 0 && clock/step > last || clock == 0 {
			ticks = append(ticks, plot.Tick{Value: float64(i) + inset, Label: text})
		}
		last = clock / step
	}
	return ticks
}
