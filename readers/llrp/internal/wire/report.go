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

// Encode appends what is selected of the read to the body of a Report.
func (r Read) Encode(e *Encoder, s Selection) {
	uptime := param(bit(r.At.Uptime, 1))
	pc := (len(r.EPC) + 1) / 2 << 11 // the EPC's length in words
	field := func(wanted bool, kind param, value uint64) {
		if wanted {
			e.fixed(kind)
			for i := int(fixedLength[kind]) - 1; i >= 0; i-- {
				e.u8(int(value >> (8 * i)))
			}
		}
	}
	e.param(tagReportData, func() {
		r.encodeEPC(e)
		field(s.Fields&withROSpec != 0, roSpecID, uint64(r.Spec))
		field(s.Fields&withSpecIndex != 0, specIndex, 1)
		field(s.Fields&withInventorySpec != 0, inventorySpecID, uint64(s.InventorySpec))
		field(s.Fields&withAntenna != 0, antennaID, uint64(r.Antenna))
		field(s.Fields&withRSSI != 0 && site.Known(r.RSSI), peakRSSI, uint64(steps(r.RSSI, math.MaxInt8)))
		field(s.Fields&withChannel != 0 && r.Channel != 0, channelIndex, uint64(r.Channel))
		field(s.Fields&withFirstSeen != 0, firstSeenUTC+uptime, r.At.Micros)
		field(s.Fields&withLastSeen != 0, lastSeenUTC+uptime, r.At.Micros)
		field(s.Fields&withSeenCount != 0, tagSeenCount, 1)
		field(s.Memory&withPC != 0, tagPC, uint64(pc))
		if s.Memory&withCRC != 0 {
			field(true, tagCRC, uint64(crc16(append([]byte{byte(pc >> 8), byte(pc)}, r.EPC...))))
		}
		field(s.Fields&withAccessSpec != 0, accessSpecID, 0)
		r.encodeExtensions(e, s)
	})
}

// crc16 is the one that a Gen2 tag keeps of its PC and EPC.
func crc16(data []byte) uint16 {
	crc := uint16(0xFFFF)
	for _, b := range data {
		crc ^= uint16(b) << 8
		for range 8 {
			crc = crc<<1 ^ crc>>15*0x1021
		}
	}
	return ^crc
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

func (r Read) encodeExtensions(e *Encoder, s Selection) {
	turns := math.Mod(r.Phase/(2*math.Pi), 1)
	if s.Phase == Zebra && site.Known(turns) {
		e.words(zebraPhase, int(math.Round(turns*zebraTurn)))
	}
	if s.Phase == Impinj && site.Known(turns) {
		e.words(impinjPhase, int(math.Round(turns*impinjTurn))&(impinjTurn-1))
	}
	if s.FineRSSI && site.Known(r.RSSI) {
		e.words(impinjRSSI, steps(r.RSSI*impinjDB, math.MaxInt16))
	}
	if s.Doppler && site.Known(r.Doppler) {
		e.words(impinjDoppler, steps(r.Doppler*impinjHz, math.MaxInt16))
	}
}

// steps rounds v to a signed field whose largest value is limit.
func steps(v, limit float64) int { return int(math.Round(min(max(v, -limit-1), limit))) }
