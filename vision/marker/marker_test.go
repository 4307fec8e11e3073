package marker

import (
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"shadowfix/site"
	"shadowfix/vision/geom"
	"shadowfix/vision/lens"
)

var (
	camera = lens.Pinhole(1280, 720, 900)
	eye    = geom.LookAt(r3.Vec{X: 0.5, Y: -2, Z: 1.5}, r3.Vec{X: 0.6, Y: 0.3, Z: 0})
)

func sightingOfOrigin() Sighting {
	var corners [4]site.Point
	for i := range corners {
		corners[i], _ = camera.Project(eye.Undo(Corner(i, 0.15)))
	}
	return NewSighting(0, corners, 0.1, &camera)
}

func TestPosesAreTheTrueOneAndItsMirrorImage(t *testing.T) {
	s := sightingOfOrigin()
	both, want := s.Poses(0.15), eye.Inverse()
	if geom.Dist(both[0].At, want.At) > 1e-6 || both[0].R.Angle(want.R) > 1e-4 {
		t.Errorf("got %+v, want %+v", both[0], want)
	}
	if geom.Dist(both[1].At, want.At) > 0.02 || both[1].R.Angle(want.R) < 1 {
		t.Errorf("the other pose should be in the same place, tilted the other way: %+v", both[1])
	}
}
