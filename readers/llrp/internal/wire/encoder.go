package wire

import "encoding/binary"

// Body appends the fields and parameters of a message. Nil is an empty body.
type Body func(*Encoder)

// Encoder gathers messages in a buffer that can be used again.
type Encoder struct{ b []byte }

// Bytes returns the messages so far.
func (e *Encoder) Bytes() []byte { return e.b }

// Reset forgets the messages so far.
func (e *Encoder) Reset() { e.b = e.b[:0] }

// Message appends a message made of the bodies in turn.
func (e *Encoder) Message(t Type, id uint32, bodies ...Body) {
	start := len(e.b)
	e.u16(version101<<10 | int(min(t, custom)))
	e.u32(0)
	e.u32(id)
	if t > custom {
		e.u32(uint32(t >> 32))
		e.u8(int(t & 0xFF))
	}
	for _, body := range bodies {
		if body != nil {
			body(e)
		}
	}
	binary.BigEndian.PutUint32(e.b[start+2:], uint32(len(e.b)-start))
}

// param appends a parameter that has a length, with what value appends.
func (e *Encoder) param(kind param, value func()) {
	start := len(e.b)
	e.u16(int(min(kind, custom)), 0)
	if kind > custom {
		e.u64(uint64(kind))
	}
	value()
	binary.BigEndian.PutUint16(e.b[start+2:], uint16(len(e.b)-start))
}

// words appends a parameter whose fields all have 16 bits.
func (e *Encoder) words(kind param, fields ...int) { e.param(kind, func() { e.u16(fields...) }) }

// raw appends a parameter with the given value, unless that is nil.
func (e *Encoder) raw(kind param, value []byte) {
	if value != nil {
		e.param(kind, func() { e.b = append(e.b, value...) })
	}
}

// fixed starts a TV parameter.
func (e *Encoder) fixed(kind param) { e.u8(topBit | int(kind)) }

func (e *Encoder) u8(values ...int) {
	for _, v := range values {
		e.b = append(e.b, byte(v))
	}
}

func (e *Encoder) u16(values ...int) {
	for _, v := range values {
		e.b = binary.BigEndian.AppendUint16(e.b, uint16(v))
	}
}

func (e *Encoder) u32(values ...uint32) {
	for _, v := range values {
		e.b = binary.BigEndian.AppendUint32(e.b, v)
	}
}

func (e *Encoder) u64(v uint64) { e.b = binary.BigEndian.AppendUint64(e.b, v) }

func (e *Encoder) text(s string) {
	e.u16(len(s))
	e.b = append(e.b, s...)
}

// bit returns mask if on, and otherwise 0.
func bit(on bool, mask int) int {
	if on {
		return mask
	}
	return 0
}
