package phase

import (
	"math"
	"testing"

	"shadowfix/internal/testkit/trackertest"
	"shadowfix/site"
)

func TestThePaperAsPublished(t *testing.T) {
	paper := trackertest.Paper(t, Method)
	for _, set := range []string{"synthetic/corner", "synthetic/corner-hopping"} {
		for name, most := range map[string]float64{"slow": 0.3, "medium": 0.4, "fast": 0.5} {
			result := trackertest.Load(t, set, name).Score(t, paper)
			t.Logf("%s %s: median %.2f m, found %.2f", set, name, result.Median, result.Found)
			if !(result.Median <= most && result.Found > 0.9) {
				t.Fail()
			}
		}
	}
}

func TestThePaperSeesNobodyInAnEmptyRoom(t *testing.T) {
	for _, set := range []string{"synthetic/corner", "synthetic/corner-hopping", "synthetic/gallery"} {
		if nobody := trackertest.ShareEmpty(trackertest.Load(t, set, "empty").Track(t, trackertest.Paper(t, Method))); nobody < 0.95 {
			t.Errorf("%s is empty in %.2f of updates", set, nobody)
		}
	}
}

func TestEachAdditionSwitchesOff(t *testing.T) {
	run := trackertest.Simulate(t, trackertest.Scene(t, "corner"), 30, 1)
	trackertest.Conform(t, trackertest.Paper(t, Method), run)
	trackertest.EachMatters(t, trackertest.Paper(t, Method), run, "jitter=0.06", "speed_cap=0.3", "backdate=on", "reads=1", "adapt=on")
	// Coasting shows only once the shadow has gone.
	scene := trackertest.Scene(t, "corner")
	leaving := scene.People[0]
	leaving.Leave = 10
	trackertest.EachMatters(t, Method, trackertest.Simulate(t, scene.WithPeople(leaving), 15, 1), "coast=off")
}

func TestThePapersMotionIsEquation6(t *testing.T) {
	run := trackertest.Simulate(t, trackertest.Scene(t, "corner"), 1, 1)
	run.Params, _ = trackertest.Paper(t, Method).Values()
	made, err := Method.New(t.Context(), run.Setup)
	if err != nil {
		t.Fatal(err)
	}
	f := made.(*tracker).filter
	start := particle{site.Point{X: 0.5, Y: 1}, site.Point{X: 3}}
	for i := range f.particles {
		f.particles[i] = start
	}
	f.predict(0.5)
	for _, p := range f.particles {
		// With one acceleration throughout, the step is the mean velocity times the time.
		if want := start.place.Add(start.velocity.Add(p.velocity).Scale(0.25)); p.place.Dist(want) > 1e-9 || math.Abs(p.velocity.X-3) > 1.25 {
			t.Fatalf("the particle is %+v, want it at %v", p, want)
		}
	}
}

func TestAQuarterOfTheUsualReadsIsBlocked(t *testing.T) {
	d := detector{rate: 0.25, inWindow: []int{200}}
	for reads, want := range map[int]bool{0: true, 2: true, 3: false} {
		if got := d.starved(&link{share: 0.04, recent: make([]residual, reads)}); got != want {
			t.Errorf("%d reads of the usual 8: blocked is %v", reads, got)
		}
	}
}
