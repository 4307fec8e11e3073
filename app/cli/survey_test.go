//go:build !nocv

package cli

import (
	"encoding/csv"
	"image/png"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"shadowfix/internal/testkit/shared"
	"shadowfix/vision"
	"shadowfix/vision/geom"
)

// centres holds the rows of a table id,x,y,z and perhaps sigma.
type centres map[int][]float64

func centresIn(t *testing.T, text string) centres {
	rows, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	all := centres{}
	for _, row := range rows[1:] {
		values := make([]float64, len(row))
		for i, cell := range row {
			if values[i], err = strconv.ParseFloat(cell, 64); err != nil {
				t.Fatal(err)
			}
		}
		all[int(values[0])] = values[1:]
	}
	return all
}

func trueCentres(t *testing.T, set string) centres {
	text, err := os.ReadFile(shared.Path(t, set, "markers.csv"))
	if err != nil {
		t.Fatal(err)
	}
	return centresIn(t, string(text))
}

// holdTo wants so many markers within an RMS distance of a reference, nine in ten within three sigma.
func (want centres) holdTo(t *testing.T, table string, markers int, limit float64, aligned bool) {
	t.Helper()
	var from, to []r3.Vec
	var sigmas []float64
	for id, got := range centresIn(t, table) {
		w := want[id]
		from, to, sigmas = append(from, r3.Vec{X: got[0], Y: got[1], Z: got[2]}), append(to, r3.Vec{X: w[0], Y: w[1], Z: w[2]}), append(sigmas, got[3])
	}
	pose := geom.Identity
	if aligned {
		pose = geom.Register(from, to)
	}
	squares, within := 0.0, 0
	for i := range from {
		miss := geom.Dist(pose.Apply(from[i]), to[i])
		if squares += miss * miss; miss <= 3*sigmas[i] {
			within++
		}
	}
	rms := math.Sqrt(squares / float64(len(from)))
	if t.Logf("%d markers, RMS %.2f mm, %d within three sigma", len(from), 1000*rms, within); len(from) < markers || rms > limit || 10*within < 9*len(from) {
		t.Errorf("want %d markers to %g m, nine in ten within three sigma", markers, limit)
	}
}

func TestSurveyOfALaboratoryWithThreeSizes(t *testing.T) {
	const set = "real-surveys/sandia-lab"
	for _, more := range [][]string{nil, {"--camera", shared.Path(t, set, "camera.yml")}} {
		out, _ := filmCall(t, 0, "for marker 29; 0.117", append([]string{"survey", shared.Path(t, set, "photos"), "--dictionary", "4x4_1000", "--size", "0.1058", "--origin", "1"}, more...)...)
		trueCentres(t, set).holdTo(t, out, 37, 0.01, true)
	}
}

func TestSurveyOfTheSharedRoomsWithNoCalibration(t *testing.T) {
	for set, words := range map[string]string{"rendered-survey": "focal length 93", "shaken-survey": "rolling shutter"} {
		out, _ := filmCall(t, 0, words, "survey", shared.Path(t, set))
		trueCentres(t, set).holdTo(t, out, 24, 0.01, false)
	}
}

func TestSurveyOfAStaircaseHardlyDependsOnTheCalibration(t *testing.T) {
	const set = "real-surveys/iphone-stairs"
	own := filepath.Join(t.TempDir(), "own.yml")
	filmCall(t, 0, "k3", "camera", shared.Path(t, set, "board"), "--board", "7x9", "--square", "0.02", "--out", own)
	call := []string{"survey", shared.Path(t, set, "one-size"), "--dictionary", "apriltag_36h11", "--size", "0.13"}
	reference, _ := filmCall(t, 0, "rests on marker 0 alone", append(call, "--camera", shared.Path(t, set, "camera.yml"))...)
	for _, more := range [][]string{nil, {"--camera", own}} {
		out, _ := filmCall(t, 0, "12 of 12", append(call, more...)...)
		centresIn(t, reference).holdTo(t, out, 12, 0.03, false)
	}
}

func TestACalibrationServesAllOfTheUsersProjects(t *testing.T) {
	const set = "real-surveys/lifecam-charuco"
	board, photos, truth := shared.Path(t, set, "board"), shared.Path(t, set, "photos"), trueCentres(t, set)
	t.Setenv("XDG_CONFIG_HOME", t.TempDir())
	t.Chdir(t.TempDir())
	filmCall(t, 0, "focal length 11", "camera", board, "--board", "10x10", "--camera-name", "Desk/left", "--out", "own.yml")
	out, said := filmCall(t, 0, "32 of 32", "survey", photos, "--camera-name", "Desk/left", "--project", "new.shadowfix", "--dictionary", "4x4_1000", "--size", "0.01905")
	if truth.holdTo(t, out, 32, 0.001, false); strings.Contains(said, "found from the pictures") {
		t.Errorf("the calibration was not used:\n%s", said)
	}
}

func turnedCopy(t *testing.T, path string, quarters int) string {
	frame, err := vision.ReadPhoto(path, false)
	if err != nil {
		t.Fatal(err)
	}
	for range quarters {
		frame = frame.Turned()
	}
	var encoded strings.Builder
	if err := png.Encode(&encoded, frame.Grey); err != nil {
		t.Fatal(err)
	}
	return filmFile(t, filepath.Join(t.TempDir(), "turned.png"), encoded.String())
}

func TestOneRotatedPhotoDoesNotEndACalibration(t *testing.T) {
	photos, _ := filepath.Glob(filepath.Join(shared.Path(t, "photos"), "left*.jpg"))
	photos[0] = turnedCopy(t, photos[0], 1)
	if _, said := filmCall(t, 0, "640 x 480: focal length 53", append([]string{"camera"}, photos...)...); !strings.Contains(said, "turned.png is not used: it is 480 x 640") {
		t.Errorf("the photo is not named in:\n%s", said)
	}
}

func TestPhotosWithRotatedPixelsAndOtherFaults(t *testing.T) {
	room := shared.Path(t, "rendered-survey")
	photos, _ := filepath.Glob(filepath.Join(room, "view-2?.jpg"))
	for i, quarters := range []int{1, 3} {
		photos[6+i] = turnedCopy(t, photos[6+i], quarters)
	}
	call := slices.Concat([]string{"survey"}, photos, []string{photos[0], shared.Path(t, "photos/left01.jpg"), "--size-of", "9=0.15", "--ignore", "4"})
	for _, more := range [][]string{nil, {"--camera", filepath.Join(room, "camera.yml")}} {
		out, said := filmCall(t, 0, "from 10 views", slices.Concat(call, more)...)
		trueCentres(t, "rendered-survey").holdTo(t, out, 10, 0.01, false)
		if !strings.Contains(said, "left01.jpg is not used") || !strings.Contains(said, "view-20.jpg is not used: it repeats") || strings.Contains(out, "\n4,") {
			t.Errorf("got\n%s%s", out, said)
		}
	}
	filmCall(t, 2, "IDS=METRES", "survey", room, "--size-of", "big")
	filmCall(t, 2, "cannot be ignored", "survey", room, "--ignore", "0-3")
}

func TestALaterSurveyNeedsNeitherOriginNorAnchors(t *testing.T) {
	room, project := shared.Path(t, "rendered-survey"), filepath.Join(t.TempDir(), "room.shadowfix")
	first, _ := filmCall(t, 0, "Aligned to 2 anchors", "survey", room, "--project", project, "--size", "0.14", "--distance", "0,9,2.7068", "--anchor", "0,3,2", "--anchor", "2,4.4685,2.4893")
	walls, _ := filepath.Glob(filepath.Join(room, "view-0[0-4].jpg"))
	later, _ := filmCall(t, 0, "markers that stayed", slices.Concat([]string{"survey", "--project", project, "--ignore", "1-3", "--camera", filepath.Join(room, "camera.yml")}, walls)...)
	centresIn(t, first).holdTo(t, later, 4, 0.01, false)
	filmCall(t, 1, "marker 99 was not seen", slices.Concat([]string{"survey", "--project", project, "--anchor", "99,1,1"}, walls)...)
}
