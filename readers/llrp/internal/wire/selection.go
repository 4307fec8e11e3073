package wire

// Selection says what a report gives of each read.
type Selection struct {
	// Fields are the bits of the content selector, and Memory those for the tag's CRC and PC.
	Fields, Memory int
	// Phase is the maker in whose extension it is wanted, or 0.
	Phase uint32
	// FineRSSI and Doppler are Impinj's.
	FineRSSI, Doppler bool
	// InventorySpec is the id that reads are reported under.
	InventorySpec int
}

// The bits of Selection.Fields.
const (
	withROSpec = 0x8000 >> iota
	withSpecIndex
	withInventorySpec
	withAntenna
	withChannel
	withRSSI
	withFirstSeen
	withLastSeen
	withSeenCount
	withAccessSpec
)

// The bits of Selection.Memory.
const (
	withCRC = 0x80 >> iota
	withPC
)

// UsualSelection is what our ROSpec asks for, with a maker's extensions or with 0.
func UsualSelection(extensions uint32) Selection {
	return Selection{
		Fields: withROSpec | withAntenna | withChannel | withRSSI | withLastSeen,
		Phase:  extensions, FineRSSI: extensions == Impinj, Doppler: extensions == Impinj, InventorySpec: 1,
	}
}

// DecodeSelection reads from the body of AddROSpec what it wants reported.
func DecodeSelection(body []byte) (Selection, error) {
	s, d := UsualSelection(0), &decoder{rest: body}
	d.walk(0, func(kind param) bool {
		switch kind {
		case roSpec:
			d.bytes(6)
			return true
		case aiSpec:
			d.list(2)
			return true
		case roReportSpec:
			d.bytes(3)
			return true
		case contentSelector:
			s.Fields = d.u16()
			return true
		case impinjContentSelector:
			return true
		case inventoryParameters:
			s.InventorySpec = d.u16()
		case memorySelector:
			s.Memory = d.u8()
		case impinjEnablePhase:
			s.Phase = uint32(bit(d.u16() == 1, Impinj))
		case impinjEnableRSSI:
			s.FineRSSI = d.u16() == 1
		case impinjEnableDoppler:
			s.Doppler = d.u16() == 1
		case zebraContentSelector:
			s.Phase = uint32(bit(d.u32()&zebraPhaseBit != 0, Zebra))
		}
		return false
	})
	return s, d.err
}
