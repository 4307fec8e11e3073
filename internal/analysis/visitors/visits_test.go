package visitors

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"shadowfix/internal/analysis/visitors/crowd"
	"shadowfix/site"
)

func box(name string, x0, y0, x1, y1 float64) site.Zone {
	return site.Zone{Name: name, Outline: site.Polygon{{X: x0, Y: y0}, {X: x1, Y: y0}, {X: x1, Y: y1}, {X: x0, Y: y1}}}
}

func hall(zones ...site.Zone) site.Layout {
	return site.Layout{Area: site.Rect{Max: site.Point{X: 12, Y: 9}}, Zones: zones}
}

// count reports on the first seconds of whatever track feeds it.
func count(layout site.Layout, seconds, every int64, track func(emit func(site.Update))) Report {
	room := NewRoom(layout)
	counter := room.NewCounter(Period{0, seconds}, 1)
	track(NewSampler(0.5, counter.Add).Add)
	reporter := room.NewReporter(site.Simulated, nil, every)
	reporter.Add(counter.Tally())
	return reporter.Report()
}

// leg is one person, or with no name nobody, at one place for some seconds.
type leg struct {
	name          string
	x, y, seconds float64
}

// silence is a leg without data.
const silence = "silence"

func script(noise float64, seed uint64, legs ...leg) func(func(site.Update)) {
	return func(emit func(site.Update)) {
		random, t, offset := rand.New(rand.NewPCG(seed, 0)), 0.0, site.Point{}
		for _, l := range append(legs, leg{seconds: 1}) {
			for end := t + l.seconds; t < end; t += 0.5 {
				offset = offset.Scale(0.8).Add(site.Point{X: random.NormFloat64(), Y: random.NormFloat64()}.Scale(0.6 * noise))
				switch l.name {
				case silence:
				case "":
					emit(site.Update{T: t})
				default:
					emit(site.Update{T: t, People: []site.Estimate{{Target: l.name, Point: offset.Add(site.Point{X: l.x, Y: l.y}), Sigma: 1.5 * noise}}})
				}
			}
		}
	}
}

// trueStays finds, from the exact paths, every stay of three seconds or
// more, to the nearest second.
func trueStays(walks []crowd.Walk, zone site.Zone) (visits int, total float64) {
	const step = 0.05
	for _, w := range walks {
		stay := 0.0
		for t := w.Span().From; stay > 0 || t <= w.Span().To; t += step {
			if t <= w.Span().To && zone.Outline.Contains(w.At(t)) {
				stay += step
				continue
			}
			if math.Round(stay) >= 3 {
				visits, total = visits+1, total+stay
			}
			stay = 0
		}
	}
	return visits, total
}

func TestASimulatedDayIsCountedWithinItsTargets(t *testing.T) {
	layouts := map[string]site.Layout{
		"apart":    hall(box("A", 0, 3, 3, 9), box("B", 4, 6, 8, 9), box("C", 9, 3, 12, 9)),
		"touching": hall(box("A", 0, 5, 4, 9), box("B", 4, 5, 8, 9), box("C", 8, 5, 12, 9)),
		"small":    {Area: site.Rect{Max: site.Point{X: 6, Y: 4.5}}, Zones: []site.Zone{box("A", 0, 1.6, 1.7, 4.5), box("B", 2, 2.9, 4, 4.5), box("C", 4.3, 1.9, 6, 4.5)}},
	}
	for name, layout := range layouts {
		for seed, noise := range []float64{0, 0.15, 0.3} {
			walks := crowd.Day{Layout: layout, Door: site.Point{X: 5.3, Y: 0.3}, Open: site.Span{From: 9 * 3600, To: 18 * 3600}, Visitors: 400, Seed: uint64(seed)}.Walks()
			report := count(layout, secondsPerDay, 3600, func(emit func(site.Update)) {
				crowd.Tracker{Interval: 0.25, Noise: noise, Losses: noise, Seed: uint64(seed)}.Track(walks, site.Span{To: secondsPerDay}, emit)
			})
			check := func(what string, got, want, share float64) {
				t.Logf("%s, noise %.2f m, %s: %+.1f%%", name, noise, what, 100*(got/want-1))
				if math.Abs(got/want-1) > share {
					t.Errorf("%s, noise %.2f m, %s: got %.1f, want %.1f", name, noise, what, got, want)
				}
			}
			check("visitors", float64(report.Total.Arrivals), 400, 0.05)
			for i, zone := range layout.Zones {
				visits, total := trueStays(walks, zone)
				check("visits to "+zone.Name, float64(report.Zones[i].Visits), float64(visits), 0.05)
				check("dwell in "+zone.Name, report.Zones[i].Mean, total/float64(visits), 0.10)
			}
		}
	}
}

func TestStandingOnAnEdgeIsOneVisit(t *testing.T) {
	for _, layout := range []site.Layout{hall(box("A", 0, 0, 4, 4)), hall(box("A", 0, 0, 4, 4), box("B", 4, 0, 8, 4))} {
		for _, noise := range []float64{0, 0.05, 0.2, 0.5} {
			for seed := range uint64(20) {
				report := count(layout, 700, 700, script(noise, seed, leg{"1", 4, 2, 600}))
				visits, total := 0, 0.0
				for _, z := range report.Zones {
					visits, total = visits+z.Visits, total+z.Total
				}
				if visits != 1 || total < 540 || total > 600 {
					t.Errorf("%d zones, noise %v, seed %d: %d visits and %v s: %v", len(layout.Zones), noise, seed, visits, total, report.Visits)
				}
			}
		}
	}
}

func TestVisits(t *testing.T) {
	const a, b, wing, none = 0, 1, 2, wholeRoom
	layout := hall(box("A", 0, 0, 4, 4), box("B", 4, 0, 8, 4))
	nested := hall(box("A", 0, 0, 4, 4), box("B", 4, 0, 8, 4), box("Wing", 0, 0, 8, 6))
	for name, c := range map[string]struct {
		layout site.Layout
		legs   []leg
		want   []Visit
	}{
		"cutting a corner":        {layout, []leg{{"1", 2, 8, 5}, {"1", 2, 2, 2}, {"1", 2, 8, 5}}, nil},
		"one zone, then the next": {layout, []leg{{"1", 2, 2, 10}, {"1", 6, 2, 20}}, []Visit{{0, 10, a, none}, {10, 30, b, a}}},
		"just inside the next":    {layout, []leg{{"1", 2, 2, 10}, {"1", 4.2, 2, 20}}, []Visit{{0, 10, a, none}, {10, 30, b, a}}},
		"waiting just outside":    {layout, []leg{{"1", 2, 2, 10}, {"1", 2, 4.2, 100}}, []Visit{{0, 10, a, none}}},
		"coming back":             {layout, []leg{{"1", 2, 2, 10}, {"1", 2, 8, 10}, {"1", 2, 2, 10}}, []Visit{{0, 10, a, none}, {20, 30, a, a}}},
		"one wild position":       {layout, []leg{{"1", 2, 2, 10}, {"1", 11, 8, 1}, {"1", 2, 2, 10}}, []Visit{{0, 21, a, none}}},
		"lost and renamed":        {layout, []leg{{"1", 2, 2, 10}, {"", 0, 0, 6}, {"2", 2.3, 2, 10}}, []Visit{{0, 26, a, none}}},
		"the same name, later":    {layout, []leg{{"1", 2, 2, 10}, {"", 0, 0, 20}, {"1", 2, 2, 10}}, []Visit{{0, 10, a, none}, {30, 40, a, none}}},
		"a short outage":          {layout, []leg{{"1", 2, 2, 10}, {silence, 0, 0, 20}, {"1", 2, 2, 10}}, []Visit{{0, 40, a, none}}},
		"a long outage":           {layout, []leg{{"1", 2, 2, 10}, {silence, 0, 0, 100}, {"1", 2, 2, 10}}, []Visit{{0, 10, a, none}, {110, 120, a, none}}},
		"zones within a zone":     {nested, []leg{{"1", 2, 5, 5}, {"1", 2, 2, 10}, {"1", 6, 2, 20}}, []Visit{{0, 35, wing, none}, {5, 15, a, none}, {15, 35, b, a}}},
	} {
		got := slices.DeleteFunc(count(c.layout, 200, 200, script(0, 1, c.legs...)).Visits, func(v Visit) bool { return v.Zone == wholeRoom })
		if !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

func TestAVisitAcrossMidnightCountsOnce(t *testing.T) {
	room := NewRoom(hall(box("A", 0, 0, 4, 4)))
	reporter := room.NewReporter(site.Live, nil, 100)
	for _, day := range []Period{{0, 100}, {100, 200}} {
		counter := room.NewCounter(day, 10)
		script(0, 1, leg{"", 0, 0, 80}, leg{"1", 2, 2, 50}, leg{"", 0, 0, 70})(NewSampler(0.5, counter.Add).Add)
		reporter.Add(counter.Tally())
	}
	r := reporter.Report()
	want := []Bin{{Period: Period{0, 100}, Count: Count{Known: 100, Presence: 20, Peak: 1, PeakAt: 80}, Arrivals: 1}, {Period: Period{100, 200}, Count: Count{Known: 100, Presence: 30, Peak: 1, PeakAt: 100}, Arrivals: 0}}
	if r.Zones[0].Visits != 1 || r.Zones[0].Total != 50 || !slices.Equal(r.Bins, want) {
		t.Errorf("got %+v and %+v", r.Zones, r.Bins)
	}
}

func TestOccupancyHoldsAtAnEdge(t *testing.T) {
	o := NewRoom(hall(box("A", 0, 0, 4, 4), box("B", 4, 0, 8, 4), box("Wing", 0, 0, 8, 6))).NewOccupancy()
	for _, step := range []struct {
		x    float64
		want []int
	}{{3.9, []int{1, 0, 1}}, {4.2, []int{1, 0, 1}}, {4.4, []int{0, 1, 1}}, {3.8, []int{0, 1, 1}}, {9, []int{0, 0, 0}}, {8.2, []int{0, 0, 0}}} {
		if got := o.Update([]site.Estimate{{Target: "1", Point: site.Point{X: step.x, Y: 2}}}); !slices.Equal(got, step.want) {
			t.Errorf("at x = %v: got %v, want %v", step.x, got, step.want)
		}
	}
}
