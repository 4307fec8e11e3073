package survey

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"shadowfix/vision/geom"
)

// leastStayed is how many markers of an earlier survey must still be in their places.
const leastStayed = 3

// Kept returns what a later survey needs of the map: its markers on the plan,
// and those of an earlier survey, which may be nil, that it did not see.
func (m Map) Kept(onPlan geom.Pose, earlier *Map) *Map {
	kept := Map{Origin: m.Origin, Size: m.Size, Scale: m.Scale, ScaleSigma: m.ScaleSigma, Markers: m.Placed()}
	if len(kept.Markers) < leastStayed {
		return earlier
	}
	for i := range kept.Markers {
		kept.Markers[i].Pose = onPlan.Mul(kept.Markers[i].Pose)
	}
	if earlier != nil {
		for _, k := range earlier.Markers {
			if _, err := m.Find(k.ID); err != nil {
				kept.Markers = append(kept.Markers, k)
			}
		}
	}
	return &kept
}

// IDs returns the ids of the markers. A nil map has none.
func (m *Map) IDs() (ids []int) {
	for i := 0; m != nil && i < len(m.Markers); i++ {
		ids = append(ids, m.Markers[i].ID)
	}
	return ids
}

// ScaledAfter is Scaled for a survey that follows an earlier one, which may be
// nil. A tape whose sheets are gone lives on in the size that it gave the markers.
func (m Map) ScaledAfter(earlier *Map, tapes []Tape) (Map, error) {
	gone := func(t Tape) bool {
		_, err := m.Measure(t)
		return err != nil && slices.Contains(earlier.IDs(), t.A) && slices.Contains(earlier.IDs(), t.B)
	}
	if slices.ContainsFunc(tapes, func(t Tape) bool { return !t.CheckOnly && gone(t) }) {
		m = m.stretched(earlier.Size/m.Size, math.Hypot(earlier.ScaleSigma, sizeSigma))
	}
	return m.Scaled(slices.DeleteFunc(slices.Clone(tapes), gone))
}

// stayer is a marker as the map has it and as the earlier survey had it.
type stayer struct{ now, then Marker }

// points returns the marker's centre and a point along each side, so that its
// turn has a say where the markers stand on one line.
func (m Marker) points() []r3.Vec {
	const arm = 0.2
	return []r3.Vec{m.Pose.At, m.Pose.Apply(r3.Vec{X: arm}), m.Pose.Apply(r3.Vec{Y: arm})}
}

func register(stayers ...stayer) geom.Pose {
	var from, to []r3.Vec
	for _, s := range stayers {
		from, to = append(from, s.now.points()...), append(to, s.then.points()...)
	}
	return geom.Register(from, to)
}

func (s stayer) miss(p geom.Pose) float64 { return geom.Dist(p.Apply(s.now.Pose.At), s.then.Pose.At) }

// Rejoined is a map that lies on an earlier one.
type Rejoined struct {
	// Map has the uncertainty of that fit in place of its own level's.
	Map
	Alignment
	// Stayed counts the markers that are where they were.
	Stayed int
}

// Rejoin lays the map on an earlier one, in all three dimensions, by the markers
// that have stayed in their places. Neither the origin nor the floor is needed.
func (m Map) Rejoin(earlier *Map) (Rejoined, error) {
	const tried, near = 24, 0.03
	var both, stayed []stayer
	for _, k := range m.Placed() {
		if then, err := earlier.Find(k.ID); err == nil {
			both = append(both, stayer{k, then})
		}
	}
	agreeing := func(p geom.Pose, within float64) []stayer {
		return slices.DeleteFunc(slices.Clone(both), func(s stayer) bool { return s.miss(p) > within+min(2*s.now.ShapeSigma, near) })
	}
	for i := 0; i < len(both); i += 1 + len(both)/tried {
		for _, other := range both[:i] {
			rough := agreeing(register(both[i], other), 3*near)
			if len(rough) <= len(stayed) {
				continue
			}
			if fine := agreeing(register(rough...), near); len(fine) > len(stayed) {
				stayed = fine
			}
		}
	}
	stayed = withoutMoved(stayed, near)
	if len(stayed) < leastStayed || len(stayed) < 2*leastStayed && turned(stayed) > 0.02 {
		return Rejoined{}, fmt.Errorf("the film shows %d markers of the earlier survey, and needs %d that have stayed in their places: film more of them, or put the origin back", len(both), leastStayed)
	}
	r := Rejoined{Map: m, Alignment: Alignment{Pose: register(stayed...)}, Stayed: len(stayed)}
	r.Misfit = misfit(stayed, r.Pose)
	r.Markers = withFitSigma(m.Markers, stayed, max(r.Misfit, tapeSigma))
	return r, nil
}

func misfit(stayers []stayer, p geom.Pose) (rms float64) {
	for _, s := range stayers {
		rms += geom.Square(s.miss(p)) / float64(len(stayers))
	}
	return math.Sqrt(rms)
}

// turned returns the median angle by which the fit leaves the sheets turned.
// Three centres fit even when one has moved across their plane, but then all
// three sheets seem to have turned.
func turned(stayed []stayer) float64 {
	p, angles := register(stayed...), make([]float64, len(stayed))
	for i, s := range stayed {
		angles[i] = p.R.Mul(s.now.Pose.R).Angle(s.then.Pose.R)
	}
	return median(angles)
}

// withoutMoved drops the markers that the others put elsewhere. Among a few, one
// that has moved draws the fit so far that it seems to agree.
func withoutMoved(stayed []stayer, near float64) []stayer {
	for len(stayed) > leastStayed && len(stayed) < 12 {
		best, least := stayed, misfit(stayed, register(stayed...))/2
		for i, s := range stayed {
			others := slices.Delete(slices.Clone(stayed), i, i+1)
			if p := register(others...); s.miss(p) > near && misfit(others, p) < least {
				best, least = others, misfit(others, p)
			}
		}
		if len(best) == len(stayed) {
			break
		}
		stayed = best
	}
	return stayed
}

// withFitSigma returns the markers with LevelSigma set to the uncertainty of a
// rigid fit to the stayers, each of whose coordinates is good to sigma.
func withFitSigma(markers []Marker, stayed []stayer, sigma float64) []Marker {
	information := geom.NewNormal(6)
	for _, s := range stayed {
		for _, p := range s.now.points() {
			for _, axis := range geom.Unrotated {
				slope := geom.Jacobian(p, axis)
				information.AddOuter(slope[:], 1/(3*sigma*sigma))
			}
		}
	}
	information.Factor() // one marker's three points fix a pose
	markers = slices.Clone(markers)
	for i, k := range markers {
		sum := 0.0
		for _, axis := range geom.Unrotated {
			slope := geom.Jacobian(k.Pose.At, axis)
			sum += information.Variance(slope[:])
		}
		markers[i].LevelSigma = math.Sqrt(sum)
	}
	return markers
}
