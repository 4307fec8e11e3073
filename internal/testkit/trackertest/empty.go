package trackertest

import (
	"slices"
	"testing"

	"shadowfix/internal/analysis/score"
	"shadowfix/site"
	"shadowfix/trackers"
)

// officeSettles is when the real office is empty: someone moves in the first seconds of its baseline.
const officeSettles = 6

// Empty checks that methods report nobody in a share of the updates of every
// public recording of an empty room. A real baseline is tracked against its own first half.
func Empty(t *testing.T, share float64, methods ...trackers.Method) {
	for _, set := range []string{
		"synthetic/sparse", "synthetic/office", "synthetic/gallery", "synthetic/corner", "synthetic/corner-hopping", "basement", "office",
	} {
		t.Run(set, func(t *testing.T) {
			var run Run
			if set == "basement" || set == "office" {
				run = Load(t, set, "baseline")
				run.Readings = slices.DeleteFunc(run.Readings, func(r site.Reading) bool { return set == "office" && r.T < officeSettles })
				run.Baseline = site.StreamOf(run.Readings[:len(run.Readings)/2])
			} else {
				run = Load(t, set, "empty")
			}
			for _, m := range methods {
				if nobody := score.Nobody(run.Track(t, m)); !(nobody >= share) {
					t.Errorf("%s reports nobody in only %.0f%% of updates", m.Name, 100*nobody)
				}
			}
		})
	}
}
