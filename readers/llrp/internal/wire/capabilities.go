package wire

// Capabilities is what a reader says that it is and can do.
type Capabilities struct {
	Maker, Model uint32
	Firmware     string
	// Antennas is the number of ports.
	Antennas int
	// UTC is false if the reader's clock counts from when it was switched on.
	UTC bool
	// CanHold is true if it can keep reports while no client is connected.
	CanHold bool
	Powers  []Power
	// Sensitivities are the floors that can be put under the RSSI of reads.
	Sensitivities []Sensitivity
	Hopping       bool
	// HopTable is the id of the reader's first hop table.
	HopTable int
	// KHz is that table, or the fixed channels. Channel index 1 is KHz[0].
	KHz   []int
	Modes []Mode
}

// EmulatorFirmware is the firmware by which our emulator owns up to being one.
const EmulatorFirmware = "Shadowfix emulator"

// Power is one step of transmit power.
type Power struct{ Index, CentiDBm int }

// Sensitivity is one step of the receiver's, in dB above the weakest signal that it can hear.
type Sensitivity struct{ Index, DB int }

// Mode is one way to modulate the link to and from tags.
type Mode struct {
	ID uint32
	// Miller is 0 for FM0, and otherwise the base-2 logarithm of the cycles for each bit.
	Miller int
	// Rate is the bits a second from the tag, in whose place Impinj gives the link
	// frequency. Tari is the shortest symbol to the tag, in ns.
	Rate, Tari uint32
}

// DecodeCapabilities reads the response to GetCapabilities.
func DecodeCapabilities(body []byte) (c Capabilities, err error) {
	d := &decoder{rest: body}
	for kind := range d.params {
		switch kind {
		case generalCapabilities:
			c.Antennas, c.UTC = d.u16(), d.u16()&hasUTC != 0
			c.Maker, c.Model, c.Firmware = d.u32(), d.u32(), d.text()
			for kind := range d.params {
				if kind == receiveSensitivity {
					c.Sensitivities = append(c.Sensitivities, Sensitivity{d.u16(), d.s16()})
				}
			}
		case llrpCapabilities:
			c.CanHold = d.u8()&canHold != 0
		case regulatory:
			d.bytes(4) // country and standard
			for kind := range d.params {
				if kind == uhfBand {
					c.decodeBand(d)
				}
			}
		}
	}
	return c, d.err
}

const (
	hasUTC  = 0x4000
	canHold = 0x08
)

func (c *Capabilities) decodeBand(d *decoder) {
	for kind := range d.params {
		switch kind {
		case transmitPowerEntry:
			c.Powers = append(c.Powers, Power{d.u16(), d.s16()})
		case frequencyInformation:
			c.decodeFrequencies(d)
		case modeTable:
			for kind := range d.params {
				if kind == modeEntry {
					c.Modes = append(c.Modes, decodeMode(d))
				}
			}
		}
	}
}

func (c *Capabilities) decodeFrequencies(d *decoder) {
	c.Hopping = d.flag()
	for kind := range d.params {
		switch {
		case kind == hopTable && c.Hopping && c.KHz == nil:
			c.HopTable = d.u16() >> 8
			c.KHz = d.list(4)
		case kind == fixedFrequencyTable && !c.Hopping:
			c.KHz = d.list(4)
		}
	}
}

func decodeMode(d *decoder) (m Mode) {
	m.ID = d.u32()
	d.u8() // divide ratio and conformance
	m.Miller = d.u8()
	d.u16() // modulation and spectral mask
	m.Rate = d.u32()
	d.u32() // pulse interval ratio
	m.Tari = d.u32()
	return m
}

// Encode appends the capabilities of a reader that holds one ROSpec and has no
// general-purpose ports.
func (c Capabilities) Encode(e *Encoder) {
	e.param(generalCapabilities, func() {
		e.u16(c.Antennas, bit(c.UTC, hasUTC))
		e.u32(c.Maker, c.Model)
		e.text(c.Firmware)
		for _, s := range c.Sensitivities {
			e.words(receiveSensitivity, s.Index, s.DB)
		}
		e.words(gpioCapabilities, 0, 0)
		for port := 1; port <= c.Antennas; port++ {
			e.param(antennaAirProtocol, func() {
				e.u16(port, 1)
				e.u8(gen2)
			})
		}
	})
	e.param(llrpCapabilities, func() {
		e.u8(bit(c.CanHold, canHold), 1) // one level of priority
		e.u16(0)
		e.u32(1, 1, 1, 1, 1) // one of each kind of spec
	})
	e.param(regulatory, func() {
		e.u16(0, 0) // no country or standard
		e.param(uhfBand, func() { c.encodeBand(e) })
	})
	e.param(c1g2Capabilities, func() {
		e.u8(0)
		e.u16(1)
	})
}

func (c Capabilities) encodeBand(e *Encoder) {
	for _, p := range c.Powers {
		e.words(transmitPowerEntry, p.Index, p.CentiDBm)
	}
	e.param(frequencyInformation, func() {
		e.u8(bit(c.Hopping, topBit))
		table := fixedFrequencyTable
		if c.Hopping {
			table = hopTable
		}
		e.param(table, func() {
			if c.Hopping {
				e.u8(c.HopTable, 0)
			}
			e.u16(len(c.KHz))
			for _, kHz := range c.KHz {
				e.u32(uint32(kHz))
			}
		})
	})
	e.param(modeTable, func() {
		for _, m := range c.Modes {
			e.param(modeEntry, func() {
				e.u32(m.ID)
				e.u8(topBit, m.Miller, 0, 0)
				e.u32(m.Rate, 1500, m.Tari, m.Tari, 0)
			})
		}
	})
}
