package follow

import (
	"errors"
	"maps"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"shadowfix/vision/geom"
	"shadowfix/vision/marker"
)

const (
	// A marker outside these heights, in metres, is not on a head.
	lowestHead, highestHead = 0.6, 2.5
	// leastUpright is the cosine of the most that a hat can tilt, which tells
	// it from a marker on a wall that the survey missed.
	leastUpright = 0.5
)

// Options says what the camera looks at.
type Options struct {
	Landmarks Landmarks
	// Size and HatSize are the sides of the markers' black squares, in metres.
	Size, HatSize float64
	// Sizes holds the landmarks that are not of Size.
	Sizes map[int]float64
	// Hats lists the ids that people wear. With none, any marker counts that was
	// not surveyed and lies flat at the height of a head.
	Hats []int
}

// Head is a hat marker's centre in one frame.
type Head struct {
	ID int
	At r3.Vec
}

// Step is what one frame showed.
type Step struct {
	// Pose is the camera's, unless there is a Problem.
	Pose    geom.Pose
	Problem error
	// Bumped is true in the first frame after the camera was moved.
	Bumped bool
	Heads  []Head
}

// Follower turns a fixed camera's sightings into heads, of which a Trail makes truth. It is not safe for use
// by several goroutines.
type Follower struct {
	o     Options
	mount mount
}

// New returns a follower.
func New(o Options) (*Follower, error) {
	if err := errors.Join(marker.CheckSize(o.Size), marker.CheckSize(o.HatSize)); err != nil {
		return nil, err
	}
	landmarks := maps.Clone(o.Landmarks)
	for _, id := range o.Hats {
		delete(landmarks, id)
	}
	if len(landmarks) < 3 {
		return nil, errors.New("camera truth needs a survey of at least 3 markers")
	}
	return &Follower{o: o,
		mount: mount{landmarks: landmarks, size: o.Size, sizes: o.Sizes, seen: map[int]average{}, problem: errors.New("no frame yet")}}, nil
}

// Step takes the sightings of the frame at time t. Times must increase.
func (f *Follower) Step(t float64, sightings []marker.Sighting) Step {
	step := Step{Bumped: f.mount.observe(t, sightings)}
	step.Pose, step.Problem = f.mount.pose, f.mount.problem
	for i := 0; i < len(sightings) && step.Problem == nil; i++ {
		if at, ok := f.head(&sightings[i]); ok && count(sightings, sightings[i].ID) == 1 {
			step.Heads = append(step.Heads, Head{sightings[i].ID, at})
		}
	}
	return step
}

func (f *Follower) head(s *marker.Sighting) (r3.Vec, bool) {
	named := slices.Contains(f.o.Hats, s.ID)
	if _, surveyed := f.mount.landmarks[s.ID]; surveyed || !named && len(f.o.Hats) > 0 {
		return r3.Vec{}, false
	}
	both := s.Poses(f.o.HatSize)
	hat, mirrored := f.mount.pose.Mul(both[0].Pose), f.mount.pose.Mul(both[1].Pose)
	// Of two poses that fit alike, a hat has the one that faces up.
	if both[1].Cost < both[0].Cost+10 && mirrored.R[2].Z > hat.R[2].Z {
		hat = mirrored
	}
	return hat.At, geom.Known(hat.At) && (named || hat.At.Z > lowestHead && hat.At.Z < highestHead && hat.R[2].Z > leastUpright)
}
