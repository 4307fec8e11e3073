package trackertest

import (
	"context"
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"testing"

	"shadowfix/site"
	"shadowfix/trackers"
)

// Conform checks what every method promises, on a short run in which it finds
// somebody: that it is repeatable, causal, on the floor, and unhurt by disorder.
func Conform(t *testing.T, m trackers.Method, r Run) {
	t.Helper()
	track := r.Track(t, m)
	if !slices.ContainsFunc(track, func(u site.Update) bool { return len(u.People) > 0 }) {
		t.Fatal("the method finds nobody in this run, so the run shows nothing")
	}
	t.Run("the same on one core", func(t *testing.T) {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
		if !reflect.DeepEqual(track, r.Track(t, m)) {
			t.Error("the same input and seed gave another track")
		}
	})
	t.Run("causal", func(t *testing.T) {
		half := r
		half.Readings = r.Readings[:len(r.Readings)/2]
		early := half.Track(t, m)
		if n := len(early) - 1; n < 1 || !reflect.DeepEqual(early[:n], track[:n]) {
			t.Error("later readings changed earlier updates")
		}
	})
	t.Run("on the floor", func(t *testing.T) {
		if r.Layout.HasFloor() {
			checkOnFloor(t, r.Layout, track)
		}
		shaped := r
		shaped.Layout = inTheWay(r.Layout, track)
		for _, shaped.Smooth = range []bool{false, true} {
			checkOnFloor(t, shaped.Layout, shaped.Track(t, m))
		}
	})
	t.Run("disorder", func(t *testing.T) {
		hard := disorder(r)
		hard.Track(t, watched(t, m))
		for _, hard.Smooth = range []bool{false, true} {
			updates := hard.Track(t, m)
			if len(updates) < len(track)/2 {
				t.Errorf("%d updates, against %d from the orderly run", len(updates), len(track))
			}
			for _, u := range updates {
				checkFinite(t, u.T, u.People)
			}
		}
	})
}

// inTheWay returns l as an L-shaped room, with a pillar where the track last had somebody.
func inTheWay(l site.Layout, track []site.Update) site.Layout {
	floor := l.Floor()
	notch := floor.Min.Lerp(floor.Max, 0.6)
	l.Area, l.Outline = site.Rect{}, site.Polygon{floor.Min, {X: floor.Max.X, Y: floor.Min.Y}, {X: floor.Max.X, Y: notch.Y}, notch, {X: notch.X, Y: floor.Max.Y}, {X: floor.Min.X, Y: floor.Max.Y}}
	for _, u := range track {
		for _, e := range u.People {
			l.Obstacles = []site.Polygon{site.Layout{Area: site.Bounds(e.Point).Grow(0.3)}.Boundary()}
		}
	}
	return l
}

func checkOnFloor(t *testing.T, l site.Layout, track []site.Update) {
	t.Helper()
	found := false
	for _, u := range track {
		for _, e := range u.People {
			if found = true; !l.OnFloor(e.Point) {
				t.Fatalf("the estimate at %g s is off the floor, at %v", u.T, e.Point)
			}
		}
	}
	if !found {
		t.Error("the method finds nobody on this floor")
	}
}

// disorder returns r with two nodes in one place, one without a position, and
// readings that are doubled, late, unknown, from strangers and across jumps of the clock.
func disorder(r Run) Run {
	r.Layout = r.Layout.Clone()
	nodes := r.Layout.Nodes
	last := len(nodes) - 1
	nodes[last].X, nodes[last].Y, nodes[last].Z = nodes[0].X, nodes[0].Y, nodes[0].Z
	nodes[1].X, nodes[1].Y, nodes[2].Z = site.Unknown, site.Unknown, site.Unknown
	r.Training = slices.Clone(r.Training)
	for i := range r.Training {
		r.Training[i].Layout = r.Layout
	}
	random := rand.New(rand.NewPCG(7, 7))
	var out []site.Reading
	for i, reading := range r.Readings {
		reading.T += []float64{0, 1e6, -5e5}[3*i/len(r.Readings)]
		out = append(out, reading)
		switch random.IntN(40) {
		case 0:
			reading.T -= 10 * random.Float64()
		case 1:
			reading.RSSI, reading.Phase, reading.FreqMHz = site.Unknown, site.Unknown, site.Unknown
		case 2:
			reading.RSSI, reading.Phase = math.Inf(1), math.Inf(-1)
		case 3:
			reading.Phase, reading.FreqMHz = math.Inf(1), math.Inf(1)
		case 4:
			reading.T = site.Unknown
		case 5:
			reading.Rx = reading.Tx
		case 6:
			reading.Tx, reading.Rx = "stranger", "passer-by"
		case 7:
			reading.FreqMHz, reading.Channel = site.Unknown, 3
		case 8:
		default:
			continue
		}
		out = append(out, reading)
	}
	r.Readings = out
	return r
}

func checkFinite(t *testing.T, at float64, people []site.Estimate) {
	t.Helper()
	for _, e := range people {
		if !e.Known() || !site.Known(e.Sigma) || e.Sigma <= 0 || e.Target == "" {
			t.Fatalf("the estimate at %g s is %+v", at, e)
		}
	}
}

// watched checks a tracker's estimates before the driver, which would hide a NaN, sees them.
func watched(t *testing.T, m trackers.Method) trackers.Method {
	build := m.New
	m.New = func(ctx context.Context, setup trackers.Setup) (trackers.Tracker, error) {
		tracker, err := build(ctx, setup)
		return watcher{tracker, t}, err
	}
	return m
}

type watcher struct {
	trackers.Tracker
	t *testing.T
}

func (w watcher) Update(at float64) []site.Estimate {
	people := w.Tracker.Update(at)
	checkFinite(w.t, at, people)
	return people
}
