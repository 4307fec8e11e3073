package sweep

import (
	"strings"
	"testing"

	"shadowfix/internal/analysis/score"
)

func TestGuessingIsWarnedOfThoughAnotherTrialMissesPeople(t *testing.T) {
	r := Results{Axes: []Axis{{Name: "n"}}, Rows: []Row{
		{Method: "m", Values: []string{"1"}, Result: score.Result{Answered: 1, Updates: 10, Pairs: 10, Misses: 10, Found: 0.5}},
		{Method: "m", Values: []string{"2"}, Result: score.Result{Answered: 1, Updates: 10, Pairs: 20, Found: 1}},
		{Method: "m", Values: []string{"60"}, Result: score.Result{Answered: 1, Updates: 10, Pairs: 20, FalseAlarms: 580, Found: 1}},
	}}
	got := r.Caveats()
	if len(got) != 2 || !strings.HasPrefix(got[0], "in 1 of 3 trials (the first at n=1), m found only 50%") ||
		!strings.HasPrefix(got[1], "in 1 of 3 trials (the first at n=60), m reports 60.0 people") {
		t.Errorf("got %q", got)
	}
}
