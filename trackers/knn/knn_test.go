package knn

import (
	"testing"

	"shadowfix/internal/testkit/trackertest"
	"shadowfix/site"
)

func TestTrainsFromSpotsOrAWalk(t *testing.T) {
	scene := trackertest.Scene(t, "beacon")
	run := trackertest.Simulate(t, scene, 100, 1)
	walk := trackertest.Simulate(t, scene, 700, 1).Changed(func(r *site.Reading) bool { return r.T > 100 })
	for name, training := range map[string]trackertest.Run{"spots": trackertest.Spots(t, scene, 2, 20, 1), "a walk": walk} {
		if result := run.TrainedOn(training).Score(t, Method); !(result.Median <= 1.5 && result.Found == 1) {
			t.Errorf("from %s: median %.2f m, found %.2f", name, result.Median, result.Found)
		}
	}
}

func TestConforms(t *testing.T) {
	scene := trackertest.Scene(t, "beacon")
	trackertest.Conform(t, Method, trackertest.Simulate(t, scene, 40, 1).TrainedOn(trackertest.Spots(t, scene, 2, 10, 1)))
}
