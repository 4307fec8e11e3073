package table

import (
	"io"
	"strings"
	"testing"

	"shadowfix/site"
)

func TestEveryFormatKeepsTextAsText(t *testing.T) {
	scores := Table{
		Title: "Scores",
		Columns: []Column{
			{Key: "method", Title: "Method"},
			{Key: "median", Title: "Median", Digits: 2, Interval: true},
			{Key: "found", Title: "Found", Percent: true},
		},
		Rows: [][]Cell{
			{Text("=SUM(A1)"), Between(0.61234567, 0.5, 0.7), Number(0.9)},
			{Text("<b>_展\n"), Number(site.Unknown), Number(0)},
		},
	}
	for name, c := range map[string]struct {
		write func(io.Writer) error
		want  string
	}{
		"csv": {scores.WriteCSV, "method,median,median_low,median_high,found\n'=SUM(A1),0.612346,0.5,0.7,0.9\n\"<b>_展\n\",,,,0\n"},
		"json": {scores.Select("", "method", "median").WriteJSON, `[
  {
    "method": "=SUM(A1)",
    "median": 0.612346,
    "median_low": 0.5,
    "median_high": 0.7
  },
  {
    "method": "\u003cb\u003e_展\n",
    "median": null,
    "median_low": null,
    "median_high": null
  }
]
`},
		"text": {scores.WriteText, `Method              Median  Found
=SUM(A1)  0.61 (0.50–0.70)    90%
<b>_展                   –     0%
`},
		"latex": {scores.WriteLaTeX, `% Scores
\begin{tabular}{lrr}
\hline
Method & Median & Found \\
\hline
=SUM(A1) & 0.61 (0.50--0.70) & 90\% \\
\textless{}b\textgreater{}\_展  & -- & 0\% \\
\hline
\end{tabular}
`},
	} {
		var got strings.Builder
		if err := c.write(&got); err != nil || got.String() != c.want {
			t.Errorf("%s: %v\n%s\nwant\n%s", name, err, got.String(), c.want)
		}
	}
}

func TestAlignCountsWideLettersAndTakesRaggedLines(t *testing.T) {
	got := Align([][]string{{"name", "n", "note"}, {"青銅器", "12"}, {"a\tb", "3", "x"}})
	if want := "name    n   note\n青銅器  12\na b     3   x\n"; got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

func TestWhatRoundsToZeroHasNoSign(t *testing.T) {
	for v, want := range map[float64]string{-0.004: "0.00", -0.006: "-0.01", -10: "-10.00"} {
		if got := (Column{Digits: 2}).round(v); got != want {
			t.Errorf("%g is shown as %q, want %q", v, got, want)
		}
	}
}
