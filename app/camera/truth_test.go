//go:build !nocv

package camera

import (
	"fmt"
	"image"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"shadowfix/internal/testkit/visiontest"
	"shadowfix/readers/sim"
	"shadowfix/site"
	"shadowfix/vision"
	"shadowfix/vision/follow"
	"shadowfix/vision/lens"
	"shadowfix/vision/simcam"
)

func TestTruthFromAVideoFileOnTheClockOfALog(t *testing.T) {
	check := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	// The log counts from 1970, and the video starts 1.5 s into it.
	const epoch, late = 1.7e9, 1.5
	scene, err := sim.Load("gallery")
	check(err)
	take := scene.WithPeople(sim.Person{Speed: 0.9, Path: [][]float64{{1, 1.2}, {4.6, 1.3}, {4.4, 3}, {1.5, 3.1}}}).Take(9, 1)
	log, nodes := []byte("t,tx,rx,rssi,phase\n"), []byte("id,kind,x,y,z\n")
	check(take.Readings().Each(func(r site.Reading) {
		log = fmt.Appendf(log, "%.4f,%s,%s,%g,%.3f\n", epoch+r.T, r.Tx, r.Rx, r.RSSI, r.Phase)
	}))
	for _, n := range scene.Layout().Nodes {
		nodes = fmt.Appendf(nodes, "%s,%s,%g,%g,%g\n", n.ID, n.Kind, n.X, n.Y, n.Z)
	}
	folder := t.TempDir()
	in := func(name string) string { return filepath.Join(folder, name) }
	check(os.WriteFile(in("log.csv"), log, 0o600))
	check(os.WriteFile(in("nodes.csv"), nodes, 0o600))
	film, err := simulatedWatch(defaultMarkers, 0, 0, func(i int) (simcam.Shot, []site.TruthRow, bool) {
		people, _ := take.Truth().At(nil, late+float64(i)/8)
		return simcam.Shot{}, people, i < 56
	})
	check(err)
	visiontest.WriteVideo(t, in("walk.avi"), 8, func(yield func(*image.Gray) bool) {
		check(vision.EachFrame(t.Context(), film, func(f vision.Frame) error { yield(f.Grey); return nil }))
	})

	room, err := newSimulatedRoom(defaultMarkers)
	check(err)
	rig := Rig{Markers: defaultMarkers, Landmarks: follow.Landmarks{}, Lens: func(image.Point) (lens.Camera, error) { return simcam.Webcam().Camera, nil }}
	for _, s := range room.Sheets {
		rig.Landmarks[s.ID] = s.Pose.At
	}
	filmed, err := rig.FilmTruth(t.Context(), Filming{Camera: Camera{Kind: Files, Paths: []string{in("walk.avi")}}})
	check(err)
	var errs []float64
	for _, r := range filmed.Rows() {
		if walked, _ := take.Truth().At(nil, late+r.T); r.Known() {
			errs = append(errs, r.Dist(walked[0].Point))
		}
	}
	slices.Sort(errs)
	search, _, err := SearchFiles(in("log.csv"), in("nodes.csv"))
	check(err)
	offset, err := FindOffset(t.Context(), filmed.Truth, search)
	check(err)
	t.Logf("%v Median error %.1f mm, offset out by %.0f ms", filmed, 1000*errs[len(errs)/2], 1000*(offset.Seconds-epoch-late))
	if len(errs) < 45 || errs[len(errs)/2] > 0.02 || math.Abs(offset.Seconds-epoch-late) > 0.05 {
		t.Error("want the hat in most frames, a median error of at most 2 cm, and the offset to 50 ms")
	}
}
