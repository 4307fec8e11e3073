package visitors

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"testing"

	"shadowfix/internal/analysis/visitors/crowd"
	"shadowfix/site"
)

var twoDoors = []site.Segment{{A: site.Point{X: 1}, B: site.Point{X: 2}}, {A: site.Point{X: 12, Y: 1}, B: site.Point{X: 12, Y: 2}}}

func TestEachDoorOfASimulatedDayIsCountedWithin5Percent(t *testing.T) {
	layout := hall(box("A", 0, 4, 3, 9), box("B", 4, 6, 8, 9), box("C", 9, 4, 12, 9))
	layout.Doors = twoDoors
	for seed, noise := range []float64{0, 0.15, 0.3} {
		var walks []crowd.Walk
		want := []int{700, 200}
		for door, at := range []site.Point{{X: 1.5, Y: 0.3}, {X: 11.7, Y: 1.5}} {
			walks = append(walks, crowd.Day{Layout: layout, Door: at, Open: site.Span{From: 600, To: 8 * 3600}, Visitors: want[door], Seed: uint64(2*seed + door)}.Walks()...)
		}
		slices.SortFunc(walks, func(a, b crowd.Walk) int { return cmp.Compare(a.Span().From, b.Span().From) })
		report := count(layout, 9*3600, 3600, func(emit func(site.Update)) {
			crowd.Tracker{Interval: 0.5, Noise: noise, Losses: noise, Seed: uint64(seed)}.Track(walks, site.Span{To: 9 * 3600}, emit)
		})
		t.Logf("noise %.2f m: %+v", noise, report.Doors)
		for door, got := range report.Doors {
			if off := max(math.Abs(float64(got.Arrivals-want[door])), math.Abs(float64(got.Departures-want[door]))); off > 0.05*float64(want[door]) {
				t.Errorf("noise %.2f m: %+v, want %d", noise, got, want[door])
			}
		}
	}
}

// walk is legs of a second each along x = 1.5, which the first door opens on.
func walk(name string, ys ...float64) (legs []leg) {
	for _, y := range ys {
		legs = append(legs, leg{name, 1.5, y, 1})
	}
	return legs
}

func TestPassages(t *testing.T) {
	pause := func(seconds float64) []leg { return []leg{{seconds: seconds}} }
	in := func(name string) []leg { return walk(name, 0.7, 1.5, 2.3, 3, 3, 3, 3) }
	out := func(name string) []leg { return walk(name, 2.3, 1.5, 0.7) }
	for name, c := range map[string]struct {
		legs           [][]leg
		drawn, undrawn string
	}{
		"one leaves, the next comes":  {[][]leg{in("1"), out("1"), pause(2), in("2"), out("2")}, "2/2 0/0", "2/2"},
		"and takes over their name":   {[][]leg{in("1"), out("1"), pause(2), in("1"), out("1")}, "2/2 0/0", "2/2"},
		"with no second in between":   {[][]leg{in("1"), out("1"), walk("1", 0.2), in("1"), out("1")}, "2/2 0/0", "1/1"},
		"in by one, out by the other": {[][]leg{in("1"), {{"1", 9, 1.5, 2}, {"1", 10.5, 1.5, 1}, {"1", 11.6, 1.5, 1}}}, "1/0 0/1", "1/1"},
		"lost for long in mid-room":   {[][]leg{in("1"), pause(40), walk("2", 3, 3, 3), out("2")}, "1/1 0/0", "2/2"},
		"a ghost":                     {[][]leg{walk("1", 5, 5, 5, 5, 5, 5)}, "0/0 0/0", "1/1"},
		"inside through an outage":    {[][]leg{in("1"), {{silence, 0, 0, 100}}, walk("2", 3, 3, 3), out("2")}, "1/1 0/0", "1/1"},
		"lost at a case by the wall":  {[][]leg{in("1"), {{"1", 1.5, 7, 1}, {"1", 1.5, 8.3, 1}}, pause(2), {{"1", 1.5, 8.3, 9}}, walk("1", 6, 4), out("1")}, "1/1 0/0", "1/1"},
	} {
		for want, doors := range map[string][]site.Segment{c.drawn: twoDoors, c.undrawn: nil} {
			layout, got := hall(), ""
			layout.Doors = doors
			for _, d := range count(layout, 300, 300, script(0, 1, slices.Concat(pause(9), slices.Concat(c.legs...), pause(20))...)).Doors {
				got += fmt.Sprintf(" %d/%d", d.Arrivals, d.Departures)
			}
			if got[1:] != want {
				t.Errorf("%s, with %d doors drawn: in/out%s, want %s", name, len(doors), got, want)
			}
		}
	}
}
