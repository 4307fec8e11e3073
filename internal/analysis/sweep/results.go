package sweep

import (
	"fmt"
	"slices"
	"strings"

	"shadowfix/internal/analysis/evaluation"
	"shadowfix/internal/analysis/score"
	"shadowfix/internal/render/chart"
	"shadowfix/internal/render/table"
	"shadowfix/site"
)

// Row is the outcome of one trial.
type Row struct {
	Method string
	// Values has one entry for each axis.
	Values []string
	score.Result
	UpdateMS float64
	// Err is why there is no result.
	Err error
}

// Results has a row for each method and combination of values, with the last
// axis changing fastest.
type Results struct {
	Axes []Axis
	Rows []Row
	// Note, such as where the readings came from, is printed on figures.
	Note  string
	Look  evaluation.Look
	label func(axis string) string
}

// Failed counts the trials without a result.
func (r *Results) Failed() int {
	n := 0
	for _, row := range r.Rows {
		if row.Err != nil {
			n++
		}
	}
	return n
}

// metric is a figure of merit that can be drawn along an axis.
type metric struct {
	key, label string
	of         func(Row) float64
}

// metrics lists them. The first is the usual one.
var metrics = []metric{
	{"median", "Median error (m)", func(r Row) float64 { return r.Median }},
	{"rmse", "RMSE (m)", func(r Row) float64 { return r.RMSE }},
	{"ospa", "OSPA (m)", func(r Row) float64 { return r.OSPA }},
	{"found", "Found (%)", func(r Row) float64 { return 100 * r.Found }},
	{"update_ms", "Time for an update (ms)", func(r Row) float64 { return r.UpdateMS }},
	{"f1", "F1", func(r Row) float64 { return r.F1 }},
	{"gospa", "GOSPA (m)", func(r Row) float64 { return r.GOSPA }},
}

// scoreColumns describes what cells returns.
var scoreColumns = slices.Concat(evaluation.Columns, evaluation.DetectionColumns)

// cells returns every figure of a trial, which are unknown if it failed.
func (row Row) cells() []table.Cell {
	if row.Err != nil {
		return slices.Repeat([]table.Cell{table.Number(site.Unknown)}, len(scoreColumns))
	}
	return append(evaluation.Cells(row.Result, row.UpdateMS), evaluation.DetectionCells(row.Result)...)
}

// Caveats returns a warning for each way in which a method's errors flatter it in some trial.
func (r *Results) Caveats() (warnings []string) {
	for _, g := range groupBy(r.Rows, nil) {
		for way := range evaluation.Omissions("", score.Result{}) {
			said := func(row Row) string { return evaluation.Omissions(row.Method, row.Result)[way] }
			flattered := slices.DeleteFunc(slices.Clone(g.rows), func(row Row) bool { return row.Err != nil || row.Pairs == 0 || said(row) == "" })
			if len(flattered) == 0 {
				continue
			}
			first, at := flattered[0], make([]string, len(r.Axes))
			for i, a := range r.Axes {
				at[i] = a.Name + "=" + first.Values[i]
			}
			warnings = append(warnings, fmt.Sprintf("in %d of %d trials (the first at %s), %s", len(flattered), len(g.rows), strings.Join(at, ", "), said(first)))
		}
	}
	return warnings
}

// axisKey keeps an axis named like a score, such as a parameter "mean", apart from it.
func axisKey(axis string) string {
	if slices.ContainsFunc(scoreColumns, func(c table.Column) bool { return c.Key == axis }) {
		return "set_" + axis
	}
	return axis
}

// Table returns every figure of every trial.
func (r *Results) Table() table.Table {
	t := table.Table{Title: "Trials", Columns: []table.Column{{Key: "method", Title: "Method"}}}
	for _, a := range r.Axes {
		t.Columns = append(t.Columns, table.Column{Key: axisKey(a.Name), Title: a.Name})
	}
	t.Columns = slices.Concat(t.Columns, evaluation.Columns, []table.Column{{Key: "failure", Title: "Failure"}}, evaluation.DetectionColumns)
	for _, row := range r.Rows {
		cells := []table.Cell{table.Text(row.Method)}
		for _, value := range row.Values {
			cells = append(cells, table.Text(value))
		}
		figures, failure, n := row.cells(), "", len(evaluation.Columns)
		if row.Err != nil {
			failure = row.Err.Error()
		}
		t.Rows = append(t.Rows, slices.Concat(cells, figures[:n], []table.Cell{table.Text(failure)}, figures[n:]))
	}
	return t
}

// repeats reports whether an axis only runs the same experiment again.
func (r *Results) repeats(axis int) bool {
	is := func(a Axis) bool { return a.Name == axisSeed || a.Name == axisRoom }
	return is(r.Axes[axis]) && slices.ContainsFunc(r.Axes, func(a Axis) bool { return !is(a) })
}

// group is the rows that share a method and the values of some axes.
type group struct {
	names []string
	rows  []Row
}

func groupBy(rows []Row, axes []int) []group {
	var groups []group
	place := map[string]int{}
	for _, row := range rows {
		names, key := []string{row.Method}, row.Method
		for _, axis := range axes {
			names, key = append(names, row.Values[axis]), key+"\x00"+row.Values[axis]
		}
		if _, ok := place[key]; !ok {
			place[key], groups = len(groups), append(groups, group{names: names})
		}
		groups[place[key]].rows = append(groups[place[key]].rows, row)
	}
	return groups
}

func (r *Results) experiments() []int {
	var axes []int
	for i := range r.Axes {
		if !r.repeats(i) {
			axes = append(axes, i)
		}
	}
	return axes
}

// spread returns the median and range of a metric over the rows that have it.
func (m metric) spread(rows []Row) chart.Spread {
	var values []float64
	for _, row := range rows {
		if v := m.of(row); row.Err == nil && site.Known(v) {
			values = append(values, v)
		}
	}
	n := len(values)
	if n == 0 {
		return chart.Spread{Middle: site.Unknown, Low: site.Unknown, High: site.Unknown}
	}
	slices.Sort(values)
	return chart.Spread{Middle: (values[(n-1)/2] + values[n/2]) / 2, Low: values[0], High: values[n-1]}
}

// summarised returns the metrics that Look chooses, or else the main ones, with their columns.
func (r *Results) summarised() (chosen []metric, columns []table.Column) {
	keys := r.Look.Columns
	if len(keys) == 0 {
		for _, m := range metrics {
			keys = append(keys, m.key)
		}
	}
	for _, key := range keys {
		if j := slices.IndexFunc(scoreColumns, func(c table.Column) bool { return c.Key == key }); j >= 0 {
			chosen = append(chosen, metric{key: key, of: func(row Row) float64 { return row.cells()[j].Value() }})
			columns = append(columns, scoreColumns[j])
		}
	}
	return chosen, columns
}

// Summary returns the main figures, as medians over seeds and rooms, with the
// range of the first.
func (r *Results) Summary() table.Table {
	axes := r.experiments()
	t := table.Table{Title: "Summary", Width: r.Look.Size.Width, Columns: []table.Column{{Key: "method", Title: "Method"}}}
	var repeats []string
	for i, a := range r.Axes {
		if r.repeats(i) {
			repeats = append(repeats, a.Name+"s")
		} else {
			t.Columns = append(t.Columns, table.Column{Key: axisKey(a.Name), Title: a.Name})
		}
	}
	chosen, columns := r.summarised()
	if len(repeats) > 0 && len(columns) > 0 {
		columns[0].Interval, columns[0].Range = true, true
		t.Title += ": medians over " + strings.Join(repeats, " and ") + "; square brackets hold their range, and are no 95% interval"
	}
	t.Columns = append(t.Columns, columns...)
	for _, g := range groupBy(r.Rows, axes) {
		var cells []table.Cell
		for _, name := range g.names {
			cells = append(cells, table.Text(name))
		}
		for _, m := range chosen {
			s := m.spread(g.rows)
			cells = append(cells, table.Between(s.Middle, s.Low, s.High))
		}
		t.Rows = append(t.Rows, cells)
	}
	return t
}

// mostLines is how many series a figure holds before other axes are pooled.
const mostLines = 6

// figures draws a metric along each axis that is not a repeat. Other axes get a
// line for each value if they have few, and otherwise go into the whiskers.
func (r *Results) figures(m metric) []chart.Figure {
	var figures []chart.Figure
	for _, axis := range r.experiments() {
		others := slices.DeleteFunc(r.experiments(), func(i int) bool { return i == axis })
		if len(groupBy(r.Rows, others)) > mostLines {
			others = nil
		}
		var trends []chart.Trend
		for _, line := range groupBy(r.Rows, others) {
			trend := chart.Trend{Name: line.names[0]}
			for i, other := range others {
				trend.Name += ", " + r.Axes[other].Name + " " + line.names[i+1]
			}
			for _, step := range groupBy(line.rows, []int{axis}) {
				trend.Steps = append(trend.Steps, m.spread(step.rows))
			}
			trends = append(trends, trend)
		}
		f := chart.Trends(r.label(r.Axes[axis].Name), m.label, r.Axes[axis].Values, trends)
		f.Name, f.Note = m.key+"-by-"+r.Axes[axis].Name, r.Note
		if len(trends)*len(r.Axes[axis].Values) < len(r.Rows) {
			f.Note += " · median; whiskers are the range over the other axes"
		}
		figures = append(figures, f)
	}
	return figures
}

// Figures draws every metric, starting with the one of the given key, if any.
func (r *Results) Figures(first string) []chart.Figure {
	var figures []chart.Figure
	for _, m := range metrics {
		if m.key == first {
			figures = append(r.figures(m), figures...)
		} else {
			figures = append(figures, r.figures(m)...)
		}
	}
	return r.Look.Apply(figures)
}

// Files returns every table and figure in every format, starting as Figures does.
func (r *Results) Files(first string) []evaluation.File {
	trials, summary := r.Table(), r.Summary()
	files := []evaluation.File{
		{Name: "trials.csv", Write: trials.WriteCSV}, {Name: "trials.json", Write: trials.WriteJSON},
		{Name: "summary.csv", Write: summary.WriteCSV}, {Name: "summary.tex", Write: summary.WriteLaTeX},
	}
	return append(files, evaluation.FigureFiles(r.Figures(first))...)
}
