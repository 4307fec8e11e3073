//go:build !nocv

package vision_test

import (
	"encoding/csv"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"shadowfix/internal/testkit/shared"
	"shadowfix/vision"
	"shadowfix/vision/geom"
	"shadowfix/vision/lens"
	"shadowfix/vision/marker"
	"shadowfix/vision/survey"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

var dictionary = must(marker.DictionaryNamed("6x6_250"))

func surveyOf(t testing.TB, source vision.Source, camera lens.Camera) survey.Map {
	return surveyThrough(t, source, survey.Lens{Camera: camera, Source: survey.Calibrated})
}

func surveyThrough(t testing.TB, source vision.Source, l survey.Lens) survey.Map {
	defer source.Close()
	detector := must(vision.NewDetector(dictionary, &l.Camera))
	defer detector.Close()
	var views survey.Views
	err := vision.EachFrame(t.Context(), source, func(f vision.Frame) error {
		_, err := views.Add(survey.View{Seen: must(detector.Detect(f.Grey))})
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return must(survey.Solve(t.Context(), views, survey.Options{Lenses: []survey.Lens{l}, Size: 0.15}))
}

// checkMap holds a map to the true centres, with no alignment.
func checkMap(t testing.TB, m survey.Map, truth map[int]r3.Vec, limit float64) {
	t.Helper()
	var squares, sigmas, within float64
	for id, want := range truth {
		k, err := m.Find(id)
		if err != nil {
			t.Fatal(err)
		}
		e := geom.Dist(k.Pose.At, want)
		squares, sigmas = squares+e*e, sigmas+math.Pow(m.Sigma(k), 2)
		if e <= 3*m.Sigma(k) {
			within++
		}
	}
	n := float64(len(truth))
	rms, sigma := math.Sqrt(squares/n), math.Sqrt(sigmas/n)
	t.Logf("%d markers, %d views, %.3f px: RMS error %.2f mm, RMS sigma %.2f mm, %.0f%% within 3 sigma, scale %.5f", len(m.Markers), m.Views, m.Error, 1000*rms, 1000*sigma, 100*within/n, m.Scale)
	if len(m.Markers) != len(truth) || rms > limit || within < 0.9*n || sigma > 0.02 {
		t.Errorf("want %d markers, an error of at most %g m, 90%% within three sigma, and a sigma under 2 cm", len(truth), limit)
	}
}

func renderedRoom(t testing.TB) survey.Map {
	room := shared.Path(t, "rendered-survey")
	return surveyOf(t, must(vision.OpenFiles([]string{room}, vision.FileOptions{})), must(lens.Load(filepath.Join(room, "camera.yml"))))
}

func TestSurveyOfTheRenderedRoom(t *testing.T) {
	file := must(os.Open(shared.Path(t, "rendered-survey/markers.csv")))
	defer file.Close()
	truth := map[int]r3.Vec{}
	for _, row := range must(csv.NewReader(file).ReadAll())[1:] {
		number := func(i int) float64 { return must(strconv.ParseFloat(row[i], 64)) }
		truth[int(number(0))] = r3.Vec{X: number(1), Y: number(2), Z: number(3)}
	}
	m := renderedRoom(t)
	checkMap(t, m, truth, 0.02)
	checkMap(t, must(m.Scaled([]survey.Tape{{A: 4, B: 17, Metres: geom.Dist(truth[4], truth[17])}})), truth, 0.01)
}

func BenchmarkSurveyOfTheRenderedRoom(b *testing.B) {
	for b.Loop() {
		renderedRoom(b)
	}
	b.ReportMetric(b.Elapsed().Seconds()/float64(b.N), "s/survey")
}
