// Package cv is the thin layer over OpenCV: it finds markers and chessboards,
// and reads cameras and videos. Nothing of gocv's shows in its
// API and no Mat outlives the value that owns it. With the build tag nocv,
// everything here returns ErrMissing.
package cv

import (
	"errors"

	"shadowfix/site"
)

// ErrMissing says that this build cannot do camera work.
var ErrMissing = errors.New("this build of Shadowfix was made without OpenCV (build tag nocv), so it cannot use cameras, pictures or markers: install the full build")

// Quad is a marker as the detector found it, to about a pixel.
type Quad struct {
	ID int
	// Corners run clockwise from the marker's top left.
	Corners [4]site.Point
}
