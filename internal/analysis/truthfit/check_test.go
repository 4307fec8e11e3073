package truthfit

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"shadowfix/internal/testkit/expect"
	"shadowfix/internal/testkit/trackertest"
	"shadowfix/readers/sim"
	"shadowfix/site"
)

// walkIn simulates a scene. With no people in it, the truth is still that of its own.
func walkIn(tb testing.TB, name string, seconds float64, seed uint64, people bool) (*site.Truth, Recording) {
	scene, err := sim.Load(name)
	expect.NoError(tb, err)
	take := scene.Take(seconds, seed)
	truth := take.Truth()
	if !people {
		take = scene.WithPeople().Take(seconds, seed)
	}
	readings, err := take.Readings().All()
	expect.NoError(tb, err)
	return truth, Recording{Readings: func(site.Span) site.Stream { return site.StreamOf(readings) }, Span: site.Span{To: seconds}, Layout: scene.Layout(), Odometry: take.Odometry()}
}

func TestEachFaultGetsItsRepair(t *testing.T) {
	truth, r := walkIn(t, "corner", 40, 1, true)
	for name, c := range map[string]struct {
		fault, want Repair
		outside     bool
	}{
		"none":         {},
		"centimetres":  {Repair{Scale: 100}, Repair{Scale: 0.01}, true},
		"feet":         {Repair{Scale: 1 / 0.3048}, Repair{Scale: 0.3048}, true},
		"scaled twice": {Repair{Scale: 0.01}, Repair{Scale: 100}, false},
		"swapped":      {Repair{Swap: true}, Repair{Swap: true}, false},
		"late":         {Repair{Shift: 2}, Repair{Shift: -2}, false},
		"a time zone":  {Repair{Shift: -7203}, Repair{Shift: 7203}, false},
		"all at once":  {Repair{Shift: 17, Scale: 1000, Swap: true}, Repair{Shift: -17, Scale: 0.001, Swap: true}, true},
	} {
		f, err := Check(t.Context(), c.fault.Apply(truth), r)
		if got := f.Repair; err != nil || !f.Heard || got.Scale != c.want.Scale || got.Swap != c.want.Swap || math.Abs(got.Shift-c.want.Shift) > 0.15 || f.Move.Norm() > 0 || c.outside && f.Outside < 0.5 {
			t.Errorf("%s: %+v, %v", name, f, err)
		}
	}
}

func TestTruthInAnotherFrameGetsNoFalseRepair(t *testing.T) {
	truth, r := walkIn(t, "office", 120, 3, true)
	check := func(wrong *site.Truth) Finding {
		f, err := Check(t.Context(), wrong, r)
		expect.NoError(t, err)
		return f
	}
	for _, by := range []site.Point{{X: 0.7}, {X: -0.5, Y: 0.5}} {
		if f := check(moved(truth, by)); f.Repair != (Repair{}) || f.Move.Add(by).Norm() > 0.15 {
			t.Errorf("moved by %v: %+v", by, f)
		}
		if got, err := FindShift(t.Context(), Repair{Shift: 9}.Apply(moved(truth, by)), r); err != nil || math.Abs(got.Shift+9) > 0.15 {
			t.Errorf("moved by %v and 9 s late: %s, %v", by, got, err)
		}
	}
	if f := check(Repair{Scale: 1 / 0.012}.Apply(truth)); math.Abs(f.Repair.Scale/0.012-1) > 0.05 {
		t.Errorf("in pixels of 12 mm: %+v", f)
	}
	mirrored := slices.Clone(truth.Rows())
	for i := range mirrored {
		mirrored[i].Y = 6 - mirrored[i].Y
	}
	if f := check(site.NewTruth(mirrored)); f.Fit != (Fit{Contradicted: true}) {
		t.Errorf("mirrored: %+v", f)
	}
}

func TestAnotherOriginIsFoundWhereNothingFitsAsItIs(t *testing.T) {
	run := trackertest.Load(t, "synthetic/office", "one")
	if f, err := Check(t.Context(), moved(run.Truth, site.Point{X: 0.7}), recordingOf(run)); err != nil || f.Repair != (Repair{}) || f.Move.Dist(site.Point{X: -0.7}) > 0.15 {
		t.Errorf("%+v, %v", f, err)
	}
}

func recordingOf(run trackertest.Run) Recording {
	return Recording{Readings: func(site.Span) site.Stream { return site.StreamOf(run.Readings) }, Span: site.Span{To: run.Seconds()}, Layout: run.Layout}
}

func TestSomeoneWhoStandsMostOfTheTimeDoesNotMoveTheClock(t *testing.T) {
	run := trackertest.Load(t, "days/ward-1", "trolley")
	if f, err := Check(t.Context(), run.Truth, recordingOf(run)); err != nil || f.Fit != (Fit{Heard: true}) {
		t.Errorf("%+v, %v", f, err)
	}
}

func TestReadingsThatShowNobodyProposeOnlyWhatTheFloorDoes(t *testing.T) {
	truth, r := walkIn(t, "corner", 40, 1, false)
	if f, err := Check(t.Context(), truth, r); err != nil || f.Heard || f.Outside > 0 || f.Repair != (Repair{}) {
		t.Errorf("sound truth: %+v, %v", f, err)
	}
	if f, err := Check(t.Context(), Repair{Scale: 100}.Apply(truth), r); err != nil || f.Heard || f.Outside != 1 || f.Repair != (Repair{Scale: 0.01}) {
		t.Errorf("centimetres: %+v, %v", f, err)
	}
	if shift, err := FindShift(t.Context(), truth, r); !errors.Is(err, ErrNoOffset) {
		t.Errorf("found %v, %v", shift, err)
	}
}

// plantedShift plants an offset of up to a minute, and returns the error in finding it.
func plantedShift(tb testing.TB, truth *site.Truth, r Recording, seed uint64) (float64, error) {
	planted := []float64{-60, 0.4, 59.93, -23.71, 7.06}[seed%5]
	got, err := FindShift(tb.Context(), Repair{Shift: -planted}.Apply(truth), r)
	return math.Abs(got.Shift - planted), err
}

func worstShift(tb testing.TB, scene string, seconds float64, seeds ...uint64) (worst float64) {
	for _, seed := range seeds {
		truth, r := walkIn(tb, scene, seconds, seed, true)
		miss, err := plantedShift(tb, truth, r, seed)
		if err != nil {
			tb.Fatalf("%s, seed %d: %v", scene, seed, err)
		}
		worst = max(worst, miss)
	}
	return worst
}

func TestAPlantedOffsetIsFound(t *testing.T) {
	for i, scene := range []string{"corner", "corner-hopping", "sparse", "office"} {
		if worst := worstShift(t, scene, 60, uint64(i+2)); worst > 0.15 {
			t.Errorf("%s: out by %.3f s", scene, worst)
		}
	}
}

func TestAPlantedOffsetIsFoundFromACarriedBeacon(t *testing.T) {
	for _, seed := range []uint64{2, 4, 12} {
		truth, r := walkIn(t, "beacon", 120, seed, true)
		// Steps that are of another walk, or on another clock, must not be believed.
		_, other := walkIn(t, "beacon", 120, seed+1, true)
		late := slices.Clone(r.Odometry)
		for i := range late {
			late[i].T += 3
		}
		for name, c := range map[string]struct {
			steps []site.Odometry
			rough bool
			most  float64
		}{"its own": {r.Odometry, false, 0.03}, "no": {nil, true, 0.15}, "another walk's": {other.Odometry, true, 0.15}, "late": {late, true, 0.15}} {
			r.Odometry = c.steps
			if got, err := FindShift(t.Context(), Repair{Shift: 23.71}.Apply(truth), r); err != nil || got.Rough != c.rough || math.Abs(got.Shift+23.71) > c.most {
				t.Errorf("seed %d with %s odometry: %s, %v", seed, name, got, err)
			}
		}
	}
}

// BenchmarkPlantedBeaconOffsets reports the errors over forty walks of each length, with odometry and without.
func BenchmarkPlantedBeaconOffsets(b *testing.B) {
	const walks = 40
	for _, seconds := range []float64{60, 120, 300} {
		for _, odometry := range []bool{true, false} {
			b.Run(fmt.Sprint(seconds, "s,odometry=", odometry), func(b *testing.B) {
				for b.Loop() {
					var worst, within float64
					for seed := range uint64(walks) {
						truth, r := walkIn(b, "beacon", seconds, seed+1, true)
						if !odometry {
							r.Odometry = nil
						}
						if miss, err := plantedShift(b, truth, r, seed+1); err == nil {
							if worst = max(worst, miss); miss <= 0.15 {
								within++
							}
						}
					}
					b.ReportMetric(worst, "worst-s")
					b.ReportMetric(within, "within-0.15s")
				}
			})
		}
	}
}

// BenchmarkPlantedOffsets reports the worst error over ten walks of a minute in each scene.
func BenchmarkPlantedOffsets(b *testing.B) {
	for _, scene := range []string{"corner", "corner-hopping", "gallery", "mesh", "office", "sparse"} {
		b.Run(scene, func(b *testing.B) {
			for b.Loop() {
				b.ReportMetric(worstShift(b, scene, 60, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10), "worst-s")
			}
		})
	}
}
