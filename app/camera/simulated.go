package camera

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"shadowfix/app/project"
	"shadowfix/assets/scenes"
	"shadowfix/readers/sim"
	"shadowfix/site"
	"shadowfix/vision"
	"shadowfix/vision/bind"
	"shadowfix/vision/cv"
	"shadowfix/vision/geom"
	"shadowfix/vision/marker"
	"shadowfix/vision/simcam"
	"shadowfix/vision/survey"
)

// simulatedLatency is how late the simulated camera's frames arrive, as a webcam's do.
const simulatedLatency = 0.08

// simulatedFloor is where the floor markers lie, in shares of the room's sides.
var simulatedFloor = []site.Point{{X: 0.5, Y: 0.5}, {X: 0.27, Y: 0.4}, {X: 0.72, Y: 0.35}, {X: 0.55, Y: 0.75}}

func floorMarker(floor site.Rect, id int) site.Point {
	share := simulatedFloor[id]
	return floor.Min.Add(site.Point{X: share.X * floor.Width(), Y: share.Y * floor.Height()})
}

// simulatedRoom is the demo's room with the project's markers put up in it.
type simulatedRoom struct {
	simcam.Room
	bindings   bind.Bindings
	dictionary marker.Dictionary
	size       float64
}

func newSimulatedRoom(m Markers) (*simulatedRoom, error) {
	d, err := m.dictionary()
	if err != nil {
		return nil, err
	}
	scene, err := sim.Load(scenes.Demo)
	if err != nil {
		return nil, err
	}
	layout := scene.Layout()
	r := &simulatedRoom{Room: simcam.Room{Floor: layout.Floor()}, dictionary: d, size: m.Size}
	var poses []geom.Pose
	for id := range simulatedFloor {
		poses = append(poses, geom.Pose{R: geom.Unrotated, At: geom.Above(floorMarker(r.Floor, id), 0)})
	}
	for _, n := range layout.Nodes {
		r.bindings = append(r.bindings, bind.Binding{Marker: len(poses), Node: n.ID, Kind: n.Kind})
		poses = append(poses, simcam.OnWall(r.Floor, r3.Vec{X: n.X, Y: n.Y, Z: n.Z}))
	}
	return r, r.putUp(poses)
}

// putUp hangs a sheet at each pose. That of a node's sheet is at its cross.
func (r *simulatedRoom) putUp(poses []geom.Pose) (err error) {
	r.Sheets = make([]simcam.Sheet, len(poses))
	for id, pose := range poses {
		if id >= len(simulatedFloor) {
			pose.At = pose.Apply(r3.Scale(-1, bind.PrintedOffset(r.size)))
		}
		if r.Sheets[id], err = r.sheet(id, pose); err != nil {
			return err
		}
	}
	return nil
}

func (r *simulatedRoom) sheet(id int, pose geom.Pose) (simcam.Sheet, error) {
	pattern, err := cv.Pattern(r.dictionary, id)
	return simcam.MarkerSheet(id, pattern, r.size, pose), err
}

// pace slows the simulated camera to where somebody who watches can follow it.
func (f Filming) pace() time.Duration {
	if f.OnPreview == nil {
		return 0
	}
	return 150 * time.Millisecond
}

func simulatedBoard(b vision.Board, pace time.Duration) (vision.Source, error) {
	width := float64(max(b.Cols, b.Rows*3/2)+1) * b.Square
	room := simcam.Room{Floor: site.Rect{Max: site.Point{X: 16 * width, Y: 16 * width}}}
	pose := simcam.OnWall(room.Floor, r3.Vec{X: 8 * width, Y: 15.9 * width, Z: 6 * width})
	room.Sheets = []simcam.Sheet{simcam.BoardSheet(b.Cols, b.Rows, b.Square, pose)}
	return simcam.NewRenderer(simcam.Webcam(), room, 1).Film(simcam.Visit(simcam.BoardTour(pose, width, 18, 1)), pace), cv.Check()
}

// simulatedTour walks round the room, by another way for each seed.
func simulatedTour(m Markers, built site.Layout, seed uint64, pace time.Duration) (vision.Source, error) {
	room, err := simulatedRoomOf(m, built)
	if err != nil {
		return nil, err
	}
	tour := simcam.Tour(room.Floor, 56, seed)
	if len(built.Nodes) > 0 {
		tour = room.tourOf(built, seed)
	}
	return simcam.NewRenderer(simcam.Webcam(), room.Room, seed).Film(simcam.Visit(tour), pace), nil
}

// simulatedWatch looks down on the people whom moment gives for each frame,
// with the frame's time. It ends when moment is not ok. Every second camera hangs on the opposite wall.
func simulatedWatch(m Markers, camera int, pace time.Duration, moment func(i int) (shot simcam.Shot, people []site.TruthRow, ok bool)) (vision.Source, error) {
	room, err := newSimulatedRoom(m)
	if err != nil {
		return nil, err
	}
	const hats = 8
	return simcam.NewRenderer(simcam.Webcam(), room.Room, 1).Film(func(i int) (simcam.Shot, bool) {
		shot, people, ok := moment(i)
		if shot.Pose = simcam.Overhead(room.Floor); camera%2 == 1 {
			centre := geom.Above(room.Floor.Centre(), 0)
			shot.Pose = geom.Identity.Step([]float64{0, 0, math.Pi, 2 * centre.X, 2 * centre.Y, 0}).Mul(shot.Pose)
		}
		for _, p := range people {
			number, _ := strconv.Atoi(p.Target) // the simulator counts its people from 1
			nod := []float64{0.06 * math.Sin(3*p.T), 0.06 * math.Cos(2*p.T), math.Sin(p.T / 2), p.X, p.Y, 1.75}
			if hat, err := room.sheet(room.dictionary.Count-1-(number+hats-1)%hats, geom.Identity.Step(nod)); err == nil {
				shot.Moving.AddPerson(hat)
			}
		}
		return shot, ok
	}, pace), nil
}

// simulatedVideo films a known walk, on a clock that starts at 0.
func simulatedVideo(m Markers, camera int, walk *site.Truth) (vision.Source, error) {
	if walk == nil {
		return nil, errors.New("the simulated camera films the people of a simulated recording: name a project and one of its simulated runs")
	}
	const rate = 10
	return simulatedWatch(m, camera, 0, func(i int) (simcam.Shot, []site.TruthRow, bool) {
		t := float64(i) / rate
		people, _ := walk.At(nil, walk.Span().From+t)
		return simcam.Shot{T: t + simulatedLatency, Done: t / walk.Span().Duration()}, people, t <= walk.Span().Duration()
	})
}

// SimulatedAnchorsHint says where two floor markers of the simulated room lie,
// since nobody can go in and measure.
func SimulatedAnchorsHint(p *project.Project) string {
	scene, _ := sim.Load(scenes.Demo) // built in
	floor := scene.Layout().Floor()
	a, b := floorMarker(floor, 0), floorMarker(floor, 1)
	if built := mountedPlan(p); len(built.Nodes) > 0 {
		sheets := floorSheets(built)
		a, b = sheets[0], sheets[1]
	}
	return fmt.Sprintf("On the simulated room's plan, marker 0 belongs at (%.2f, %.2f) and marker 1 at (%.2f, %.2f).", a.X, a.Y, b.X, b.Y)
}

// BindSimulatedRoom stands in for the surveyor's notes on the simulated room:
// it binds every marker, and anchors two of those on the floor.
func BindSimulatedRoom(p *project.Project) error {
	m, err := MarkersOf(p)
	if err != nil {
		return err
	}
	room, err := simulatedRoomOf(m, mountedPlan(p))
	if err != nil {
		return err
	}
	var anchors []survey.Anchor
	for _, s := range room.Sheets[1:3] {
		anchors = append(anchors, survey.Anchor{ID: s.ID, At: geom.Below(s.Pose.At)})
	}
	return errors.Join(Bind(p, room.bindings...), SetAnchors(p, anchors))
}
