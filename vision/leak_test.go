//go:build matprofile && !nocv

package vision_test

import (
	"image"
	"path/filepath"
	"slices"
	"testing"

	"gocv.io/x/gocv"

	"gonum.org/v1/gonum/spatial/r3"

	"shadowfix/internal/testkit/visiontest"
	"shadowfix/site"
	"shadowfix/vision"
	"shadowfix/vision/geom"
	"shadowfix/vision/lens"
	"shadowfix/vision/simcam"
)

// The frames are small to keep this quick; a leak does not depend on their size.
func TestNoMatLeaksIn10000Frames(t *testing.T) {
	optics := simcam.Optics{Camera: lens.Pinhole(160, 96, 200), Blur: 0.6, Noise: 1, Gamma: 2.2}
	room := simcam.Room{Floor: site.Rect{Min: site.Point{X: -2, Y: -2}, Max: site.Point{X: 2, Y: 2}}}
	room.Sheets = []simcam.Sheet{sheetAt(7, geom.Identity)}
	marked := simcam.NewRenderer(optics, room, 1).Render(geom.LookAt(r3.Vec{X: 0, Y: -0.2, Z: 0.7}, r3.Vec{}), simcam.Things{})
	path := filepath.Join(t.TempDir(), "film.avi")
	visiontest.WriteVideo(t, path, 30, slices.Values(slices.Repeat([]*image.Gray{image.NewGray(marked.Rect), marked}, 5000)))
	source, detector := must(vision.OpenFiles([]string{path}, vision.FileOptions{Colour: true})), must(vision.NewDetector(dictionary, &optics.Camera))
	found, open := 0, 0
	err := vision.EachFrame(t.Context(), source, func(f vision.Frame) error {
		found, open = found+len(must(detector.Detect(f.Grey))), gocv.MatProfile.Count()
		return nil
	})
	source.Close()
	detector.Close()
	t.Run("calibration", TestCalibrationOfTheSimulatedCamera)
	if left := gocv.MatProfile.Count(); err != nil || found != 5000 || open != 2 || left != 0 {
		t.Errorf("%d markers found, %d Mats open at the last frame and %d after it, error %v", found, open, left, err)
	}
}
