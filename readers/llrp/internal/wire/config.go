package wire

import (
	"encoding/hex"
	"slices"
	"time"
)

// Config is what a reader says of its present state.
type Config struct {
	// ID is the reader's own, in hex, if it tells.
	ID    string
	Ports []Port
	// Reception is the narrowest of any antenna.
	Reception
	Stored
	// Delayed is true of a Zebra reader that has a transmit delay.
	Delayed bool
}

// Port is a socket for an antenna.
type Port struct {
	Number    int
	Connected bool
}

// Stored holds the settings that an inventory changes, in the reader's own
// bytes, so that they can be put back. Each is nil if the reader did not tell.
type Stored struct{ events, keepalive, hold, linkMonitor, reportBuffer, zebraFilter []byte }

// ConfigRequest returns a body of GetConfig that asks for everything, with a maker's own settings or with 0.
func ConfigRequest(extensions uint32) Body {
	const allOfImpinj = 2000
	return func(e *Encoder) {
		Zeros(7)(e)
		switch extensions {
		case Impinj:
			e.param(impinjRequestedData, func() { e.u32(allOfImpinj) })
		case Zebra:
			e.param(zebraRequestedData, func() { e.u8(0) })
		}
	}
}

// DecodeConfig reads the response to GetConfig.
func DecodeConfig(body []byte) (c Config, err error) {
	d := &decoder{rest: body}
	c.decode(d)
	return c, d.err
}

// Set carries out the body of SetConfig.
func (c *Config) Set(body []byte) error {
	d := &decoder{rest: body}
	if factory := d.flag(); factory {
		*c = Config{}
	}
	c.decode(d)
	return d.err
}

func (c *Config) decode(d *decoder) {
	kept := map[param]*[]byte{
		notificationSpec: &c.events, keepaliveSpec: &c.keepalive, eventsAndReports: &c.hold,
		impinjLinkMonitor: &c.linkMonitor, impinjReportBuffer: &c.reportBuffer, zebraFilterList: &c.zebraFilter,
	}
	first := true
	for kind := range d.params {
		switch kind {
		case identification:
			d.u8() // whether it is a MAC address or an EPC
			id := d.bytes(d.u16())
			c.ID = hex.EncodeToString(id[:min(len(id), maxText/2)])
		case antennaProperties:
			c.Ports = append(c.Ports, Port{Connected: d.flag(), Number: d.u16()})
		case antennaConfiguration:
			if d.u16(); first {
				c.Reception, first = Reception{}, false
			}
			d.walk(0, func(kind param) bool { return c.decodeFields(d, kind) })
		case zebraTransmitDelay:
			c.Delayed = d.u8() != 0
		default:
			if value := kept[kind]; value != nil {
				*value = slices.Clone(d.rest)
			}
		}
	}
}

// Encode appends the ports and the settings.
func (c Config) Encode(e *Encoder) {
	for _, p := range c.Ports {
		e.param(antennaProperties, func() {
			e.u8(bit(p.Connected, topBit))
			e.u16(p.Number, 0) // no gain
		})
	}
	for _, p := range c.Ports {
		e.param(antennaConfiguration, func() {
			e.u16(p.Number)
			c.encodeReceiver(e)
			e.param(inventoryCommand, func() {
				e.u8(0)
				c.encodeFilters(e)
			})
		})
	}
	c.encodeStandard(e)
	e.raw(impinjLinkMonitor, c.linkMonitor)
	e.raw(impinjReportBuffer, c.reportBuffer)
	e.raw(zebraFilterList, c.zebraFilter)
}

func (s Stored) encodeStandard(e *Encoder) {
	e.raw(notificationSpec, s.events)
	e.raw(keepaliveSpec, orZeros(s.keepalive, 5))
	e.raw(eventsAndReports, s.hold)
}

// orZeros stands the factory's value in for one that is not known.
func orZeros(value []byte, length int) []byte {
	if value == nil {
		return make([]byte, length)
	}
	return value
}

// Restore is a body of SetConfig that puts back the standard's settings.
func (s Stored) Restore(e *Encoder) {
	e.u8(0)
	s.encodeStandard(e)
}

// RestoreImpinj is a body of SetConfig that undoes ImpinjSettings.
func (s Stored) RestoreImpinj(e *Encoder) {
	e.u8(0)
	e.raw(impinjLinkMonitor, orZeros(s.linkMonitor, 4))
	e.raw(impinjReportBuffer, orZeros(s.reportBuffer, 2))
}

// ZebraFilters reports whether a Zebra reader's own list of filters is in use.
func (s Stored) ZebraFilters() bool { return len(s.zebraFilter) > 0 && s.zebraFilter[0]&topBit != 0 }

// UseZebraFilters returns a body of SetConfig that turns that list on or off, and keeps its rules.
func (s Stored) UseZebraFilters(use bool) Body {
	return func(e *Encoder) {
		e.u8(0)
		e.raw(zebraFilterList, append([]byte{s.zebraFilter[0]&^topBit | byte(bit(use, topBit))}, s.zebraFilter[1:]...))
	}
}

// Keepalive returns the time between keepalives, or 0.
func (s Stored) Keepalive() time.Duration {
	d := decoder{rest: s.keepalive}
	return time.Duration(bit(d.u8() == 1, 1)) * time.Duration(d.u32()) * time.Millisecond
}

// Settings is the body of SetConfig. It never resets the reader to its factory
// state, so that what other programs have set stays.
type Settings struct {
	// Events asks to be told of ROSpecs ending, exceptions and antennas.
	Events bool
	// Keepalive is the time between keepalives. Zero turns them off.
	Keepalive time.Duration
	// Release stops the reader from holding reports back for a later client.
	Release bool
}

// Encode appends the settings.
func (s Settings) Encode(e *Encoder) {
	e.u8(0)
	if s.Events {
		const roSpecs, exceptions, antennas = 2, 4, 8
		e.param(notificationSpec, func() {
			for _, event := range []int{roSpecs, exceptions, antennas} {
				e.param(notificationState, func() {
					e.u16(event)
					e.u8(topBit)
				})
			}
		})
	}
	e.param(keepaliveSpec, func() {
		e.u8(bit(s.Keepalive > 0, 1))
		e.u32(uint32(s.Keepalive.Milliseconds()))
	})
	if s.Release {
		e.param(eventsAndReports, func() { e.u8(0) })
	}
}

// ImpinjSettings is a body of SetConfig for Impinj's readers. The zero value is
// their factory state.
type ImpinjSettings struct {
	// Unanswered is after how many unanswered keepalives the reader hangs up,
	// and so becomes free again after a client lost power. Zero is never.
	Unanswered int
	// LowLatency sends each report at once.
	LowLatency bool
}

// Encode appends the settings.
func (s ImpinjSettings) Encode(e *Encoder) {
	e.u8(0)
	e.words(impinjLinkMonitor, bit(s.Unanswered > 0, 1), s.Unanswered)
	e.words(impinjReportBuffer, bit(s.LowLatency, 1))
}
