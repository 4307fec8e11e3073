package evaluation

import (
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
	{Key: "p90", Title: "90th percentile (m)", Digits: 2},
	{Key: "max", Title: "Worst (m)", Digits: 2},
	{Key: "found", Title: "Found", Percent: true},
	{Key: "count_exact", Title: "Count right", Percent: true},
	{Key: "count_within_one", Title: "Within one", Percent: true},
	{Key: "misses", Title: "Misses"},
	{Key: "false_alarms", Title: "False alarms"},
	{Key: "ospa", Title: "OSPA (m)", Digits: 2},
	{Key: "id_switches", Title: "Switches"},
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

// withIntervals is how many of the first Columns are bootstrapped.
const withIntervals = 4

func accuracyCells(a score.Accuracy, i score.Intervals) []table.Cell {
	return []table.Cell{
		table.Between(a.Median, i.Low.Median, i.High.Median), table.Between(a.Mean, i.Low.Mean, i.High.Mean),
		table.Between(a.RMSE, i.Low.RMSE, i.High.RMSE), table.Between(a.P90, i.Low.P90, i.High.P90),
	}
}

// Table returns every figure, with a row for each scored entry.
func (e *Evaluation) Table() table.Table {
	t := table.Table{Title: "Scores", Columns: slices.Concat([]table.Column{{Key: "method", Title: "Method"}}, Columns, []table.Column{
		{Key: "lag", Title: "Lag (s)", Digits: 2}, {Key: "bootstrap_block", Title: "Block (s)", Digits: 1},
		{Key: "recording", Title: "Recording"}, {Key: "origin", Title: "Origin"}, {Key: "settings", Title: "Settings"},
	})}
	for i := range withIntervals {
		t.Columns[1+i].Interval = true
	}
	for _, entry := range e.Scored() {
		t.Rows = append(t.Rows, slices.Concat(
			[]table.Cell{table.Text(entry.Name)},
			accuracyCells(entry.Result.Accuracy, entry.Intervals),
			Cells(entry.Result, entry.UpdateMS)[withIntervals:],
			[]table.Cell{
				table.Number(entry.Lag), table.Number(entry.Intervals.Block),
				table.Text(e.Recording), table.Text(string(e.Origin)), table.Text(strings.Join(entry.Settings, " ")),
			}))
	}
	return t
}

// Tables returns the scores as three tables that each fit a page or a terminal.
func (e *Evaluation) Tables() []table.Table {
	all := e.Table()
	errors := all.Select("Position error, with 95% intervals", "method", "median", "mean", "rmse", "p90")
	if scored := e.Scored(); len(scored) > 0 {
		unknown := score.Accuracy{Median: site.Unknown, Mean: site.Unknown, RMSE: site.Unknown, P90: site.Unknown}
		centre := accuracyCells(scored[0].Result.Centre, score.Intervals{Low: unknown, High: unknown})
		errors.Rows = append(errors.Rows, append([]table.Cell{table.Text("always the centre")}, centre...))
	}
	return []table.Table{
		errors,
		all.Select("Finding and counting", "method", "found", "count_exact", "count_within_one", "misses", "false_alarms", "ospa", "id_switches"),
		all.Select("Uncertainty and time", "method", "sigma_held", "lag", "updates", "silent", "update_ms"),
	}
}

// Explanation says what the tables mean, a paragraph for each.
var Explanation = []string{
	"At each update within the truth's span, estimates are paired with true people so that the total distance is least. " +
		"Errors are those of all pairs, however far apart. Brackets hold 95% intervals from a block bootstrap. " +
		"A useful method beats always answering the centre of the floor.",
	"Found is the share of true people who got an estimate. Misses and false alarms are the people and the estimates left over, summed over updates. " +
		"OSPA, of order 1, charges the floor's diagonal for each of them. Switches count the times that a person's estimate changed its name.",
	"An honest sigma holds 68% of errors. Lag is the delay of truth that fits the track best. " +
		"Silent is the time in the truth's span with no updates, of which no other figure knows. The time for an update is this computer's.",
}
