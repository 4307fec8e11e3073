package llrp

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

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
	// stored is the reader's configuration, and spec the ROSpec that it took.
	stored wire.Config
	spec   wire.ROSpec
	// unfiltered is true once a Zebra reader's own filters are off.
	unfiltered bool
	// deleted names the specs of other programs that had to go.
	deleted   []string
	deletedAt time.Time
	// plugged holds the ports that have had an antenna, and whether they still do.
	plugged map[int]bool
	skipped *int64

	noPhase, contested, overflowed bool
	exception                      string
	// changed is true while the sink has yet to hear of it.
	changed bool
}

func (c *condition) configure(config wire.Config) {
	c.stored, c.plugged = config, map[int]bool{}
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
	warn(len(c.deleted) > 0, fmt.Sprintf("Another program's %.200s had to be deleted from the reader.", strings.Join(c.deleted, ", ")))
	for _, l := range c.limits() {
		warn(!l.lifted, "The reader keeps "+l.what+", which another program has stored in it. Tags may be missed until that program clears it.")
	}
	warn(c.options.mode >= firstAutoMode && c.reader.Maker == wire.Impinj, fmt.Sprintf("Mode %d keeps switching between others, which moves RSSI and phase. Choose one below %d.", c.options.mode, firstAutoMode))
	searchIgnored := c.options.search != wire.ReaderSearch && (c.spec.Extensions == 0 || c.spec.Search != c.options.search)
	warn(searchIgnored && c.options.session > 0, "The reader cannot be given a search mode. Use session 0, or tags will fall silent after one read.")
	warn(c.contested, "Another client tried to connect to the reader, and was turned away.")
	warn(c.overflowed, "The reader's buffer overflowed, and reads were lost. Check the network.")
	warn(c.exception != "", "The reader reports a fault: "+c.exception)
	return h
}

// limit is a stored setting that narrows what the reader hears, unless this inventory has lifted it.
type limit struct {
	what   string
	lifted bool
}

func (c *condition) limits() (limits []limit) {
	note := func(stored bool, what string, lifted bool) {
		if stored {
			limits = append(limits, limit{what, lifted})
		}
	}
	steps := c.reader.Sensitivities
	if i := slices.IndexFunc(steps, func(s wire.Sensitivity) bool { return s.Index == c.stored.Sensitivity }); i >= 0 {
		note(slices.ContainsFunc(steps, func(s wire.Sensitivity) bool { return s.DB < steps[i].DB }), "an RSSI floor", c.spec.Sensitivity != 0)
	}
	note(slices.ContainsFunc(c.stored.Filters, func(f wire.Filter) bool { return f.Bits > 0 }), "an EPC filter", len(c.spec.Filters) > 0)
	note(c.stored.Restricted, "a limit on its channels, power or duty cycle", c.spec.Unrestricted && c.spec.Extensions != 0)
	note(c.stored.ZebraFilters(), "a list of tag filters", c.unfiltered)
	note(c.stored.Delayed, "a transmit delay", false)
	return limits
}

// deletedFor is how long the deletion of another program's specs is news.
const deletedFor = time.Minute

func (c *condition) age() {
	if len(c.deleted) > 0 && time.Since(c.deletedAt) > deletedFor {
		c.deleted, c.changed = nil, true
	}
}

var models = map[uint32]map[uint32]string{
	wire.Impinj: {
		2001001: "Speedway R220", 2001002: "Speedway R420", 2001003: "xPortal", 2001004: "xArray WM", 2001006: "xArray EAP",
		2001007: "xArray", 2001008: "xSpan", 2001009: "Speedway R120", 2001052: "R700",
	},
	wire.Zebra: {96008: "FX9600"},
}

func (c *condition) describe() string {
	r := c.reader
	maker := map[uint32]string{wire.Impinj: "Impinj", wire.Zebra: "Zebra"}[r.Maker]
	var parts []string
	switch model := models[r.Maker][r.Model]; {
	case r.Firmware == wire.EmulatorFirmware:
		parts = []string{"Emulated reader"}
	case model != "":
		parts = []string{maker + " " + model, "firmware " + r.Firmware}
	case maker != "":
		parts = []string{fmt.Sprintf("%s model %d", maker, r.Model), "firmware " + r.Firmware}
	default:
		parts = []string{fmt.Sprintf("Model %d of maker %d", r.Model, r.Maker), "firmware " + r.Firmware}
	}
	if c.stored.ID != "" {
		parts = append(parts, "id "+c.stored.ID)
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
	for _, l := range c.limits() {
		if l.lifted {
			parts = append(parts, "setting aside "+l.what)
		}
	}
	return strings.Join(parts, ", ")
}
