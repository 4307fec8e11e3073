package score

import (
	"math"
	"testing"

	"shadowfix/site"
)

func TestLagIsTheDelayThatWasPutIn(t *testing.T) {
	for _, delay := range []float64{0, 0.37, -0.6, 2.45} {
		var truth []site.TruthRow
		var track []site.Update
		for i := range 2000 {
			// Laps of eight seconds, so that the delay plus a lap fits as well.
			time, turn := float64(i)/20, math.Pi/4
			truth = append(truth, row(time, "a", 2*math.Cos(turn*time), 2*math.Sin(turn*time)))
			track = append(track, update(time, at("1", 2*math.Cos(turn*(time-delay)), 2*math.Sin(turn*(time-delay)))))
		}
		near(t, "lag", align(t, truth, track).Lag(), delay)
	}
}

func TestLagIsUnknownWithoutMovementOrPairs(t *testing.T) {
	still := align(t, twoStanding, []site.Update{update(1, at("1", 1, 0)), update(2, at("1", 0, 1))})
	nobody := align(t, []site.TruthRow{row(0, "a", 0, 0), row(9, "a", 9, 0)}, []site.Update{update(1)})
	if site.Known(still.Lag()) || site.Known(nobody.Lag()) {
		t.Errorf("got %v and %v", still.Lag(), nobody.Lag())
	}
}
