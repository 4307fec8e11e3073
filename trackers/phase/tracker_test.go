package phase

import (
	"math"
	"slices"
	"strings"
	"testing"

	"shadowfix/internal/testkit/trackertest"
	"shadowfix/readers/sim"
	"shadowfix/site"
	"shadowfix/trackers"
)

func corner(tb testing.TB, seconds float64, people ...sim.Person) trackertest.Run {
	return trackertest.Simulate(tb, trackertest.Scene(tb, "corner").WithPeople(people...), seconds, 2)
}

func TestConform(t *testing.T) { trackertest.Conform(t, Method, corner(t, 20, sim.Person{})) }

func TestComingStayingJumpingAndGoing(t *testing.T) {
	here, there := site.Point{X: 1, Y: 1.9}, site.Point{X: 2.7, Y: 0.7}
	stand := func(p site.Point, from, seconds float64) sim.Person {
		return sim.Person{Enter: from, Path: [][]float64{{p.X, p.Y, seconds}}}
	}
	// The first two are one who is lost and turns up across the room.
	track := corner(t, 60, stand(here, 5, 30), stand(there, 35, 10), stand(here, 52, 10)).Track(t, Method)
	for _, want := range []struct {
		from, to float64
		target   string
		at       site.Point
	}{{0, 5, "", here}, {6, 35, "1", here}, {36.5, 45, "1", there}, {47, 52, "", here}, {53, 60, "2", here}} {
		var errors []float64
		for _, u := range track {
			if u.T < want.from || u.T >= want.to {
				continue
			}
			if want.target == "" && len(u.People) == 0 {
				continue
			}
			if len(u.People) != 1 || u.People[0].Target != want.target {
				t.Fatalf("at %g s there is %+v, and should be %q", u.T, u.People, want.target)
			}
			errors = append(errors, u.People[0].Dist(want.at))
		}
		if slices.Sort(errors); len(errors) > 0 && (errors[len(errors)/2] > 0.35 || errors[len(errors)-1] > 0.8) {
			t.Errorf("from %g s the median error is %.2f m and the worst %.2f m", want.from, errors[len(errors)/2], errors[len(errors)-1])
		}
	}
}

func TestFaultsAreNoticedAndAreNobody(t *testing.T) {
	r := corner(t, 40, sim.Person{Enter: 25})
	knocked, dead := r.Layout.Nodes[8].ID, r.Layout.Nodes[20].ID
	added := r.Layout.Nodes[14].ID
	baseline, _ := r.Baseline.All()
	r.Baseline = site.StreamOf(slices.DeleteFunc(baseline, func(r site.Reading) bool { return r.Tx == added }))
	r.Readings = slices.DeleteFunc(r.Readings, func(r site.Reading) bool { return r.Tx == dead || r.Rx == "3" && r.T > 2 })
	for i := range r.Readings {
		switch reading := &r.Readings[i]; {
		case reading.Tx == knocked:
			reading.Phase += 1.5
		case i%100 == 0:
			reading.Tx = "C0FFEE"
		}
	}
	var track []site.Update
	result, err := trackers.Run(t.Context(), Method, r.Setup, site.StreamOf(r.Readings[:len(r.Readings)/2]), nil, func(u site.Update) { track = append(track, u) })
	if err != nil || occupied(track) > 0 {
		t.Errorf("occupied in %.2f of updates, error %v", occupied(track), err)
	}
	var said []string
	for _, n := range result.Notices {
		said = append(said, n.Text)
	}
	for i, want := range []string{"cables: 3.", "baseline: " + knocked + ", " + dead + ".", "recorded: " + added + "."} {
		if len(said) != 3 || !strings.HasSuffix(said[i], want) {
			t.Fatalf("the notices are %q", said)
		}
	}
	meetsTargets(t, r)
}

func TestSlowDriftIsFollowed(t *testing.T) {
	r := corner(t, 420, sim.Person{Enter: 400})
	for i := range r.Readings {
		r.Readings[i].Phase += 1.4 * r.Readings[i].T / 400
		r.Readings[i].RSSI -= 6 * r.Readings[i].T / 400
	}
	track := r.Track(t, Method)
	if early := slices.DeleteFunc(track, func(u site.Update) bool { return u.T > 400 }); occupied(early) > 0 {
		t.Errorf("drift is taken for a person in %.2f of updates", occupied(early))
	}
	meetsTargets(t, r)
}

func TestWhatTheBaselineLacksIsNamed(t *testing.T) {
	r := corner(t, 1)
	noPhase := slices.Clone(r.Readings)
	for i := range noPhase {
		noPhase[i].Phase = site.Unknown
	}
	for want, baseline := range map[string]site.Stream{"record the empty room": nil, "no link": site.StreamOf(nil), "track by RSSI": site.StreamOf(noPhase)} {
		r.Baseline = baseline
		if _, err := trackers.NewDriver(t.Context(), Method, r.Setup, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", want, err)
		}
	}
}

func TestEquationFour(t *testing.T) {
	m := states{known: set{0b011111}, blocked: set{0b000111}}
	for expected, want := range map[uint64]float64{0b000111: 4, 0b100111: 4, 0b001110: 1, 0: 0.25} {
		if got := m.similarity(set{expected}); got != want {
			t.Errorf("%06b: %g, want %g", expected, got, want)
		}
	}
}

func TestALinkEndsAtItsNodes(t *testing.T) {
	c := cylinders{Grid: site.NewGrid(site.Rect{Max: site.Point{X: 4, Y: 2}}, 0.02, 1e6), words: 1}
	c.bits = make([]uint64, c.Len())
	c.mark(0, site.Segment{A: site.Point{X: 1, Y: 1}, B: site.Point{X: 3, Y: 1}}, 0.2, 0)
	cells := len(slices.DeleteFunc(c.bits, func(bits uint64) bool { return bits == 0 }))
	if area, want := float64(cells)*0.02*0.02, 2*0.4+math.Pi*0.2*0.2; math.Abs(area-want) > 0.01 {
		t.Errorf("the link is blocked from %.3f m², want %.3f", area, want)
	}
}

// stepper returns a function that takes an interval's readings and makes one
// update, round and round a walk past 100 links.
func stepper(tb testing.TB) func() []site.Estimate {
	r := corner(tb, 30, sim.Person{})
	r.Params, _ = Method.Values()
	made, err := newTracker(tb.Context(), r.Setup)
	t, _ := made.(*tracker)
	if err != nil || len(t.detector.watched) != 100 || len(t.filter.particles) != 200 {
		tb.Fatalf("not 100 links and 200 particles; error %v", err)
	}
	next, now := 0, 0.0
	return func() []site.Estimate {
		for now += t.interval; ; next++ {
			reading := r.Readings[next%len(r.Readings)]
			if reading.T += float64(30 * (next / len(r.Readings))); reading.T > now {
				return t.Update(now)
			}
			t.Observe(reading)
		}
	}
}

func TestAnUpdateAllocatesNothing(t *testing.T) {
	step := stepper(t)
	if allocations := testing.AllocsPerRun(1, func() {
		for range 300 {
			step()
		}
	}); allocations > 0 || len(step()) != 1 {
		t.Errorf("%g allocations in 300 updates, which find %v", allocations, step())
	}
}

// BenchmarkUpdate includes taking in the update's fifty readings.
func BenchmarkUpdate(b *testing.B) {
	step := stepper(b)
	b.ReportAllocs()
	for b.Loop() {
		step()
	}
	b.ReportMetric(1000*b.Elapsed().Seconds()/float64(b.N), "ms/update")
}
