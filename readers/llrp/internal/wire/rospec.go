package wire

// Search says which tags answer in each round. The values are Impinj's.
type Search int

// The search modes.
const (
	// ReaderSearch leaves the choice to the reader.
	ReaderSearch Search = iota
	// SingleTarget reads a tag once, and again when its session's flag has decayed.
	SingleTarget
	// DualTarget flips the tags' flags back and forth, and so reads them without pause.
	DualTarget
)

// ROSpec is an order to read every tag in range, until told to stop, and to
// report each read at once.
type ROSpec struct {
	ID SpecID
	// Immediate starts it as soon as it is enabled, without StartROSpec.
	Immediate bool
	// Antennas lists ports. Port 0 stands for all.
	Antennas []int
	// HopTable, Channel and Power are indices into the Capabilities. Power 0
	// leaves all three as they are.
	HopTable, Channel, Power int
	// Mode is the id of a Mode. It is left as it is unless HasMode.
	Mode    uint32
	HasMode bool
	// Session is the Gen2 session, 0 to 3.
	Session int
	// Extensions is Impinj or Zebra, to ask for that maker's phase, and otherwise 0.
	Extensions uint32
	// Search can be set only through an extension.
	Search Search
	// NoDoppler leaves that out of Impinj's extensions, for firmware that lacks it.
	NoDoppler bool
	// Unrestricted turns off whatever would make an Impinj reader's Reception Restricted.
	Unrestricted bool
	Reception
}

const (
	// population is the number of tags for which the first round is sized.
	population = 32
	// everyRead is the report trigger "upon N tags or the end of the ROSpec".
	everyRead = 2
	// zebraPhaseBit follows those for zone id, zone name and physical port.
	zebraPhaseBit = 1 << 28
	// zebraFlipBit follows the one that selects tags whatever their SL flag.
	zebraFlipBit = 1 << 14
)

// Encode appends the body of AddROSpec.
func (s ROSpec) Encode(e *Encoder) {
	never := func() {
		e.u8(0)
		e.u32(0)
	}
	e.param(roSpec, func() {
		e.u32(uint32(s.ID))
		e.u8(0, 0) // top priority, disabled
		e.param(roBoundarySpec, func() {
			e.param(roStartTrigger, func() { e.u8(bit(s.Immediate, 1)) })
			e.param(roStopTrigger, never)
		})
		e.param(aiSpec, func() {
			e.u16(len(s.Antennas))
			e.u16(s.Antennas...)
			e.param(aiStopTrigger, never)
			e.param(inventoryParameters, func() {
				e.u16(1)
				e.u8(gen2)
				for _, port := range s.Antennas {
					e.param(antennaConfiguration, func() { s.encodeAntenna(e, port) })
				}
			})
		})
		e.param(roReportSpec, func() { s.encodeReportSpec(e) })
	})
}

func (s ROSpec) encodeAntenna(e *Encoder, port int) {
	e.u16(port)
	s.encodeReceiver(e)
	if s.Power != 0 {
		e.words(rfTransmitter, s.HopTable, s.Channel, s.Power)
	}
	e.param(inventoryCommand, func() {
		e.u8(0) // not aware of the tags' state
		s.encodeFilters(e)
		if s.HasMode {
			e.words(rfControl, int(s.Mode), 0)
		}
		e.param(singulationControl, func() {
			e.u8(s.Session << 6)
			e.u16(population)
			e.u32(0)
		})
		switch {
		case s.Extensions == Impinj:
			if s.Search != ReaderSearch || s.Unrestricted {
				e.words(impinjSearchMode, int(s.Search))
			}
			if s.Unrestricted {
				for _, restriction := range []param{impinjFixedFrequencies, impinjReducedPower, impinjLowDutyCycle} {
					e.words(restriction, 0, 0, 0)
				}
			}
		case s.Extensions == Zebra && s.Search != ReaderSearch:
			e.param(zebraAntennaConfig, func() { e.words(zebraQueryConfig, bit(s.Search == DualTarget, zebraFlipBit)) })
		}
	})
}

func (s ROSpec) encodeReportSpec(e *Encoder) {
	e.u8(everyRead)
	e.u16(1)
	e.words(contentSelector, UsualSelection(0).Fields)
	switch s.Extensions {
	case Impinj:
		e.param(impinjContentSelector, func() {
			e.words(impinjEnablePhase, 1)
			e.words(impinjEnableRSSI, 1)
			if !s.NoDoppler {
				e.words(impinjEnableDoppler, 1)
			}
		})
	case Zebra:
		e.param(zebraContentSelector, func() { e.u32(zebraPhaseBit) })
	}
}

// DecodeROSpec reads the body of AddROSpec. Where antennas are set up
// differently, the last one counts.
func DecodeROSpec(body []byte) (s ROSpec, err error) {
	d := &decoder{rest: body}
	d.walk(0, func(kind param) bool { return s.decodeFields(d, kind) })
	return s, d.err
}

// decodeFields reads a parameter's fields, and reports whether parameters of interest follow them.
func (s *ROSpec) decodeFields(d *decoder, kind param) bool {
	switch kind {
	case roSpec:
		s.ID = SpecID(d.u32())
		d.bytes(2)
		return true
	case aiSpec:
		s.Antennas = d.list(2)
		return true
	case inventoryParameters, roReportSpec:
		d.bytes(3)
		return true
	case impinjContentSelector:
		s.NoDoppler = true
		return true
	case roBoundarySpec, zebraAntennaConfig:
		return true
	case impinjEnableDoppler:
		s.NoDoppler = d.u16() != 1
	case impinjLowDutyCycle:
		s.Unrestricted = d.u16() == 0
	case roStartTrigger:
		s.Immediate = d.u8() == 1
	case rfTransmitter:
		s.HopTable, s.Channel, s.Power = d.u16(), d.u16(), d.u16()
	case rfControl:
		s.Mode, s.HasMode = uint32(d.u16()), true
	case singulationControl:
		s.Session = d.u8() >> 6
	case impinjSearchMode:
		s.Search = Search(d.u16())
	case zebraQueryConfig:
		s.Search = SingleTarget + Search(bit(d.u16()&zebraFlipBit != 0, 1))
	case impinjEnablePhase:
		s.Extensions = uint32(bit(d.u16() == 1, Impinj))
	case zebraContentSelector:
		s.Extensions = uint32(bit(d.u32()&zebraPhaseBit != 0, Zebra))
	default:
		return s.Reception.decodeFields(d, kind)
	}
	return false
}
