package score

import (
	"fmt"
	"testing"

	"shadowfix/site"
)

func TestBreakdownsWorkedOnPaper(t *testing.T) {
	a := align(t, twoStanding, []site.Update{
		update(0, at("1", 0, 1), at("2", 3, 2)),
		update(0.5),
		update(1, at("1", 0, 0.5)),
		update(3, at("1", 0, 0), at("2", 3, 1), at("3", 9, 9), at("4", 9, 9)),
	})
	grid := site.Grid{Area: floor, Cols: 3, Rows: 1}
	for got, want := range map[string]string{
		fmt.Sprint(a.OverTime()):             "[{0 1.5} {0.5 NaN} {1 0.5} {1.5 NaN} {3 0.5}]",
		fmt.Sprint(a.OverFloor(grid).Values): "[0.5 1.5 NaN]",
		fmt.Sprint(a.Confusion(3)):           "[[0 0 0 0] [0 0 0 0] [1 1 1 1] [0 0 0 0]]",
	} {
		if got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
