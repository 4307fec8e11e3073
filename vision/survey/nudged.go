package survey

import (
	"math"
	"slices"

	"shadowfix/vision/geom"
	"shadowfix/vision/marker"
)

// leastNudge is how far a corner must move to count, as a share of the marker's size.
const leastNudge = 0.02

// otherPose returns the pose on which a marker's rejected sightings from two
// sides agree, and how far that moves a corner, or 0 if there is none. A sheet that was
// nudged while filming leaves such sightings; spoilt ones agree on nothing.
func (g *graph) otherPose(m *vertex) (other geom.Pose, nudge float64) {
	strays := slices.DeleteFunc(m.neighbours(), func(e *edge) bool { return !e.rejected || len(e.view.used()) < 2 })
	if len(strays) < 2 {
		return other, 0
	}
	other = m.bestPose(strays, fineScale*g.noise).Pose
	var agreeing []*edge
	for _, e := range strays {
		r := e.errors(&e.view.state, &state{other, m.more}, nil)
		if e.whiten(&r); r.Squared() < geom.Square(fineLimit*g.noise) {
			agreeing = append(agreeing, e)
		}
	}
	for i := range 4 {
		corner := marker.Corner(i, m.size())
		nudge = max(nudge, geom.Dist(other.Apply(corner), m.pose.Apply(corner)))
	}
	// Frames from one standpoint repeat each other's errors.
	if m.spread(agreeing) < leastSpread || nudge < leastNudge*m.size() {
		return other, 0
	}
	return other, nudge
}

// findNudges notes the markers that fit two poses. The pictures do not say which
// is the present one, and the origin's moves the whole map.
func (g *graph) findNudges(markers []Marker, origin *vertex) {
	for i, m := range g.markers {
		if !markers[i].Placed() {
			continue
		}
		other, nudge := g.otherPose(m)
		if markers[i].Nudge = nudge; m != origin || nudge == 0 {
			continue
		}
		for n := range markers {
			k := &markers[n]
			k.LevelSigma = math.Hypot(k.LevelSigma, geom.Dist(other.Undo(k.Pose.At), k.Pose.At))
		}
	}
}
