package lens

import (
	"math"

	"shadowfix/site"
)

// widestAngle is the angle from the axis, in radians, past which a fisheye's
// rays are not used: they meet the plane z = 1 too far out, or not at all.
const widestAngle = 1.48

// bent returns θ·(1 + k1·θ² + … + k4·θ⁸) and its derivative.
func (c *Camera) bent(angle float64) (radius, slope float64) {
	k, t := &c.Distortion, angle*angle
	return angle * (1 + t*(k[0]+t*(k[1]+t*(k[2]+t*k[3])))), 1 + t*(3*k[0]+t*(5*k[1]+t*(7*k[2]+t*9*k[3])))
}

func (c *Camera) distortFisheye(p site.Point) (q site.Point, xx, xy, yy float64) {
	r := p.Norm()
	if r < 1e-8 {
		return p, 1, 0, 1
	}
	radius, slope := c.bent(math.Atan(r))
	gain := radius / r
	more := (slope/(1+r*r) - gain) / (r * r)
	return p.Scale(gain), gain + more*p.X*p.X, more * p.X * p.Y, gain + more*p.Y*p.Y
}

func (c *Camera) idealFisheye(q site.Point) site.Point {
	want := q.Norm()
	if want < 1e-8 {
		return q
	}
	angle := min(want, widestAngle)
	for range 20 {
		radius, slope := c.bent(angle)
		if slope <= 0 {
			break
		}
		if angle += (want - radius) / slope; math.Abs(want-radius) < 1e-6 && angle > 0 && angle < widestAngle {
			return q.Scale(math.Tan(angle) / want)
		}
	}
	return site.Point{X: site.Unknown, Y: site.Unknown}
}
