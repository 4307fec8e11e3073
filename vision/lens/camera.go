// Package lens is the model of a calibrated camera, OpenCV's pinhole with
// radial and tangential distortion or its fisheye, and the YAML file that holds one.
//
// A pixel's coordinates are those of its centre. An ideal point is where a ray
// meets the plane z = 1 in front of the camera.
package lens

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"shadowfix/site"
)

// MaxSide is the longest side of a picture, in pixels.
const MaxSide = 20_000

// Camera is the calibration of one camera at one resolution.
type Camera struct {
	// Name says which camera it is.
	Name   string `json:"name"`
	Width  int    `json:"width"`
	Height int    `json:"height"`
	// Fx and Fy are the focal length, and Cx and Cy the principal point, in pixels.
	Fx float64 `json:"fx"`
	Fy float64 `json:"fy"`
	Cx float64 `json:"cx"`
	Cy float64 `json:"cy"`
	// Distortion is k1, k2, p1, p2, k3, k4, k5, k6, or a fisheye's k1 to k4.
	Distortion [8]float64 `json:"distortion"`
	// Fisheye selects Kannala and Brandt's model, a polynomial in the ray's angle.
	Fisheye bool `json:"fisheye,omitempty"`
	// Focus is the position of a webcam's focus during the calibration, in the
	// driver's units, or nil if that is not known.
	Focus *float64 `json:"focus,omitempty"`
	// Error is the RMS reprojection error and FocalSigma the uncertainty of the
	// focal length, in pixels. Either is 0 when the file did not say.
	Error      float64 `json:"error"`
	FocalSigma float64 `json:"focal_sigma"`
}

// Pinhole returns a camera without distortion whose axis meets the middle of the picture.
func Pinhole(width, height int, focal float64) Camera {
	return Camera{Width: width, Height: height, Fx: focal, Fy: focal, Cx: float64(width-1) / 2, Cy: float64(height-1) / 2}
}

// Validate returns the reason why c cannot be a camera. A size of 0 × 0 stands
// for one that the file did not state.
func (c *Camera) Validate() error {
	sum := c.Fx + c.Fy + c.Cx + c.Cy + c.Error + c.FocalSigma
	for _, k := range c.Distortion {
		sum += k
	}
	if c.Focus != nil {
		sum += *c.Focus
	}
	switch {
	case !site.Known(sum):
		return errors.New("the calibration holds a value that is not a finite number")
	case c.Fx < 1 || c.Fy < 1:
		return fmt.Errorf("the focal length is %g by %g px; it must be positive, and in pixels", c.Fx, c.Fy)
	case c.Width < 0 || c.Height < 0 || max(c.Width, c.Height) > MaxSide || (c.Width == 0) != (c.Height == 0):
		return fmt.Errorf("no camera has %d x %d pixels", c.Width, c.Height)
	}
	return nil
}

// Fits returns an error unless c was calibrated for pictures of this size.
func (c *Camera) Fits(width, height int) error {
	switch w, h := float64(width), float64(height); {
	case c.Width == width && c.Height == height:
		return nil
	case c.Width != 0:
		return fmt.Errorf("the calibration is for a resolution of %d x %d, but the picture is %d x %d: use that resolution, or calibrate the camera at this one", c.Width, c.Height, width, height)
	case math.Abs(c.Cx/w-0.5) > 0.1 || math.Abs(c.Cy/h-0.5) > 0.1:
		return fmt.Errorf("the calibration states no resolution, and its centre (%.0f, %.0f) does not suit a picture of %d x %d: calibrate the camera at this resolution", c.Cx, c.Cy, width, height)
	}
	return nil
}

// distort moves an ideal point as the lens does. It also returns the
// derivative, which is symmetric: ∂x/∂x, ∂x/∂y, ∂y/∂y.
func (c *Camera) distort(p site.Point) (q site.Point, xx, xy, yy float64) {
	if c.Fisheye {
		return c.distortFisheye(p)
	}
	k := &c.Distortion
	r2 := p.Dot(p)
	below := 1 / (1 + r2*(k[5]+r2*(k[6]+r2*k[7])))
	radial := (1 + r2*(k[0]+r2*(k[1]+r2*k[4]))) * below
	slope := 2 * (k[0] + r2*(2*k[1]+3*r2*k[4]) - radial*(k[5]+r2*(2*k[6]+3*r2*k[7]))) * below
	q.X = p.X*radial + 2*k[2]*p.X*p.Y + k[3]*(r2+2*p.X*p.X)
	q.Y = p.Y*radial + 2*k[3]*p.X*p.Y + k[2]*(r2+2*p.Y*p.Y)
	xx = radial + slope*p.X*p.X + 2*k[2]*p.Y + 6*k[3]*p.X
	yy = radial + slope*p.Y*p.Y + 2*k[3]*p.X + 6*k[2]*p.Y
	xy = slope*p.X*p.Y + 2*k[2]*p.X + 2*k[3]*p.Y
	return q, xx, xy, yy
}

// Pixel returns where an ideal point appears in the picture.
func (c *Camera) Pixel(ideal site.Point) site.Point {
	q, _, _, _ := c.distort(ideal)
	return site.Point{X: c.Fx*q.X + c.Cx, Y: c.Fy*q.Y + c.Cy}
}

// Ideal undoes Pixel, by Newton's method. The result is unknown where the
// distortion model has no inverse, as beyond what a calibration covered.
func (c *Camera) Ideal(pixel site.Point) site.Point {
	want := site.Point{X: (pixel.X - c.Cx) / c.Fx, Y: (pixel.Y - c.Cy) / c.Fy}
	if c.Fisheye {
		return c.idealFisheye(want)
	}
	p := want
	for range 20 {
		q, xx, xy, yy := c.distort(p)
		e, det := want.Sub(q), xx*yy-xy*xy
		if det <= 0 || xx <= 0 {
			break
		}
		p = p.Add(site.Point{X: yy*e.X - xy*e.Y, Y: xx*e.Y - xy*e.X}.Scale(1 / det))
		// The error after a step is about the square of the error before it.
		if e.Dot(e) < 1e-8 {
			return p
		}
	}
	return site.Point{X: site.Unknown, Y: site.Unknown}
}

// Project returns the pixel of a point in the camera's coordinates. It is not
// ok behind the camera, or so far aside that the polynomial folds back.
func (c *Camera) Project(v r3.Vec) (pixel site.Point, ok bool) {
	if !(v.Z > 1e-3) {
		return pixel, false
	}
	ideal := site.Point{X: v.X / v.Z, Y: v.Y / v.Z}
	pixel = c.Pixel(ideal)
	return pixel, c.Ideal(pixel).Dist(ideal) < 1e-4
}
