package survey

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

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
	Views      int     `json:"views"`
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
	OccursTwice  Status = "occurs twice"
)

// Status says whether anything more must be done about the marker.
func (m Marker) Status() Status {
	switch {
	case m.Twice:
		return OccursTwice
	case !m.Joined:
		return NotConnected
	case m.Views < 3 || m.Spread < 0.1 || m.ShapeSigma > max(0.03, 0.01*r3.Norm(m.Pose.At)):
		return NeedsViews
	}
	return Good
}

// Map is the result of a survey, in the origin marker's coordinates.
type Map struct {
	Origin int `json:"origin"`
	// Size is the side of a marker, corrected by any tape.
	Size float64 `json:"size"`
	// Markers are in order of id.
	Markers []Marker `json:"markers"`
	Views   int      `json:"views"`
	// Error is the RMS reprojection error, in pixels.
	Error float64 `json:"error"`
	// Scale is the factor that tapes applied, and ScaleSigma the relative
	// uncertainty of the map's scale.
	Scale      float64 `json:"scale"`
	ScaleSigma float64 `json:"scale_sigma"`
}

// Sigma returns the RMS distance that is expected between a marker's centre
// and its true place, given the origin marker.
func (m Map) Sigma(k Marker) float64 {
	return math.Hypot(k.ShapeSigma, m.ScaleSigma*r3.Norm(k.Pose.At))
}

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

// Advice returns a sentence for each thing that the surveyor should mend.
func (m Map) Advice() []string {
	with := map[Status][]int{}
	for _, k := range m.Markers {
		with[k.Status()] = append(with[k.Status()], k.ID)
	}
	var advice []string
	for _, a := range []struct {
		status Status
		text   string
	}{
		{OccursTwice, "An id occurs twice, or its sheet was moved while filming, so it has no position: %s. Leave one sheet of each id and film again."},
		{NotConnected, "Not connected to the origin, so without a position: %s. Film each in one picture with markers that are on the map."},
		{NeedsViews, "More views are needed of %s. Film each from closer and from another side, with its neighbours in the picture."},
	} {
		if ids := with[a.status]; ids != nil {
			advice = append(advice, fmt.Sprintf(a.text, listed(ids)))
		}
	}
	if m.Error > 1 {
		advice = append(advice, fmt.Sprintf("The views disagree by %.1f px. Check that the calibration is this camera's, that the sheets are flat and of one size, and move more slowly.", m.Error))
	}
	return advice
}

// listed names markers in a sentence.
func listed(ids []int) string {
	const most = 30
	words := make([]string, min(len(ids), most))
	for i := range words {
		words[i] = strconv.Itoa(ids[i])
	}
	switch {
	case len(ids) == 0:
		return "no markers"
	case len(ids) == 1:
		return "marker " + words[0]
	case len(ids) > most:
		return fmt.Sprintf("markers %s and %d more", strings.Join(words, ", "), len(ids)-most)
	}
	return "markers " + strings.Join(words, ", ")
}
