package dxf

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"

	"shadowfix/site"
)

const binarySentinel = "AutoCAD Binary DXF\r\n\x1a\x00"

// longestValue is far more than the 2,049 bytes that the format allows.
const longestValue = 64 << 10

var errEndsEarly = errors.New("the file ends in the middle of the drawing; it may have been cut short in copying")

// tags reads the pairs of a group code and a value that a DXF is made of.
type tags struct {
	in *bufio.Reader
	// codeSize is the bytes of a group code in a binary file, and 0 in a text file.
	codeSize int
	// at counts the lines of a text file, or the pairs of a binary one.
	at int

	code int
	// value is valid until the next pair is read. Binary numbers are spelled into it.
	value []byte
}

func newTags(r io.Reader) *tags {
	t := &tags{in: bufio.NewReaderSize(r, longestValue)}
	if head, _ := t.in.Peek(len(binarySentinel) + 2); len(head) == len(binarySentinel)+2 && bytes.HasPrefix(head, []byte(binarySentinel)) {
		// The first pair is 0 SECTION, and before release 14 a code had one byte.
		if t.codeSize = 1; head[len(head)-1] == 0 {
			t.codeSize = 2
		}
		_, _ = t.in.Discard(len(binarySentinel))
	}
	return t
}

// locate says where in the file an error is.
func (t *tags) locate(at int, err error) error {
	if t.codeSize > 0 {
		return fmt.Errorf("value %d: %w", at, err)
	}
	return fmt.Errorf("line %d: %w", at, err)
}

// next reads a pair. It returns io.EOF only between pairs.
func (t *tags) next() (err error) {
	if t.codeSize > 0 {
		err = t.nextBinary()
	} else {
		err = t.nextText()
	}
	switch {
	case err == nil || errors.Is(err, io.EOF):
		return err
	case errors.Is(err, bufio.ErrBufferFull):
		err = errors.New("this is far longer than any value of a DXF")
	}
	return t.locate(t.at, err)
}

func (t *tags) line() ([]byte, error) {
	text, err := t.in.ReadSlice('\n')
	if len(text) > 0 && errors.Is(err, io.EOF) {
		err = nil
	}
	t.at++
	return bytes.TrimSpace(text), err
}

func midPair(err error) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return errEndsEarly
	}
	return err
}

func (t *tags) nextText() error {
	text, err := t.line()
	for err == nil && len(text) == 0 {
		text, err = t.line()
	}
	if err != nil {
		return err
	}
	if t.code, err = strconv.Atoi(string(text)); err != nil {
		return fmt.Errorf("%.30q stands where a DXF has a group code", text)
	}
	t.value, err = t.line()
	return midPair(err)
}

func (t *tags) whole(size int) (int64, error) {
	raw, err := t.in.Peek(size)
	if err != nil {
		return 0, err
	}
	var padded [8]byte
	copy(padded[8-size:], raw)
	_, err = t.in.Discard(size)
	return int64(binary.LittleEndian.Uint64(padded[:])) >> (64 - 8*size), err
}

func (t *tags) nextBinary() error {
	t.at++
	code, err := t.whole(t.codeSize)
	if err != nil {
		return err
	}
	if t.codeSize == 1 {
		if code &= 0xff; code == 0xff {
			if code, err = t.whole(2); err != nil {
				return midPair(err)
			}
		}
	}
	t.code = int(code)
	var n int64
	switch size, floating := binaryNumber(t.code); {
	case floating:
		n, err = t.whole(size)
		t.value = strconv.AppendFloat(nil, math.Float64frombits(uint64(n)), 'g', -1, 64)
	case size > 0:
		n, err = t.whole(size)
		t.value = strconv.AppendInt(nil, n, 10)
	case t.code >= 310 && t.code <= 319 || t.code == 1004:
		if n, err = t.whole(1); err == nil {
			_, err = t.in.Discard(int(n & 0xff))
		}
		t.value = nil
	default:
		t.value, err = t.in.ReadSlice(0)
		t.value = bytes.TrimSuffix(t.value, []byte{0})
	}
	return midPair(err)
}

// binaryNumber returns the bytes of a group code's number, or 0 if its value is no number.
func binaryNumber(code int) (size int, floating bool) {
	in := func(low, high int) bool { return code >= low && code <= high }
	switch {
	case in(10, 59), in(110, 149), in(210, 239), in(460, 469), in(1010, 1059):
		return 8, true
	case in(160, 169):
		return 8, false
	case in(90, 99), in(420, 429), in(440, 459), code == 1071:
		return 4, false
	case in(60, 79), in(170, 179), in(270, 289), in(370, 389), in(400, 409), in(1060, 1070):
		return 2, false
	case in(290, 299):
		return 1, false
	}
	return 0, false
}

// record is the pairs from one of code 0 to the next: an entity, a layer, a section's head.
type record struct {
	kind string
	// at is where it starts in the file.
	at int
	// name has code 2, and layer code 8.
	name, layer string
	numbers     []number
}

type number struct {
	code  int
	value float64
}

// take notes the pair just read, if it is of a code that bears on a shape.
func (r *record) take(t *tags) error {
	switch code := t.code; {
	case code == 2 && r.name == "":
		r.name = string(t.value)
	case code == 8:
		if r.layer != string(t.value) {
			r.layer = string(t.value)
		}
	case code >= 10 && code <= 79 || code >= 210 && code <= 230:
		v, err := strconv.ParseFloat(string(t.value), 64)
		if err != nil || !site.Known(v) {
			return t.locate(t.at, fmt.Errorf("%.30q in a %s is not a number", t.value, r.kind))
		}
		if len(r.numbers) > mostNumbers {
			return t.locate(r.at, errTooLarge)
		}
		r.numbers = append(r.numbers, number{code, v})
	}
	return nil
}

func (r *record) get(code int, otherwise float64) float64 {
	for _, n := range r.numbers {
		if n.code == code {
			return n.value
		}
	}
	return otherwise
}

func (r *record) all(code int) (values []float64) {
	for _, n := range r.numbers {
		if n.code == code {
			values = append(values, n.value)
		}
	}
	return values
}

func (r *record) flag(bits int) bool { return int(r.get(70, 0))&bits != 0 }

// point returns the point whose x has that code.
func (r *record) point(code int) site.Point {
	return site.Point{X: r.get(code, 0), Y: r.get(code+10, 0)}
}

func (r *record) points(code int) (points []site.Point) {
	for _, n := range r.numbers {
		if n.code == code {
			points = append(points, site.Point{X: n.value})
		} else if n.code == code+10 && len(points) > 0 {
			points[len(points)-1].Y = n.value
		}
	}
	return points
}
