package lens

import (
	"strings"
	"testing"

	"pgregory.net/rapid"

	"gonum.org/v1/gonum/spatial/r3"

	"shadowfix/site"
)

var webcam = Camera{Name: `Desk "HD"`, Width: 1280, Height: 720, Fx: 900, Fy: 800, Cx: 640, Cy: 360, Distortion: [8]float64{-0.2, 0.1, 0.001, 0.002}, Error: 0.25, FocalSigma: 1}

func TestPixelFollowsOpenCVsEquations(t *testing.T) {
	// r² = 0.25, so the radial factor is 0.95625, and the tangential shift is (0.00138, 0.00091).
	want := site.Point{X: 640 + 900*0.38388, Y: 360 + 800*0.287785}
	if got, ok := webcam.Project(r3.Vec{X: 0.8, Y: 0.6, Z: 2}); !ok || got.Dist(want) > 1e-6 {
		t.Errorf("got %v, want %v", got, want)
	}
	barrel := Camera{Fx: 900, Fy: 900, Distortion: [8]float64{-0.3}}
	for _, v := range []r3.Vec{{Z: -1}, {X: 1.8, Z: 1}} {
		if _, ok := barrel.Project(v); ok {
			t.Errorf("%v is behind the camera or past the fold, yet has a pixel", v)
		}
	}
}

func TestIdealUndoesPixel(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := site.Point{X: rapid.Float64Range(0, 1280).Draw(t, "x"), Y: rapid.Float64Range(0, 720).Draw(t, "y")}
		if back := webcam.Pixel(webcam.Ideal(p)); !(back.Dist(p) < 1e-4) {
			t.Fatalf("%v came back as %v", p, back)
		}
	})
}

func TestYAML(t *testing.T) {
	if back, err := parse(webcam.YAML()); err != nil || back != webcam {
		t.Errorf("came back as %+v, %v", back, err)
	}
	const matrix = "camera_matrix: [[900, 0, 640], [0, 800, 360], [0, 0, 1]]\r\n"
	if c, err := parse([]byte("\ufeff" + matrix + "dist_coeffs: [[-2.e-1, 0., 0, 0, 0]]")); err != nil || c.Fy != 800 || c.Distortion[0] != -0.2 || c.Fits(1280, 720) != nil || c.Fits(640, 480) == nil {
		t.Errorf("got %+v, %v", c, err)
	}
	for text, want := range map[string]string{
		"":                                      "camera_matrix",
		"id,x,y\n1,2,3":                         "not a calibration",
		matrix:                                  "distortion_coefficients",
		matrix + "fisheye_model: 1":             "fisheye",
		matrix + "dist_coeffs: [.nan, 0, 0, 0]": "finite",
	} {
		if _, err := parse([]byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gave %v, want %q", text, err, want)
		}
	}
}

var fisheye = Camera{Width: 1280, Height: 720, Fx: 520, Fy: 521, Cx: 640, Cy: 360, Fisheye: true, Distortion: [8]float64{0.05, -0.01, 0.002, -0.0003}}

func TestFisheyeFollowsOpenCVsEquationsAndComesBackFromYAML(t *testing.T) {
	// θ = π/4, and θ·(1 + k1·θ² + …) = 0.806968.
	got := fisheye.Pixel(site.Point{X: 0.6, Y: 0.8})
	if want := (site.Point{X: 640 + 520*0.6*0.806968, Y: 360 + 521*0.8*0.806968}); got.Dist(want) > 0.001 || fisheye.Ideal(got).Dist(site.Point{X: 0.6, Y: 0.8}) > 1e-6 {
		t.Errorf("got %v, want %v; it comes back as %v", got, want, fisheye.Ideal(got))
	}
	c, focus := fisheye, 0.0
	c.Focus = &focus
	back, err := parse(c.YAML())
	if err != nil || back.Focus == nil || *back.Focus != 0 {
		t.Fatalf("got %+v, %v", back, err)
	}
	if back.Focus = nil; back != fisheye {
		t.Errorf("came back as %+v", back)
	}
}

func TestFolds(t *testing.T) {
	folded := webcam
	folded.Distortion[1] = -0.3
	if webcam.Folds() || fisheye.Folds() || !folded.Folds() {
		t.Errorf("webcam %v, fisheye %v, folded %v", webcam.Folds(), fisheye.Folds(), folded.Folds())
	}
}

func FuzzParse(f *testing.F) {
	f.Add(webcam.YAML())
	f.Fuzz(func(t *testing.T, text []byte) {
		c, err := parse(text)
		if err != nil {
			return
		}
		if back, err := parse(c.YAML()); err != nil || back.Fx != c.Fx || back.Distortion != c.Distortion {
			t.Errorf("%+v came back as %+v, %v", c, back, err)
		}
	})
}
