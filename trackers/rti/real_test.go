package rti_test

import (
	"fmt"
	"testing"

	"shadowfix/internal/analysis/score"
	"shadowfix/internal/testkit/trackertest"
	"shadowfix/trackers/rti"
)

func TestRealEmptyRoomsStayQuiet(t *testing.T) {
	runs := map[string]trackertest.Run{"hkust-wifi": trackertest.Load(t, "hkust-wifi", "empty")}
	for _, dB := range []float64{-3, -1, 2} {
		runs[fmt.Sprintf("basement %+g dB", dB)] = trackertest.Load(t, "basement", "baseline").Halved(dB)
	}
	for name, run := range runs {
		if nobody := score.Nobody(run.Track(t, rti.Attenuation)); !(nobody >= 0.97) {
			t.Errorf("%s: nobody in %.0f%% of updates", name, 100*nobody)
		}
	}
}

func TestRealPeopleWhoStandAreStillFound(t *testing.T) {
	for set, name := range map[string]string{"hkust-wifi": "one-a", "cornell-rfid": "one"} {
		got := trackertest.Load(t, set, name).Score(t, rti.Attenuation)
		t.Logf("%s: found %.2f, median %.2f m", set, got.Found, got.Median)
		if got.Found < 0.85 || got.Median > 0.4 {
			t.Errorf("%s: found in %.0f%% of updates, to %.2f m", set, 100*got.Found, got.Median)
		}
	}
}
