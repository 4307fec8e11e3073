//go:build !nocv

package vision

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"image"
	"io"

	"github.com/gen2brain/heic"
)

// maxHEIC is the size of the largest HEIC file that is read, in bytes.
const maxHEIC = 100 << 20

// decodeHEIC joins the tiles of a phone's photo, as the sensor took it.
func decodeHEIC(r io.Reader) (image.Image, error) {
	data, err := io.ReadAll(io.LimitReader(r, maxHEIC+1))
	if err != nil {
		return nil, err
	}
	if len(data) > maxHEIC {
		return nil, fmt.Errorf("a HEIC file is at most %d MB", maxHEIC>>20)
	}
	// The decoder would turn the picture by its irot properties, each a box of nine bytes.
	const irot = "\x00\x00\x00\x09irot"
	for rest := heifHeader(data); ; {
		_, after, found := bytes.Cut(rest, []byte(irot))
		if !found || len(after) == 0 {
			break
		}
		after[0], rest = 0, after
	}
	damaged := errors.New("it is damaged, or of a kind of HEIF other than HEVC; export it as JPEG")
	c, err := heic.DecodeConfig(bytes.NewReader(data))
	if err != nil {
		return nil, damaged
	}
	if err := checkPixels(c); err != nil {
		return nil, err
	}
	picture, err := heic.Decode(bytes.NewReader(data))
	if err != nil {
		return nil, damaged
	}
	return picture, nil
}

// heifHeader returns the top-level box "meta", which describes the pictures, or nil.
func heifHeader(data []byte) []byte {
	for len(data) >= 8 {
		size := int(binary.BigEndian.Uint32(data))
		if size < 8 || size > len(data) {
			break
		}
		if string(data[4:8]) == "meta" {
			return data[:size]
		}
		data = data[size:]
	}
	return nil
}
