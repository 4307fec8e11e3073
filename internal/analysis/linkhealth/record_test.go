package linkhealth

import (
	"fmt"
	"slices"
	"testing"

	"shadowfix/site"
)

func TestEachFaultOfALinkIsNamed(t *testing.T) {
	layout := site.Layout{Nodes: []site.Node{{ID: "rx"}, {ID: "good"}, {ID: "rare"}, {ID: "gappy"}, {ID: "noisy"}, {ID: "mute"}}}
	var readings []site.Reading
	for i := range 300 {
		hear := func(tx string, heard bool, rssi float64) {
			if r := site.NewReading(float64(i)/10, tx, "rx"); heard {
				r.RSSI, r.Channel = rssi, 1+i%2
				readings = append(readings, r)
			}
		}
		hear("good", true, float64(-50-20*(i%2))) // Channels 20 dB apart are no spread.
		hear("rare", i%10 == 0, -60)
		hear("gappy", i <= 220, -60)
		hear("noisy", true, float64(-55-10*(i/2%2)))
		hear("mute", true, site.Unknown)
		hear("no node", true, -60)
	}
	records, err := Measure(t.Context(), layout, site.StreamOf(readings), site.Span{To: 30})
	var got []string
	for _, r := range records {
		got = append(got, fmt.Sprintf("%s %.1f/s %.0f±%.0f %.1fs %s", r.Tx, r.Rate, r.RSSI, r.Spread, r.Silence, r.Fault))
	}
	want := []string{
		"noisy 10.0/s -60±5 0.1s unsteady", "rare 1.0/s -60±0 1.0s seldom read", "gappy 7.4/s -60±0 8.0s drops out",
		"good 10.0/s -60±0 0.1s ", "mute 10.0/s NaN±NaN 0.1s ",
	}
	if err != nil || !slices.Equal(got, want) {
		t.Errorf("got %q, %v", got, err)
	}
}
