package wire

import "slices"

// Reception is what narrows the tags that an antenna hears. What a ROSpec
// leaves at zero, it inherits from the reader's stored configuration.
type Reception struct {
	// Sensitivity is an index into the Capabilities.
	Sensitivity int
	// Filters let through the tags that match any of them.
	Filters []Filter
	// Restricted is true of an Impinj reader that is set to fixed frequencies,
	// reduced power or a low duty cycle.
	Restricted bool
}

// Filter is a pattern of so many Bits, from Pointer on in a Bank of a tag's memory.
type Filter struct {
	Bank, Pointer, Bits int
	Mask                []byte
}

const (
	epcBank = 1
	// epcStart is where the EPC lies in its bank, after the CRC and the PC.
	epcStart = 32
)

// EveryTag is the filter of no bits, which every tag matches. No filter at all
// would leave the stored ones in force.
var EveryTag = Filter{Bank: epcBank, Pointer: epcStart}

// Matches reports whether a tag has the pattern. Only its EPC is known, so any other bit matches.
func (f Filter) Matches(epc []byte) bool {
	at := func(b []byte, i int) byte { return b[i/8] >> (7 - i%8) & 1 }
	for i := range f.Bits {
		if j := f.Pointer + i - epcStart; f.Bank == epcBank && j >= 0 && (j >= 8*len(epc) || at(epc, j) != at(f.Mask, i)) {
			return false
		}
	}
	return true
}

func (r Reception) encodeReceiver(e *Encoder) {
	if r.Sensitivity != 0 {
		e.words(rfReceiver, r.Sensitivity)
	}
}

func (r Reception) encodeFilters(e *Encoder) {
	for _, f := range r.Filters {
		e.param(tagFilter, func() {
			e.u8(0) // whether to truncate is left to the reader
			e.param(tagMask, func() {
				e.u8(f.Bank << 6)
				e.u16(f.Pointer, f.Bits)
				e.b = append(e.b, f.Mask...)
			})
			e.param(unawareAction, func() { e.u8(0) }) // select those that match, and no others
		})
	}
}

// decodeFields reads a parameter that lies within an antenna's configuration,
// and reports whether parameters of interest follow its fields.
func (r *Reception) decodeFields(d *decoder, kind param) bool {
	switch kind {
	case antennaConfiguration:
		d.bytes(2)
		return true
	case inventoryCommand, tagFilter:
		d.bytes(1)
		return true
	case rfReceiver:
		r.Sensitivity = max(r.Sensitivity, d.u16())
	case tagMask:
		f := Filter{Bank: d.u8() >> 6, Pointer: d.u16(), Bits: d.u16()}
		f.Mask = append(f.Mask, d.bytes((f.Bits+7)/8)...)
		same := func(g Filter) bool {
			return g.Bank == f.Bank && g.Pointer == f.Pointer && g.Bits == f.Bits && slices.Equal(g.Mask, f.Mask)
		}
		if d.err == nil && len(r.Filters) < mostFilters && !slices.ContainsFunc(r.Filters, same) {
			r.Filters = append(r.Filters, f)
		}
	case impinjFixedFrequencies, impinjReducedPower, impinjLowDutyCycle:
		r.Restricted = d.u16() != 0 || r.Restricted
	}
	return false
}

// mostFilters is more than any reader holds.
const mostFilters = 64
