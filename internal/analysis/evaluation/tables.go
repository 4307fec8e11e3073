package evaluation

import (
	"fmt"
	"slices"
	"strings"

	"shadowfix/internal/analysis/score"
	"shadowfix/internal/render/table"
	"shadowfix/site"
)

// Columns describes what Cells returns. Scripts depend on the keys.
var Columns = []table.Column{
	{Key: "median", Title: "Median (m)", Digits: 2},
	{Key: "mean", Title: "Mean (m)", Digits: 2},
	{Key: "rmse", Title: "RMSE (m)", Digits: 2},
	{Key: "p90", Title: "90th percentile (m)", Short: "P90 (m)", Digits: 2},
	{Key: "max", Title: "Worst (m)", Digits: 2},
	{Key: "found", Title: "Found", Percent: true},
	{Key: "count_exact", Title: "Count right", Percent: true},
	{Key: "count_within_one", Title: "Within one", Percent: true},
	{Key: "misses", Title: "Misses"},
	{Key: "false_alarms", Title: "False alarms"},
	{Key: "ospa", Title: "OSPA (m)", Digits: 2},
	{Key: "id_switches", Title: "Switches", Short: "ID sw."},
	{Key: "sigma_held", Title: "Sigma held", Percent: true},
	{Key: "updates", Title: "Updates"},
	{Key: "pairs", Title: "Pairs"},
	{Key: "silent", Title: "Silent (s)", Digits: 1},
	{Key: "answered", Title: "Answered", Percent: true},
	{Key: "update_ms", Title: "Update (ms)", Digits: 3},
	{Key: "centre_median", Title: "Centre's median (m)", Digits: 2},
	{Key: "centre_mean", Title: "Centre's mean (m)", Digits: 2},
	{Key: "centre_rmse", Title: "Centre's RMSE (m)", Digits: 2},
	{Key: "centre_p90", Title: "Centre's 90th percentile (m)", Digits: 2},
}

// Cells returns a result as a row.
func Cells(r score.Result, updateMS float64) []table.Cell {
	return table.Numbers(
		r.Median, r.Mean, r.RMSE, r.P90, r.Max, r.Found, r.CountExact, r.CountWithinOne,
		float64(r.Misses), float64(r.FalseAlarms), r.OSPA, float64(r.Switches), r.SigmaHeld,
		float64(r.Updates), float64(r.Pairs), r.Silent, r.Answered, updateMS,
		r.Centre.Median, r.Centre.Mean, r.Centre.RMSE, r.Centre.P90,
	)
}

// DetectionColumns describes what DetectionCells returns: the figures that no
// method can improve by guessing or by silence.
var DetectionColumns = []table.Column{
	{Key: "f1", Title: "F1", Digits: 2, Repeat: true},
	{Key: "gospa", Title: "GOSPA (m)", Digits: 2, Repeat: true},
	{Key: "idf1", Title: "IDF1", Digits: 2},
}

// DetectionCells returns the rest of a result as a row.
func DetectionCells(r score.Result) []table.Cell { return table.Numbers(r.F1, r.GOSPA, r.IDF1) }

var (
	methodColumn = table.Column{Key: "method", Title: "Method"}
	lagColumn    = table.Column{Key: "lag", Title: "Lag (s)", Digits: 2}
)

// withIntervals is how many of the first Columns are bootstrapped.
const withIntervals = 4

// AllRecordings stands for the recording in a pooled row.
const AllRecordings = "all"

// line is a row of the full table.
type line struct {
	entry                      *Entry
	project, recording, origin string
	seed                       float64
}

func (l line) cells() []table.Cell {
	a, i := l.entry.Result.Accuracy, l.entry.Intervals
	return slices.Concat(
		[]table.Cell{
			table.Text(l.entry.Name), table.Between(a.Median, i.Low.Median, i.High.Median), table.Between(a.Mean, i.Low.Mean, i.High.Mean),
			table.Between(a.RMSE, i.Low.RMSE, i.High.RMSE), table.Between(a.P90, i.Low.P90, i.High.P90),
		},
		Cells(l.entry.Result, l.entry.UpdateMS)[withIntervals:], table.Numbers(l.entry.Lag, i.Block),
		[]table.Cell{table.Text(l.recording), table.Text(l.origin), table.Text(strings.Join(l.entry.Settings, " "))},
		DetectionCells(l.entry.Result), []table.Cell{table.Text(l.project), table.Number(l.seed)})
}

func (s *Study) tableOf(lines []line) table.Table {
	t := table.Table{Title: "Scores", Width: s.Look.Size.Width, Columns: slices.Concat([]table.Column{methodColumn}, Columns, []table.Column{
		lagColumn, {Key: "bootstrap_block", Title: "Block (s)", Digits: 1},
		{Key: "recording", Title: "Recording"}, {Key: "origin", Title: "Origin"}, {Key: "settings", Title: "Settings"},
	}, DetectionColumns, []table.Column{{Key: "project", Title: "Project"}, {Key: "seed", Title: "Seed"}})}
	for i := range withIntervals {
		t.Columns[1+i].Interval = true
	}
	for _, l := range lines {
		t.Rows = append(t.Rows, l.cells())
	}
	return t
}

func (s *Study) runLines() (lines []line) {
	for _, e := range s.Runs {
		for _, entry := range e.Scored() {
			lines = append(lines, line{entry, e.Project, e.Recording, string(e.Origin), float64(e.Seed)})
		}
	}
	return lines
}

// pooledLines are the run's own lines if there is only one. Lag and the time for an update are means over the runs.
func (s *Study) pooledLines() (lines []line) {
	if len(s.Runs) < 2 {
		return s.runLines()
	}
	project := AllRecordings
	if projects := s.distinct(func(e *Evaluation) string { return e.Project }); len(projects) == 1 {
		project = projects[0]
	}
	for _, m := range s.Methods {
		e := m.Estimates
		entry := &Entry{Name: m.Name, Settings: m.Entries[0].Settings, Result: m.Result, Intervals: score.Intervals{
			Low:  score.Accuracy{Median: e.Median.Low, Mean: e.Mean.Low, RMSE: e.RMSE.Low, P90: e.P90.Low},
			High: score.Accuracy{Median: e.Median.High, Mean: e.Mean.High, RMSE: e.RMSE.High, P90: e.P90.High}, Block: s.block,
		}}
		entry.Lag, entry.UpdateMS = m.mean(func(e *Entry) float64 { return e.Lag }), m.mean(func(e *Entry) float64 { return e.UpdateMS })
		lines = append(lines, line{entry, project, AllRecordings, string(s.Origin()), site.Unknown})
	}
	return lines
}

// mean weighs each run that has the figure by its updates.
func (m Pooled) mean(of func(*Entry) float64) float64 {
	var sum, updates float64
	for _, entry := range m.Entries {
		if v, n := of(entry), float64(entry.Result.Updates); site.Known(v) {
			sum, updates = sum+v*n, updates+n
		}
	}
	return sum / updates
}

// Table returns every figure, with a row for each method in each run and then,
// if there are several runs, a pooled row for each method.
func (s *Study) Table() table.Table {
	if len(s.Runs) < 2 {
		return s.tableOf(s.runLines())
	}
	return s.tableOf(append(s.runLines(), s.pooledLines()...))
}

// Differences returns each method's figures less those of the first, over the same stretches of time.
func (s *Study) Differences() table.Table {
	t := table.Table{Title: "Paired differences", Width: s.Look.Size.Width, Columns: slices.Concat(
		[]table.Column{methodColumn, {Key: "against", Title: "Against"}}, Columns[:withIntervals], DetectionColumns[:2])}
	for i := 2; i < len(t.Columns); i++ {
		t.Columns[i].Interval = true
	}
	for _, m := range s.Methods[min(1, len(s.Methods)):] {
		row, d := []table.Cell{table.Text(m.Name), table.Text(s.Methods[0].Name)}, m.Difference
		for _, e := range []score.Estimate{d.Median, d.Mean, d.RMSE, d.P90, d.F1, d.GOSPA} {
			row = append(row, table.Between(e.Value, e.Low, e.High))
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}

// Explained is a table for people, and what it means.
type Explained struct {
	table.Table
	Meaning string
}

// Tables returns the tables of Explained.
func (s *Study) Tables() (tables []table.Table) {
	for _, e := range s.Explained() {
		tables = append(tables, e.Table)
	}
	return tables
}

// Explained returns the scores as tables that each fit a page or a terminal.
func (s *Study) Explained() []Explained {
	all, over := s.tableOf(s.pooledLines()), ""
	if len(s.Runs) > 1 {
		over = fmt.Sprintf(", pooled over %d runs", len(s.Runs))
	}
	if len(s.Look.Columns) > 0 {
		return []Explained{{all.Select("Scores"+over+"; brackets hold 95% intervals", append([]string{"method"}, s.Look.Columns...)...), errorsMeaning}}
	}
	errors := all.Select("Position error"+over+", with 95% intervals", "method", "median", "mean", "rmse", "p90", "f1", "gospa")
	if len(s.Methods) > 0 {
		c := s.Methods[0].Result.Centre
		errors.Rows = append(errors.Rows, append([]table.Cell{table.Text("always the centre")}, table.Numbers(c.Median, c.Mean, c.RMSE, c.P90, site.Unknown, site.Unknown)...))
	}
	tables := []Explained{
		{errors, errorsMeaning},
		{all.Select("Finding and counting"+over, "method", "found", "count_exact", "count_within_one", "misses", "false_alarms", "ospa", "id_switches", "idf1"), countsMeaning},
		{all.Select("Uncertainty and time"+over, "method", "sigma_held", "lag", "updates", "silent", "update_ms"), timesMeaning},
	}
	if len(s.Methods) > 1 {
		title := "Difference from " + s.Methods[0].Name + ", with paired 95% intervals"
		tables = append(tables, Explained{s.Differences().Select(title, "method", "median", "rmse", "f1", "gospa"), differencesMeaning})
	}
	if len(s.Runs) > 1 {
		var lines []line
		for _, e := range s.Runs {
			for _, entry := range e.Scored() {
				lines = append(lines, line{entry: entry, recording: e.Name()})
			}
		}
		each := s.tableOf(lines).Select("Each run, with 95% intervals", "recording", "method", "median", "rmse", "f1", "gospa")
		tables = append(tables, Explained{each, "Each run is scored alone. The pooled figures count every update alike, so a long run weighs more than a short one."})
	}
	return tables
}

const (
	errorsMeaning = "At each update within the truth's span, estimates are paired with true people so that the total distance is least. " +
		"Errors are those of all pairs, however far apart. Brackets hold 95% intervals from a block bootstrap. " +
		"F1 and GOSPA also charge for missed people, false alarms and silence: F1 counts a person as placed within 0.75 m, and GOSPA has a cutoff of 2 m. " +
		"A useful method beats always answering the centre of the floor."
	countsMeaning = "Found is the share of true people who got an estimate. Misses and false alarms are the people and the estimates left over, summed over updates. " +
		"OSPA, of order 1, charges the floor's diagonal for each of them. Switches count the times that a person's estimate changed its name. " +
		"IDF1 is F1 when each person must keep one name for the whole run."
	timesMeaning = "An honest sigma holds 68% of errors. Lag is the delay of truth that fits the track best. " +
		"Silent is the time in the truth's span with no updates, which only F1, GOSPA and IDF1 charge for. The time for an update is this computer's."
	differencesMeaning = "Each figure is the method's less that of the first. Both are resampled over the same stretches of time, " +
		"so an interval that leaves out 0 is a difference on these recordings, even where the two methods' own intervals overlap."
)
