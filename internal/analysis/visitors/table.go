package visitors

import (
	"fmt"
	"math"
	"strings"
	"time"

	"shadowfix/internal/render/table"
	"shadowfix/site"
)

// Tables names what a report can be exported as.
var Tables = []string{"zones", "counts", "visits", "flows", "heat", "doors", "passages"}

// Table returns the table with one of the names in Tables. Its last column is
// the origin, so that no row of simulated visitors can pass for real.
func (r Report) Table(name string) (table.Table, error) {
	build, ok := map[string]func() table.Table{
		"zones": r.zoneTable, "counts": r.countTable, "visits": r.visitTable, "flows": r.flowTable, "heat": r.heatTable,
		"doors": r.doorTable, "passages": r.passageTable,
	}[name]
	if !ok {
		return table.Table{}, fmt.Errorf("there is no table %q; there are %s", name, strings.Join(Tables, ", "))
	}
	t := build()
	t.Columns = append(t.Columns, table.Column{Key: "origin", Title: "Origin"})
	for i := range t.Rows {
		t.Rows[i] = append(t.Rows[i], table.Text(string(r.Origin)))
	}
	return t, nil
}

func (r Report) zoneTable() table.Table {
	t := table.Table{Title: "Zones", Columns: []table.Column{
		{Key: "zone", Title: "Zone"}, {Key: "visits", Title: "Visits"}, {Key: "total_s", Title: "Total (s)"},
		{Key: "mean_s", Title: "Mean (s)"}, {Key: "median_s", Title: "Median (s)"}, {Key: "longest_s", Title: "Longest (s)"},
	}}
	for _, z := range r.Zones {
		seen := r.Total.Count
		if z.Blind {
			seen = Count{}
		}
		t.Rows = append(t.Rows, []table.Cell{
			table.Text(z.Name), seen.measured(float64(z.Visits)), seen.measured(z.Total),
			rounded(z.Mean), rounded(z.Median), rounded(z.Longest),
		})
	}
	return t
}

func (r Report) countTable() table.Table {
	t := table.Table{Title: "Counts", Columns: []table.Column{
		{Key: "from", Title: "From"}, {Key: "to", Title: "To"}, {Key: "known_s", Title: "With data (s)"},
		{Key: "mean", Title: "Mean", Digits: 2}, {Key: "peak", Title: "Most"}, {Key: "arrivals", Title: "Arrivals"},
	}}
	for _, b := range r.Bins {
		t.Rows = append(t.Rows, []table.Cell{
			r.time(b.From), r.time(b.To), table.Number(float64(b.Known)),
			rounded(b.Mean()), b.measured(float64(b.Peak)), b.measured(float64(b.Arrivals)),
		})
	}
	return t
}

func (r Report) visitTable() table.Table {
	t := table.Table{Title: "Visits", Columns: []table.Column{
		{Key: "zone", Title: "Zone"}, {Key: "from", Title: "From"}, {Key: "to", Title: "To"},
		{Key: "dwell_s", Title: "Dwell (s)"}, {Key: "previous_zone", Title: "Came from"},
	}}
	for _, v := range r.Visits {
		if v.Zone != wholeRoom {
			t.Rows = append(t.Rows, []table.Cell{r.zone(v.Zone), r.time(v.From), r.time(v.To), table.Number(float64(v.Seconds())), r.zone(v.Previous)})
		}
	}
	return t
}

func (r Report) flowTable() table.Table {
	t := table.Table{Title: "Flows", Columns: []table.Column{{Key: "from_zone", Title: "From"}, {Key: "to_zone", Title: "To"}, {Key: "moves", Title: "Moves"}}}
	for _, f := range r.Flows {
		t.Rows = append(t.Rows, []table.Cell{r.zone(f.From), r.zone(f.To), table.Number(f.Moves)})
	}
	return t
}

func (r Report) heatTable() table.Table {
	t := table.Table{Title: "Heat map", Columns: []table.Column{
		{Key: "x", Title: "x (m)", Digits: 2}, {Key: "y", Title: "y (m)", Digits: 2}, {Key: "seconds", Title: "Time spent (s)"},
	}}
	size := r.Heat.CellSize()
	for i, v := range r.Heat.Values {
		t.Rows = append(t.Rows, []table.Cell{rounded(r.Heat.Centre(i).X), rounded(r.Heat.Centre(i).Y), r.Total.measured(v * 60 * size.X * size.Y)})
	}
	return t
}

func rounded(v float64) table.Cell { return table.Number(math.Round(v*1000) / 1000) }

// measured leaves a figure unknown if there was no data to take it from.
func (c Count) measured(figure float64) table.Cell {
	if c.Known == 0 {
		return table.Number(site.Unknown)
	}
	return rounded(figure)
}

func (r Report) time(t int64) table.Cell {
	if r.TimeZone == nil {
		return table.Number(float64(t))
	}
	return table.Text(time.Unix(t, 0).In(r.TimeZone).Format(time.RFC3339))
}

func (r Report) zone(i int) table.Cell {
	if i == wholeRoom {
		return table.Text("")
	}
	return table.Text(r.Zones[i].Name)
}
