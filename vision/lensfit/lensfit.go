// Package lensfit fits a lens to views of a flat board, by Zhang's method, and
// chooses the distortion model that the views call for.
package lensfit

import (
	"context"
	"errors"
	"image"
	"math"

	"shadowfix/site"
	"shadowfix/vision/geom"
	"shadowfix/vision/lens"
	"shadowfix/vision/marker"
)

// View is the corners of a board in one picture. It need not hold them all.
type View struct {
	// Board has each corner's place on the board, in any unit and with y up.
	Board, Pixels []site.Point
}

// Fit is a lens with the evidence for it.
type Fit struct {
	Camera lens.Camera
	Model  string
	// Boards are the board's poses in the camera's coordinates, and Errors the
	// RMS error of each view in pixels.
	Boards []geom.Pose
	Errors []float64
}

// model says which of a lens's first five distortion coefficients are fitted.
type model struct {
	name string
	free [5]bool
}

// Each family runs from its simplest model, and each fit starts the next.
var (
	pinholes = []model{
		{"pinhole with k1", [5]bool{true}},
		{"pinhole with k1, k2", [5]bool{true, true}},
		{"pinhole with k1, k2, p1, p2", [5]bool{true, true, true, true}},
		{"pinhole with k1, k2, k3, p1, p2", [5]bool{true, true, true, true, true}},
	}
	fisheyes = []model{
		{"fisheye with k1, k2", [5]bool{true, true}},
		{"fisheye with k1 to k4", [5]bool{true, true, true, true}},
	}
)

// Best returns the lens that explains the views with the fewest coefficients,
// among those whose curve does not turn back inside the picture.
func Best(ctx context.Context, views []View, size image.Point) (Fit, error) {
	var best *problem
	least := math.Inf(1)
	for i, family := range [][]model{pinholes, fisheyes} {
		p, ok := start(views, size, i == 1)
		for n := 0; ok && n < len(family) && ctx.Err() == nil; n++ {
			if p.model = family[n]; n == 0 {
				p.minimise(ctx) // restrain needs the focal length and the error
			}
			p.restrain()
			p.minimise(ctx)
			if unfolded, ok := p.unfolded(ctx); ok && unfolded.score() < least {
				best, least = unfolded, unfolded.score()
			}
		}
	}
	if best == nil || best.camera.Validate() != nil {
		return Fit{}, errors.New("no lens fits these views")
	}
	fit := Fit{Camera: best.camera, Model: best.model.name, Boards: best.boards}
	for i, v := range views {
		fit.Errors = append(fit.Errors, math.Sqrt(best.squares(i)/float64(len(v.Pixels))))
	}
	fit.Camera.Error = best.rms()
	fit.Camera.FocalSigma = fit.Camera.Fx * fit.Camera.Error * math.Sqrt(best.focalVariance()/2)
	return fit, nil
}

// score is the logarithm of the error, plus a price for each coefficient. The
// corners' errors are far from independent, so the price is a fixed share: a
// coefficient must lower the error by 0.5%, and the fisheye model by 5%.
func (p *problem) score() float64 {
	score := math.Log(p.rms())
	for _, free := range p.model.free {
		if free {
			score += 0.005
		}
	}
	if p.camera.Fisheye {
		score += 0.05
	}
	return score
}

// unfolded returns a copy of the fit in which the distortion is drawn towards
// zero just enough that the curve keeps rising to a little beyond the corners.
func (p *problem) unfolded(ctx context.Context) (q *problem, ok bool) {
	q = p.clone()
	for ridge := 1.0; ridge < 1e7; ridge *= 10 {
		if wider := q.camera.Plus(lens.Step{lens.Focal: -0.05}); !wider.Folds() {
			return q, true
		}
		q.ridge = ridge
		q.minimise(ctx)
	}
	return q, false
}

// start tries focal lengths from a fisheye's to a telephoto's, with no distortion.
func start(views []View, size image.Point, fisheye bool) (best *problem, ok bool) {
	for share := 0.25; share < 5; share *= 1.3 {
		p := &problem{views: views, camera: lens.Pinhole(size.X, size.Y, share*float64(max(size.X, size.Y)))}
		p.camera.Fisheye = fisheye
		for i := range views {
			p.place(i)
		}
		if rms := p.rms(); site.Known(rms) && (best == nil || rms < best.rms()) {
			best = p
		}
	}
	return best, best != nil
}

// place adds the board's pose in view i, from the homography of its corners.
func (p *problem) place(i int) {
	v := p.views[i]
	ideal := make([]site.Point, len(v.Pixels))
	for k, pixel := range v.Pixels {
		ideal[k] = p.camera.Ideal(pixel)
	}
	p.boards = append(p.boards, geom.Identity)
	h, ok := geom.FitHomography(v.Board, ideal)
	if !ok {
		return
	}
	box := site.Bounds(v.Board...)
	outline := [4]site.Point{{X: box.Min.X, Y: box.Max.Y}, box.Max, {X: box.Max.X, Y: box.Min.Y}, box.Min}
	for k, corner := range outline {
		outline[k] = h.Apply(corner)
	}
	best, least := geom.Identity, math.Inf(1)
	for _, pose := range marker.PlanarPoses(outline, box.Width(), box.Height()) {
		pose.At = pose.Apply(geom.Above(box.Centre().Scale(-1), 0))
		if p.boards[i] = pose; p.squares(i) < least {
			best, least = pose, p.squares(i)
		}
	}
	p.boards[i] = best
}
