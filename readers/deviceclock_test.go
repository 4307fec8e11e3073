package readers

import (
	"math"
	"testing"

	"shadowfix/site"
)

func TestDeviceClock(t *testing.T) {
	var c DeviceClock
	for _, step := range []struct {
		name         string
		stamps, want []float64
		now          float64
	}{
		{"the first batch keeps its spacing", []float64{5, 5.5}, []float64{99.5, 100}, 100},
		{"a delay on the way does not show", []float64{6}, []float64{100.5}, 103},
		{"no stamp is now", []float64{site.Unknown}, []float64{103.5}, 103.5},
		{"a clock set forward", []float64{9000}, []float64{104}, 104},
		{"a device that restarted", []float64{0}, []float64{105}, 105},
		{"the rest of a sweep", []float64{0}, []float64{105}, 105.1},
		{"a clock that stands still", []float64{0}, []float64{106}, 106},
		{"a clock that runs slow", []float64{1}, []float64{120}, 120},
	} {
		batch := make([]site.Reading, len(step.stamps))
		for i, stamp := range step.stamps {
			batch[i].T = stamp
		}
		c.Restamp(batch, step.now)
		for i, r := range batch {
			if !(math.Abs(r.T-step.want[i]) < 1e-3) {
				t.Errorf("%s: got %v, want %v", step.name, r.T, step.want[i])
			}
		}
	}
}
