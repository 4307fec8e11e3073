package llrp

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"shadowfix/readers"
	"shadowfix/readers/internal/rfid"
	"shadowfix/readers/llrp/internal/wire"
)

// phaseProof is how many reads, none with a phase, show that a reader gives none.
const phaseProof = 10

// condition is what is known of a connected reader, and puts it in words.
type condition struct {
	options options
	reader  wire.Capabilities
	id      string
	// plugged holds the ports that have had an antenna, and whether they still do.
	plugged map[int]bool
	skipped *int64

	noPhase, searchIgnored, contested, overflowed bool
	exception                                     string
	// changed is true while the sink has yet to hear of it.
	changed bool
}

func (c *condition) configure(config wire.Config) {
	c.id, c.plugged = config.ID, map[int]bool{}
	for _, p := range config.Ports {
		// An empty port is a fault only if it was asked for by number.
		if c.uses(p.Number) && (p.Connected || c.options.antennas != nil) {
			c.plugged[p.Number] = p.Connected
		}
	}
	if len(config.Ports) == 0 {
		c.plugged = nil
	}
}

func (c *condition) uses(port int) bool {
	return port <= maxPorts && (c.options.antennas == nil || slices.Contains(c.options.antennas, port))
}

func (c *condition) skip() {
	*c.skipped++
	c.changed = true
}

func (c *condition) countPhase(reads, withPhase int) {
	if none := reads >= phaseProof && withPhase == 0; none != c.noPhase {
		c.noPhase, c.changed = none, true
	}
}

func (c *condition) note(e wire.Event) {
	switch e.Kind {
	case wire.Plugged, wire.Unplugged:
		_, had := c.plugged[e.Antenna]
		if c.plugged != nil && c.uses(e.Antenna) && (had || e.Kind == wire.Plugged) {
			c.plugged[e.Antenna] = e.Kind == wire.Plugged
		}
	case wire.AnotherAttempt:
		c.contested = true
	case wire.Overflow:
		c.overflowed = true
	case wire.Exception:
		c.exception = e.Text
	default:
		return
	}
	c.changed = true
}

func (c *condition) health() readers.Health {
	h := readers.Health{State: readers.Connected, Detail: c.describe(), Skipped: *c.skipped}
	warn := func(holds bool, text string) {
		if holds {
			h.Warnings = append(h.Warnings, text)
		}
	}
	for _, port := range slices.Sorted(maps.Keys(c.plugged)) {
		warn(!c.plugged[port], fmt.Sprintf("Antenna %s is unplugged. Check its cable at both ends.", rfid.AntennaID(c.options.name, port)))
	}
	warn(c.plugged != nil && len(c.plugged) == 0, "No antenna is plugged into the reader.")
	warn(c.noPhase, "The reader gives no phase, so the phase method cannot work. Track by RSSI, with shadow or rti.")
	warn(c.searchIgnored && c.options.session > 0, "The reader cannot be given a search mode. Use session 0, or tags will fall silent after one read.")
	warn(c.contested, "Another client tried to connect to the reader, and was turned away.")
	warn(c.overflowed, "The reader's buffer overflowed, and reads were lost. Check the network.")
	warn(c.exception != "", "The reader reports a fault: "+c.exception)
	return h
}

var impinjModels = map[uint32]string{2001001: "Speedway R220", 2001002: "Speedway R420"}

func (c *condition) describe() string {
	r := c.reader
	maker := map[uint32]string{wire.Impinj: "Impinj", wire.Zebra: "Zebra"}[r.Maker]
	var parts []string
	switch model := impinjModels[r.Model]; {
	case r.Firmware == wire.EmulatorFirmware:
		parts = []string{"Emulated reader"}
	case r.Maker == wire.Impinj && model != "":
		parts = []string{maker + " " + model, "firmware " + r.Firmware}
	case maker != "":
		parts = []string{fmt.Sprintf("%s model %d", maker, r.Model), "firmware " + r.Firmware}
	default:
		parts = []string{fmt.Sprintf("Model %d of maker %d", r.Model, r.Maker), "firmware " + r.Firmware}
	}
	if c.id != "" {
		parts = append(parts, "id "+c.id)
	}
	if c.plugged != nil {
		connected := 0
		for _, plugged := range c.plugged {
			if plugged {
				connected++
			}
		}
		parts = append(parts, fmt.Sprintf("%d of %d antennas in use", connected, r.Antennas))
	}
	if r.Hopping {
		parts = append(parts, fmt.Sprintf("hopping over %d channels", len(r.KHz)))
	} else if c.options.channel <= len(r.KHz) {
		parts = append(parts, fmt.Sprintf("%g MHz", float64(r.KHz[c.options.channel-1])/1000))
	}
	return strings.Join(parts, ", ")
}
