package geom

import (
	"gonum.org/v1/gonum/floats"

	"shadowfix/site"
)

// Homography is a perspective map of the plane: a 3 × 3 matrix by rows, whose
// last entry is 1.
type Homography [8]float64

// SquareTo returns the map that takes (0,0), (1,0), (1,1) and (0,1) to the corners of q.
func SquareTo(q [4]site.Point) Homography {
	a, b, s := q[1].Sub(q[2]), q[3].Sub(q[2]), q[0].Sub(q[1]).Add(q[2]).Sub(q[3])
	g, h := s.Cross(b)/a.Cross(b), a.Cross(s)/a.Cross(b)
	u, v := q[1].Scale(1+g).Sub(q[0]), q[3].Scale(1+h).Sub(q[0])
	return Homography{u.X, v.X, q[0].X, u.Y, v.Y, q[0].Y, g, h}
}

// FitHomography returns the map that best takes four or more points onto
// others, by linear least squares. It is not ok if they lie on one line.
func FitHomography(from, to []site.Point) (h Homography, ok bool) {
	normal := NewNormal(len(h))
	for i, p := range from {
		q := to[i]
		for axis, row := range [2]Homography{{p.X, p.Y, 1, 0, 0, 0, -q.X * p.X, -q.X * p.Y}, {0, 0, 0, p.X, p.Y, 1, -q.Y * p.X, -q.Y * p.Y}} {
			normal.AddOuter(row[:], 1)
			floats.AddScaled(h[:], [2]float64{q.X, q.Y}[axis], row[:])
		}
	}
	if !normal.Factor() {
		return h, false
	}
	normal.Solve(h[:])
	return h, true
}

// Apply maps p.
func (h *Homography) Apply(p site.Point) site.Point {
	w := 1 / (h[6]*p.X + h[7]*p.Y + 1)
	return site.Point{X: (h[0]*p.X + h[1]*p.Y + h[2]) * w, Y: (h[3]*p.X + h[4]*p.Y + h[5]) * w}
}

// Gradients returns the gradients at p of the two coordinates of Apply.
func (h *Homography) Gradients(p site.Point) (ofX, ofY site.Point) {
	q, w := h.Apply(p), 1/(h[6]*p.X+h[7]*p.Y+1)
	return site.Point{X: (h[0] - h[6]*q.X) * w, Y: (h[1] - h[7]*q.X) * w},
		site.Point{X: (h[3] - h[6]*q.Y) * w, Y: (h[4] - h[7]*q.Y) * w}
}

// Inverse returns the map that undoes h.
func (h Homography) Inverse() Homography {
	k := 1 / (h[0]*h[4] - h[1]*h[3])
	return Homography{
		k * (h[4] - h[5]*h[7]), k * (h[2]*h[7] - h[1]), k * (h[1]*h[5] - h[2]*h[4]),
		k * (h[5]*h[6] - h[3]), k * (h[0] - h[2]*h[6]), k * (h[2]*h[3] - h[0]*h[5]),
		k * (h[3]*h[7] - h[4]*h[6]), k * (h[1]*h[6] - h[0]*h[7]),
	}
}
