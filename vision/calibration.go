package vision

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"shadowfix/site"
	"shadowfix/vision/cv"
	"shadowfix/vision/geom"
	"shadowfix/vision/lens"
	"shadowfix/vision/marker"
)

// What a calibration must meet.
const (
	minBoardViews = 5
	minCoverage   = 0.3
	// maxError is in pixels of a picture 1280 wide; larger pictures are allowed more.
	maxError = 1.0
	// maxFocalSigma is a share of the focal length.
	maxFocalSigma = 0.01
	// minTilt is the angle between the two boards that differ most, in radians.
	minTilt = 0.25
)

// Calibration is a camera with the evidence for it.
type Calibration struct {
	lens.Camera
	Views    int
	Coverage Coverage
}

// String sums the calibration up in a sentence.
func (c Calibration) String() string {
	return fmt.Sprintf("%d x %d: focal length %.1f ± %.1f px, reprojection error %.2f px, from %d views that cover %.0f%% of the picture (uncovered: %s).",
		c.Width, c.Height, c.Fx, c.FocalSigma, c.Error, c.Views, 100*c.Coverage.Share(), c.Coverage.Uncovered())
}

// Solve fits the lens to the kept views. It refuses a result that cannot be
// trusted, and says what to do.
func (c *Calibrator) Solve(ctx context.Context) (Calibration, error) {
	if err := c.enough(); err != nil {
		return Calibration{}, err
	}
	views := make([][]site.Point, len(c.views))
	for i, v := range c.views {
		views[i] = v.corners
	}
	for round := 0; ctx.Err() == nil; round++ {
		camera, err := cv.Calibrate(c.board.corners(), views, c.size)
		if err != nil {
			return Calibration{}, fmt.Errorf("calibration refused: %w. Check the board's size, and tilt it in several directions", err)
		}
		poses, errs := c.board.poses(&camera, views)
		// A view with a misplaced corner or a bent board stands far out.
		limit := max(3*slices.Sorted(slices.Values(errs))[len(errs)/2], 0.3)
		var good [][]site.Point
		for i, e := range errs {
			if e <= limit {
				good = append(good, views[i])
			}
		}
		if round < 2 && len(good) < len(views) && len(good) >= minBoardViews {
			views = good
			continue
		}
		camera.FocalSigma = c.board.focalSigma(camera, poses)
		result := Calibration{camera, len(views), c.Coverage()}
		return result, result.judge(poses)
	}
	return Calibration{}, ctx.Err()
}

func (c *Calibrator) enough() error {
	found := c.offered[Kept] + c.offered[Blurred] + c.offered[Repeated]
	switch {
	case found == 0:
		return fmt.Errorf("no chessboard with %s inner corners was found in %d pictures: count the corners where four squares meet, not the squares, and keep the whole board in view", c.board, c.offered[NoBoard])
	case len(c.views) < minBoardViews:
		return fmt.Errorf("calibration refused: it needs at least %d sharp and different views of the board, and has %d (%d more were blurred, %d repeated a view and %d showed no board). Move and tilt the board, and hold it still each time",
			minBoardViews, len(c.views), c.offered[Blurred], c.offered[Repeated], c.offered[NoBoard])
	}
	return nil
}

func (c Calibration) judge(boards []geom.Pose) error {
	tilt := 0.0
	for _, a := range boards {
		for _, b := range boards {
			tilt = max(tilt, r3.Norm(r3.Cross(a.R[2], b.R[2])))
		}
	}
	switch {
	case c.Error > maxError*max(1, float64(max(c.Width, c.Height))/1280):
		return fmt.Errorf("calibration refused: the reprojection error is %.2f px. Glue the board to something flat, hold it still, and switch off zoom, autofocus and stabilisation", c.Error)
	case tilt < minTilt || !(c.FocalSigma < maxFocalSigma*c.Fx):
		return fmt.Errorf("calibration refused: the views leave the focal length open. Tilt the board by about 30° to the left, right, top and bottom, and bring it closer")
	case c.Coverage.Share() < minCoverage:
		return fmt.Errorf("calibration refused: the board covered only %.0f%% of the picture. Show it also at the %s", 100*c.Coverage.Share(), c.Coverage.Uncovered())
	}
	return nil
}

// poses returns where the board was in each view, and the view's RMS error in pixels.
func (b Board) poses(camera *lens.Camera, views [][]site.Point) (poses []geom.Pose, errs []float64) {
	onBoard := b.corners()
	for _, view := range views {
		ideal := make([]site.Point, len(view))
		for i, p := range view {
			ideal[i] = camera.Ideal(p)
		}
		fit := geom.Objective(func(p geom.Pose, e *geom.Equations) (cost float64) {
			for i, corner := range onBoard {
				arm := p.R.Apply(geom.Above(corner, 0))
				v := r3.Add(p.At, arm)
				dx, dy := camera.Fx*(v.X/v.Z-ideal[i].X), camera.Fx*(v.Y/v.Z-ideal[i].Y)
				cost += dx*dx + dy*dy
				if e != nil {
					sx := geom.Jacobian(arm, r3.Scale(camera.Fx/v.Z, r3.Vec{X: 1, Y: 0, Z: -v.X / v.Z}))
					sy := geom.Jacobian(arm, r3.Scale(camera.Fx/v.Z, r3.Vec{X: 0, Y: 1, Z: -v.Y / v.Z}))
					e.Add(dx, &sx, 1)
					e.Add(dy, &sy, 1)
				}
			}
			return cost
		})
		best, least := geom.Identity, math.Inf(1)
		for _, start := range marker.PlanarPoses(b.outline(ideal), float64(b.Cols-1)*b.Square, float64(b.Rows-1)*b.Square) {
			if p, cost := fit.Minimise(start); cost < least {
				best, least = p, cost
			}
		}
		poses, errs = append(poses, best), append(errs, math.Sqrt(least/float64(len(view))))
	}
	return poses, errs
}

// focalSigma returns the standard deviation of the focal length, with the rest
// of the lens and every pose unknown too. A small reprojection error alone
// proves nothing: views that all face the camera fit any focal length.
func (b Board) focalSigma(camera lens.Camera, poses []geom.Pose) float64 {
	const h, intrinsics = 1e-6, 8
	unknown := [intrinsics]*float64{&camera.Fx, &camera.Fy, &camera.Cx, &camera.Cy,
		&camera.Distortion[0], &camera.Distortion[1], &camera.Distortion[2], &camera.Distortion[3]}
	n := intrinsics + 6*len(poses)
	information, jx, jy := geom.NewNormal(n), make([]float64, n), make([]float64, n)
	for view, pose := range poses {
		clear(jx)
		clear(jy)
		for _, corner := range b.corners() {
			pixel := func(p geom.Pose) site.Point {
				v := p.Apply(geom.Above(corner, 0))
				return camera.Pixel(geom.Below(v).Scale(1 / v.Z))
			}
			base := pixel(pose)
			set := func(i int, moved site.Point) { jx[i], jy[i] = (moved.X-base.X)/h, (moved.Y-base.Y)/h }
			for i, v := range unknown {
				was := *v
				*v += h
				set(i, pixel(pose))
				*v = was
			}
			for i := range 6 {
				var step [6]float64
				step[i] = h
				set(intrinsics+6*view+i, pixel(pose.Step(step[:])))
			}
			information.AddOuter(jx, 1)
			information.AddOuter(jy, 1)
		}
	}
	if !information.Factor() {
		return math.Inf(1)
	}
	clear(jx)
	jx[0] = 1
	return camera.Error * math.Sqrt(information.Variance(jx)/2)
}
