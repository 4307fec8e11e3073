//go:build !nocv

package cv

import (
	"fmt"
	"image"
	"os"
	"sync"

	"gocv.io/x/gocv"

	"shadowfix/site"
	"shadowfix/vision/marker"
)

// setUp comes first in every function that starts work in OpenCV.
var setUp = sync.OnceFunc(func() {
	// OpenCV and FFmpeg would print their own complaints beside our messages.
	for name, value := range map[string]string{"OPENCV_LOG_LEVEL": "SILENT", "OPENCV_FFMPEG_LOGLEVEL": "-8"} {
		if os.Getenv(name) == "" {
			_ = os.Setenv(name, value) // at worst they stay talkative
		}
	}
	// OpenCV's idle workers spin, on the cores that tracking and the window need,
	// and one core keeps up with a camera.
	gocv.SetNumThreads(1)
})

// Check returns ErrMissing if the build has no OpenCV.
func Check() error { return nil }

// Pattern returns the cells of a marker.
func Pattern(d marker.Dictionary, id int) (marker.Pattern, error) {
	if err := d.Check(id); err != nil {
		return marker.Pattern{}, err
	}
	setUp()
	drawn := gocv.NewMat()
	defer drawn.Close()
	p := marker.Pattern{Side: d.Bits + 2}
	if err := gocv.ArucoGenerateImageMarker(gocv.ArucoDictionaryCode(d.Code), id, p.Side, drawn, 1); err != nil {
		return p, fmt.Errorf("drawing marker %d: %w", id, err)
	}
	for _, grey := range drawn.ToBytes() {
		p.Cells = append(p.Cells, grey > 127)
	}
	return p, nil
}

// Finder finds the markers of one dictionary. It is not safe for use by several goroutines.
type Finder struct{ detector gocv.ArucoDetector }

// NewFinder returns a finder, which must be closed.
func NewFinder(d marker.Dictionary) (*Finder, error) {
	setUp()
	p := gocv.NewArucoDetectorParameters()
	// Two thresholds find what the usual three do, in two thirds of the time.
	p.SetAdaptiveThreshWinSizeMin(7)
	p.SetAdaptiveThreshWinSizeMax(21)
	p.SetAdaptiveThreshWinSizeStep(14)
	p.SetPerspectiveRemoveIgnoredMarginPerCell(0.25)
	return &Finder{gocv.NewArucoDetectorWithParams(gocv.GetPredefinedDictionary(gocv.ArucoDictionaryCode(d.Code)), p)}, nil
}

// Find returns the markers in a picture. One marker may be found twice over.
func (f *Finder) Find(picture *image.Gray) ([]Quad, error) {
	m, err := borrow(picture)
	if err != nil {
		return nil, err
	}
	defer m.Close()
	corners, ids, _ := f.detector.DetectMarkers(m)
	quads := make([]Quad, len(ids))
	for i, id := range ids {
		quads[i].ID = id
		for j, c := range corners[i] {
			quads[i].Corners[j] = site.Point{X: float64(c.X), Y: float64(c.Y)}
		}
	}
	return quads, nil
}

// Close frees the finder.
func (f *Finder) Close() { f.detector.Close() }

// borrow returns a Mat over the picture's own pixels, whose rows must be packed.
func borrow(picture *image.Gray) (gocv.Mat, error) {
	size := picture.Rect.Size()
	if picture.Stride != size.X || len(picture.Pix) < size.X*size.Y || picture.Rect.Empty() {
		return gocv.Mat{}, fmt.Errorf("a picture of %d x %d is empty or has padded rows", size.X, size.Y)
	}
	return gocv.NewMatFromBytes(size.Y, size.X, gocv.MatTypeCV8UC1, picture.Pix)
}
