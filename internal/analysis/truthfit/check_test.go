package truthfit

import (
	"errors"
	"fmt"
	"math"
	"testing"

	"shadowfix/internal/testkit/expect"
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
	return truth, Recording{Readings: func(site.Span) site.Stream { return site.StreamOf(readings) }, Span: site.Span{To: seconds}, Layout: scene.Layout()}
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
		"all at once":  {Repair{17, 1000, true}, Repair{-17, 0.001, true}, true},
	} {
		f, err := Check(t.Context(), c.fault.Apply(truth), r)
		if got := f.Repair; err != nil || !f.Heard || got.Scale != c.want.Scale || got.Swap != c.want.Swap || math.Abs(got.Shift-c.want.Shift) > 0.15 || c.outside && f.Outside < 0.5 {
			t.Errorf("%s: %+v, %v", name, f, err)
		}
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
func plantedShift(tb testing.TB, scene string, seconds float64, seed uint64) (float64, error) {
	truth, r := walkIn(tb, scene, seconds, seed, true)
	planted := []float64{-60, 0.4, 59.93, -23.71, 7.06}[seed%5]
	got, err := FindShift(tb.Context(), Repair{Shift: -planted}.Apply(truth), r)
	return math.Abs(got - planted), err
}

func worstShift(tb testing.TB, scene string, seconds float64, seeds ...uint64) (worst float64) {
	for _, seed := range seeds {
		miss, err := plantedShift(tb, scene, seconds, seed)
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
	if worst := worstShift(t, "beacon", 120, 2, 4, 12); worst > 0.15 {
		t.Errorf("out by %.3f s", worst)
	}
}

// BenchmarkPlantedBeaconOffsets reports the errors over forty walks of each length.
func BenchmarkPlantedBeaconOffsets(b *testing.B) {
	const walks = 40
	for _, seconds := range []float64{60, 120, 300} {
		b.Run(fmt.Sprint(seconds, "s"), func(b *testing.B) {
			for b.Loop() {
				var worst, within float64
				for seed := range uint64(walks) {
					if miss, err := plantedShift(b, "beacon", seconds, seed+1); err == nil {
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
