package visitors

import (
	"cmp"
	"slices"
	"time"

	"shadowfix/site"
)

// Report is the figures of some days, or of one recording.
type Report struct {
	Origin site.Origin
	// TimeZone is nil for a recording whose times are plain seconds.
	TimeZone *time.Location
	// Hours is when the site was open. A recording has none.
	Hours Hours
	// Total covers the whole report, and Bins cut it into steps.
	Total Bin
	Bins  []Bin
	// Room is the stays in the room itself; Zones follow the layout's order.
	Room  Dwell
	Zones []Dwell
	// Flows are the moves between zones, the most common first.
	Flows  []Flow
	Visits []Visit
	// Doors count the Passages, in the layout's order.
	Doors    []DoorCount
	Passages []Passage
	// Heat is minutes spent on each square metre.
	Heat site.Field
}

// Bin is the count over one step of a report.
type Bin struct {
	Period
	Count
	// Arrivals is how many people came in.
	Arrivals int
	// Closed is the seconds outside the opening hours, and KnownClosed those of them with data.
	Closed, KnownClosed int64
}

// Dwell is the visits to one place. Times are in seconds, and all but Total
// are unknown if there was no visit.
type Dwell struct {
	Name                         string
	Visits                       int
	Total, Mean, Median, Longest float64
	// Blind is true of a zone in a blind spot in which nobody was seen. It has no data, rather than no visits.
	Blind bool
}

// Flow is how many visits to one zone came straight after a visit to another.
type Flow struct {
	From, To, Moves int
}

// Reporter adds tallies up, one at a time, so that a long range needs little memory.
type Reporter struct {
	room   *Room
	every  int64
	report Report
	heat   []float64
}

// NewReporter starts a report with bins of every seconds, a multiple of the
// tallies' step. Bins start afresh with each tally, and one as long as a day
// takes the whole tally, however long daylight saving made it.
func (r *Room) NewReporter(origin site.Origin, zone *time.Location, every int64) *Reporter {
	return &Reporter{room: r, every: every, report: Report{Origin: origin, TimeZone: zone}, heat: make([]float64, r.grid.Len())}
}

// SetHours has closed time told from time without data. Call it before Add.
func (r *Reporter) SetHours(h Hours) { r.report.Hours = h }

// Add takes the next tally. A period without data needs only its Period set.
func (r *Reporter) Add(t Tally) {
	every, first := r.every, len(r.report.Bins)
	if every >= secondsPerDay {
		every = max(t.Seconds(), 1)
	}
	for from := t.From; from < t.To; from += every {
		r.report.Bins = append(r.report.Bins, Bin{Period: Period{from, min(from+every, t.To)}})
	}
	bins := r.report.Bins[first:]
	hours, zone := r.report.Hours, r.report.TimeZone
	for i := range bins {
		bins[i].Closed = hours.ClosedSeconds(bins[i].Period, zone)
	}
	for i, c := range t.Counts {
		b := &bins[int64(i)*t.Step/every]
		if b.add(c); c.Known > 0 && b.Closed > 0 && !hours.Open(time.Unix(t.From+int64(i)*t.Step, 0).In(zone)) {
			b.KnownClosed += c.Known
		}
	}
	for _, v := range t.Visits {
		if v.Zone == wholeRoom {
			bins[(v.From-t.From)/every].Arrivals++
		}
	}
	for i, seconds := range t.Heat {
		r.heat[i] += float64(seconds)
	}
	r.report.Visits = append(r.report.Visits, t.Visits...)
	r.report.Passages = append(r.report.Passages, t.Passages...)
}

// Report returns the figures.
func (r *Reporter) Report() Report {
	report := r.report
	for i, b := range report.Bins {
		if i == 0 {
			report.Total.From = b.From
		}
		if b.Known > 0 && int(b.Mean()) > b.Peak {
			// With only a second or two of data, no count has been held for three.
			b.Peak, b.PeakAt = int(b.Mean()), b.From
			report.Bins[i] = b
		}
		report.Total.Extend(b)
	}
	stays := make([][]int64, 1+len(r.room.zones))
	for _, v := range report.Visits {
		stays[1+v.Zone] = append(stays[1+v.Zone], v.Seconds())
	}
	report.Room = dwellOf("", stays[0])
	for i, z := range r.room.zones {
		report.Zones = append(report.Zones, dwellOf(z.Name, stays[1+i]))
	}
	report.Doors = r.room.countDoors(report.Passages)
	report.Flows, report.Heat = flowsOf(report.Visits), heatField(r.room.grid, r.heat)
	return report
}

func dwellOf(name string, stays []int64) Dwell {
	n := len(stays)
	if n == 0 {
		return Dwell{Name: name, Mean: site.Unknown, Median: site.Unknown, Longest: site.Unknown}
	}
	slices.Sort(stays)
	d := Dwell{Name: name, Visits: n, Median: float64(stays[(n-1)/2]+stays[n/2]) / 2, Longest: float64(stays[n-1])}
	for _, s := range stays {
		d.Total += float64(s)
	}
	d.Mean = d.Total / float64(n)
	return d
}

func flowsOf(visits []Visit) []Flow {
	moves := map[[2]int]int{}
	for _, v := range visits {
		if v.Previous != wholeRoom && v.Previous != v.Zone {
			moves[[2]int{v.Previous, v.Zone}]++
		}
	}
	var flows []Flow
	for pair, n := range moves {
		flows = append(flows, Flow{pair[0], pair[1], n})
	}
	slices.SortFunc(flows, func(a, b Flow) int { return cmp.Or(b.Moves-a.Moves, a.From-b.From, a.To-b.To) })
	return flows
}

func heatField(grid site.Grid, seconds []float64) site.Field {
	f := site.Field{Grid: grid, Values: make([]float64, len(seconds)), Name: "Time spent", Unit: "min/m²"}
	size := grid.CellSize()
	for i, s := range seconds {
		f.Values[i] = s / 60 / (size.X * size.Y)
		f.High = max(f.High, f.Values[i])
	}
	return f
}
