package wire

import (
	"encoding/hex"
	"time"
)

// Config is what a reader says of its present state.
type Config struct {
	// ID is the reader's own, in hex, if it tells.
	ID    string
	Ports []Port
}

// Port is a socket for an antenna.
type Port struct {
	Number    int
	Connected bool
}

// DecodeConfig reads the response to GetConfig.
func DecodeConfig(body []byte) (c Config, err error) {
	d := decoder{rest: body}
	for kind := range d.params {
		switch kind {
		case identification:
			d.u8() // whether it is a MAC address or an EPC
			id := d.bytes(d.u16())
			c.ID = hex.EncodeToString(id[:min(len(id), maxText/2)])
		case antennaProperties:
			c.Ports = append(c.Ports, Port{Connected: d.flag(), Number: d.u16()})
		}
	}
	return c, d.err
}

// Encode appends the ports.
func (c Config) Encode(e *Encoder) {
	for _, p := range c.Ports {
		e.param(antennaProperties, func() {
			e.u8(bit(p.Connected, topBit))
			e.u16(p.Number, 0) // no gain
		})
	}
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

// DecodeKeepalive reads from the body of SetConfig the time between
// keepalives, if it sets one.
func DecodeKeepalive(body []byte) (period time.Duration, set bool, err error) {
	d := decoder{rest: body}
	set = d.flag() // a factory reset turns them off
	for kind := range d.params {
		if kind == keepaliveSpec {
			period, set = 0, true
			if periodic, ms := d.u8() == 1, d.u32(); periodic {
				period = time.Duration(ms) * time.Millisecond
			}
		}
	}
	return period, set, d.err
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
