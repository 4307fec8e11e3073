package lensfit

import (
	"image"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"shadowfix/site"
	"shadowfix/vision/geom"
	"shadowfix/vision/lens"
)

// boards shows a board of 9 × 7 corners in the middle share of the picture.
// Corners outside that are missing.
func boards(c *lens.Camera, share float64) (views []View) {
	random := rand.New(rand.NewPCG(1, 2))
	middle := c.Size().Scale(0.5)
	part := site.Rect{Min: middle.Scale(1 - share), Max: middle.Scale(1 + share)}
	for len(views) < 16 {
		aim := c.Ideal(part.Min.Add(site.Point{X: part.Width() * random.Float64(), Y: part.Height() * random.Float64()}))
		ray := r3.Unit(geom.Above(aim, 1))
		tilt := geom.Turn(r3.Vec{X: math.Pi + 0.4*random.NormFloat64(), Y: 0.6 * random.NormFloat64()})
		pose := geom.Pose{R: geom.Between(r3.Vec{Z: 1}, ray).Mul(tilt), At: r3.Scale(c.Fx/45, ray)}
		var v View
		for i := range 63 {
			corner := site.Point{X: float64(i%9 - 4), Y: float64(i/9 - 3)}
			if p, ok := c.Project(pose.Apply(geom.Above(corner, 0))); ok && part.Contains(p) {
				v.Board, v.Pixels = append(v.Board, corner), append(v.Pixels, p.Add(site.Point{X: random.NormFloat64(), Y: random.NormFloat64()}.Scale(0.1)))
			}
		}
		if len(v.Board) >= 24 {
			views = append(views, v)
		}
	}
	return views
}

func TestTheViewsChooseTheModelAndNoneFolds(t *testing.T) {
	for _, c := range []struct {
		model  string
		share  float64
		camera lens.Camera
	}{
		{"pinhole with k1", 1, lens.Camera{Fx: 900, Distortion: [8]float64{-0.08}}},
		{"k3", 1, lens.Camera{Fx: 950, Distortion: [8]float64{0.15, -0.6, 0.001, 0, 0.7}}},
		{"fisheye", 1, lens.Camera{Fx: 520, Fisheye: true, Distortion: [8]float64{0.04, -0.01}}},
		// From the middle alone, k1 and k2 fit well and fold before the corners.
		{"pinhole", 0.6, lens.Camera{Fx: 850, Distortion: [8]float64{0.15, -0.6, 0, 0, 0.7}}},
	} {
		want := c.camera
		want.Width, want.Height, want.Fy, want.Cx, want.Cy = 1280, 720, want.Fx, 648, 353
		fit, err := Best(t.Context(), boards(&want, c.share), image.Pt(1280, 720))
		got := fit.Camera
		if err != nil || !strings.Contains(fit.Model, c.model) || got.Folds() || got.Error > 0.2 || math.Abs(got.Fx-want.Fx) > 4*got.FocalSigma+1 {
			t.Errorf("want %s at %g px, got %s: %+v, %v", c.model, want.Fx, fit.Model, got, err)
		}
	}
}
