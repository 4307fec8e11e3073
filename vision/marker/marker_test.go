package marker

import (
	"math"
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

func TestSlopesMatchFiniteDifferences(t *testing.T) {
	s := sightingOfOrigin()
	s.Whiten[1], s.Whiten[30] = 4000, -2500
	var jacobians Jacobians
	base := s.Residuals(&eye, &geom.Identity, 0.15, &Correction{}, &jacobians)
	const h = 1e-7
	for k := range 6 {
		var step Correction
		step[k] = h
		movedEye, movedMarker := eye.Step(step[:]), geom.Identity.Step(step[:])
		for slope, moved := range map[*[8][6]float64]Residuals{
			&jacobians.Camera: s.Residuals(&movedEye, &geom.Identity, 0.15, &Correction{}, nil),
			&jacobians.Marker: s.Residuals(&eye, &movedMarker, 0.15, &Correction{}, nil),
			&jacobians.Lens:   s.Residuals(&eye, &geom.Identity, 0.15, &step, nil),
		} {
			for i := range moved {
				if want := (moved[i] - base[i]) / h; math.Abs(slope[i][k]-want) > 0.01 {
					t.Errorf("residual %d by unknown %d: got %g, want %g", i, k, slope[i][k], want)
				}
			}
		}
	}
}
