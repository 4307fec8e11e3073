package table

import (
	"strings"
	"testing"
)

func wideTable(columns int) Table {
	t := Table{Title: "Errors", Columns: []Column{{Title: "Method"}}, Rows: [][]Cell{{Text("exec:python3 a_rather/long/path.py")}}}
	for range columns {
		t.Columns, t.Rows[0] = append(t.Columns, Column{Title: "Median (m)", Digits: 2, Interval: true}), append(t.Rows[0], Between(0.5, 0.25, 0.75))
	}
	t.Columns, t.Rows[0] = append(t.Columns, Column{Title: "F1", Digits: 2, Repeat: true}), append(t.Rows[0], Number(0.9))
	return t
}

func TestLaTeXIsMadeToFitAColumn(t *testing.T) {
	roomy := wideTable(4)
	roomy.Width = 18
	for name, c := range map[string]struct {
		Table
		tabulars int
		holds    string
	}{
		"one column":  {wideTable(4), 1, `$0.50_{0.25}^{0.75}$`},
		"too many":    {wideTable(8), 2, `\begin{tabular}{@{}p{`},
		"a wide page": {roomy, 1, "0.50 (0.25--0.75)"},
	} {
		var out strings.Builder
		err := c.WriteLaTeX(&out)
		if got := out.String(); err != nil || strings.Count(got, `\begin{tabular}`) != c.tabulars || strings.Count(got, "& 0.90 ") != c.tabulars || !strings.Contains(got, c.holds) {
			t.Errorf("%s: %v\n%s", name, err, got)
		}
	}
}

func TestARangeDoesNotLookLikeAnInterval(t *testing.T) {
	table := Table{Columns: []Column{{Interval: true}, {Interval: true, Range: true}, {Interval: true}}, Rows: [][]Cell{{Between(2, 1, 3), Between(2, 1, 3), Between(-2, -3, -1)}}}
	if got := strings.Join(table.Shown()[1], " | "); got != "2 (1–3) | 2 [1, 3] | -2 (-3 to -1)" {
		t.Error(got)
	}
}
