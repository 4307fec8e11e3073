package trackers

import (
	"context"
	"fmt"
	"math"
	"strings"
	"testing"

	"shadowfix/site"
)

// counter reports how many readings it has seen, as x.
type counter struct {
	t    *testing.T
	seen int
	now  float64
}

func (c *counter) Observe(r site.Reading) {
	c.advance(r.T)
	c.seen++
}

func (c *counter) Update(t float64) []site.Estimate {
	c.advance(t)
	return []site.Estimate{{Point: site.Point{X: float64(c.seen)}}, {Point: site.Point{X: math.NaN()}}}
}

func (c *counter) advance(t float64) {
	if t < c.now {
		c.t.Errorf("time ran back from %g to %g", c.now, t)
	}
	c.now = t
}

func TestTheDriverPacesUpdates(t *testing.T) {
	for name, c := range map[string]struct {
		times []float64
		want  string
	}{
		"an update holds the readings up to its time": {[]float64{0.2, 1, 1, 1.1, 3}, "1:3 2:4 3:5 late 0"},
		"a long silence has no updates":               {[]float64{0.5, 1e9 + 0.5, 1e9 + 1.5}, "1:1 2:1 3:1 1.000000001e+09:2 late 0"},
		"a little late is used, very late is not":     {[]float64{9.5, 9, 2, 10.5}, "10:2 late 1"},
		"a clock set back is followed":                {[]float64{99.5, 100.5, 3, 3.5, 4.2, 5.5}, "100:1 4:2 5:3 late 2"},
		"no time is no reading":                       {[]float64{math.NaN(), 0.5, math.Inf(1), 1e300, 1.5}, "1:1 late 0"},
	} {
		var readings []site.Reading
		for _, at := range c.times {
			readings = append(readings, site.NewReading(at, "a", "b"))
		}
		m := Method{Params: []Param{Interval(1)}, New: func(context.Context, Setup) (Tracker, error) { return &counter{t: t}, nil }}
		got := ""
		result, err := Run(t.Context(), m, Setup{}, site.StreamOf(readings), nil, func(u site.Update) {
			for _, e := range u.People {
				got += fmt.Sprintf("%g:%g ", u.T, e.X)
			}
		})
		if got += fmt.Sprint("late ", result.Late); err != nil || got != c.want {
			t.Errorf("%s: %s, %v; want %s", name, got, err, c.want)
		}
	}
}

func TestStrayTimesDoNotAddUp(t *testing.T) {
	tracker, last := &counter{t: t}, 0.0
	m := Method{Params: []Param{Interval(0.1)}, New: func(context.Context, Setup) (Tracker, error) { return tracker, nil }}
	d, err := NewDriver(t.Context(), m, Setup{}, func(u site.Update) { last = u.T })
	if err != nil {
		t.Fatal(err)
	}
	// One sender in the room counts milliseconds.
	const start, seconds = 1.7e9, 2000
	for now := start; now < start+seconds; now += 0.25 {
		if math.Mod(now, 2) == 0 {
			d.Feed([]site.Reading{site.NewReading(1000*now, "c", "b")})
		}
		d.Feed([]site.Reading{site.NewReading(now, "a", "b")})
		if tracker.now > 1001*start {
			t.Fatalf("after %g s the tracker's time is %g", now-start, tracker.now)
		}
	}
	if math.Abs(last-(start+seconds)) > 0.5 {
		t.Errorf("the last update is at %f", last)
	}
}

func TestSmoothingHasSavitzkyAndGolaysCoefficients(t *testing.T) {
	track := make([]site.Update, 11)
	for i := range track {
		track[i] = site.Update{T: float64(i), People: []site.Estimate{{Point: site.Point{Y: float64(i * i)}}}}
	}
	track[5].People[0].X = 35
	for i, u := range SmoothPaths(track, 4, 2) {
		want := site.Point{X: []float64{0, 0, 0, -3, 12, 17, 12, -3, 0, 0, 0}[i], Y: float64(i * i)}
		if u.People[0].Dist(want) > 1e-9 {
			t.Errorf("at %d: %v, want %v", i, u.People[0].Point, want)
		}
	}
}

func TestSettings(t *testing.T) {
	m := Method{Name: "m", Params: []Param{Interval(1), {Name: "n", Kind: Whole, Max: 9}, {Name: "s", Kind: Switch}}}
	if v, err := m.Values("n = 3", "s=On"); err != nil || v.Whole("n") != 3 || !v.On("s") || v.Real("interval") != 1 {
		t.Error(v, err)
	}
	for setting, want := range map[string]string{
		"n": "KEY=VALUE", "x=1": "it has interval, n, s", "n=1.5": "whole", "n=NaN": "0 to 9", "interval=0,5": "such as 1", "s=2": "on or off",
	} {
		if _, err := m.Values(setting); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v, want %q", setting, err, want)
		}
	}
}
