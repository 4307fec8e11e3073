// Package survey joins overlapping views of markers into one map, by sparse
// bundle adjustment, and says how well each marker is known.
package survey

import (
	"bytes"
	"encoding/json"
	"fmt"
	"slices"

	"shadowfix/vision/marker"
)

// Limits of one survey, far above any one room.
const (
	maxViews   = 10_000
	maxMarkers = 1_000
)

// View is the markers in one picture. Nothing of the picture itself is kept.
type View struct {
	// Lens is the index, in Options.Lenses, of the lens that they were measured with.
	Lens int               `json:"lens,omitempty"`
	Seen []marker.Sighting `json:"seen"`
	// Name is a photo's file name, for messages.
	Name string `json:"name,omitempty"`
}

// UnmarshalJSON also reads a bare list of sightings, as format 1 has them.
func (v *View) UnmarshalJSON(text []byte) error {
	if bytes.HasPrefix(text, []byte("[")) {
		return json.Unmarshal(text, &v.Seen)
	}
	type plain View
	return json.Unmarshal(text, (*plain)(v))
}

// Views gathers the views that are worth keeping.
type Views []View

// minShift is how far the markers must move between kept views, in radians.
// Frames from one standpoint repeat each other's errors, and would only make
// the uncertainty look smaller than it is.
const minShift = 0.04

// Add keeps a view unless it has no marker or repeats a recent one, and
// reports whether it did.
func (all *Views) Add(v View) (bool, error) {
	if len(v.Seen) == 0 || slices.ContainsFunc((*all)[max(len(*all)-50, 0):], v.repeats) {
		return false, nil
	}
	if len(*all) >= maxViews {
		return false, fmt.Errorf("the survey has reached its limit of %d views", maxViews)
	}
	*all = append(*all, v)
	return true, nil
}

// repeats reports whether old shows every marker of v in much the same place.
func (v View) repeats(old View) bool {
	for i := range v.Seen {
		if !slices.ContainsFunc(old.Seen, func(s marker.Sighting) bool {
			return s.ID == v.Seen[i].ID && s.Ideal[0].Dist(v.Seen[i].Ideal[0]) < minShift
		}) {
			return false
		}
	}
	return true
}
