package survey

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"shadowfix/vision/geom"
)

// Marker is what the survey knows of one id.
type Marker struct {
	ID int `json:"id"`
	// Joined is false if no chain of views leads from it to the origin. It then has no pose.
	Joined bool `json:"joined"`
	// Twice is true if the id was seen in two places. The pose is of either.
	Twice bool      `json:"twice,omitempty"`
	Pose  geom.Pose `json:"pose"`
	// ShapeSigma is the uncertainty of the centre at a known scale: see Map.Sigma.
	ShapeSigma float64 `json:"shape_sigma"`
	// LevelSigma is what the floor's and its sheets' unevenness, or a nudged origin, add to that.
	LevelSigma float64 `json:"level_sigma,omitempty"`
	// Nudge is how far the sheet moved while filming, if some views agree on a second pose.
	Nudge float64 `json:"nudge,omitempty"`
	// Size is its side if that is not the map's, and Resized is true if the views
	// gave that size in place of the stated one.
	Size    float64 `json:"size,omitempty"`
	Resized bool    `json:"resized,omitempty"`
	Views   int     `json:"views"`
	// Beside counts the pictures that show it with a marker of the map.
	Beside int `json:"beside,omitempty"`
	// Spread is the widest angle between two of its views, in radians.
	Spread float64 `json:"spread"`
}

// Placed reports whether the marker has one position.
func (m Marker) Placed() bool { return m.Joined && !m.Twice }

// Status is a marker's state, in the words that the user reads.
type Status string

// The states of a marker.
const (
	Good         Status = "good"
	NeedsViews   Status = "needs more views"
	NotConnected Status = "not connected"
	DoesNotFit   Status = "does not fit"
	OccursTwice  Status = "occurs twice"
)

// leastSpread is the angle, in radians, from which two views are from different sides.
const leastSpread = 0.1

// Status says whether anything more must be done about the marker.
func (m Marker) Status() Status {
	switch {
	case m.Twice:
		return OccursTwice
	case !m.Joined && m.Beside > 0:
		return DoesNotFit
	case !m.Joined:
		return NotConnected
	case m.Views < 3 || m.Spread < leastSpread || m.ShapeSigma > max(0.03, 0.01*r3.Norm(m.Pose.At)):
		return NeedsViews
	}
	return Good
}

// Map is the result of a survey, in the origin marker's coordinates, levelled on
// the markers that lie in one plane with it.
type Map struct {
	Origin int `json:"origin"`
	// StandIn is true if Origin only stands in for an origin that is gone.
	StandIn bool `json:"stand_in,omitempty"`
	// Size is the side of most markers, corrected by any tape.
	Size float64 `json:"size"`
	// Markers are in order of id.
	Markers []Marker `json:"markers"`
	Views   int      `json:"views"`
	// Floor has the ids of the markers that the level rests on.
	Floor  []int        `json:"floor,omitempty"`
	Lenses []FittedLens `json:"lenses,omitempty"`
	// Unfit names the photos that contradict the map, and were left out.
	Unfit []string `json:"unfit,omitempty"`
	// Error is the RMS reprojection error, in pixels.
	Error float64 `json:"error"`
	// Rejected is the share of the sightings that did not fit.
	Rejected float64 `json:"rejected,omitempty"`
	// Scale is the factor that tapes applied, and ScaleSigma the relative
	// uncertainty of the map's scale.
	Scale      float64 `json:"scale"`
	ScaleSigma float64 `json:"scale_sigma"`
}

// Sigma returns the RMS distance that is expected between a marker's centre
// and its true place, given the origin marker.
func (m Map) Sigma(k Marker) float64 {
	return math.Hypot(math.Hypot(k.ShapeSigma, k.LevelSigma), math.Hypot(k.Nudge, m.ScaleSigma*r3.Norm(k.Pose.At)))
}

// SizeOf returns the side of a marker.
func (m Map) SizeOf(k Marker) float64 { return cmp.Or(k.Size, m.Size) }

// Find returns the marker with this id if it has a position, or the reason why not.
func (m Map) Find(id int) (Marker, error) {
	i := slices.IndexFunc(m.Markers, func(k Marker) bool { return k.ID == id })
	switch {
	case i < 0:
		return Marker{}, fmt.Errorf("marker %d was not seen in the survey", id)
	case !m.Markers[i].Placed():
		return Marker{}, fmt.Errorf("marker %d has no position (%s)", id, m.Markers[i].Status())
	}
	return m.Markers[i], nil
}

// Placed returns the markers that have a position.
func (m Map) Placed() []Marker {
	return slices.DeleteFunc(slices.Clone(m.Markers), func(k Marker) bool { return !k.Placed() })
}
