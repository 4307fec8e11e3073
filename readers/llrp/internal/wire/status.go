package wire

import (
	"errors"
	"fmt"
)

// The codes of a Status that have a use here.
const (
	ParameterError     = 100
	FieldError         = 101
	UnsupportedMessage = 109
)

// Status is a reader's verdict on a request. The zero value is success.
type Status struct {
	Code        int
	Description string
}

func (s Status) Error() string {
	if s.Description == "" {
		return fmt.Sprintf("LLRP status %d", s.Code)
	}
	return fmt.Sprintf("%s (LLRP status %d)", s.Description, s.Code)
}

// Encode appends the status, with which every response starts.
func (s Status) Encode(e *Encoder) {
	e.param(llrpStatus, func() {
		e.u16(s.Code)
		e.text(s.Description)
	})
}

// Check returns nil if a response tells of success, and a Status if of failure.
func Check(response []byte) error {
	d := decoder{rest: response}
	for kind := range d.params {
		if kind != llrpStatus {
			continue
		}
		if s := (Status{d.u16(), d.text()}); s.Code != 0 {
			return s
		}
		return d.err
	}
	return errors.New("the response has no status")
}

// SpecID is the body of a request that names one ROSpec or AccessSpec.
type SpecID uint32

// AllSpecs names every spec on the reader.
const AllSpecs SpecID = 0

// Encode appends the id.
func (id SpecID) Encode(e *Encoder) { e.u32(uint32(id)) }

// DecodeSpecID reads the body of a request that names a spec.
func DecodeSpecID(body []byte) (SpecID, error) {
	d := decoder{rest: body}
	id := d.u32()
	return SpecID(id), d.err
}

// DecodeSpecIDs reads the ids in the response to GetROSpecs or GetAccessSpecs.
func DecodeSpecIDs(body []byte) (ids []SpecID) {
	d := decoder{rest: body}
	for kind := range d.params {
		if kind == roSpec || kind == accessSpec {
			ids = append(ids, SpecID(d.u32()))
		}
	}
	return ids
}

// Zeros returns a body of n zero bytes. Zero asks for everything: it is the
// whole of GetCapabilities with 1, of GetConfig with 7, and of
// ImpinjEnableExtensions, whose bytes are reserved, with 4.
func Zeros(n int) Body { return func(e *Encoder) { e.b = append(e.b, make([]byte, n)...) } }
