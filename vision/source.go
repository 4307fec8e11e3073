// Package vision turns pictures into sightings of markers and calibrations of
// cameras. A webcam, a video, photos and the simulated camera are all a Source.
//
// Below it, cv is the only importer of gocv. The mathematics (geom, lens,
// marker, survey, follow) is plain Go.
//
// It and the packages below it are the application's own, and not for import:
// they may change in any release.
package vision

import (
	"context"
	"errors"
	"fmt"
	"image"
	"io"
)

// maxPixels is the size of the largest picture that is read.
const maxPixels = 120_000_000

// Frame is one picture. It is never changed once a source has handed it out.
type Frame struct {
	// Name says where it came from, for messages.
	Name string
	// T is seconds into a video, or since 1970 for a camera.
	T    float64
	Grey *image.Gray
	// Colour is there if it was asked for and the source has it.
	Colour *image.RGBA
	// Still is true for a photo, which somebody chose to take.
	Still bool
	// Focal is the 35 mm equivalent focal length that a photo states, or 0.
	Focal float64
	// Focus is the position at which a webcam holds its focus, or nil.
	Focus *float64
	// Done is the share of the source that has been read; unknown for a camera.
	Done float64
}

// Source gives frames in order.
type Source interface {
	// Next returns the next frame, or io.EOF after the last.
	Next(ctx context.Context) (Frame, error)
	// Close frees the camera or files. It must not be called during Next.
	Close()
}

// EachFrame calls f with every frame of a source, until either fails or ctx ends.
func EachFrame(ctx context.Context, source Source, f func(Frame) error) error {
	for ctx.Err() == nil {
		frame, err := source.Next(ctx)
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
		if err := f(frame); err != nil {
			return fmt.Errorf("%s: %w", frame.Name, err)
		}
	}
	return ctx.Err()
}
