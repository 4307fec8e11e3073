// Package geom has poses, over gonum's r3 vectors, and the small linear
// algebra that the rest of vision shares. Values are plain arrays, so hot loops
// do not allocate.
package geom

import (
	"encoding/json"
	"math"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r3"

	"shadowfix/site"
)

// Above returns the place z metres above p.
func Above(p site.Point, z float64) r3.Vec { return r3.Vec{X: p.X, Y: p.Y, Z: z} }

// Below returns the point of the floor below a.
func Below(a r3.Vec) site.Point { return site.Point{X: a.X, Y: a.Y} }

// Dist returns the distance from a to b.
func Dist(a, b r3.Vec) float64 { return r3.Norm(r3.Sub(a, b)) }

// Known reports whether every coordinate is finite.
func Known(a r3.Vec) bool { return site.Known(a.X + a.Y + a.Z) }

// JSON is a vector with the keys that project files have, which are in lower case.
type JSON struct {
	X float64 `json:"x"`
	Y float64 `json:"y"`
	Z float64 `json:"z"`
}

// Rotation is a rotation matrix by columns: where the x, y and z axes go.
type Rotation [3]r3.Vec

// Unrotated leaves everything as it is.
var Unrotated = Rotation{{X: 1}, {Y: 1}, {Z: 1}}

// Turn returns the rotation by |w| radians about w (Rodrigues' formula).
func Turn(w r3.Vec) Rotation {
	angle := r3.Norm(w)
	if angle < 1e-15 {
		return Unrotated
	}
	axis := r3.Scale(1/angle, w)
	sin, cos := math.Sincos(angle)
	var r Rotation
	for i, e := range Unrotated {
		r[i] = r3.Add(r3.Add(r3.Scale(cos, e), r3.Scale(sin, r3.Cross(axis, e))), r3.Scale(r3.Dot(axis, e)*(1-cos), axis))
	}
	return r
}

// Between returns the least rotation that takes the unit vector a to b.
func Between(a, b r3.Vec) Rotation {
	axis := r3.Cross(a, b)
	sin := r3.Norm(axis)
	if sin < 1e-12 {
		return Unrotated
	}
	return Turn(r3.Scale(math.Atan2(sin, r3.Dot(a, b))/sin, axis))
}

// Apply returns r·v.
func (r *Rotation) Apply(v r3.Vec) r3.Vec {
	return r3.Add(r3.Add(r3.Scale(v.X, r[0]), r3.Scale(v.Y, r[1])), r3.Scale(v.Z, r[2]))
}

// Undo returns rᵀ·v.
func (r *Rotation) Undo(v r3.Vec) r3.Vec {
	return r3.Vec{X: r3.Dot(r[0], v), Y: r3.Dot(r[1], v), Z: r3.Dot(r[2], v)}
}

// Mul returns r·s: first s, then r.
func (r Rotation) Mul(s Rotation) Rotation {
	return Rotation{r.Apply(s[0]), r.Apply(s[1]), r.Apply(s[2])}
}

// Angle returns how far r is turned from s, in radians.
func (r Rotation) Angle(s Rotation) float64 {
	trace := r3.Dot(r[0], s[0]) + r3.Dot(r[1], s[1]) + r3.Dot(r[2], s[2])
	return math.Acos(min(max((trace-1)/2, -1), 1))
}

// Pose says where a thing is and how it is turned. It takes the thing's own
// coordinates to the room's. A camera looks along its z, with x to the right of
// the picture and y down; a marker has x to its right, y to its top and z out
// of the paper.
type Pose struct {
	R  Rotation `json:"axes"`
	At r3.Vec   `json:"at"`
}

// MarshalJSON keeps the keys of JSON. Reading needs no method, since it ignores case.
func (p Pose) MarshalJSON() ([]byte, error) {
	return json.Marshal(struct {
		R  [3]JSON `json:"axes"`
		At JSON    `json:"at"`
	}{[3]JSON{JSON(p.R[0]), JSON(p.R[1]), JSON(p.R[2])}, JSON(p.At)})
}

// Identity is the pose of the origin.
var Identity = Pose{R: Unrotated}

// Apply takes v from the thing's coordinates to the room's.
func (p *Pose) Apply(v r3.Vec) r3.Vec { return r3.Add(p.R.Apply(v), p.At) }

// Undo takes v from the room's coordinates to the thing's.
func (p *Pose) Undo(v r3.Vec) r3.Vec { return p.R.Undo(r3.Sub(v, p.At)) }

// Mul returns p·q: first q, then p.
func (p Pose) Mul(q Pose) Pose { return Pose{p.R.Mul(q.R), p.Apply(q.At)} }

// Inverse returns the pose that undoes p. The axes are made square again, as
// rounding would otherwise grow threefold with every link of a chain of poses.
func (p Pose) Inverse() Pose {
	x, y := r3.Unit(p.R.Undo(r3.Vec{X: 1})), p.R.Undo(r3.Vec{Y: 1})
	z := r3.Unit(r3.Cross(x, y))
	return Pose{Rotation{x, r3.Cross(z, x), z}, p.Undo(r3.Vec{})}
}

// Step returns p turned about its own place by d[0:3] and moved by d[3:6],
// both along the room's axes. Every Jacobian of a pose is by this step.
func (p Pose) Step(d []float64) Pose {
	return Pose{Turn(r3.Vec{X: d[0], Y: d[1], Z: d[2]}).Mul(p.R), r3.Add(p.At, r3.Vec{X: d[3], Y: d[4], Z: d[5]})}
}

// Jacobian returns the derivative by Step of g·x, for a point x that is fixed to
// the thing and lies at arm from its place.
func Jacobian(arm, g r3.Vec) [6]float64 {
	w := r3.Cross(arm, g)
	return [6]float64{w.X, w.Y, w.Z, g.X, g.Y, g.Z}
}

// LookAt returns the pose of an upright camera at eye that looks at target.
func LookAt(eye, target r3.Vec) Pose {
	z := r3.Unit(r3.Sub(target, eye))
	x := r3.Cross(z, r3.Vec{Z: 1})
	if r3.Norm(x) < 1e-9 {
		x = r3.Vec{X: 1}
	}
	x = r3.Unit(x)
	return Pose{Rotation{x, r3.Cross(z, x), z}, eye}
}

// Register returns the pose that best takes the points from onto the points to
// (Kabsch's method). They must not lie on one line.
func Register(from, to []r3.Vec) Pose {
	a, b := Mean(from), Mean(to)
	var sum [9]float64
	for i := range from {
		p, q := r3.Sub(from[i], a), r3.Sub(to[i], b)
		for j, k := range [3]float64{q.X, q.Y, q.Z} {
			sum[3*j] += k * p.X
			sum[3*j+1] += k * p.Y
			sum[3*j+2] += k * p.Z
		}
	}
	var svd mat.SVD
	if !Known(r3.Add(a, b)) || !svd.Factorize(mat.NewDense(3, 3, sum[:]), mat.SVDFull) {
		return Identity
	}
	var u, v mat.Dense
	svd.UTo(&u)
	svd.VTo(&v)
	r := rightHanded(&u).Mul(Pose{R: rightHanded(&v)}.Inverse().R)
	return Pose{r, r3.Sub(b, r.Apply(a))}
}

// rightHanded completes the first two columns of m to a rotation.
func rightHanded(m *mat.Dense) Rotation {
	x, y := r3.Vec{X: m.At(0, 0), Y: m.At(1, 0), Z: m.At(2, 0)}, r3.Vec{X: m.At(0, 1), Y: m.At(1, 1), Z: m.At(2, 1)}
	return Rotation{x, y, r3.Cross(x, y)}
}

// Mean returns the centroid of points.
func Mean(points []r3.Vec) r3.Vec {
	var sum r3.Vec
	for _, p := range points {
		sum = r3.Add(sum, p)
	}
	return r3.Scale(1/float64(len(points)), sum)
}
