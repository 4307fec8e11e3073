package follow

import (
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"shadowfix/site"
	"shadowfix/vision/geom"
	"shadowfix/vision/lens"
	"shadowfix/vision/marker"
)

var (
	camera    = lens.Pinhole(1280, 720, 850)
	overhead  = geom.LookAt(r3.Vec{X: 0, Y: -2, Z: 4}, r3.Vec{X: 0, Y: 0, Z: 1})
	landmarks = Landmarks{0: {}, 1: {X: 1}, 2: {X: -1.5}, 3: {X: 1, Y: 1.5}, 4: {X: -1, Y: 1}}
)

func sight(id int, at r3.Vec) marker.Sighting {
	var corners [4]site.Point
	for i := range corners {
		corners[i], _ = camera.Project(overhead.Undo(r3.Add(at, marker.Corner(i, 0.15))))
	}
	return marker.NewSighting(id, corners, 0.05, &camera)
}

func seeing(ids ...int) (all []marker.Sighting) {
	for _, id := range ids {
		all = append(all, sight(id, landmarks[id]))
	}
	return all
}

func newFollower(t *testing.T) *Follower {
	f, err := New(Options{Landmarks: landmarks, Size: 0.15, HatSize: 0.15})
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func TestAHiddenHatLeavesAGap(t *testing.T) {
	f := newFollower(t)
	var rows []site.TruthRow
	trail := NewTrail(1)
	for _, frame := range []struct {
		t   float64
		hat bool
	}{{0, true}, {0.1, true}, {0.2, false}, {0.3, true}, {0.4, true}, {2, true}, {2.1, false}} {
		// Marker 50 lies on the floor, so nobody wears it.
		seen := append(seeing(0, 1, 2, 3, 4), sight(50, r3.Vec{X: 0.5, Y: 0.5, Z: 0}))
		if frame.hat {
			seen = append(seen, sight(9, r3.Vec{X: frame.t / 2, Y: 0, Z: 1.7}))
		}
		rows = append(rows, trail.Add(0, frame.t, f.Step(frame.t, seen).Heads)...)
	}
	truth := site.NewTruth(rows)
	for time, want := range map[float64]bool{0.05: true, 0.15: false, 0.25: false, 0.35: true, 1: false, 2: true, 2.05: false} {
		people, complete := truth.At(nil, time)
		if complete != want || want && (len(people) != 1 || people[0].Target != "9" || people[0].Dist(site.Point{X: time / 2}) > 1e-3) {
			t.Errorf("at %g s: %v, complete %v", time, people, complete)
		}
	}
}

func TestTheCameraSaysWhyItCannotFindItself(t *testing.T) {
	for want, seen := range map[string][]marker.Sighting{
		"sees 2":     seeing(0, 3),
		"one line":   seeing(0, 1, 2),
		"only":       append(seeing(0, 1), sight(3, r3.Vec{X: -1, Y: 2, Z: 0})),
		"at least 3": nil,
	} {
		if problem := newFollower(t).Step(0, seen).Problem; problem == nil || !strings.Contains(problem.Error(), want) {
			t.Errorf("got %v, want %q", problem, want)
		}
	}
}

func TestAKickedMarkerIsNoBump(t *testing.T) {
	f := newFollower(t)
	f.Step(0, seeing(0, 1, 2, 3, 4))
	for i := range 8 {
		step := f.Step(float64(i+1)/10, append(seeing(0, 1, 2, 3), sight(4, r3.Vec{X: -0.7, Y: 1, Z: 0})))
		if step.Bumped || step.Problem != nil || geom.Dist(step.Pose.At, overhead.At) > 0.005 {
			t.Fatalf("got %+v", step)
		}
	}
	if f.Step(1, nil).Problem != nil || f.Step(4, nil).Problem == nil || f.Step(5, seeing(0)).Problem != nil {
		t.Error("the pose should outlast a moment without landmarks, but not seconds, and return with them")
	}
}
