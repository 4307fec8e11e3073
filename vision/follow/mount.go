// Package follow makes ground truth with a fixed camera: it finds the camera's
// pose from surveyed markers, follows the markers on people's heads, and works
// out how the camera's clock stands to the radio's.
package follow

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"shadowfix/vision/geom"
	"shadowfix/vision/marker"
)

// Landmarks are the surveyed centres of markers, by id. Centres are all that
// is needed, so a survey's CSV or a tape will do.
type Landmarks map[int]r3.Vec

const (
	// landmarkSigma is how far a centre may be from its surveyed place, in metres.
	landmarkSigma = 0.004
	// rangeSigma is the relative error of a distance judged by a marker's size.
	rangeSigma = 0.01
	// bumpAngle is the shift of the landmarks in the picture, in radians, that
	// means that the camera has moved: a centimetre at five metres.
	bumpAngle = 0.002
	// maxSway is the largest uncertainty of the camera's turn, in radians.
	maxSway = 0.01
	// trustFor is how many seconds a pose holds with no landmark in sight.
	trustFor = 2.0
)

// average is the mean of a landmark's places in the camera's coordinates.
type average struct {
	sum   r3.Vec
	count float64
}

func (a average) mean() r3.Vec { return r3.Scale(1/a.count, a.sum) }

// mount knows where a fixed camera is.
type mount struct {
	landmarks Landmarks
	size      float64
	sizes     map[int]float64
	// seen is every landmark since the camera last moved.
	seen   map[int]average
	frames int
	pose   geom.Pose
	// problem is nil while pose can be trusted.
	problem error
	// confirmed is when landmarks were last seen.
	confirmed float64
}

// observe takes in a frame, and reports whether the camera has been moved.
func (m *mount) observe(t float64, sightings []marker.Sighting) (bumped bool) {
	now := map[int]r3.Vec{}
	var compared, shifted int
	for i := range sightings {
		s := &sightings[i]
		if _, ok := m.landmarks[s.ID]; !ok || count(sightings, s.ID) > 1 {
			continue
		}
		now[s.ID] = s.Poses(cmp.Or(m.sizes[s.ID], m.size))[0].At
		if before, ok := m.seen[s.ID]; ok {
			compared++
			if geom.Dist(r3.Unit(before.mean()), r3.Unit(now[s.ID])) > bumpAngle {
				shifted++
				m.seen[s.ID] = average{}
			}
		}
	}
	// One marker that shifts has been knocked. When most do, or a whole new set
	// appears, it is the camera.
	moved := 2*shifted > compared || compared == 0 && len(now) >= 3 && len(m.seen) > 0
	if moved {
		bumped = m.problem == nil
		clear(m.seen)
		m.frames = 0
	}
	known := len(m.seen)
	for id, at := range now {
		m.seen[id] = average{r3.Add(m.seen[id].sum, at), m.seen[id].count + 1}
	}
	if len(now) > 0 {
		m.confirmed = t
		m.frames++
	}
	switch {
	case len(now) == 0 && len(m.seen) > 0:
		if t-m.confirmed > trustFor {
			m.problem = fmt.Errorf("no surveyed marker has been in view for %.0f s, so a bump would go unnoticed", t-m.confirmed)
		}
	case m.problem != nil || len(m.seen) != known || m.frames&(m.frames-1) == 0:
		m.pose, m.problem = m.locate()
	}
	return bumped
}

func count(sightings []marker.Sighting, id int) (n int) {
	for i := range sightings {
		if sightings[i].ID == id {
			n++
		}
	}
	return n
}

// locate fits the pose to the landmarks seen. Their directions count for much
// and their distances for little, and one that has been moved for nothing.
func (m *mount) locate() (geom.Pose, error) {
	if len(m.seen) < 3 {
		return geom.Pose{}, fmt.Errorf("the camera needs at least 3 surveyed markers in view to find its own place, and sees %d", len(m.seen))
	}
	var from, to []r3.Vec
	for _, id := range slices.Sorted(maps.Keys(m.seen)) {
		from, to = append(from, m.seen[id].mean()), append(to, m.landmarks[id])
	}
	pose, scale, agreeing := geom.Register(from, to), 0.0, 0
	fit := geom.Objective(func(p geom.Pose, e *geom.Equations) (cost float64) {
		agreeing = 0
		for i := range from {
			loss, agrees := landmarkLoss(&p, from[i], to[i], scale, e)
			if cost += loss; agrees {
				agreeing++
			}
		}
		return cost
	})
	for _, scale = range []float64{100, 20, 3} {
		pose, _ = fit.Minimise(pose)
	}
	information, ok := fit.Information(pose)
	if agreeing < 3 || 2*agreeing <= len(from) {
		return pose, fmt.Errorf("only %d of the %d surveyed markers in view are where the survey has them: check the marker size and the calibration, or survey again", agreeing, len(from))
	}
	for axis := range 3 {
		var turn [6]float64
		if turn[axis] = 1; !ok || information.Variance(turn[:]) > maxSway*maxSway {
			return pose, fmt.Errorf("the %d surveyed markers in view lie too nearly on one line to fix the camera's place: add one on the floor", len(from))
		}
	}
	return pose, nil
}

// landmarkLoss compares a landmark as seen from a pose with its surveyed place.
func landmarkLoss(p *geom.Pose, seen, surveyed r3.Vec, scale float64, e *geom.Equations) (loss float64, agrees bool) {
	arm := p.R.Apply(seen)
	miss := r3.Sub(r3.Add(p.At, arm), surveyed)
	axes := p.R.Mul(geom.Between(r3.Vec{Z: 1}, r3.Unit(seen)))
	aside := math.Hypot(landmarkSigma, 0.0005*r3.Norm(seen))
	squared := 0.0
	for i, sigma := range [3]float64{aside, aside, math.Hypot(landmarkSigma, rangeSigma*r3.Norm(seen))} {
		axes[i] = r3.Scale(1/sigma, axes[i])
		squared += geom.Square(r3.Dot(axes[i], miss))
	}
	loss, weight := geom.Cauchy(squared, scale)
	for i := 0; e != nil && i < len(axes); i++ {
		// The measure of error turns with the camera, so the lever is to the surveyed place.
		slope := geom.Jacobian(r3.Sub(surveyed, p.At), axes[i])
		e.Add(r3.Dot(axes[i], miss), &slope, weight)
	}
	return loss, squared < 25
}
