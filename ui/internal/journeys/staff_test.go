//go:build !nogui

package journeys_test

import (
	"path/filepath"
	"slices"
	"testing"

	"shadowfix/internal/analysis/visitors"
	"shadowfix/ui/internal/uitest"
)

func TestStaffWatchTheKioskAndLookUpYesterday(t *testing.T) {
	w := uitest.Keyboard{Window: uitest.Start(t)}
	w.Click("Try the demo")
	w.Wait("Record…")
	w.Screenshot("staff-01-demo")
	w.Key("ctrl+7")
	w.Wait("Simulated visitors")
	w.Screenshot("staff-02-today")
	w.Click("Kiosk")
	w.Wait("of 4 allowed")
	w.WaitMap("a visitor", func(m uitest.Map) bool { return len(m.People) > 0 })
	w.Screenshot("staff-03-kiosk")
	w.Key("Escape")

	w.Choose("Days", "Yesterday")
	w.Wait("Hatched: no data (1")
	w.WaitMap("the heat map", func(m uitest.Map) bool { return m.HasField })
	w.Screenshot("staff-04-yesterday")
	shown := w.Texts()
	w.Click("Export…")
	w.Screenshot("staff-05-export")
	w.Click("Save…")
	w.Wait("Path")
	w.Screenshot("staff-06-file")
	w.Key("Return") // takes the name that is proposed
	w.Wait("Saved ")
	w.Quit()

	files, err := filepath.Glob(filepath.Join(w.Home, "zones *.csv"))
	if err != nil || len(files) != 1 {
		t.Fatalf("the export gave %q (%v)", files, err)
	}
	stays := map[string]float64{}
	for _, zone := range rows(t, files[0]) {
		stays[zone["zone"]] = zone.number(t, "median_s")
		want := []string{zone["zone"], zone["visits"], visitors.Duration(zone.number(t, "median_s"))}
		if i := slices.Index(shown, want[0]); i < 0 || !slices.Equal(shown[i:i+3], want) {
			t.Errorf("the file has %q, and the screen %q", want, shown)
		}
	}
	if len(stays) != 4 || stays["Entrance"] <= 0 || stays["Coins"] <= stays["Entrance"] {
		t.Errorf("the demo's visitors linger at the coins and pass the entrance, but the stays are %v", stays)
	}
}
