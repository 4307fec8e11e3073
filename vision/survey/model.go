package survey

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"shadowfix/site"
	"shadowfix/vision/geom"
	"shadowfix/vision/lens"
	"shadowfix/vision/marker"
)

// The unknowns of a view beside its pose, as indices of state.more. A rolling
// shutter reads one row after another, while the camera turns (radians) and
// slides (metres) about and along its own axes. Focusing changes the focal
// length by the share zoom, and a stabiliser moves the principal point by
// sway, as a share of the focal length.
const (
	turn, slide, zoom, sway = 0, 3, 6, 7
	viewUnknowns            = 6 + len(extras{})
)

// The unknowns of a marker beside its pose: the logarithm of its size over the
// stated one, and what its corners show of curled paper and of the printer, as
// shares of the size. They lie in turn above and below their plane by twist,
// and make a rectangle by stretch and a rhombus by shear.
const (
	growth, twist, stretch, shear = 0, 1, 2, 3
	markerUnknowns                = 6 + 4
)

// extras has a value for each unknown beside the pose.
type extras [9]float64

// state is what the adjustment changes of a view or a marker.
type state struct {
	pose geom.Pose
	more extras
}

func (s *state) step(by []float64) {
	s.pose = s.pose.Step(by)
	for i, d := range by[6:] {
		s.more[i] += d
	}
}

// Where the view's, the marker's and the lens's unknowns start in a jacobian.
const (
	byView   = 0
	byMarker = byView + viewUnknowns
	byLens   = byMarker + markerUnknowns
)

// jacobian holds the derivatives of a sighting's residuals by each unknown.
type jacobian [byLens + lens.Unknowns]marker.Residuals

// measure sets the edge's pixels and their weights from its sighting, which was
// measured through camera.
func (e *edge) measure(camera *lens.Camera) {
	var s lens.Slopes
	for i, ideal := range e.Ideal {
		e.pixels[i] = camera.Linearise(ideal, &s)
		det := s.X.Cross(s.Y)
		for row := 2 * i; row < 8; row++ {
			var w [8]float32
			copy(w[:], e.WhitenRow(row))
			x, y := float64(w[2*i])/det, float64(w[2*i+1])/det
			e.weights[row][2*i], e.weights[row][2*i+1] = x*s.Y.Y-y*s.X.Y, y*s.X.X-x*s.Y.X
		}
	}
}

// whiten turns errors in pixels into standard deviations.
func (e *edge) whiten(r *marker.Residuals) {
	errs := *r
	for i := range r {
		r[i] = dot(&e.weights[i], &errs)
	}
}

func dot(a, b *marker.Residuals) float64 {
	return a[0]*b[0] + a[1]*b[1] + a[2]*b[2] + a[3]*b[3] + a[4]*b[4] + a[5]*b[5] + a[6]*b[6] + a[7]*b[7]
}

// errors returns how many pixels the corners of a marker in one state, seen by
// a view in another, lie from those that were measured. If j is not nil it gets
// their derivatives.
func (e *edge) errors(view, sheet *state, j *jacobian) (r marker.Residuals) {
	optic := e.view.optic
	camera, size, zoomed := &optic.camera, e.marker.stated*math.Exp(sheet.more[growth]), 1+view.more[zoom]
	spin := r3.Vec{X: view.more[turn], Y: view.more[turn+1], Z: view.more[turn+2]}
	shift := r3.Vec{X: view.more[slide], Y: view.more[slide+1], Z: view.more[slide+2]}
	swayed := site.Point{X: view.more[sway], Y: view.more[sway+1]}.Scale(optic.Fx)
	var s lens.Slopes
	for i, seen := range e.pixels {
		corner := marker.Corner(i, size)
		bends := [...]r3.Vec{twist: {Z: size * float64(1-i%2*2)}, stretch: {X: corner.X, Y: -corner.Y}, shear: {X: corner.Y, Y: corner.X}}
		for k := twist; k <= shear; k++ {
			corner = r3.Add(corner, r3.Scale(sheet.more[k], bends[k]))
		}
		arm := sheet.pose.R.Apply(corner)
		ray := r3.Sub(r3.Add(sheet.pose.At, arm), view.pose.At)
		still, when := view.pose.R.Undo(ray), optic.readout.Dot(seen)-0.5
		v := r3.Add(still, r3.Scale(when, r3.Add(r3.Cross(spin, still), shift)))
		if !(v.Z > 1e-3) {
			if j != nil {
				*j = jacobian{}
			}
			return marker.Residuals{marker.Behind}
		}
		p := site.Point{X: v.X / v.Z, Y: v.Y / v.Z}
		if j == nil {
			miss := camera.Pixel(p.Scale(zoomed)).Add(swayed).Sub(seen)
			r[2*i], r[2*i+1] = miss.X, miss.Y
			continue
		}
		miss := camera.Linearise(p.Scale(zoomed), &s).Add(swayed).Sub(seen)
		r[2*i], r[2*i+1] = miss.X, miss.Y
		for k, d := range s.Lens {
			j[byLens+k][2*i], j[byLens+k][2*i+1] = d.X, d.Y
		}
		for axis, d := range [2]site.Point{{X: s.X.X, Y: s.Y.X}, {X: s.X.Y, Y: s.Y.Y}} {
			// g is the gradient by v, and inRoom that by the corner's place.
			g := r3.Scale(zoomed/v.Z, geom.Above(d, -d.Dot(p)))
			inRoom := view.pose.R.Apply(r3.Add(g, r3.Scale(when, r3.Cross(g, spin))))
			ofView, ofMarker, ofSpin := geom.Jacobian(ray, inRoom), geom.Jacobian(arm, inRoom), geom.Jacobian(still, g)
			row := 2*i + axis
			for k := range 6 {
				j[byView+k][row], j[byView+6+turn+k][row], j[byMarker+k][row] = -ofView[k], when*ofSpin[k], ofMarker[k]
			}
			j[byView+6+zoom][row] = d.Dot(p)
			j[byView+6+sway+axis][row], j[byView+6+sway+1-axis][row] = optic.Fx, 0
			onSheet := sheet.pose.R.Undo(inRoom)
			j[byMarker+6+growth][row] = r3.Dot(onSheet, corner)
			for k := twist; k <= shear; k++ {
				j[byMarker+6+k][row] = r3.Dot(onSheet, bends[k])
			}
		}
	}
	return r
}

// squared returns the sum of the sighting's squared residuals, in standard deviations.
func (e *edge) squared() float64 {
	r := e.errors(&e.view.state, &e.marker.state, nil)
	e.whiten(&r)
	return r.Squared()
}

// through returns the sighting as another lens explains its pixels.
func (e *edge) through(camera *lens.Camera) marker.Sighting {
	s := *e.Sighting
	for i, pixel := range e.pixels {
		if s.Ideal[i] = camera.Ideal(pixel); !s.Ideal[i].Known() {
			return *e.Sighting
		}
	}
	return s
}

// poses returns the marker's two poses in the view's coordinates, if its size is this.
func (e *edge) poses(size float64) [2]marker.Solution {
	if e.solved == nil {
		s := e.through(&e.view.optic.camera)
		both := s.Poses(e.marker.stated)
		e.solved = &both
	}
	both := *e.solved
	for i := range both {
		both[i].At = r3.Scale(size/e.marker.stated, both[i].At)
	}
	return both
}
