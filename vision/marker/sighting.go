package marker

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"shadowfix/site"
	"shadowfix/vision/geom"
	"shadowfix/vision/lens"
)

// Sighting is one marker in one picture.
type Sighting struct {
	ID int `json:"id"`
	// Corners are in pixels, clockwise from the marker's top left.
	Corners [4]site.Point `json:"corners"`
	// Ideal is the corners with the lens taken out.
	Ideal [4]site.Point `json:"ideal"`
	// Whiten is the lower triangle, by rows, of L⁻¹, where L·Lᵀ is the
	// covariance of Ideal. It turns errors into standard deviations.
	Whiten [36]float32 `json:"whiten"`
}

// NewSighting returns a sighting whose corners are each good to sigma pixels.
func NewSighting(id int, corners [4]site.Point, sigma float64, camera *lens.Camera) Sighting {
	s := Sighting{ID: id, Corners: corners}
	for i, c := range corners {
		s.Ideal[i] = camera.Ideal(c)
	}
	for i := range 8 {
		s.Whiten[i*(i+3)/2] = float32(camera.Fx / sigma)
	}
	return s
}

// Centre returns the pixel in the middle of the corners.
func (s *Sighting) Centre() site.Point { return middle(s.Corners) }

func middle(q [4]site.Point) site.Point { return q[0].Add(q[1]).Add(q[2]).Add(q[3]).Scale(0.25) }

// Corner returns corner i of a marker in its own coordinates.
func Corner(i int, size float64) r3.Vec {
	return r3.Scale(size/2, [4]r3.Vec{{X: -1, Y: 1}, {X: 1, Y: 1}, {X: 1, Y: -1}, {X: -1, Y: -1}}[i])
}

// Residuals are a sighting's eight errors, in standard deviations.
type Residuals [8]float64

// Squared returns the sum of their squares.
func (r *Residuals) Squared() (sum float64) {
	for _, v := range r {
		sum += v * v
	}
	return sum
}

// Behind stands for the residual of a corner behind the camera.
const Behind = 1e6

// misfit compares the sighting with a marker at a pose in the camera's
// coordinates. It returns the sum of the squared residuals, and adds each to e
// unless that is nil.
func (s *Sighting) misfit(pose *geom.Pose, size float64, e *geom.Equations) (sum float64) {
	var errs Residuals
	var slopes [8][6]float64
	for i, seen := range s.Ideal {
		arm := pose.R.Apply(Corner(i, size))
		v := r3.Add(pose.At, arm)
		if !(v.Z > 1e-3) {
			return Behind * Behind
		}
		errs[2*i], errs[2*i+1] = v.X/v.Z-seen.X, v.Y/v.Z-seen.Y
		slopes[2*i] = geom.Jacobian(arm, r3.Scale(1/v.Z, r3.Vec{X: 1, Z: -v.X / v.Z}))
		slopes[2*i+1] = geom.Jacobian(arm, r3.Scale(1/v.Z, r3.Vec{Y: 1, Z: -v.Y / v.Z}))
	}
	for i := range errs {
		var r float64
		var slope [6]float64
		for j, w := range s.WhitenRow(i) {
			r += float64(w) * errs[j]
			for k := 0; e != nil && k < len(slope); k++ {
				slope[k] += float64(w) * slopes[j][k]
			}
		}
		if sum += r * r; e != nil {
			e.Add(r, &slope, 1)
		}
	}
	return sum
}

// WhitenRow returns row i of Whiten, up to the diagonal.
func (s *Sighting) WhitenRow(i int) []float32 { return s.Whiten[i*(i+1)/2:][:i+1] }

// Solution is a pose of a marker in the camera's coordinates, and the sum of
// its squared residuals.
type Solution struct {
	geom.Pose
	Cost float64
}

// Poses returns the two poses that fit the sighting, the better first. A small
// square looks the same when its tilt is mirrored about the line of sight, so
// only other views can tell them apart for certain.
func (s *Sighting) Poses(size float64) [2]Solution {
	fit := geom.Objective(func(p geom.Pose, e *geom.Equations) float64 { return s.misfit(&p, size, e) })
	var both [2]Solution
	for i, start := range PlanarPoses(s.Ideal, size, size) {
		both[i].Pose, both[i].Cost = fit.Minimise(start)
	}
	if both[1].Cost < both[0].Cost {
		both[0], both[1] = both[1], both[0]
	}
	return both
}

// PlanarPoses returns the two poses of a rectangle whose corners, clockwise
// from its top left, are seen at the ideal points. It is Collins and Bartoli's
// infinitesimal plane-based pose estimation: seen along the ray to its centre,
// the plane's axes are foreshortened by a map whose larger singular value is
// 1/distance, which leaves only the sign of their depths open.
func PlanarPoses(ideal [4]site.Point, width, height float64) [2]geom.Pose {
	h := geom.SquareTo(ideal)
	mid := site.Point{X: 0.5, Y: 0.5}
	ray := geom.Above(h.Apply(mid), 1)
	towards := geom.Between(r3.Vec{Z: 1}, r3.Unit(ray))
	ofX, ofY := h.Gradients(mid)
	a := geom.Below(towards.Undo(r3.Scale(1/width, r3.Vec{X: ofX.X, Y: ofY.X})))
	b := geom.Below(towards.Undo(r3.Scale(-1/height, r3.Vec{X: ofX.Y, Y: ofY.Y})))
	aa, ab, bb := a.Dot(a), a.Dot(b), b.Dot(b)
	depth := 1 / math.Sqrt((aa+bb+math.Hypot(aa-bb, 2*ab))/2)
	az := math.Sqrt(max(1-aa*depth*depth, 0))
	bz := math.Copysign(math.Sqrt(max(1-bb*depth*depth, 0)), -ab)
	var both [2]geom.Pose
	for i, sign := range [2]float64{1, -1} {
		x, y := geom.Above(a.Scale(depth), sign*az), geom.Above(b.Scale(depth), sign*bz)
		both[i] = geom.Pose{R: towards.Mul(geom.Rotation{x, y, r3.Cross(x, y)}), At: r3.Scale(depth, ray)}
	}
	return both
}
