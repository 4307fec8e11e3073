package visitors

import "time"

// ByDay returns the report with one bin for each of the site's days. It needs a TimeZone.
func (r Report) ByDay() Report {
	var days []Bin
	day := func(b Bin) Date { return DateOf(time.Unix(b.From, 0).In(r.TimeZone)) }
	for _, b := range r.Bins {
		if len(days) == 0 || day(days[len(days)-1]) != day(b) {
			days = append(days, Bin{Period: b.Period})
		}
		days[len(days)-1].Extend(b)
	}
	r.Bins = days
	return r
}

// Extend adds the bin that follows.
func (b *Bin) Extend(next Bin) {
	b.To = next.To
	b.add(next.Count)
	b.Arrivals += next.Arrivals
	b.Closed += next.Closed
	b.KnownClosed += next.KnownClosed
}
