package vision

import (
	"context"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"shadowfix/vision/geom"
	"shadowfix/vision/lens"
	"shadowfix/vision/lensfit"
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
	// Model names the distortion model that the views called for.
	Model    string
	Views    int
	Coverage Coverage
}

// String sums the calibration up in a sentence.
func (c Calibration) String() string {
	return fmt.Sprintf("%d x %d: focal length %.1f ± %.1f px, %s, reprojection error %.2f px, from %d views that cover %.0f%% of the picture (uncovered: %s).",
		c.Width, c.Height, c.Fx, c.FocalSigma, c.Model, c.Error, c.Views, 100*c.Coverage.Share(), c.Coverage.Uncovered())
}

// Solve fits the lens to the kept views. It refuses a result that cannot be
// trusted, and says what to do.
func (c *Calibrator) Solve(ctx context.Context) (Calibration, error) {
	if err := c.enough(); err != nil {
		return Calibration{}, err
	}
	views := make([]lensfit.View, len(c.views))
	for i, v := range c.views {
		views[i] = v.View
	}
	for round := 0; ; round++ {
		fit, err := lensfit.Best(ctx, views, c.size)
		if ctx.Err() != nil {
			return Calibration{}, ctx.Err()
		}
		if err != nil {
			return Calibration{}, fmt.Errorf("calibration refused: %w. Check the board's size, and tilt it in several directions", err)
		}
		// A view with a misplaced corner or a bent board stands far out.
		limit := max(3*slices.Sorted(slices.Values(fit.Errors))[len(views)/2], 0.3)
		var good []lensfit.View
		for i, e := range fit.Errors {
			if e <= limit {
				good = append(good, views[i])
			}
		}
		if round < 2 && len(good) < len(views) && len(good) >= minBoardViews {
			views = good
			continue
		}
		result := Calibration{fit.Camera, fit.Model, len(views), c.Coverage()}
		return result, result.judge(fit.Boards)
	}
}

func (c *Calibrator) enough() error {
	found := c.offered[Kept] + c.offered[Blurred] + c.offered[Repeated]
	switch {
	case found == 0:
		return fmt.Errorf("no chessboard with %s inner corners, and no ChArUco board, was found in %d pictures: count the corners where four squares meet, not the squares, and keep a plain chessboard wholly in view", c.board, c.offered[NoBoard])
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
		return fmt.Errorf("calibration refused: the reprojection error is %.2f px, with the best of the pinhole and fisheye models. Glue the board to something flat, hold it still, and switch off zoom, autofocus and stabilisation", c.Error)
	case tilt < minTilt || !(c.FocalSigma < maxFocalSigma*c.Fx):
		return fmt.Errorf("calibration refused: the views leave the focal length open. Tilt the board by about 30° to the left, right, top and bottom, and bring it closer")
	case c.Coverage.Share() < minCoverage:
		return fmt.Errorf("calibration refused: the board covered only %.0f%% of the picture. Show it also at the %s", 100*c.Coverage.Share(), c.Coverage.Uncovered())
	}
	return nil
}
