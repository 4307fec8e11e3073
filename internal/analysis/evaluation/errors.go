package evaluation

import (
	"cmp"
	"slices"

	"shadowfix/internal/analysis/score"
	"shadowfix/internal/render/table"
	"shadowfix/site"
)

// ErrorTable returns a row for each pair, missed person and false alarm of each
// update, and one for an update with none of these.
func (s *Study) ErrorTable() (t table.Table) {
	for _, key := range []string{"project", "recording", "seed", "method", "t", "outcome", "target", "x", "y", "estimate", "estimate_x", "estimate_y", "sigma", "error"} {
		t.Columns = append(t.Columns, table.Column{Key: key})
	}
	for _, e := range s.Runs {
		for _, entry := range e.Scored() {
			first := len(t.Rows)
			var times []float64
			for i, f := range entry.Alignment.Due() {
				at := table.Number(f.T)
				if e.Clock.Calendar {
					at = table.Text(e.Clock.Format(f.T))
				}
				lead := []table.Cell{table.Text(e.Project), table.Text(e.Recording), table.Number(float64(e.Seed)), table.Text(entry.Name), at}
				for _, row := range outcomes(f, i >= len(entry.Alignment.Frames)) {
					t.Rows, times = append(t.Rows, slices.Concat(lead, row)), append(times, f.T)
				}
			}
			sortBy(t.Rows[first:], times)
		}
	}
	return t
}

// sortBy puts the silences among the updates.
func sortBy(rows [][]table.Cell, times []float64) {
	order, unsorted := make([]int, len(rows)), slices.Clone(rows)
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(times[a], times[b]) })
	for i, from := range order {
		rows[i] = unsorted[from]
	}
}

func outcomes(f score.Frame, silent bool) (rows [][]table.Cell) {
	nowhere := site.Point{X: site.Unknown, Y: site.Unknown}
	nobody, nothing := site.TruthRow{Point: nowhere}, site.Estimate{Point: nowhere, Sigma: site.Unknown}
	add := func(outcome string, person site.TruthRow, e site.Estimate) {
		if silent {
			outcome = "silent"
		}
		rows = append(rows, slices.Concat(
			[]table.Cell{table.Text(outcome), table.Text(person.Target)}, table.Numbers(person.X, person.Y),
			[]table.Cell{table.Text(e.Target)}, table.Numbers(e.X, e.Y, e.Sigma, person.Dist(e.Point))))
	}
	left := slices.Clone(f.People)
	for _, person := range f.Truth {
		i := slices.IndexFunc(f.Pairs, func(p score.Pair) bool { return p.Truth.Target == person.Target })
		if i < 0 {
			add("miss", person, nothing)
			continue
		}
		paired := f.Pairs[i].Estimate
		add("pair", person, paired)
		j := slices.IndexFunc(left, func(e site.Estimate) bool { return e.Target == paired.Target && e.Point == paired.Point })
		left = slices.Delete(left, j, j+1)
	}
	for _, e := range left {
		add("false_alarm", nobody, e)
	}
	if rows == nil {
		add("nobody", nobody, nothing)
	}
	return rows
}
