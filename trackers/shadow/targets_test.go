package shadow_test

import (
	"testing"

	"shadowfix/internal/analysis/score"
	"shadowfix/internal/testkit/trackertest"
	"shadowfix/trackers/ace"
	"shadowfix/trackers/bayes"
	"shadowfix/trackers/rti"
	"shadowfix/trackers/shadow"
)

// target is what one run must reach. A zero is no demand.
type target struct {
	run                 string
	median, rmse, count float64
}

func (want target) check(t *testing.T, got score.Result) {
	t.Helper()
	t.Logf("%s: median %.3f m, RMSE %.3f m, count %.3f, sigma held %.2f", want.run, got.Median, got.RMSE, got.CountExact, got.SigmaHeld)
	if want.median > 0 && !(got.Median <= want.median) || want.rmse > 0 && !(got.RMSE <= want.rmse) || got.CountExact < want.count {
		t.Errorf("%s misses %+v", want.run, want)
	}
}

func TestTargetsOnEverySet(t *testing.T) {
	speeds := []target{{"slow", 0.08, 0, 0.98}, {"medium", 0.08, 0, 0.98}, {"fast", 0.08, 0, 0.98}}
	for set, targets := range map[string][]target{
		"basement":                 {{"walk1", 0.45, 0, 0.95}},
		"office":                   {{"two", 0, 0.45, 0.85}, {"four", 0, 0.55, 0.85}},
		"synthetic/corner":         speeds,
		"synthetic/corner-hopping": speeds,
		"synthetic/gallery":        {{"one", 0.12, 0, 0.9}, {"two", 0.12, 0, 0.9}, {"three", 0.12, 0, 0.9}, {"still", 0.10, 0, 0.98}, {"knocked-one", 0.15, 0, 0.9}},
		"synthetic/sparse":         {{"one", 0.40, 0, 0.9}},
		"synthetic/office":         {{"one", 0, 0, 0.9}, {"two", 0, 0, 0.5}},
	} {
		t.Run(set, func(t *testing.T) {
			var held, pairs float64
			for _, want := range targets {
				got := trackertest.Load(t, set, want.run).Score(t, shadow.Method)
				want.check(t, got)
				held, pairs = held+got.SigmaHeld*float64(got.Pairs), pairs+float64(got.Pairs)
			}
			if share := held / pairs; share < 0.55 || share > 0.85 {
				t.Errorf("sigma holds the person in %.0f%% of updates, want 55 to 85%%", 100*share)
			}
		})
	}
}

func TestBasementIsAFifthBetterThanTomography(t *testing.T) {
	run := trackertest.Load(t, "basement", "walk1")
	if ours, theirs := run.Score(t, shadow.Method).Median, run.Score(t, rti.Attenuation).Median; !(ours <= 0.8*theirs) {
		t.Errorf("median %.3f m, against %.3f m for rti", ours, theirs)
	}
}

func TestTrainedOfficeBeatsFingerprinting(t *testing.T) {
	training := trackertest.Load(t, "synthetic/office", "training")
	for _, name := range []string{"one", "two"} {
		run := trackertest.Load(t, "synthetic/office", name).TrainedOn(training)
		ours := run.Score(t, shadow.Method)
		for rival, theirs := range map[string]score.Result{"bayes": run.Score(t, bayes.Method), "ace": run.Score(t, ace.Method)} {
			t.Logf("%s: median %.2f, OSPA %.2f; %s %.2f, %.2f", name, ours.Median, ours.OSPA, rival, theirs.Median, theirs.OSPA)
			if !(ours.Median < theirs.Median && ours.OSPA < theirs.OSPA) {
				t.Errorf("%s does as well on %s", rival, name)
			}
		}
	}
}

func TestEmptyRoomsHoldNobody(t *testing.T) {
	check := func(name string, run trackertest.Run, want float64) {
		if got := score.Nobody(run.Track(t, shadow.Method)); !(got >= want) {
			t.Errorf("%s: nobody in %.1f%% of updates, want %.0f%%", name, 100*got, 100*want)
		}
	}
	for _, set := range []string{"corner", "corner-hopping", "gallery", "sparse", "office"} {
		check(set, trackertest.Load(t, "synthetic/"+set, "empty"), 0.99)
	}
	check("knocked", trackertest.Load(t, "synthetic/gallery", "knocked-empty"), 0.9)
	// The real sets have no second empty recording, so each baseline is cut in two.
	for _, set := range []string{"basement", "office"} {
		run := trackertest.Load(t, set, "baseline")
		half := len(run.Readings) / 2
		check(set, withBaseline(run, run.Readings[:half], run.Readings[half:]), 0.99)
	}
}

func TestTrainingOnARealWalkHelps(t *testing.T) {
	run := trackertest.Load(t, "office", "four")
	plain, trained := run.Score(t, shadow.Method), run.TrainedOn(trackertest.Load(t, "office", "two")).Score(t, shadow.Method)
	t.Logf("median %.3f m untrained, %.3f m trained; count %.2f, %.2f", plain.Median, trained.Median, plain.CountExact, trained.CountExact)
	if !(trained.Median < 0.9*plain.Median) || trained.CountExact < 0.85 {
		t.Error("training gained less than a tenth, or lost people")
	}
}

func TestOtherRoomsAndSeeds(t *testing.T) {
	for _, c := range []struct {
		people int
		target
	}{
		{1, target{"corner", 0.10, 0, 0.98}}, {1, target{"corner-hopping", 0.10, 0, 0.98}}, {3, target{"gallery", 0.12, 0, 0.9}},
		{1, target{"sparse", 0.40, 0, 0.9}}, {2, target{"mesh", 0.30, 0, 0.9}},
	} {
		for seed := uint64(11); seed < 13; seed++ {
			run := trackertest.Simulate(t, trackertest.Scene(t, c.run).WithWanderers(c.people), 30, seed)
			run.Seed = seed
			c.check(t, run.Score(t, shadow.Method))
		}
	}
}
