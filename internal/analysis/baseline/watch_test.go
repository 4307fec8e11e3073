package baseline

import (
	"testing"

	"shadowfix/internal/testkit/trackertest"
	"shadowfix/readers/sim"
	"shadowfix/site"
)

func verdict(readings []site.Reading) Verdict {
	var w Watch
	w.Add(readings)
	return w.Verdict()
}

func TestPublicRecordings(t *testing.T) {
	for set, run := range map[string]string{
		"basement": "walk1", "synthetic/sparse": "one", "synthetic/gallery": "one", "synthetic/corner-hopping": "slow", "synthetic/office": "one",
	} {
		if v := verdict(trackertest.Load(t, set, "baseline").Readings); v.Moved || v.Progress < 0.85 {
			t.Errorf("%s baseline: %+v", set, v)
		}
		if v := verdict(trackertest.Load(t, set, run).Readings); !v.Moved {
			t.Errorf("%s %s: %+v", set, run, v)
		}
	}
}

func TestSomeoneWhoWalksInIsNoticed(t *testing.T) {
	scene := trackertest.Scene(t, "gallery").WithPeople(sim.Person{Enter: 12})
	if v := verdict(trackertest.Simulate(t, scene, 25, 1).Readings); !v.Moved || v.MovedAt < 11 || v.MovedAt > 14 {
		t.Errorf("%+v", v)
	}
}

func TestHoppingNeedsLonger(t *testing.T) {
	for name, want := range map[string]bool{"corner": true, "corner-hopping": false} {
		if v := verdict(trackertest.Simulate(t, trackertest.Scene(t, name).WithPeople(), 25, 1).Readings); v.Enough() != want {
			t.Errorf("%s: %+v", name, v)
		}
	}
}
