package phase

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"shadowfix/internal/testkit/trackertest"
	"shadowfix/readers/sim"
	"shadowfix/site"
)

// meetsTargets holds a run to 0.35 m as it happens and 0.25 m with hindsight.
func meetsTargets(t *testing.T, r trackertest.Run) {
	t.Helper()
	causal := r.Score(t, Method)
	r.Smooth = true
	smooth := r.Score(t, Method)
	t.Logf("median %.3f m, smoothed %.3f m, found %.3f, sigma held %.2f", causal.Median, smooth.Median, causal.Found, causal.SigmaHeld)
	if !(causal.Median <= 0.35 && smooth.Median <= 0.25 && causal.Found >= 0.9) {
		t.Error("a target is missed")
	}
}

func occupied(track []site.Update) float64 {
	return float64(len(slices.DeleteFunc(slices.Clone(track), func(u site.Update) bool { return len(u.People) == 0 }))) / float64(len(track))
}

func staysEmpty(t *testing.T, r trackertest.Run) {
	t.Helper()
	if share := occupied(r.Track(t, Method)); !(share <= 0.02) {
		t.Errorf("somebody is in the empty room in %.1f%% of updates", 100*share)
	}
}

func TestThePapersRoom(t *testing.T) {
	for _, set := range []string{"synthetic/corner", "synthetic/corner-hopping"} {
		for _, speed := range []string{"slow", "medium", "fast"} {
			t.Run(set+"/"+speed, func(t *testing.T) {
				r := trackertest.Load(t, set, speed)
				meetsTargets(t, r)
				if held := r.Score(t, Method).SigmaHeld; held < 0.55 || held > 0.92 {
					t.Errorf("sigma holds the person %.0f%% of the time", 100*held)
				}
			})
		}
		t.Run(set+"/empty", func(t *testing.T) { staysEmpty(t, trackertest.Load(t, set, "empty")) })
	}
}

func TestAGallery(t *testing.T) {
	for _, name := range []string{"one", "still", "knocked-one"} {
		t.Run(name, func(t *testing.T) { meetsTargets(t, trackertest.Load(t, "synthetic/gallery", name)) })
	}
	t.Run("knocked-empty", func(t *testing.T) { staysEmpty(t, trackertest.Load(t, "synthetic/gallery", "knocked-empty")) })
}

func TestRandomRooms(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	for i := range 12 {
		name := []string{"corner", "corner-hopping", "gallery"}[i%3]
		scene := trackertest.Scene(t, name).WithPeople(sim.Person{Speed: 0.3 + 0.7*random.Float64(), Radius: 0.17 + 0.06*random.Float64()})
		scene.Multipath.Strength = 0.2 + 0.3*random.Float64()
		t.Run(fmt.Sprint(name, i), func(t *testing.T) {
			r := trackertest.Simulate(t, scene, 30, uint64(100+i))
			meetsTargets(t, r)
			scene.Seed = uint64(100 + i)
			r.Readings, _ = scene.WithPeople().Take(20, 7).Readings().All()
			staysEmpty(t, r)
		})
	}
}

func TestThePapersOwnSettings(t *testing.T) {
	s := trackertest.Load(t, "synthetic/corner", "slow").Score(t, Method,
		"interval=0.5", "window=0.5", "fade=0", "fold=off", "fresnel=0", "radius=0.25", "acceleration=0.5", "sharpness=1")
	if !(s.Median <= 0.35 && s.Found >= 0.9) {
		t.Errorf("median %.3f m, found %.3f", s.Median, s.Found)
	}
}

func TestLessOfAReader(t *testing.T) {
	for name, keep := range map[string]func(i int, r site.Reading) bool{
		"one antenna":                 func(_ int, r site.Reading) bool { return r.Rx == "2" },
		"antennas take a second each": func(_ int, r site.Reading) bool { return r.Rx == fmt.Sprint(1+int(r.T)%4) },
		"half the reads, unevenly":    func(i int, _ site.Reading) bool { return rand.NewPCG(uint64(i), 1).Uint64()%2 == 0 },
	} {
		thin := func(readings []site.Reading) (kept []site.Reading) {
			for i, r := range readings {
				if keep(i, r) {
					kept = append(kept, r)
				}
			}
			return kept
		}
		t.Run(name, func(t *testing.T) {
			r := trackertest.Load(t, "synthetic/corner-hopping", "medium")
			baseline, _ := r.Baseline.All()
			r.Baseline, r.Readings = site.StreamOf(thin(baseline)), thin(r.Readings)
			meetsTargets(t, r)
			r.Readings = thin(trackertest.Load(t, "synthetic/corner-hopping", "empty").Readings)
			staysEmpty(t, r)
		})
	}
}

func TestABaselineThatMissedHalfTheChannels(t *testing.T) {
	r := trackertest.Load(t, "synthetic/corner-hopping", "medium")
	baseline, _ := r.Baseline.All()
	r.Baseline = site.StreamOf(slices.DeleteFunc(baseline, func(r site.Reading) bool { return r.T > 5 }))
	meetsTargets(t, r)
	r.Readings = trackertest.Load(t, "synthetic/corner-hopping", "empty").Readings
	staysEmpty(t, r)
}
