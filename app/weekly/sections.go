package weekly

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"shadowfix/internal/analysis/alerts"
	"shadowfix/internal/analysis/visitors"
	"shadowfix/internal/render/chart"
	"shadowfix/internal/render/mapdraw"
	"shadowfix/internal/render/report"
	"shadowfix/internal/render/table"
	"shadowfix/site"
)

const (
	noData = "no data"
	// enoughData is the share of the open time from which a count passes as whole.
	enoughData = 0.95
	mostFlows  = 10
)

// share returns how much of a bin's open time has data, or unknown if it was never open.
func (w *week) share(r visitors.Report, b visitors.Bin) float64 {
	open, known := r.OpenTime(b, w.now)
	if open == 0 {
		return site.Unknown
	}
	return float64(known) / float64(open)
}

// percent never rounds up to a whole, nor down to nothing.
func percent(share float64) string {
	switch {
	case !site.Known(share):
		return "–"
	case share > 0 && share < 0.01:
		return "under 1%"
	}
	return fmt.Sprintf("%.0f%%", math.Floor(100*share+1e-9))
}

// arrivals returns a bin's count, or why it has none.
func (w *week) arrivals(r visitors.Report, b visitors.Bin) chart.Tally {
	why := noData
	switch {
	case b.Shut() && b.Arrivals == 0:
		why = "closed"
	case b.Known > 0:
		return chart.Tally{Count: float64(b.Arrivals)}
	case r.ToCome(b, w.now):
		why = "to come"
	}
	return chart.Tally{Count: site.Unknown, Why: why}
}

func spell(t chart.Tally) table.Cell {
	if site.Known(t.Count) {
		return table.Number(t.Count)
	}
	return table.Text(t.Why)
}

func columns(titles ...string) (all []table.Column) {
	for _, title := range titles {
		all = append(all, table.Column{Title: title})
	}
	return all
}

func (w *week) summary() report.Section {
	s, total := report.Section{Heading: "Summary"}, w.this.Total
	if w.this.Origin != site.Live {
		s.Warnings = append(s.Warnings, fmt.Sprintf("These are %s tracks, not real visitors.", w.this.Origin))
	}
	if total.Known == 0 {
		s.Warnings = append(s.Warnings, "There is no data for these days. That does not mean that nobody came.")
		return s
	}
	days := w.this.ByDay()
	busiest := slices.MaxFunc(days.Bins, func(a, b visitors.Bin) int { return a.Arrivals - b.Arrivals })
	s.Facts = []report.Fact{{Name: "Visitors", Value: strconv.Itoa(total.Arrivals)}, {Name: w.before(), Value: w.comparison()}}
	if total.Arrivals > 0 {
		s.Facts = append(s.Facts,
			report.Fact{Name: "Busiest day", Value: fmt.Sprintf("%s, with %d", days.When(busiest.From), busiest.Arrivals)},
			report.Fact{Name: "Most at once", Value: fmt.Sprintf("%d, on %s", total.Peak, days.PeakTime())},
			report.Fact{Name: "Usual stay", Value: visitors.Duration(w.this.Room.Median)})
	}
	share := w.share(w.this, total)
	s.Facts = append(s.Facts, report.Fact{Name: "Open time with data", Value: percent(share)})
	if share < enoughData {
		s.Warnings = append(s.Warnings, fmt.Sprintf("Only %s of the open time has data, so more may have come than were counted.", percent(share)))
	}
	if before := w.share(w.prior, w.prior.Total); before > 0 && before < enoughData {
		s.Warnings = append(s.Warnings, fmt.Sprintf("The figures headed %q cover only %s of the open time then.", w.before(), percent(before)))
	}
	if total.To > w.now.Unix() {
		s.Warnings = append(s.Warnings, "These days are not over. The figures are as of "+w.now.In(w.this.TimeZone).Format("Monday 15:04")+".")
	}
	return s
}

// comparison takes the change from the hours that have data in both weeks, so that an outage is not a trend.
func (w *week) comparison() string {
	if w.prior.Total.Known == 0 {
		return noData
	}
	this, prior := w.hours(w.this), w.hours(w.prior)
	now, then, whole := 0, 0, func(b visitors.Bin) bool {
		if b.Shut() {
			return float64(b.Known) >= enoughData*float64(b.Seconds())
		}
		return b.Known > 0 && float64(b.Known-b.KnownClosed) >= enoughData*float64(b.Seconds()-b.Closed)
	}
	for day := range this {
		for hour, b := range this[day] {
			if earlier := prior[day][hour]; whole(b) && whole(earlier) {
				now, then = now+b.Arrivals, then+earlier.Arrivals
			}
		}
	}
	text := strconv.Itoa(w.prior.Total.Arrivals)
	switch change := fmt.Sprintf("%+.0f%%", 100*(float64(now)/float64(then)-1)); {
	case then == 0:
		return text
	case now == w.this.Total.Arrivals && then == w.prior.Total.Arrivals:
		return text + "; the change is " + change
	default:
		return text + "; in the hours that have data both times, the change is " + change
	}
}

// hours returns a report's bins by day and by the hour on the clock.
func (w *week) hours(r visitors.Report) [][24]visitors.Bin {
	grid, first := make([][24]visitors.Bin, w.days.Len()), w.settings.Day(time.Unix(r.Total.From, 0))
	for _, b := range r.Bins {
		at := time.Unix(b.From, 0).In(r.TimeZone)
		cell := &grid[visitors.DateOf(at)-first][at.Hour()]
		if cell.Seconds() == 0 {
			cell.From = b.From
		}
		cell.Extend(b)
	}
	return grid
}

func (w *week) dayNames() (names []string) {
	layout := "Mon 2"
	if w.days.Len() > 10 {
		layout = "2"
	}
	for d := w.days.First; d <= w.days.Last; d++ {
		names = append(names, d.Format(layout))
	}
	return names
}

func (w *week) byDay() report.Section {
	var counts [2][]chart.Tally
	for i, r := range []visitors.Report{w.this.ByDay(), w.prior.ByDay()} {
		for _, b := range r.Bins {
			counts[i] = append(counts[i], w.arrivals(r, b))
		}
	}
	n := min(len(counts[0]), len(counts[1]))
	figure := chart.Compared(w.dayNames()[:n], counts[0][:n], counts[1][:n], "These days", w.before())
	figure.Title = "People who came in. Someone who comes twice counts twice."
	return report.Section{Heading: "Visitors by day", Figures: []chart.Figure{figure}}
}

func (w *week) byHour() report.Section {
	grid, first, last := w.hours(w.this), 23, 0
	for _, day := range grid {
		for hour, b := range day {
			if b.Arrivals > 0 || w.this.Hours.Given() && b.Seconds() > 0 && !b.Shut() {
				first, last = min(first, hour), max(last, hour)
			}
		}
	}
	if first > last {
		first, last = 0, 23
	}
	counts, hours := make([][]chart.Tally, len(grid)), []string{}
	for hour := first; hour <= last; hour++ {
		hours = append(hours, strconv.Itoa(hour))
		for day := range grid {
			t := w.arrivals(w.this, grid[day][hour])
			t.Why = map[string]string{noData: "?"}[t.Why]
			counts[day] = append(counts[day], t)
		}
	}
	figure := chart.Timetable(w.dayNames(), hours, "Hour ("+w.settings.ZoneName()+")", counts)
	figure.Title = "People who came in, in the hour from each time. ? is no data, and a blank is closed or still to come."
	return report.Section{Heading: "Visitors by hour", Figures: []chart.Figure{figure}}
}

func (w *week) zones() report.Section {
	s := report.Section{Heading: "Zones"}
	if len(w.this.Zones) == 0 {
		s.Paragraphs = []string{"No zones are drawn. Zones round the exhibits show how long people stay at each, in past weeks too."}
		return s
	}
	visits := func(r visitors.Report, zone int) table.Cell {
		if r.Total.Known == 0 || r.Zones[zone].Blind {
			return table.Text(noData)
		}
		return table.Number(r.Zones[zone].Visits)
	}
	byVisits := table.Table{Title: "By visits", Columns: columns("Zone", "Visits", w.before())}
	for _, i := range w.ranked(func(z visitors.Dwell) float64 { return float64(z.Visits) }) {
		byVisits.Rows = append(byVisits.Rows, []table.Cell{table.Text(w.this.Zones[i].Name), visits(w.this, i), visits(w.prior, i)})
	}
	byDwell := table.Table{Title: "By dwell time", Columns: columns("Zone", "Usual stay", w.before(), "In all")}
	for _, i := range w.ranked(func(z visitors.Dwell) float64 { return z.Median }) {
		z := w.this.Zones[i]
		if z.Blind {
			s.Warnings = append(s.Warnings, z.Name+" lies in a blind spot, so it has no data.")
			continue
		}
		byDwell.Rows = append(byDwell.Rows, []table.Cell{
			table.Text(z.Name), table.Text(visitors.Duration(z.Median)), table.Text(visitors.Duration(w.prior.Zones[i].Median)), table.Text(visitors.Duration(z.Total)),
		})
	}
	s.Tables = []table.Table{byVisits, byDwell}
	return s
}

// ranked returns the zones' positions, the highest figure first and an unknown one last.
func (w *week) ranked(figure func(visitors.Dwell) float64) []int {
	order := make([]int, len(w.this.Zones))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(figure(w.this.Zones[b]), figure(w.this.Zones[a])) })
	return order
}

func (w *week) drawn(draw func(*mapdraw.Scene), caption string) []report.Picture {
	const width = 1500
	scene, floor := mapdraw.Scene{Layout: w.layout, Plan: w.plan, Origin: w.this.Origin, HideNodes: true}, w.layout.Floor()
	if scene.Origin == site.Live {
		scene.Origin = "" // the badge would pass last week off as now
	}
	draw(&scene)
	height := min(max(width*floor.Height()/max(floor.Width(), 1), 500), 900)
	return []report.Picture{{Image: mapdraw.Picture(&scene, width, int(height), mapdraw.Light), Caption: caption}}
}

func (w *week) heat() report.Section {
	return report.Section{Heading: "Heat map", Pictures: w.drawn(w.this.DrawHeat, "Minutes spent on each square metre.")}
}

func (w *week) flows() report.Section {
	s := report.Section{Heading: "Flows"}
	if len(w.this.Flows) == 0 {
		s.Paragraphs = []string{"No moves between zones were seen."}
		return s
	}
	t, _ := w.this.Table("flows") // the name is known
	t.Title, t.Rows = "The most common moves", t.Rows[:min(len(t.Rows), mostFlows)]
	s.Pictures, s.Tables = w.drawn(w.this.DrawFlows, "Moves from one zone to the next."), []table.Table{t.Select(t.Title, "from_zone", "to_zone", "moves")}
	return s
}

func (w *week) doors() report.Section {
	t, _ := w.this.Table("doors") // the name is known
	keys := []string{"door", "arrivals", "departures"}
	if len(w.layout.Doors) > 1 {
		keys = append(keys, "x", "y")
	}
	return report.Section{Heading: "Doors", Tables: []table.Table{t.Select("", keys...)}}
}

func (w *week) coverage() report.Section {
	t, days := table.Table{Columns: columns("Day", "Open", "With data", "Without", "Visitors")}, w.this.ByDay()
	for _, b := range days.Bins {
		open, known := days.OpenTime(b, w.now)
		t.Rows = append(t.Rows, []table.Cell{
			table.Text(days.When(b.From)), table.Text(visitors.Duration(float64(open))),
			table.Text(percent(w.share(days, b))), table.Text(visitors.Duration(float64(open - known))), spell(w.arrivals(days, b)),
		})
	}
	s := report.Section{Heading: "How much had data", Tables: []table.Table{t}, Paragraphs: []string{"No opening hours are set, so the whole day counts as open."}}
	if w.settings.Hours != "" {
		s.Paragraphs[0] = "The opening hours are " + w.settings.Hours + "."
	}
	if w.settings.Holidays != "" {
		s.Paragraphs[0] += " The holidays are " + w.settings.Holidays + "."
	}
	faults, others := 0, 0
	for _, i := range w.incidents {
		if strings.HasPrefix(i.Rule, string(alerts.Health)) {
			faults++
		} else {
			others++
		}
	}
	// None may only mean that no rule was watching.
	if faults > 0 {
		s.Facts = append(s.Facts, report.Fact{Name: "Faults in the counting", Value: strconv.Itoa(faults)})
	}
	if others > 0 {
		s.Facts = append(s.Facts, report.Fact{Name: "Alerts about people", Value: strconv.Itoa(others)})
	}
	return s
}
