// Package wire reads and writes the bytes of LLRP 1.0.1, EPCglobal's Low Level
// Reader Protocol, with the extensions by which Impinj and Zebra report phase.
// It knows what an inventory needs, and steps over everything else.
package wire

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
)

// maxMessage is the length, in bytes, of the longest message accepted: room
// for some ten thousand reads in one report. A Stream holds no more than this.
const maxMessage = 1 << 20

const (
	headerLength = 10
	version101   = 1
	version11    = 2
	custom       = 1023
)

// The makers whose extensions are known, by their IANA enterprise numbers.
const (
	Impinj = 25882
	Zebra  = 161
)

// Type says what a message is. That of a custom message is its vendor<<32 | subtype.
type Type uint64

// The types of message.
const (
	GetCapabilities         Type = 1
	GetConfig               Type = 2
	SetConfig               Type = 3
	CloseConnection         Type = 14
	AddROSpec               Type = 20
	DeleteROSpec            Type = 21
	StartROSpec             Type = 22
	StopROSpec              Type = 23
	EnableROSpec            Type = 24
	DisableROSpec           Type = 25
	GetROSpecs              Type = 26
	DeleteAccessSpec        Type = 41
	DisableAccessSpec       Type = 43
	GetAccessSpecs          Type = 44
	GetReport               Type = 60
	Report                  Type = 61
	Keepalive               Type = 62
	Notification            Type = 63
	EnableEventsAndReports  Type = 64
	KeepaliveAck            Type = 72
	ErrorMessage            Type = 100
	ImpinjEnableExtensions  Type = Impinj<<32 | 21
	closeConnectionResponse Type = 4
)

// Response returns the type of the message that answers a request of type t.
func (t Type) Response() Type {
	switch t {
	case CloseConnection:
		return closeConnectionResponse
	case ImpinjEnableExtensions:
		return t + 1
	}
	return t + 10
}

// Message is one message, less its header.
type Message struct {
	Type Type
	// ID pairs a response with its request.
	ID   uint32
	Body []byte
	// Whole is the message as it came, header and all.
	Whole []byte
}

// ErrFraming means that the start of the next message cannot be found, so that
// the connection is of no further use.
var ErrFraming = errors.New("what arrived is not LLRP")

// Stream cuts a connection's bytes into messages. A read that times out loses
// nothing, even in the middle of a message.
type Stream struct {
	from       io.Reader
	buffer     []byte
	start, end int
}

// NewStream returns a stream of the messages in from.
func NewStream(from io.Reader) *Stream { return &Stream{from: from, buffer: make([]byte, 32<<10)} }

// Next returns the next message that has arrived whole, valid until Fill. If
// there is none, ok is false.
func (s *Stream) Next() (m Message, ok bool, err error) {
	b := s.buffer[s.start:s.end]
	if len(b) < headerLength {
		return m, false, nil
	}
	first, length := binary.BigEndian.Uint16(b), binary.BigEndian.Uint32(b[2:])
	switch version := first >> 10; {
	case version != version101 && version != version11:
		return m, false, fmt.Errorf("%w: a message begins %q", ErrFraming, b[:headerLength])
	case length < headerLength || length > maxMessage:
		return m, false, fmt.Errorf("%w: a message claims %d bytes, and may have %d to %d", ErrFraming, length, headerLength, maxMessage)
	case int(length) > len(b):
		return m, false, nil
	}
	s.start += int(length)
	m = Message{Type(first & 1023), binary.BigEndian.Uint32(b[6:]), b[headerLength:length], b[:length]}
	if m.Type == custom && len(m.Body) >= 5 {
		if vendor := binary.BigEndian.Uint32(m.Body); vendor != 0 {
			m.Type, m.Body = Type(vendor)<<32|Type(m.Body[4]), m.Body[5:]
		}
	}
	return m, true, nil
}

// Rest returns what has arrived and is no whole message, valid until Fill.
func (s *Stream) Rest() []byte { return s.buffer[s.start:s.end] }

// WithoutPasswords returns a message, or the start of one, with all but the id
// of each AccessSpec blanked, since those hold the passwords of tags.
func WithoutPasswords(whole []byte) []byte {
	if len(whole) < headerLength {
		return whole
	}
	if t := Type(binary.BigEndian.Uint16(whole) & 1023); t != GetAccessSpecs.Response() && t != GetConfig.Response() {
		return whole
	}
	whole = slices.Clone(whole)
	d := decoder{rest: whole[headerLength:]}
	for kind := range d.params {
		if kind == accessSpec || kind == zebraDefaultSpec {
			d.u32()
			clear(d.rest)
		}
	}
	if d.err != nil {
		clear(d.rest)
	}
	return whole
}

// Fill reads once from the connection. Call it when Next has nothing. Memory
// grows with the bytes that arrive, never with the length that a header claims.
func (s *Stream) Fill() error {
	s.start, s.end = 0, copy(s.buffer, s.buffer[s.start:s.end])
	if s.end == len(s.buffer) {
		larger := make([]byte, min(2*s.end, maxMessage))
		copy(larger, s.buffer)
		s.buffer = larger
	}
	n, err := s.from.Read(s.buffer[s.end:])
	s.end += n
	if n > 0 {
		return nil
	}
	return err
}

// Read waits for the next message, which is valid until the next call.
func (s *Stream) Read() (Message, error) {
	for {
		if m, ok, err := s.Next(); ok || err != nil {
			return m, err
		}
		if err := s.Fill(); err != nil {
			return Message{}, err
		}
	}
}
