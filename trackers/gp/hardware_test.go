package gp

import (
	"math"
	"slices"
	"strings"
	"testing"

	"shadowfix/internal/testkit/trackertest"
	"shadowfix/site"
)

func shifted(r trackertest.Run, receiver string, dB float64) trackertest.Run {
	return r.Changed(func(reading *site.Reading) bool {
		if reading.Rx == receiver || receiver == "" {
			reading.RSSI += dB
		}
		return true
	})
}

func TestOneOddReceiverInTheRealOffice(t *testing.T) {
	walks := officeWalks(t)
	usual, _ := trackertest.Pooled(t, Method, walks)
	for _, w := range walks {
		if text := w.Noticed(t, Method); strings.Contains(text, " dB ") {
			t.Errorf("sound hardware gives %q", text)
		}
	}
	for receiver, dB := range map[string]float64{"sensor10": 15, "sensor30": 15, "sensor42": 15, "sensor20": -15} {
		odd := slices.Clone(walks)
		for i, w := range odd {
			odd[i] = shifted(w, receiver, dB)
		}
		median, _ := trackertest.Pooled(t, Method, odd)
		t.Logf("%s %+.0f dB: %.2f m, from %.2f m", receiver, dB, median, usual)
		if !(median <= 1.15*usual) {
			t.Fail()
		}
		if text := odd[0].Noticed(t, Method); strings.Count(text, " reads ") != 1 || !strings.Contains(text, receiver+" reads "+map[bool]string{true: "+1", false: "-1"}[dB > 0]) {
			t.Errorf("%s: the notices are %q", receiver, text)
		}
	}
}

func TestOddHardwareIsNamedAndAllowedFor(t *testing.T) {
	run := rooms(t, 6)(100, walker)
	run.Odometry = nil
	odd := shifted(run, "receiver3", 15)
	usual, allowed, ignored := run.Score(t, Method).Median, odd.Score(t, Method).Median, odd.Score(t, Method, "receiver_offset=0").Median
	if !(allowed < 1.25*usual && ignored > 1.5*usual) {
		t.Errorf("median %.2f m as trained, %.2f m with an odd receiver, and %.2f m if that is not allowed for", usual, allowed, ignored)
	}
	for want, r := range map[string]trackertest.Run{"receiver3 reads +1": odd, "Device beacon reads -1": shifted(run, "", -15)} {
		if text := r.Noticed(t, Method); !strings.HasPrefix(text, want) || strings.Contains(text, "\n") {
			t.Errorf("the notices are %q, want %q", text, want)
		}
	}
}

func TestFlatBLEWithRealOdometry(t *testing.T) {
	run := trackertest.Load(t, "flat-ble", "robot").TrainedOn(trackertest.Load(t, "flat-ble", "training"))
	run.Models = trackertest.Models{}
	for run.Seed = 1; run.Seed <= 5; run.Seed++ {
		result := run.Score(t, Method)
		t.Logf("seed %d: median %.3f m, sigma held in %.2f", run.Seed, result.Median, result.SigmaHeld)
		if !(result.Median <= 0.55 && result.SigmaHeld >= 0.55 && result.SigmaHeld <= 0.85) {
			t.Fail()
		}
	}
}

func TestThePapersLikelihoodIsEquation4(t *testing.T) {
	l := &likelihood{}
	l.choose(false)
	cell := []expected{{Mean: -60, Precision: 1.0 / 16, LogSigma: float32(math.Log(4))}}
	// 20 dB below a map whose deviation is 4 dB: -½·5² - ln 4, less the constant ½·ln 2π.
	if got := l.weigh(cell, []evidence{{rssi: -80, weight: 1}}, offset{}).logLikelihood; math.Abs(got+13.886294) > 1e-4 {
		t.Errorf("log-likelihood %g", got)
	}
}

func TestParticlesKeepToTheFloor(t *testing.T) {
	run := rooms(t, 1)(1, walker)
	run.Layout.Walls = nil
	run.Layout.Outline = site.Polygon{{}, {X: 14}, {X: 14, Y: 4}, {X: 6, Y: 4}, {X: 6, Y: 10}, {Y: 10}}
	run.Layout.Obstacles = []site.Polygon{{{X: 2, Y: 2}, {X: 4, Y: 2}, {X: 4, Y: 4}, {X: 2, Y: 4}}}
	run.Layout.Doors = []site.Segment{{A: site.Point{X: 8, Y: 4}, B: site.Point{X: 12, Y: 4}}}
	run.Params, _ = Method.Values()
	made, err := Method.New(t.Context(), run.Setup)
	if err != nil {
		t.Fatal(err)
	}
	f := newFilter(&made.(*tracker).settings, run.Rand())
	for range 30 {
		f.walk(0.5)
	}
	for _, p := range f.cloud {
		if !run.Layout.OnFloor(p.Point) {
			t.Fatalf("a particle is at %v", p.Point)
		}
	}
}
