package walktest_test

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"shadowfix/internal/analysis/fingerprint"
	"shadowfix/internal/analysis/walktest"
	"shadowfix/internal/testkit/expect"
	"shadowfix/site"
)

func box(x, y, width, height float64) site.Polygon {
	return site.Polygon{{X: x, Y: y}, {X: x + width, Y: y}, {X: x + width, Y: y + height}, {X: x, Y: y + height}}
}

func TestNoSpotOrWayLeavesTheFloor(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	between := func(low, high float64) float64 { return low + (high-low)*random.Float64() }
	for range 25 {
		w, h := between(6, 14), between(5, 10)
		x, y := between(2, w-2), between(2, h-2)
		l := site.Layout{
			Outline:   site.Polygon{{}, {X: w}, {X: w, Y: y}, {X: x, Y: y}, {X: x, Y: h}, {Y: h}},
			Obstacles: []site.Polygon{box(between(0, x), between(0, y), 0.6, 0.6), box(between(0, w), between(0, y), 2, 0.7)},
			Doors:     []site.Segment{{A: site.Point{Y: h - 1.5}, B: site.Point{Y: h - 0.5}}},
		}
		r, err := walktest.Propose(l, 0)
		expect.NoError(t, err)
		loop := r.Loop()
		for _, spot := range slices.Concat(r.Spots, loop, fingerprint.Propose(l, 1)) {
			if !l.OnFloor(spot) || slices.ContainsFunc(l.Barriers(), func(s site.Segment) bool { return s.Dist(spot) < 0.29 }) {
				t.Fatalf("%v is not free floor in %v", spot, l)
			}
		}
		for i := 1; i < len(loop); i++ {
			if l.Blocked(loop[i-1], loop[i]) {
				t.Fatalf("the way from %v to %v is blocked in %v", loop[i-1], loop[i], l)
			}
		}
		if loop[0] != loop[len(loop)-1] || slices.ContainsFunc(r.Spots, func(p site.Point) bool { return !slices.Contains(loop, p) }) {
			t.Fatalf("the loop %v does not go round %v", loop, r.Spots)
		}
	}
}

func TestAFloorThatCannotBeWalkedIsSaidToBe(t *testing.T) {
	parted := site.Layout{Outline: box(0, 0, 9, 4), Walls: []site.Segment{{A: site.Point{X: 6}, B: site.Point{X: 6, Y: 4}}}}
	if r, err := walktest.Propose(parted, 4); err != nil || math.Abs(r.Unreached-0.31) > 0.04 {
		t.Errorf("%.2f is unreached: %v", r.Unreached, err)
	}
	parted.Doors = []site.Segment{{A: site.Point{X: 6, Y: 1}, B: site.Point{X: 6, Y: 2}}}
	if r, err := walktest.Propose(parted, 4); err != nil || r.Unreached > 0 {
		t.Errorf("with a door, %.2f is unreached: %v", r.Unreached, err)
	}
	if _, err := walktest.Propose(site.Layout{Outline: box(0, 0, 9, 0.8)}, 0); err == nil {
		t.Error("spots were found in a passage of 0.8 m")
	}
}

// A test of 10 s of empty room, 10 s on each of two spots, and 10 s along 5 m.
var (
	take = walktest.Take{Source: walktest.Camera, Empty: site.Span{To: 10}, Loop: site.Span{From: 30, To: 40}, Stands: []walktest.Stand{
		{At: site.Point{X: 9}, Span: site.Span{From: 10, To: 20}}, {Span: site.Span{From: 20, To: 30}},
	}}
	truth = site.NewTruth([]site.TruthRow{{T: 30, Target: "1"}, {T: 40, Target: "1", Point: site.Point{X: 5}}})
)

// tracked returns a track that is 0.2 m off, after edit has had its way with each update.
func tracked(edit func(u *site.Update) (keep bool)) (track []site.Update) {
	for i := range 400 {
		u := site.Update{T: 0.05 + float64(i)/10}
		switch {
		case u.T > 20:
			u.People = []site.Estimate{{Point: site.Point{X: max(u.T-30, 0) / 2, Y: 0.2}}}
		case u.T > 10:
			u.People = []site.Estimate{{Point: site.Point{X: 9, Y: 0.2}}}
		}
		if edit(&u) {
			track = append(track, u)
		}
	}
	return track
}

func predict(site.Point) float64 { return 0.1 }

func TestEachFaultFailsItsOwnCheck(t *testing.T) {
	during := func(from, to float64, keep bool, change func(*site.Update)) func(*site.Update) bool {
		return func(u *site.Update) bool {
			if u.T < from || u.T > to {
				return true
			}
			change(u)
			return keep
		}
	}
	ghost := func(u *site.Update) { u.People = append(u.People, site.Estimate{Point: site.Point{Y: 7}}) }
	off := func(by float64) func(*site.Update) { return func(u *site.Update) { u.People[0].Y = by } }
	for name, c := range map[string]struct {
		edit   func(*site.Update) bool
		failed []string
	}{
		"good":             {during(0, 0, true, nil), nil},
		"a false alarm":    {during(3, 4, true, ghost), []string{"false_alarms"}},
		"a silent reader":  {during(0, 9, false, ghost), []string{"false_alarms"}},
		"a second person":  {during(12, 18, true, ghost), []string{"counted"}},
		"a lost walker":    {during(10, 20, true, func(u *site.Update) { u.People = nil }), []string{"counted", "missed_spots"}},
		"always off":       {during(10, 40, true, off(0.7)), []string{"median"}},
		"sometimes far":    {during(32, 38, true, off(3)), []string{"p90"}},
		"no update at all": {during(0, 40, false, ghost), []string{"median", "p90", "counted", "missed_spots", "false_alarms"}},
	} {
		text, err := json.Marshal(walktest.Measure(take, tracked(c.edit), truth, predict))
		expect.NoError(t, err)
		var m walktest.Measured
		expect.NoError(t, json.Unmarshal(text, &m))
		var failed []string
		for _, check := range m.Failed(walktest.UsualLimits) {
			failed = append(failed, check.Key)
		}
		if !slices.Equal(failed, c.failed) || name == "good" && (math.Abs(float64(m.All.Median)-0.2) > 1e-9 || m.All.Predicted != 0.1) {
			t.Errorf("%s fails %v, want %v: %+v", name, failed, c.failed, m.All)
		}
	}
	if failed := walktest.Measure(take, tracked(during(0, 0, true, nil)), nil, predict).Failed(walktest.UsualLimits); len(failed) != 1 || failed[0].Key != "witnessed" {
		t.Errorf("a camera that saw nobody fails %v", failed)
	}
}

func TestOnlyTheMapForgivesAWalkerOffThePace(t *testing.T) {
	late := tracked(func(u *site.Update) bool {
		if u.T > 30 {
			u.People[0].X = max(u.T-31.5, 0) / 2
		}
		return true
	})
	paced := take
	paced.Source = walktest.Map
	if camera, byMap := walktest.Measure(take, late, truth, predict).Loop.Median, walktest.Measure(paced, late, truth, predict).Loop.Median; camera < 0.75 || byMap > 0.21 {
		t.Errorf("the loop's median is %.2f m by the camera, and %.2f m by the map", camera, byMap)
	}
}
