package wire

import (
	"encoding/binary"
	"errors"
	"fmt"
	"strings"
	"unicode"
)

var errShort = errors.New("a field or parameter runs past the end of what holds it")

// decoder reads fields in order. After its first error it returns zeros, so
// that callers need look only once, at the end.
type decoder struct {
	rest []byte
	err  error
}

func (d *decoder) bytes(n int) []byte {
	if d.err == nil && (n < 0 || n > len(d.rest)) {
		d.err = errShort
	}
	if d.err != nil {
		return nil
	}
	b := d.rest[:n]
	d.rest = d.rest[n:]
	return b
}

func (d *decoder) number(n int) (v uint64) {
	for _, b := range d.bytes(n) {
		v = v<<8 | uint64(b)
	}
	return v
}

func (d *decoder) u8() int     { return int(d.number(1)) }
func (d *decoder) u16() int    { return int(d.number(2)) }
func (d *decoder) s16() int    { return int(int16(d.number(2))) }
func (d *decoder) u32() uint32 { return uint32(d.number(4)) }
func (d *decoder) u64() uint64 { return d.number(8) }
func (d *decoder) flag() bool  { return d.u8()&topBit != 0 }

// maxText bounds, in bytes, the words of a reader's that reach the user.
const maxText = 300

// text reads a string, and makes it fit to print.
func (d *decoder) text() string {
	b := d.bytes(d.u16())
	return strings.TrimSpace(strings.Map(func(r rune) rune {
		if unicode.IsPrint(r) {
			return r
		}
		return ' '
	}, string(b[:min(len(b), maxText)])))
}

// list reads a count and then that many numbers of size bytes.
func (d *decoder) list(size int) []int {
	values := decoder{rest: d.bytes(d.u16() * size)}
	list := make([]int, len(values.rest)/size)
	for i := range list {
		list[i] = int(values.number(size))
	}
	return list
}

// params yields each parameter in what is left. During a turn of the loop, d
// reads that parameter's value alone; whatever is not read is stepped over.
func (d *decoder) params(yield func(param) bool) {
	for len(d.rest) > 0 && d.err == nil {
		kind, value := d.next()
		if d.err != nil {
			return
		}
		after := d.rest
		d.rest = value
		more := yield(kind)
		d.rest = after
		if !more {
			return
		}
	}
}

// deepest is how far the parameters of a ROSpec nest.
const deepest = 7

// walk has fields read each parameter's, and goes into those for which it returns true.
func (d *decoder) walk(depth int, fields func(param) bool) {
	for kind := range d.params {
		if fields(kind) && depth < deepest {
			d.walk(depth+1, fields)
		}
	}
}

func (d *decoder) next() (param, []byte) {
	if d.rest[0]&topBit != 0 {
		kind := param(d.u8() &^ topBit)
		if fixedLength[kind] == 0 {
			d.err = fmt.Errorf("parameter %d is unknown, and so is its length", kind)
		}
		return kind, d.bytes(int(fixedLength[kind]))
	}
	kind := param(d.u16() & 1023)
	value := d.bytes(d.u16() - 4)
	if kind == custom && len(value) >= 8 && binary.BigEndian.Uint32(value) != 0 {
		return param(binary.BigEndian.Uint64(value)), value[8:]
	}
	return kind, value
}
