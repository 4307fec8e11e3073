package particles

import (
	"slices"
	"testing"
)

func TestResamplingDrawsInProportion(t *testing.T) {
	for _, start := range []float64{0.001, 0.5, 0.999} {
		var drawn []int
		for _, from := range Resample([]float64{0, 6, 0, 2, 4, 0}, 6, start) {
			drawn = append(drawn, from)
		}
		if !slices.Equal(drawn, []int{1, 1, 1, 3, 4, 4}) {
			t.Errorf("from %g: %v", start, drawn)
		}
	}
}
