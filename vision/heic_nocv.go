//go:build nocv

package vision

import (
	"image"
	"io"

	"shadowfix/vision/cv"
)

func decodeHEIC(io.Reader) (image.Image, error) { return nil, cv.ErrMissing }
