package survey

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"shadowfix/site"
	"shadowfix/vision/geom"
)

// Anchor says where on the floor plan a marker's centre is.
type Anchor struct {
	ID int        `json:"id"`
	At site.Point `json:"at"`
}

// Alignment lays a map on the floor plan.
type Alignment struct {
	// Pose takes the map's coordinates to the site's.
	Pose geom.Pose
	// Misfit is the RMS distance that remains at the anchors, in metres.
	Misfit float64
}

// Align levels the map, then turns and shifts it onto the anchors. With one
// anchor it only shifts, and with none the origin marker stays at (0, 0). The
// scale is the survey's: a plan is seldom drawn as well.
func (m Map) Align(anchors []Anchor) (Alignment, error) {
	level, err := m.level()
	if err != nil {
		return Alignment{Pose: level}, err
	}
	return m.AlignFrom(level, anchors)
}

// AlignFrom is Align for a map that is level at this pose.
func (m Map) AlignFrom(level geom.Pose, anchors []Anchor) (Alignment, error) {
	if len(anchors) == 0 {
		return Alignment{Pose: level}, nil
	}
	from, to := make([]site.Point, len(anchors)), make([]site.Point, len(anchors))
	for i, a := range anchors {
		k, err := m.Find(a.ID)
		if err != nil {
			return Alignment{Pose: level}, fmt.Errorf("aligning to the plan: %w", err)
		}
		from[i], to[i] = geom.Below(level.Apply(k.Pose.At)), a.At
	}
	a, err := Fit(from, to)
	a.Pose = a.Pose.Mul(level)
	return a, err
}

// Fit returns the turn and shift of the floor that best take from onto to.
func Fit(from, to []site.Point) (Alignment, error) {
	var a, b site.Point
	n := float64(len(from))
	for i := range from {
		a, b = a.Add(from[i].Scale(1/n)), b.Add(to[i].Scale(1/n))
	}
	var sin, cos, squares float64
	for i := range from {
		p, q := from[i].Sub(a), to[i].Sub(b)
		sin, cos = sin+p.Cross(q), cos+p.Dot(q)
	}
	if n > 1 && !(math.Hypot(sin, cos) > 0.02) {
		return Alignment{Pose: geom.Identity}, errors.New("the anchors are too close together to turn the map by: choose markers at least a metre apart")
	}
	turn := geom.Turn(r3.Vec{Z: math.Atan2(sin, cos)})
	onPlan := geom.Pose{R: turn, At: r3.Sub(geom.Above(b, 0), turn.Apply(geom.Above(a, 0)))}
	for i := range from {
		squares += geom.Square(geom.Below(onPlan.Apply(geom.Above(from[i], 0))).Dist(to[i]))
	}
	return Alignment{onPlan, math.Sqrt(squares / n)}, nil
}

// level returns the turn that lays the floor flat, which only a map from a
// format 1 project still needs.
func (m Map) level() (geom.Pose, error) {
	var upright, floorBelow int
	for _, k := range m.Placed() {
		// A floor marker's normal shows as the origin's own y when that hangs on a wall.
		if k.Pose.R[2].Y > 0.95 && k.Pose.At.Y < -0.2 {
			floorBelow++
		} else if k.Pose.R[1].Z > 0.9 {
			upright++
		}
	}
	switch {
	case floorBelow > 0 && upright == 0:
		return geom.Identity, fmt.Errorf("the origin, marker %d, seems to hang on a wall: choose one that lies on the floor", m.Origin)
	case m.Floor != nil:
		return geom.Identity, nil
	}
	return findFloor(m.Placed(), m.Origin, m.Size).level(), nil
}
