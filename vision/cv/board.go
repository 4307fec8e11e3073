//go:build !nocv

package cv

import (
	"image"
	"math"

	"gocv.io/x/gocv"

	"shadowfix/site"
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
	err = refine(m, &found, half)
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

// RefineCorner moves a guess onto the point where four squares meet, looking
// no more than half pixels to each side.
func RefineCorner(picture *image.Gray, guess site.Point, half int) (site.Point, error) {
	setUp()
	m, err := borrow(picture)
	if err != nil {
		return guess, err
	}
	defer m.Close()
	corner := gocv.NewMatWithSize(1, 1, gocv.MatTypeCV32FC2)
	defer corner.Close()
	xy, err := corner.DataPtrFloat32()
	if err != nil {
		return guess, err
	}
	xy[0], xy[1] = float32(guess.X), float32(guess.Y)
	err = refine(m, &corner, half)
	return points(xy)[0], err
}

func refine(picture gocv.Mat, corners *gocv.Mat, half int) error {
	return gocv.CornerSubPix(picture, corners, image.Pt(half, half), image.Pt(-1, -1), gocv.NewTermCriteria(gocv.Count|gocv.EPS, 40, 0.001))
}
