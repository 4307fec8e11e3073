package follow

import (
	"errors"
	"maps"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/spatial/r3"

	"shadowfix/site"
	"shadowfix/vision/geom"
	"shadowfix/vision/marker"
)

const (
	// maxStep is the longest time between frames, in seconds, over which a
	// straight line is still the path that was walked.
	maxStep = 0.5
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
	// Rows are the truth that this frame adds. A gap's row comes only once the
	// person is seen again: until then they may simply have left.
	Rows []site.TruthRow
}

// Follower turns a fixed camera's sightings into truth. It is not safe for use
// by several goroutines.
type Follower struct {
	o     Options
	mount mount
	// last is when each hat was last seen, and missed the first frame since without it.
	last, missed map[int]float64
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
	return &Follower{o: o, last: map[int]float64{}, missed: map[int]float64{},
		mount: mount{landmarks: landmarks, size: o.Size, seen: map[int]average{}, problem: errors.New("no frame yet")}}, nil
}

// Step takes the sightings of the frame at time t. Times must increase.
func (f *Follower) Step(t float64, sightings []marker.Sighting) Step {
	step := Step{Bumped: f.mount.observe(t, sightings)}
	step.Pose, step.Problem = f.mount.pose, f.mount.problem
	for i := 0; i < len(sightings) && step.Problem == nil; i++ {
		if at, ok := f.head(&sightings[i]); ok && count(sightings, sightings[i].ID) == 1 {
			step.Heads = append(step.Heads, Head{sightings[i].ID, at})
			step.Rows = f.appendRows(step.Rows, t, sightings[i].ID, at)
		}
	}
	for id, last := range f.last {
		if _, ok := f.missed[id]; !ok && last < t {
			f.missed[id] = t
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

func (f *Follower) appendRows(rows []site.TruthRow, t float64, id int, at r3.Vec) []site.TruthRow {
	target, unseen := strconv.Itoa(id), site.Point{X: site.Unknown, Y: site.Unknown}
	if missed, ok := f.missed[id]; ok {
		rows = append(rows, site.TruthRow{T: missed, Target: target, Point: unseen})
	} else if last, ok := f.last[id]; ok && t-last > maxStep {
		rows = append(rows, site.TruthRow{T: (last + t) / 2, Target: target, Point: unseen})
	}
	delete(f.missed, id)
	f.last[id] = t
	// Digits beyond a tenth of a millimetre would only lengthen the file.
	return append(rows, site.TruthRow{T: t, Target: target, Point: site.Point{X: math.Round(at.X*1e4) / 1e4, Y: math.Round(at.Y*1e4) / 1e4}})
}
