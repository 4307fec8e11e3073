// Package geom is the geometry of three dimensions and the small linear
// algebra that the rest of vision shares. Values are plain arrays, so hot loops
// do not allocate.
package geom

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"shadowfix/site"
)

// Vec is a place or a direction in space.
type Vec struct {
	X float64 `json:"x"`
	Y float64 `json:"y"`
	Z float64 `json:"z"`
}

// V returns the vector (x, y, z).
func V(x, y, z float64) Vec { return Vec{x, y, z} }

// Above returns the place z metres above p.
func Above(p site.Point, z float64) Vec { return Vec{p.X, p.Y, z} }

// Add returns a + b.
func (a Vec) Add(b Vec) Vec { return Vec{a.X + b.X, a.Y + b.Y, a.Z + b.Z} }

// Sub returns a - b.
func (a Vec) Sub(b Vec) Vec { return Vec{a.X - b.X, a.Y - b.Y, a.Z - b.Z} }

// Scale returns k·a.
func (a Vec) Scale(k float64) Vec { return Vec{k * a.X, k * a.Y, k * a.Z} }

// Dot returns the scalar product.
func (a Vec) Dot(b Vec) float64 { return a.X*b.X + a.Y*b.Y + a.Z*b.Z }

// Cross returns a × b.
func (a Vec) Cross(b Vec) Vec { return Vec{a.Y*b.Z - a.Z*b.Y, a.Z*b.X - a.X*b.Z, a.X*b.Y - a.Y*b.X} }

// Norm returns the length of a.
func (a Vec) Norm() float64 { return math.Sqrt(a.Dot(a)) }

// Dist returns the distance from a to b.
func (a Vec) Dist(b Vec) float64 { return a.Sub(b).Norm() }

// Unit returns a scaled to length 1.
func (a Vec) Unit() Vec { return a.Scale(1 / a.Norm()) }

// Floor returns the point of the floor below a.
func (a Vec) Floor() site.Point { return site.Point{X: a.X, Y: a.Y} }

// Known reports whether every coordinate is finite.
func (a Vec) Known() bool { return site.Known(a.X + a.Y + a.Z) }

// Rotation is a rotation matrix by columns: where the x, y and z axes go.
type Rotation [3]Vec

// Unrotated leaves everything as it is.
var Unrotated = Rotation{{X: 1}, {Y: 1}, {Z: 1}}

// Turn returns the rotation by |w| radians about w (Rodrigues' formula).
func Turn(w Vec) Rotation {
	angle := w.Norm()
	if angle < 1e-15 {
		return Unrotated
	}
	axis := w.Scale(1 / angle)
	sin, cos := math.Sincos(angle)
	var r Rotation
	for i, e := range Unrotated {
		r[i] = e.Scale(cos).Add(axis.Cross(e).Scale(sin)).Add(axis.Scale(axis.Dot(e) * (1 - cos)))
	}
	return r
}

// Between returns the least rotation that takes the unit vector a to b.
func Between(a, b Vec) Rotation {
	axis := a.Cross(b)
	sin := axis.Norm()
	if sin < 1e-12 {
		return Unrotated
	}
	return Turn(axis.Scale(math.Atan2(sin, a.Dot(b)) / sin))
}

// Apply returns r·v.
func (r *Rotation) Apply(v Vec) Vec {
	return r[0].Scale(v.X).Add(r[1].Scale(v.Y)).Add(r[2].Scale(v.Z))
}

// Undo returns rᵀ·v.
func (r *Rotation) Undo(v Vec) Vec { return Vec{r[0].Dot(v), r[1].Dot(v), r[2].Dot(v)} }

// Mul returns r·s: first s, then r.
func (r Rotation) Mul(s Rotation) Rotation {
	return Rotation{r.Apply(s[0]), r.Apply(s[1]), r.Apply(s[2])}
}

// Angle returns how far r is turned from s, in radians.
func (r Rotation) Angle(s Rotation) float64 {
	trace := r[0].Dot(s[0]) + r[1].Dot(s[1]) + r[2].Dot(s[2])
	return math.Acos(min(max((trace-1)/2, -1), 1))
}

// Pose says where a thing is and how it is turned. It takes the thing's own
// coordinates to the room's. A camera looks along its z, with x to the right of
// the picture and y down; a marker has x to its right, y to its top and z out
// of the paper.
type Pose struct {
	R  Rotation `json:"axes"`
	At Vec      `json:"at"`
}

// Identity is the pose of the origin.
var Identity = Pose{R: Unrotated}

// Apply takes v from the thing's coordinates to the room's.
func (p *Pose) Apply(v Vec) Vec { return p.R.Apply(v).Add(p.At) }

// Undo takes v from the room's coordinates to the thing's.
func (p *Pose) Undo(v Vec) Vec { return p.R.Undo(v.Sub(p.At)) }

// Mul returns p·q: first q, then p.
func (p Pose) Mul(q Pose) Pose { return Pose{p.R.Mul(q.R), p.Apply(q.At)} }

// Inverse returns the pose that undoes p. The axes are made square again, as
// rounding would otherwise grow threefold with every link of a chain of poses.
func (p Pose) Inverse() Pose {
	x, y := p.R.Undo(Vec{X: 1}).Unit(), p.R.Undo(Vec{Y: 1})
	z := x.Cross(y).Unit()
	return Pose{Rotation{x, z.Cross(x), z}, p.Undo(Vec{})}
}

// Step returns p turned about its own place by d[0:3] and moved by d[3:6],
// both along the room's axes. Every Jacobian of a pose is by this step.
func (p Pose) Step(d []float64) Pose {
	return Pose{Turn(Vec{d[0], d[1], d[2]}).Mul(p.R), p.At.Add(Vec{d[3], d[4], d[5]})}
}

// Slope returns the derivative by Step of g·x, for a point x that is fixed to
// the thing and lies at arm from its place.
func Slope(arm, g Vec) [6]float64 {
	w := arm.Cross(g)
	return [6]float64{w.X, w.Y, w.Z, g.X, g.Y, g.Z}
}

// LookAt returns the pose of an upright camera at eye that looks at target.
func LookAt(eye, target Vec) Pose {
	z := target.Sub(eye).Unit()
	x := z.Cross(Vec{Z: 1})
	if x.Norm() < 1e-9 {
		x = Vec{X: 1}
	}
	x = x.Unit()
	return Pose{Rotation{x, z.Cross(x), z}, eye}
}

// Register returns the pose that best takes the points from onto the points to
// (Kabsch's method). They must not lie on one line.
func Register(from, to []Vec) Pose {
	a, b := Mean(from), Mean(to)
	var sum [9]float64
	for i := range from {
		p, q := from[i].Sub(a), to[i].Sub(b)
		for j, k := range [3]float64{q.X, q.Y, q.Z} {
			sum[3*j] += k * p.X
			sum[3*j+1] += k * p.Y
			sum[3*j+2] += k * p.Z
		}
	}
	var svd mat.SVD
	if !a.Add(b).Known() || !svd.Factorize(mat.NewDense(3, 3, sum[:]), mat.SVDFull) {
		return Identity
	}
	var u, v mat.Dense
	svd.UTo(&u)
	svd.VTo(&v)
	r := rightHanded(&u).Mul(Pose{R: rightHanded(&v)}.Inverse().R)
	return Pose{r, b.Sub(r.Apply(a))}
}

// rightHanded completes the first two columns of m to a rotation.
func rightHanded(m *mat.Dense) Rotation {
	x, y := Vec{m.At(0, 0), m.At(1, 0), m.At(2, 0)}, Vec{m.At(0, 1), m.At(1, 1), m.At(2, 1)}
	return Rotation{x, y, x.Cross(y)}
}

// Mean returns the centroid of points.
func Mean(points []Vec) Vec {
	var sum Vec
	for _, p := range points {
		sum = sum.Add(p)
	}
	return sum.Scale(1 / float64(len(points)))
}
