package linkstat

import (
	"math"
	"testing"

	"shadowfix/site"
)

func near(a, b float64) bool { return math.Abs(a-b) < 1e-9 }

func read(channel int, rssi, phase float64) site.Reading {
	r := site.NewReading(0, "a", "b")
	r.Channel, r.RSSI, r.Phase = channel, rssi, phase
	return r
}

func TestMomentsAgreeWithKnownValues(t *testing.T) {
	values := []float32{2, 4, 4, 4, 5, 5, 7, 9}
	var running Moments
	for _, v := range values {
		running.Add(float64(v))
		running.Add(site.Unknown)
	}
	for _, m := range []Moments{running, MomentsOf(values)} {
		if m.N != 8 || !near(m.Mean, 5) || !near(m.Deviation(), 2) {
			t.Errorf("%+v, want 8 samples of 5 ± 2", m)
		}
	}
}

func TestNoiseLeavesOutWhatChannelsDifferBy(t *testing.T) {
	k := Keyed[string]{Table: Table{Turns: 2}}
	for _, r := range []site.Reading{read(1, -51, 0.3), read(1, -49, 0.3+math.Pi), read(2, -72, 1.1), read(2, -68, 0.9)} {
		k.Add("link", r)
	}
	rssi, angle := k.Noise(0)
	if mean := k.Links[0].RSSI.Mean; !near(mean, -60) || !near(rssi.Variance(), (2+8)/2) {
		t.Errorf("mean %g dBm and variance %g dB², want -60 and 5", mean, rssi.Variance())
	}
	// The flip by π adds nothing, and the doubled phases of channel 2 lie 0.2 either side of their mean.
	if want := 2 * (1 - math.Cos(0.2)); !near(angle.Variance(), want) {
		t.Errorf("phase variance %g, want %g", angle.Variance(), want)
	}
}

func TestAFullTableKeepsToWhatItHas(t *testing.T) {
	k := Keyed[string]{MaxLinks: 2, MaxBands: 2}
	for i, c := range []struct {
		key     string
		channel int
		taken   bool
	}{{"a", 1, true}, {"a", 2, true}, {"a", 3, false}, {"b", 3, true}, {"c", 1, false}, {"a", 2, true}} {
		if _, _, ok := k.Add(c.key, read(c.channel, -50, 0)); ok != c.taken {
			t.Errorf("read %d: taken is %v", i, ok)
		}
	}
	if link, channel, ok := k.Find("a", -2); !ok || k.Links[link].Reads != 3 || k.Channels[channel].Reads != 2 {
		t.Errorf("%+v", k.Table)
	}
}

func TestFollowForgets(t *testing.T) {
	var c Channel
	for range 100 {
		c.Follow(-50, 1, 9)
	}
	if c.Follow(-60, -1, 9); !near(c.RSSI.Mean, -51) || !near(real(c.Phasor), 0.8) {
		t.Errorf("%+v, want the last read to count for a tenth", c)
	}
}

func TestTheLongestGapMayBeAtEitherEnd(t *testing.T) {
	g := Gaps{Last: 10}
	for _, at := range []float64{14, 15, 16} {
		g.Read(at)
	}
	if g.Longest(17) != 4 || g.Longest(25) != 9 || !near(g.Mean, 2) {
		t.Errorf("%+v", g)
	}
}
