package main

import (
	"strings"
	"testing"

	"shadowfix/internal/analysis/score"
	"shadowfix/internal/testkit/shared"
)

func TestASetIsScoredThroughTheProduct(t *testing.T) {
	s := set{"synthetic/corner", simulated, []string{"fast", "empty"}, false}
	rows, err := s.measure(t.Context(), shared.Path(t))
	if err != nil {
		t.Fatal(err)
	}
	walk, empty := rows[0], rows[1]
	if !(walk.results[ours].Median < walk.results["phase"].Median) || walk.empty || !empty.empty || empty.results[ours].CountExact < 0.99 {
		t.Errorf("walk %+v, empty %+v", walk, empty)
	}
	if _, ok := walk.results["ace"]; ok {
		t.Error("a method that needs training ran on a set that has none")
	}
}

func TestEveryErrorHasItsCountAndRealStandsApart(t *testing.T) {
	found := score.Result{Accuracy: score.Accuracy{Median: 0.25, RMSE: 0.5}, Pairs: 9, CountExact: 0.999}
	var page strings.Builder
	err := writePage(&page, []row{
		{realRooms, "hall walk", false, map[string]score.Result{ours: found}},
		{simulated, "synthetic/box walk", false, map[string]score.Result{ours: {}}},
	})
	if err != nil {
		t.Fatal(err)
	}
	measured, rest, _ := strings.Cut(page.String(), "## Simulated")
	if !strings.Contains(measured, "| hall walk | 0.25 / 0.50 (99%) |") || strings.Contains(measured, "box") || !strings.Contains(rest, "| box walk | none (0%) |") {
		t.Error(page.String())
	}
}
