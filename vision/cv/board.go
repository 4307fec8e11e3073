//go:build !nocv

package cv

import (
	"errors"
	"image"
	"math"

	"gocv.io/x/gocv"

	"shadowfix/site"
	"shadowfix/vision/lens"
)

// searchSide is the size to which a large picture shrinks for the search, which
// is slow, and fails on squares of hundreds of pixels.
const searchSide = 1280

// FindBoard returns the inner corners of a chessboard row by row, or none if
// the whole board is not in the picture.
func FindBoard(picture *image.Gray, cols, rows int) ([]site.Point, error) {
	setUp()
	m, err := borrow(picture)
	if err != nil || min(m.Cols(), m.Rows()) < 32 {
		if err == nil {
			m.Close()
		}
		return nil, err
	}
	defer m.Close()
	small, found := gocv.NewMat(), gocv.NewMat()
	defer small.Close()
	defer found.Close()
	shrink := min(1, searchSide/float64(max(m.Cols(), m.Rows())))
	if err := gocv.Resize(m, &small, image.Point{}, shrink, shrink, gocv.InterpolationArea); err != nil {
		return nil, err
	}
	if !gocv.FindChessboardCorners(small, image.Pt(cols, rows), &found, gocv.CalibCBAdaptiveThresh|gocv.CalibCBFastCheck) {
		return nil, nil
	}
	xy, err := found.DataPtrFloat32()
	if err != nil {
		return nil, err
	}
	for i := range xy {
		xy[i] = (xy[i]+0.5)/float32(shrink) - 0.5
	}
	// The window must stay clear of the next corner.
	half := max(2, int(0.3*spacing(points(xy), cols)))
	err = gocv.CornerSubPix(m, &found, image.Pt(half, half), image.Pt(-1, -1), gocv.NewTermCriteria(gocv.Count|gocv.EPS, 40, 0.001))
	return points(xy), err
}

func points(xy []float32) []site.Point {
	all := make([]site.Point, len(xy)/2)
	for i := range all {
		all[i] = site.Point{X: float64(xy[2*i]), Y: float64(xy[2*i+1])}
	}
	return all
}

// spacing returns the least distance between neighbouring corners.
func spacing(corners []site.Point, cols int) float64 {
	least := math.Inf(1)
	for i, c := range corners {
		if i%cols > 0 {
			least = min(least, c.Dist(corners[i-1]))
		}
		if i >= cols {
			least = min(least, c.Dist(corners[i-cols]))
		}
	}
	return least
}

// fixK3 is OpenCV's CALIB_FIX_K3; gocv's constant of that name has the fisheye
// model's value. A free k3 bends wildly beyond the corners that were seen.
const fixK3 = 128

// Calibrate fits a lens to views of a flat board, whose corners are in metres.
func Calibrate(board []site.Point, views [][]site.Point, size image.Point) (lens.Camera, error) {
	setUp()
	var onBoard [][]gocv.Point3f
	var inPicture [][]gocv.Point2f
	for _, view := range views {
		b, p := make([]gocv.Point3f, len(board)), make([]gocv.Point2f, len(board))
		for i := range board {
			b[i] = gocv.Point3f{X: float32(board[i].X), Y: float32(board[i].Y)}
			p[i] = gocv.Point2f{X: float32(view[i].X), Y: float32(view[i].Y)}
		}
		onBoard, inPicture = append(onBoard, b), append(inPicture, p)
	}
	objects, images := gocv.NewPoints3fVectorFromPoints(onBoard), gocv.NewPoints2fVectorFromPoints(inPicture)
	defer objects.Close()
	defer images.Close()
	k, d, turns, shifts := gocv.NewMat(), gocv.NewMat(), gocv.NewMat(), gocv.NewMat()
	defer k.Close()
	defer d.Close()
	defer turns.Close()
	defer shifts.Close()
	// A failure shows as an error of 0.
	rms := gocv.CalibrateCamera(objects, images, size, &k, &d, &turns, &shifts, fixK3)
	if !(rms > 0) || k.Total() != 9 || d.Total() < 5 {
		return lens.Camera{}, errors.New("no lens fits these views")
	}
	c := lens.Camera{Width: size.X, Height: size.Y, Error: rms,
		Fx: k.GetDoubleAt(0, 0), Fy: k.GetDoubleAt(1, 1), Cx: k.GetDoubleAt(0, 2), Cy: k.GetDoubleAt(1, 2)}
	coefficients, err := d.DataPtrFloat64()
	copy(c.Distortion[:5], coefficients)
	return c, errors.Join(err, c.Validate())
}
