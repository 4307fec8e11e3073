//go:build !nocv

package visiontest

import (
	"errors"
	"image"
	"math"
	"math/rand/v2"
	"testing"

	"gocv.io/x/gocv"
	"gonum.org/v1/gonum/spatial/r3"

	"shadowfix/site"
	"shadowfix/vision/cv"
	"shadowfix/vision/geom"
	"shadowfix/vision/lens"
	"shadowfix/vision/marker"
	"shadowfix/vision/simcam"
)

// Room has four markers of the usual kind on the floor, the first at origin, and twenty on three walls.
func Room(t testing.TB, floor site.Rect, origin site.Point, seed uint64) (simcam.Room, map[int]r3.Vec) {
	dictionary, _ := marker.DictionaryNamed(marker.DefaultDictionary) // it is there
	random := rand.New(rand.NewPCG(seed, 0))
	room, centres := simcam.Room{Floor: floor}, map[int]r3.Vec{}
	outline := site.Polygon{floor.Min, {X: floor.Min.X, Y: floor.Max.Y}, floor.Max, {X: floor.Max.X, Y: floor.Min.Y}}
	for id := range 24 {
		pose := geom.Pose{R: geom.Unrotated, At: geom.Above(origin, 0)}
		if id >= 4 {
			along := (float64((id-4)%7) + 0.7 + 0.3*random.Float64()) / 7.7
			pose = simcam.OnWall(floor, geom.Above(outline.Edge((id-4)/7).At(along), 0.8+0.5*random.Float64()))
		} else if id > 0 {
			pose = pose.Step([]float64{0, 0, 6 * random.Float64(), 1.3 * math.Cos(2*float64(id)), math.Sin(2 * float64(id)), 0})
		}
		pattern, err := cv.Pattern(dictionary, id)
		if err != nil {
			t.Fatal(err)
		}
		room.Sheets, centres[id] = append(room.Sheets, simcam.MarkerSheet(id, pattern, marker.DefaultSize, pose)), pose.At
	}
	return room, centres
}

// WriteWalk writes a hand-held tour of a room as MPEG-4 video, 1080p at 30
// frames a second. Rendering is slow, so each standpoint is rendered once, and
// the frames until the next are the same picture as the camera turns.
func WriteWalk(t testing.TB, path string, room simcam.Room, seconds int) {
	const rate, perStandpoint = 30, 24
	optics := simcam.Webcam()
	optics.Camera = lens.Pinhole(1920, 1080, 1400)
	size, renderer := image.Pt(1920, 1080), simcam.NewRenderer(optics, room, 1)
	video, err := gocv.VideoWriterFile(path, "mp4v", rate, size.X, size.Y, false)
	if err != nil {
		t.Fatal(err)
	}
	defer video.Close()
	frame := gocv.NewMat()
	defer frame.Close()
	for n, pose := range simcam.Tour(room.Floor, seconds*rate/perStandpoint, 1) {
		still, err := gocv.ImageGrayToMatGray(renderer.Render(pose, simcam.Things{}))
		for i := 0; err == nil && i < perStandpoint; i++ {
			now := float64(n*perStandpoint+i) / rate
			warp := turning(&optics.Camera, r3.Vec{X: 0.02 * math.Sin(3*now), Y: 0.2 * (float64(i)/perStandpoint - 0.5), Z: 0.01 * math.Sin(5*now)})
			err = errors.Join(gocv.WarpPerspective(still, &frame, warp, size), video.Write(frame), warp.Close())
		}
		if err := errors.Join(err, still.Close()); err != nil {
			t.Fatal(err)
		}
	}
}

// turning returns the homography by which a pinhole's picture moves when it turns.
func turning(c *lens.Camera, by r3.Vec) gocv.Mat {
	m, turn := gocv.NewMatWithSize(3, 3, gocv.MatTypeCV64F), geom.Turn(by)
	for col, ray := range [3]r3.Vec{{X: 1 / c.Fx}, {Y: 1 / c.Fy}, {X: -c.Cx / c.Fx, Y: -c.Cy / c.Fy, Z: 1}} {
		v := turn.Apply(ray)
		for row, value := range [3]float64{c.Fx*v.X + c.Cx*v.Z, c.Fy*v.Y + c.Cy*v.Z, v.Z} {
			m.SetDoubleAt(row, col, value)
		}
	}
	return m
}
