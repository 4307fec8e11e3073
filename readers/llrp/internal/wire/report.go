package wire

import (
	"errors"
	"math"

	"shadowfix/site"
)

// MaxEPC is the length in bytes of the longest EPC that a Gen2 tag can send.
const MaxEPC = 62

// The units in which the makers report.
const (
	impinjTurn    = 4096  // steps of phase
	impinjDB      = 100   // steps of RSSI
	impinjHz      = 16    // steps of Doppler shift
	zebraTurn     = 65536 // steps of phase, from -π to π
	epc96Length   = 12
	bitsInOneByte = 8
)

var errEPC = errors.New("a read has no EPC, or one longer than any tag's")

// Read is one sighting of a tag. What the reader did not report is 0 if it is
// a whole number, and otherwise unknown.
type Read struct {
	EPC              []byte
	Spec             SpecID
	Antenna, Channel int
	At               Stamp
	// RSSI is in dBm, Phase in radians from 0 to 2π, and Doppler in Hz.
	RSSI, Phase, Doppler float64
}

// DecodeReport appends a Report's reads to dst. Their EPCs lie within body. On
// an error it still returns the reads that were sound.
func DecodeReport(dst []Read, body []byte) ([]Read, error) {
	var fault error
	d := decoder{rest: body}
	for kind := range d.params {
		if kind != tagReportData {
			continue
		}
		if r, err := decodeRead(d.rest); err != nil {
			fault = err
		} else {
			dst = append(dst, r)
		}
	}
	if d.err != nil {
		return dst, d.err
	}
	return dst, fault
}

func decodeRead(value []byte) (Read, error) {
	r := Read{RSSI: site.Unknown, Phase: site.Unknown, Doppler: site.Unknown}
	d := decoder{rest: value}
	for kind := range d.params {
		switch kind {
		case epc96:
			r.EPC = d.bytes(epc96Length)
		case epcData:
			r.EPC = d.bytes((d.u16() + bitsInOneByte - 1) / bitsInOneByte)
		case roSpecID:
			r.Spec = SpecID(d.u32())
		case antennaID:
			r.Antenna = d.u16()
		case channelIndex:
			r.Channel = d.u16()
		case firstSeenUTC, firstSeenUptime, lastSeenUTC, lastSeenUptime:
			// The last sighting comes after the first, and is the one that phase belongs to.
			r.At = Stamp{d.u64(), kind == firstSeenUptime || kind == lastSeenUptime}
		case peakRSSI:
			if coarse := int8(d.u8()); !site.Known(r.RSSI) {
				r.RSSI = float64(coarse)
			}
		case impinjRSSI:
			r.RSSI = float64(d.s16()) / impinjDB
		case impinjPhase:
			r.Phase = float64(d.u16()%impinjTurn) * (2 * math.Pi / impinjTurn)
		case impinjDoppler:
			r.Doppler = float64(d.s16()) / impinjHz
		case zebraPhase:
			// Read without its sign, the angle is the same and lies from 0 to 2π.
			r.Phase = float64(d.u16()) * (2 * math.Pi / zebraTurn)
		}
	}
	if d.err == nil && (len(r.EPC) == 0 || len(r.EPC) > MaxEPC) {
		return r, errEPC
	}
	return r, d.err
}

// Encode appends the read to the body of a Report, with a maker's extensions or with 0.
func (r Read) Encode(e *Encoder, extensions uint32) {
	e.param(tagReportData, func() {
		r.encodeEPC(e)
		e.fixed(roSpecID)
		e.u32(uint32(r.Spec))
		e.fixed(antennaID)
		e.u16(r.Antenna)
		if site.Known(r.RSSI) {
			e.fixed(peakRSSI)
			e.u8(steps(r.RSSI, math.MaxInt8))
		}
		if r.Channel != 0 {
			e.fixed(channelIndex)
			e.u16(r.Channel)
		}
		e.fixed(lastSeenUTC + param(bit(r.At.Uptime, 1)))
		e.u64(r.At.Micros)
		r.encodeExtensions(e, extensions)
	})
}

func (r Read) encodeEPC(e *Encoder) {
	if len(r.EPC) == epc96Length {
		e.fixed(epc96)
		e.b = append(e.b, r.EPC...)
		return
	}
	e.param(epcData, func() {
		e.u16(bitsInOneByte * len(r.EPC))
		e.b = append(e.b, r.EPC...)
	})
}

func (r Read) encodeExtensions(e *Encoder, extensions uint32) {
	turns := math.Mod(r.Phase/(2*math.Pi), 1)
	if extensions == Zebra && site.Known(turns) {
		e.words(zebraPhase, int(math.Round(turns*zebraTurn)))
	}
	if extensions != Impinj {
		return
	}
	if site.Known(turns) {
		e.words(impinjPhase, int(math.Round(turns*impinjTurn))&(impinjTurn-1))
	}
	if site.Known(r.RSSI) {
		e.words(impinjRSSI, steps(r.RSSI*impinjDB, math.MaxInt16))
	}
	if site.Known(r.Doppler) {
		e.words(impinjDoppler, steps(r.Doppler*impinjHz, math.MaxInt16))
	}
}

// steps rounds v to a signed field whose largest value is limit.
func steps(v, limit float64) int { return int(math.Round(min(max(v, -limit-1), limit))) }
