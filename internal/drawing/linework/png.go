package linework

import (
	"bytes"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"math"

	"shadowfix/site"
)

// A plan's lines travel inside its PNG, in a private chunk that viewers skip.
// docs/floor-plans.md gives its layout.
const (
	chunkType = "lnWK"
	// headerEnd is where a PNG's signature and its IHDR chunk end.
	headerEnd = 8 + 25
)

var errDamaged = errors.New("its lines are unreadable")

// Sheet is lines as a picture holds them.
type Sheet struct {
	// Lines are in the drawing's unit, from the picture's top left corner, with y running up.
	Lines []Line
	// Pixel is the side of the picture's pixels in that unit.
	Pixel float64
}

// Embed returns a PNG file with the sheet inside it.
func (s Sheet) Embed(png []byte) []byte {
	size := len(png) + 20
	for _, l := range s.Lines {
		size += 4 + 16*len(l.Points)
	}
	file := append(make([]byte, 0, size), png[:headerEnd]...)
	file = append(append(file, 0, 0, 0, 0), chunkType...)
	number := func(v float64) { file = binary.BigEndian.AppendUint64(file, math.Float64bits(v)) }
	number(s.Pixel)
	layers := map[string]int{}
	for _, l := range s.Lines {
		layer, known := layers[l.Layer]
		if !known {
			layer = len(layers)
			layers[l.Layer] = layer
		}
		if file = binary.AppendUvarint(file, uint64(layer)); !known {
			file = append(binary.AppendUvarint(file, uint64(len(l.Layer))), l.Layer...)
		}
		file = binary.AppendUvarint(file, uint64(len(l.Points)))
		for _, p := range l.Points {
			number(p.X)
			number(p.Y)
		}
	}
	binary.BigEndian.PutUint32(file[headerEnd:], uint32(len(file)-headerEnd-8))
	file = binary.BigEndian.AppendUint32(file, crc32.ChecksumIEEE(file[headerEnd+4:]))
	return append(file, png[headerEnd:]...)
}

// Extract returns the sheet inside a picture file. It has no lines if there is none.
func Extract(file []byte) (s Sheet, err error) {
	if len(file) < headerEnd+12 || !bytes.HasPrefix(file[headerEnd+4:], []byte(chunkType)) {
		return s, nil
	}
	size := int64(binary.BigEndian.Uint32(file[headerEnd:]))
	if size < 8 || size > int64(len(file)-headerEnd-12) {
		return s, errDamaged
	}
	chunk := file[headerEnd+4:][:size+4]
	if crc32.ChecksumIEEE(chunk) != binary.BigEndian.Uint32(file[headerEnd+4+len(chunk):]) {
		return s, errDamaged
	}
	return decode(chunk[4:])
}

// decode reads the data of a chunk, which has at least eight bytes.
func decode(data []byte) (s Sheet, err error) {
	sound := true
	number := func() float64 {
		v := math.Float64frombits(binary.BigEndian.Uint64(data))
		data, sound = data[8:], sound && site.Known(v)
		return v
	}
	// count reads how many things follow, of so many bytes each.
	count := func(bytesEach int) int {
		n, size := binary.Uvarint(data)
		if size <= 0 || n > MaxPoints || int(n)*bytesEach > len(data)-size {
			sound = false
			return 0
		}
		data = data[size:]
		return int(n)
	}
	var layers []string
	for s.Pixel = number(); sound && len(data) > 0; {
		layer := count(0)
		if layer == len(layers) {
			n := count(1)
			layers, data = append(layers, string(data[:n])), data[n:]
		}
		points := make([]site.Point, count(16))
		if layer >= len(layers) || len(points) < 2 {
			return Sheet{}, errDamaged
		}
		for i := range points {
			points[i] = site.Point{X: number(), Y: number()}
		}
		s.Lines = append(s.Lines, Line{layers[layer], points})
	}
	if !sound || s.Pixel <= 0 {
		return Sheet{}, errDamaged
	}
	return s, nil
}
