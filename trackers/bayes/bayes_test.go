package bayes

import (
	"testing"

	"shadowfix/internal/testkit/trackertest"
	"shadowfix/readers/sim"
)

func check(t *testing.T, training, one, empty trackertest.Run, median float64) {
	t.Helper()
	result, nobody := one.TrainedOn(training).Score(t, Method), trackertest.ShareEmpty(empty.TrainedOn(training).Track(t, Method))
	t.Logf("median %.2f m, found %.2f, empty %.2f", result.Median, result.Found, nobody)
	if !(result.Median <= median && result.Found >= 0.9 && nobody >= 0.95) {
		t.Fail()
	}
}

// The office is trained on spots, and the gallery on a walk.
func TestSyntheticRooms(t *testing.T) {
	for _, set := range []string{"synthetic/office", "synthetic/gallery"} {
		check(t, trackertest.Load(t, set, "training"), trackertest.Load(t, set, "one"), trackertest.Load(t, set, "empty"), 0.7)
	}
}

func TestSimulatedRooms(t *testing.T) {
	scene := trackertest.Scene(t, "office")
	for seed := uint64(11); seed <= 14; seed++ {
		check(t, trackertest.Spots(t, scene, 1.15, 20, seed), trackertest.Simulate(t, scene, 180, seed), trackertest.Simulate(t, scene.WithPeople(), 60, seed), 0.7)
	}
}

func TestSeveralChannels(t *testing.T) {
	for _, name := range []string{"mesh", "corner-hopping"} {
		scene := trackertest.Scene(t, name).WithPeople(sim.Person{Speed: 0.4})
		check(t, trackertest.Spots(t, scene, scene.Area[2]/7, 6, 1), trackertest.Simulate(t, scene, 40, 1), trackertest.Simulate(t, scene.WithPeople(), 20, 1), 0.7)
	}
}

func TestConforms(t *testing.T) {
	scene := trackertest.Scene(t, "office")
	trackertest.Conform(t, Method, trackertest.Simulate(t, scene, 40, 1).TrainedOn(trackertest.Spots(t, scene, 1.15, 10, 1)))
}
