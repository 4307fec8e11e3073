package lens

import (
	"math"

	"shadowfix/site"
)

// Step is a change of the unknowns of a lens, as a fit makes it.
type Step [Unknowns]float64

// The unknowns of a lens. Focal and Aspect are logarithms, the principal point
// is in pixels, and the first five of Camera.Distortion follow from K1.
const (
	Focal = iota
	Aspect
	CentreX
	CentreY
	K1
	Unknowns = K1 + 5
)

// Plus returns the camera after a step.
func (c Camera) Plus(d Step) Camera {
	c.Fx, c.Fy = c.Fx*math.Exp(d[Focal]+d[Aspect]), c.Fy*math.Exp(d[Focal]-d[Aspect])
	c.Cx, c.Cy = c.Cx+d[CentreX], c.Cy+d[CentreY]
	for i, k := range d[K1:] {
		c.Distortion[i] += k
	}
	return c
}

// Minus returns the step that leads from another camera to c.
func (c *Camera) Minus(from *Camera) Step {
	x, y := math.Log(c.Fx/from.Fx), math.Log(c.Fy/from.Fy)
	d := Step{(x + y) / 2, (x - y) / 2, c.Cx - from.Cx, c.Cy - from.Cy}
	for i := range d[K1:] {
		d[K1+i] = c.Distortion[i] - from.Distortion[i]
	}
	return d
}

// Slopes are the derivatives of a pixel.
type Slopes struct {
	// X and Y are by the coordinates of the ideal point.
	X, Y site.Point
	Lens [Unknowns]site.Point
}

// Linearise returns Pixel(p), and sets s to its derivatives.
func (c *Camera) Linearise(p site.Point, s *Slopes) site.Point {
	q, xx, xy, yy := c.distort(p)
	inPixels := func(x, y float64) site.Point { return site.Point{X: c.Fx * x, Y: c.Fy * y} }
	s.X, s.Y = inPixels(xx, xy), inPixels(xy, yy)
	s.Lens = [Unknowns]site.Point{inPixels(q.X, q.Y), inPixels(q.X, -q.Y), {X: 1}, {Y: 1}}
	k, r2, out := s.Lens[K1:], p.Dot(p), inPixels(p.X, p.Y)
	if c.Fisheye {
		r := math.Sqrt(r2) + 1e-12
		angle := math.Atan(r)
		for i, power := 0, angle/r; i < 4; i++ {
			power *= angle * angle
			k[i] = out.Scale(power)
		}
	} else {
		out = out.Scale(r2 / (1 + r2*(c.Distortion[5]+r2*(c.Distortion[6]+r2*c.Distortion[7]))))
		k[0], k[1], k[4] = out, out.Scale(r2), out.Scale(r2*r2)
		k[2], k[3] = inPixels(2*p.X*p.Y, r2+2*p.Y*p.Y), inPixels(r2+2*p.X*p.X, 2*p.X*p.Y)
	}
	return site.Point{X: c.Fx*q.X + c.Cx, Y: c.Fy*q.Y + c.Cy}
}

// Size returns the picture's size, or a guess if the calibration states none.
func (c *Camera) Size() site.Point {
	if c.Width == 0 {
		return site.Point{X: 2 * c.Cx, Y: 2 * c.Cy}
	}
	return site.Point{X: float64(c.Width), Y: float64(c.Height)}
}

// Folds reports whether the lens curve turns back before it reaches the corners
// of the picture. Pixels there then have two rays, or none.
func (c *Camera) Folds() bool {
	size := c.Size()
	for _, corner := range [4]site.Point{{}, {X: size.X}, {Y: size.Y}, size} {
		towards := site.Point{X: (corner.X - c.Cx) / c.Fx, Y: (corner.Y - c.Cy) / c.Fy}
		reach, last := towards.Norm(), 0.0
		for angle := 0.01; angle < widestAngle && last < reach; angle += 0.01 {
			q, _, _, _ := c.distort(towards.Scale(math.Tan(angle) / reach))
			radius := q.Dot(towards) / reach
			if !(radius > last) {
				return true
			}
			last = radius
		}
	}
	return false
}
