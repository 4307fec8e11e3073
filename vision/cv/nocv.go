//go:build nocv

package cv

import (
	"image"

	"shadowfix/site"
	"shadowfix/vision/marker"
)

// Check returns ErrMissing if the build has no OpenCV.
func Check() error { return ErrMissing }

// Pattern returns the cells of a marker.
func Pattern(marker.Dictionary, int) (marker.Pattern, error) { return marker.Pattern{}, ErrMissing }

// Finder finds the markers of one dictionary.
type Finder struct{}

// NewFinder returns a finder, which must be closed.
func NewFinder(marker.Dictionary) (*Finder, error) { return nil, ErrMissing }

// Find returns the markers in a picture.
func (*Finder) Find(*image.Gray) ([]Quad, error) { return nil, ErrMissing }

// Close frees the finder.
func (*Finder) Close() {}

// FindBoard returns the inner corners of a chessboard.
func FindBoard(*image.Gray, int, int) ([]site.Point, error) { return nil, ErrMissing }

// RefineCorner moves a guess onto the point where four squares meet.
func RefineCorner(*image.Gray, site.Point, int) (site.Point, error) { return site.Point{}, ErrMissing }

// Capture reads a camera or a video.
type Capture struct{}

// OpenVideo opens a video file.
func OpenVideo(string) (*Capture, error) { return nil, ErrMissing }

// OpenCamera opens a camera.
func OpenCamera(int, image.Point) (*Capture, error) { return nil, ErrMissing }

// Grab waits for the next frame.
func (*Capture) Grab() bool { return false }

// Skip passes over frames.
func (*Capture) Skip(int) {}

// Control returns a camera's setting.
func (*Capture) Control(Control) float64 { return NoControl }

// SetControl asks for a setting.
func (*Capture) SetControl(Control, float64) {}

// Pictures returns the frame that was grabbed.
func (*Capture) Pictures(bool) (*image.Gray, *image.RGBA, error) { return nil, nil, ErrMissing }

// Position says where a video is.
func (*Capture) Position() (seconds, rate float64, frames int) { return 0, 0, 0 }

// Close frees the camera or file.
func (*Capture) Close() {}
