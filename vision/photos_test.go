//go:build !nocv

package vision_test

import (
	"context"
	"errors"
	"image"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"shadowfix/internal/testkit/shared"
	"shadowfix/internal/testkit/visiontest"
	"shadowfix/site"
	"shadowfix/vision"
	"shadowfix/vision/geom"
	"shadowfix/vision/lens"
	"shadowfix/vision/marker"
	"shadowfix/vision/simcam"
)

func wantError(t *testing.T, err error, words string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), words) {
		t.Errorf("got error %v, want one with %q", err, words)
	}
}

func photo(t testing.TB, name string) *image.Gray {
	return must(vision.ReadPhoto(shared.Path(t, name), false)).Grey
}

func TestDetectFindsEveryMarkerOfTheRealPhotosAndNoOther(t *testing.T) {
	detector := must(vision.NewDetector(dictionary, nil))
	defer detector.Close()
	for name, want := range map[string][]int{
		"singlemarkersoriginal.jpg": {23, 40, 62, 98, 124, 203},
		"choriginal.jpg":            {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16},
		"left01.jpg":                nil,
	} {
		var got []int
		for _, s := range must(detector.Detect(photo(t, "photos/"+name))) {
			got = append(got, s.ID)
			if s.Corners[1].Sub(s.Corners[0]).Cross(s.Corners[2].Sub(s.Corners[1])) <= 0 {
				t.Errorf("%s: the corners of marker %d are not clockwise", name, s.ID)
			}
		}
		if !slices.Equal(got, want) {
			t.Errorf("%s: got %v, want %v", name, got, want)
		}
	}
}

func TestDetectorNamesWhyItSeesNothing(t *testing.T) {
	for _, c := range []struct{ dictionary, photo, want string }{
		{"4x4_50", "singlemarkersoriginal.jpg", "there are markers of 6x6_250"},
		{"5x5_1000", "choriginal.jpg", "there are markers of 6x6_250"},
		{"6x6_250", "left01.jpg", "or of any other"},
	} {
		detector := must(vision.NewDetector(must(marker.DictionaryNamed(c.dictionary)), nil))
		must(detector.Detect(photo(t, "photos/"+c.photo)))
		wantError(t, detector.NoMarkers(), c.want)
		detector.Close()
	}
	camera := lens.Pinhole(1280, 720, 900)
	detector := must(vision.NewDetector(dictionary, &camera))
	defer detector.Close()
	_, err := detector.Detect(photo(t, "photos/left01.jpg"))
	wantError(t, err, "1280 x 720, but the picture is 640 x 480")
}

func calibrate(t *testing.T, source vision.Source, board vision.Board) (vision.Calibration, error) {
	defer source.Close()
	c := vision.NewCalibrator(board)
	if err := vision.EachFrame(t.Context(), source, func(f vision.Frame) error {
		_, _, err := c.Offer(f.Grey)
		return err
	}); err != nil {
		t.Fatal(err)
	}
	return c.Solve(t.Context())
}

func TestCalibrationOnTheRealPhotos(t *testing.T) {
	photos := must(filepath.Glob(filepath.Join(shared.Path(t, "photos"), "left*.jpg")))
	open := func(paths ...string) vision.Source { return must(vision.OpenFiles(paths, vision.FileOptions{})) }
	c := must(calibrate(t, open(photos...), vision.DefaultBoard))
	t.Log(c)
	if math.Abs(c.Fx/535.9-1) > 0.01 || math.Abs(c.Fy/535.9-1) > 0.01 || c.Error > 0.5 {
		t.Error("want a focal length within 1% of 535.9 px and an error under 0.5 px")
	}
	_, err := calibrate(t, open(slices.Repeat(photos[:2], 4)...), vision.DefaultBoard)
	wantError(t, err, "6 repeated a view")
	_, err = calibrate(t, open(photos[:2]...), vision.Board{Cols: 10, Rows: 7, Square: 0.025})
	wantError(t, err, "not the squares")
}

func TestCalibrationOfTheSimulatedCamera(t *testing.T) {
	floor := site.Rect{Max: site.Point{X: 4, Y: 4}}
	board := simcam.OnWall(floor, r3.Vec{X: 2, Y: 3.99, Z: 1.4})
	room := simcam.Room{Floor: floor, Things: simcam.Things{Sheets: []simcam.Sheet{simcam.BoardSheet(9, 6, 0.025, board)}}}
	film := func(o simcam.Optics, poses []geom.Pose) vision.Source {
		return simcam.NewRenderer(o, room, 1).Film(simcam.Visit(poses), 0)
	}
	optics := simcam.Webcam()
	c := must(calibrate(t, film(optics, simcam.BoardTour(board, 0.25, 12, 1)), vision.DefaultBoard))
	t.Log(c)
	if miss := math.Abs(c.Fx - optics.Camera.Fx); miss > 2 || miss > 5*c.FocalSigma {
		t.Errorf("want a focal length of %g", optics.Camera.Fx)
	}

	var facing []geom.Pose
	for i := range 6 {
		aside := r3.Vec{X: 0.2 * float64(i%3-1), Y: 0, Z: 0.14*float64(i/3) - 0.07}
		facing = append(facing, geom.LookAt(r3.Add(r3.Vec{X: 2, Y: 3.4, Z: 1.4}, aside), r3.Add(board.At, aside)))
	}
	_, err := calibrate(t, film(optics, facing), vision.DefaultBoard)
	wantError(t, err, "Tilt the board")

	optics.Blur = 5
	if verdict, _, _ := vision.NewCalibrator(vision.DefaultBoard).Offer(simcam.NewRenderer(optics, room, 1).Render(facing[1], simcam.Things{})); verdict != vision.Blurred {
		t.Errorf("a blurred board got %q", verdict)
	}
}

func TestVideosPhotosAndDamagedFiles(t *testing.T) {
	folder := t.TempDir()
	picture := photo(t, "photos/singlemarkersoriginal.jpg")
	visiontest.WriteVideo(t, filepath.Join(folder, "take-10.avi"), 10, slices.Values([]*image.Gray{picture, picture, picture}))
	whole := must(os.ReadFile(shared.Path(t, "photos/left01.jpg")))
	write := func(name string, data []byte) error { return os.WriteFile(filepath.Join(folder, name), data, 0o600) }
	if err := errors.Join(write("take-9.JPG", whole), write("cut.jpg", whole[:2000]), write("words.mp4", []byte("not a video"))); err != nil {
		t.Fatal(err)
	}
	var warnings []string
	var times []float64
	source := must(vision.OpenFiles([]string{folder}, vision.FileOptions{Warn: func(w string) { warnings = append(warnings, w) }}))
	defer source.Close()
	if err := vision.EachFrame(t.Context(), source, func(f vision.Frame) error {
		times = append(times, math.Round(10*f.T))
		return nil
	}); err != nil {
		t.Fatal(err)
	}
	if len(warnings) != 2 || !strings.Contains(warnings[0], "cut.jpg") || !slices.Equal(times, []float64{10, 20, 21, 22}) {
		t.Errorf("got frames at %v tenths of a second, and warnings %q", times, warnings)
	}
	_, err := must(vision.OpenFiles([]string{filepath.Join(folder, "words.mp4")}, vision.FileOptions{})).Next(context.Background())
	wantError(t, err, "words.mp4 is neither a photo")
	_, err = vision.OpenFiles([]string{t.TempDir()}, vision.FileOptions{})
	wantError(t, err, "holds no photos")
}

func TestNoPictureOfAFolderIsPassedOverInSilence(t *testing.T) {
	outer := t.TempDir()
	folder, jpg := filepath.Join(outer, "DCIM"), must(os.ReadFile(shared.Path(t, "photos/left01.jpg")))
	for _, name := range []string{"a.jfif", "b.gif", "more/c.jpg", "notes/d.txt", ".thumbnails/e.jpg"} {
		path := filepath.Join(folder, name)
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o700), os.WriteFile(path, jpg, 0o600)); err != nil {
			t.Fatal(err)
		}
	}
	var said []string
	source := must(vision.OpenFiles([]string{folder}, vision.FileOptions{Warn: func(w string) { said = append(said, w) }}))
	defer source.Close()
	err := vision.EachFrame(t.Context(), source, func(f vision.Frame) error { said = append(said, f.Name); return nil })
	if err != nil || len(said) != 3 || !strings.Contains(said[0], "more is not used") || !strings.HasSuffix(said[1], "a.jfif") || !strings.Contains(said[2], "b.gif") {
		t.Errorf("got %q and %v", said, err)
	}
	_, err = vision.OpenFiles([]string{outer}, vision.FileOptions{})
	wantError(t, err, "DCIM does: name that")
}

func BenchmarkDetect720p(b *testing.B) {
	picture, camera := photo(b, "rendered-survey/view-29.jpg"), must(lens.Load(shared.Path(b, "rendered-survey/camera.yml")))
	detector := must(vision.NewDetector(dictionary, &camera))
	defer detector.Close()
	markers := 0
	for b.Loop() {
		markers = len(must(detector.Detect(picture)))
	}
	b.ReportMetric(float64(b.N)/b.Elapsed().Seconds(), "frames/s")
	b.ReportMetric(float64(markers), "markers")
}
