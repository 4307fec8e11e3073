package vision

import (
	"errors"
	"fmt"
	"image"
	"image/draw"
	_ "image/jpeg" // the formats of photos register themselves
	_ "image/png"
	"io"
	"os"
	"slices"

	_ "golang.org/x/image/bmp"
	_ "golang.org/x/image/tiff"
	_ "golang.org/x/image/webp"

	"shadowfix/vision/lens"
)

const photoKinds = "JPEG, HEIC, PNG, BMP, TIFF, WebP"

var heifBrands = []string{"heic", "heix", "heim", "heis", "hevc", "hevx", "mif1", "mif2", "msf1", "avif", "avis"}

// ReadPhoto reads a photo as the sensor took it. Turning it by its EXIF tag
// would change the calibration that applies.
func ReadPhoto(path string, inColour bool) (Frame, error) {
	file, err := os.Open(path)
	if err != nil {
		return Frame{}, err
	}
	defer file.Close()
	picture, err := decode(file)
	if errors.Is(err, io.EOF) {
		err = io.ErrUnexpectedEOF
	}
	if err != nil {
		return Frame{}, fmt.Errorf("%s cannot be read as a photo (%s): %w", path, photoKinds, err)
	}
	frame := Frame{Name: path, Grey: toGrey(picture), Still: true, Focal: statedFocal(file), Done: 1}
	if inColour {
		frame.Colour = image.NewRGBA(frame.Grey.Rect)
		draw.Draw(frame.Colour, frame.Colour.Rect, picture, picture.Bounds().Min, draw.Src)
	}
	return frame, nil
}

func decode(r io.ReadSeeker) (image.Image, error) {
	var start [12]byte
	_, _ = io.ReadFull(r, start[:]) // a short file is no HEIF
	if _, err := r.Seek(0, io.SeekStart); err != nil {
		return nil, err
	}
	// A HEIF must never reach the decoder of videos, which would give its first tile as the picture.
	if string(start[4:8]) == "ftyp" && slices.Contains(heifBrands, string(start[8:])) {
		return decodeHEIC(r)
	}
	c, _, err := image.DecodeConfig(r)
	if err != nil {
		return nil, err
	}
	if err := checkPixels(c); err != nil {
		return nil, err
	}
	if _, err := r.Seek(0, io.SeekStart); err != nil {
		return nil, err
	}
	picture, _, err := image.Decode(r)
	return picture, err
}

func checkPixels(c image.Config) error {
	if max(c.Width, c.Height) > lens.MaxSide || c.Width*c.Height > maxPixels || min(c.Width, c.Height) < 1 {
		return fmt.Errorf("it has %d x %d pixels, and the limit is %d million in all and %d a side", c.Width, c.Height, maxPixels/1_000_000, lens.MaxSide)
	}
	return nil
}

func toGrey(picture image.Image) *image.Gray {
	b := picture.Bounds()
	grey := image.NewGray(image.Rectangle{Max: b.Size()})
	rows := func(pix []byte, stride int) {
		for y := range b.Dy() {
			copy(grey.Pix[y*grey.Stride:][:b.Dx()], pix[y*stride:])
		}
	}
	switch p := picture.(type) {
	case *image.YCbCr:
		rows(p.Y, p.YStride)
	case *image.Gray:
		rows(p.Pix, p.Stride)
	default:
		// What is transparent is paper.
		for i := range grey.Pix {
			grey.Pix[i] = 255
		}
		draw.Draw(grey, grey.Rect, picture, b.Min, draw.Over)
	}
	return grey
}
