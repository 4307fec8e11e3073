package simcam

import (
	"context"
	"io"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"shadowfix/site"
	"shadowfix/vision"
	"shadowfix/vision/geom"
)

// Shot is the moment of one frame.
type Shot struct {
	// T and Done are as in vision.Frame.
	T, Done float64
	Pose    geom.Pose
	Shake   Shake
	Moving  Things
}

// Script returns shot i of a film, or false after its last.
type Script func(i int) (Shot, bool)

// Visit returns the script of one shot from each pose, a second apart.
func Visit(poses []geom.Pose) Script {
	return func(i int) (Shot, bool) {
		if i >= len(poses) {
			return Shot{}, false
		}
		return Shot{T: float64(i), Done: float64(i+1) / float64(len(poses)), Pose: poses[i]}, true
	}
}

type film struct {
	*Renderer
	script Script
	pace   time.Duration
	next   int
	due    time.Time
}

// Film returns a source that renders a script, with at least pace between frames.
func (r *Renderer) Film(script Script, pace time.Duration) vision.Source {
	return &film{Renderer: r, script: script, pace: pace}
}

func (f *film) Next(ctx context.Context) (vision.Frame, error) {
	select {
	case <-ctx.Done():
		return vision.Frame{}, ctx.Err()
	case <-time.After(time.Until(f.due)):
	}
	f.due = time.Now().Add(f.pace)
	shot, ok := f.script(f.next)
	if !ok {
		return vision.Frame{}, io.EOF
	}
	f.next++
	f.SetShake(shot.Shake)
	return vision.Frame{Name: f.optics.Camera.Name, T: shot.T, Done: shot.Done, Grey: f.Render(shot.Pose, shot.Moving)}, nil
}

func (f *film) Close() {}

// Overhead returns the pose of a camera high at one side of a room, which sees
// heads from above and the markers on the floor and the far wall.
func Overhead(room site.Rect) geom.Pose {
	centre, reach := room.Centre(), max(room.Width()/6, room.Height()/4.5)
	eye := r3.Vec{X: centre.X, Y: room.Min.Y + 0.05, Z: 1.75 + 3.1*reach}
	return geom.LookAt(eye, r3.Vec{X: centre.X, Y: room.Min.Y + 0.4*room.Height(), Z: 1.75})
}
