//go:build !nocv

package vision_test

import (
	"bytes"
	"fmt"
	"image"
	"image/draw"
	"image/jpeg"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"shadowfix/internal/testkit/shared"
	"shadowfix/internal/testkit/visiontest"
	"shadowfix/site"
	"shadowfix/vision"
	"shadowfix/vision/geom"
	"shadowfix/vision/lens"
	"shadowfix/vision/simcam"
	"shadowfix/vision/survey"
)

var smallRoom = site.Rect{Min: site.Point{X: -2.3, Y: -2.2}, Max: site.Point{X: 2.6, Y: 1.8}}

var fisheye = lens.Camera{Width: 1280, Height: 720, Fx: 680, Fy: 680, Cx: 644, Cy: 357, Fisheye: true, Distortion: [8]float64{0.04}}

// flaws are the largest curl of a sheet, which the origin has, in metres, and
// the RMS change of the focal length and turn during a picture.
type flaws struct{ curl, zoom, turn float64 }

// surveyDespite renders a room and surveys it with no calibration.
func surveyDespite(t testing.TB, f flaws, optics simcam.Optics, seed uint64) (survey.Map, map[int]r3.Vec) {
	random := rand.New(rand.NewPCG(seed, 9))
	room, truth := visiontest.Room(t, smallRoom, site.Point{}, seed)
	for i := range room.Sheets {
		room.Sheets[i].Curl = f.curl * random.Float64()
	}
	room.Sheets[0].Curl = f.curl
	visit := simcam.Visit(simcam.Tour(smallRoom, 40, seed))
	film := simcam.NewRenderer(optics, room, seed).Film(func(i int) (simcam.Shot, bool) {
		shot, ok := visit(i)
		shot.Shake = simcam.Shake{Zoom: f.zoom * random.NormFloat64(), Turn: r3.Scale(f.turn/math.Sqrt(3), r3.Vec{X: random.NormFloat64(), Y: random.NormFloat64(), Z: random.NormFloat64()})}
		return shot, ok
	}, 0)
	return surveyThrough(t, film, survey.Guess(optics.Camera.Width, optics.Camera.Height, 0)), truth
}

func TestSurveyWithCurledPaperBreathingFocusAndRollingShutter(t *testing.T) {
	m, truth := surveyDespite(t, flaws{0.005, 0.01, 0.01}, simcam.Webcam(), 1)
	checkMap(t, m, truth, 0.01)
}

func BenchmarkSurveyOfFlawedRooms(b *testing.B) {
	for name, f := range map[string]flaws{"curl": {curl: 0.005}, "breathing": {zoom: 0.015}, "all": {0.005, 0.01, 0.01}, "fisheye": {}} {
		b.Run(name, func(b *testing.B) {
			optics := simcam.Webcam()
			if name == "fisheye" {
				optics.Camera = fisheye
			}
			var worst, within, count float64
			for b.Loop() {
				for seed := range uint64(4) {
					m, truth := surveyDespite(b, f, optics, 10+seed)
					squares := 0.0
					for _, k := range m.Placed() {
						miss := geom.Dist(k.Pose.At, truth[k.ID])
						if squares += miss * miss; miss <= 3*m.Sigma(k) {
							within++
						}
					}
					worst, count = max(worst, math.Sqrt(squares/float64(len(m.Placed())))), count+float64(len(truth))
				}
			}
			b.ReportMetric(1000*worst, "mm-worst-room")
			b.ReportMetric(100*within/count, "%-within-3-sigma")
		})
	}
}

func TestCalibrationOfAFisheye(t *testing.T) {
	board, optics := simcam.OnWall(smallRoom, r3.Vec{Y: 1.79, Z: 1.4}), simcam.Webcam()
	room := simcam.Room{Floor: smallRoom, Things: simcam.Things{Sheets: []simcam.Sheet{simcam.BoardSheet(9, 6, 0.025, board)}}}
	poses := simcam.BoardTour(board, 0.15, 12, 1)
	for i := range poses {
		poses[i] = poses[i].Mul(geom.Identity.Step([]float64{0, 0.15 * float64(i%3-1), 0, 0, 0, 0}))
	}
	optics.Camera = fisheye
	got := must(calibrate(t, simcam.NewRenderer(optics, room, 1).Film(simcam.Visit(poses), 0), vision.DefaultBoard))
	if t.Log(got); !got.Fisheye || math.Abs(got.Fx-fisheye.Fx) > 3 || got.Error > 0.2 {
		t.Errorf("want a fisheye of %g px", fisheye.Fx)
	}
}

func TestCalibrationOnACharucoBoardThatIsPartlyInView(t *testing.T) {
	c := vision.NewCalibrator(vision.DefaultBoard)
	for i := range 16 {
		picture := photo(t, fmt.Sprintf("real-surveys/lifecam-charuco/photos/%02d.jpg", i))
		draw.Draw(picture, image.Rect(0, 480*(i%2), 1280, 480*(i%2)+240), image.Black, image.Point{}, draw.Src)
		if _, corners, err := c.Offer(picture); err != nil || len(corners) >= 49 {
			t.Fatalf("picture %d: %d corners, error %v", i, len(corners), err)
		}
	}
	got, want := must(c.Solve(t.Context())), must(lens.Load(shared.Path(t, "real-surveys/lifecam-charuco/camera.yml")))
	if t.Log(got); math.Abs(got.Fx/want.Fx-1) > 0.015 || got.Error > 0.4 || got.Views < 12 {
		t.Errorf("want a focal length of %g", want.Fx)
	}
}

func TestALongVideoIsThinnedToItsSharpFrames(t *testing.T) {
	const frames = 480
	path := filepath.Join(t.TempDir(), "walk.avi")
	visiontest.WriteVideo(t, path, 10, func(yield func(*image.Gray) bool) {
		for i := 0; i < frames; i++ {
			// Every third frame has sharp edges, and the others the same pattern smeared.
			picture, steepness := image.NewGray(image.Rect(0, 0, 96, 64)), [3]float64{1, 1, 8}[i%3]
			for p := range picture.Pix {
				picture.Pix[p] = uint8(128 + 100*math.Tanh(steepness*math.Sin(float64(p%96)/4)*math.Sin(float64(p/96)/4)))
			}
			if !yield(picture) {
				return
			}
		}
	})
	source, count := must(vision.OpenFiles([]string{path}, vision.FileOptions{Steady: true})), 0
	defer source.Close()
	err := vision.EachFrame(t.Context(), source, func(f vision.Frame) error {
		if count++; count > 1 && int(math.Round(10*f.T))%3 != 2 {
			t.Errorf("%s is blurred", f.Name)
		}
		return nil
	})
	if err != nil || count != frames/3 {
		t.Errorf("%d frames of %d, error %v", count, frames, err)
	}
}

func TestAPhotoStatesItsFocalLength(t *testing.T) {
	var plain bytes.Buffer
	if err := jpeg.Encode(&plain, image.NewGray(image.Rect(0, 0, 8, 8)), nil); err != nil {
		t.Fatal(err)
	}
	// IFD0 points to the EXIF directory at 26, which holds FocalLengthIn35mmFilm = 26.
	const exif = "\xff\xe1\x00\x34Exif\x00\x00MM\x00\x2a\x00\x00\x00\x08" +
		"\x00\x01\x87\x69\x00\x04\x00\x00\x00\x01\x00\x00\x00\x1a\x00\x00\x00\x00" +
		"\x00\x01\xa4\x05\x00\x03\x00\x00\x00\x01\x00\x1a\x00\x00\x00\x00\x00\x00"
	for segment, want := range map[string]float64{exif: 26, "": 0, "\xff\xe1\x00\x0cExif\x00\x00MM\x00\x2a": 0} {
		path := filepath.Join(t.TempDir(), "IMG_1.JPG")
		if err := os.WriteFile(path, []byte("\xff\xd8"+segment+plain.String()[2:]), 0o600); err != nil {
			t.Fatal(err)
		}
		if frame, err := vision.ReadPhoto(path, false); err != nil || frame.Focal != want {
			t.Errorf("got %g mm and %v, want %g", frame.Focal, err, want)
		}
	}
}
