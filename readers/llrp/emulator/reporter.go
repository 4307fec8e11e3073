package emulator

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync"

	"shadowfix/readers"
	"shadowfix/readers/llrp/internal/wire"
	"shadowfix/site"
)

// restart ends the client's inventory, and starts one afresh if the ROSpec is
// active. The caller holds e.mu.
func (e *Emulator) restart() {
	c := e.client
	if c == nil {
		return
	}
	c.inventory.stop()
	if e.specState != active {
		return
	}
	r := &reporter{client: c, spec: e.spec, selection: e.selection, channels: e.radio.channels, floor: math.Inf(-1), began: e.now(), first: site.Unknown}
	if index := cmp.Or(e.spec.Sensitivity, e.stored.Sensitivity); index > 1 {
		r.floor = float64(weakestDBm + e.radio.Sensitivities[index-1].DB)
	}
	if len(r.spec.Filters) == 0 {
		r.spec.Filters = e.stored.Filters
	}
	for port := 1; port <= e.radio.Antennas; port++ {
		r.ports[port] = e.connected(port) && (slices.Contains(e.spec.Antennas, port) || slices.Contains(e.spec.Antennas, 0))
	}
	c.inventory.start(func(ctx context.Context) {
		if err := e.room.Run(ctx, r); err != nil {
			e.notify(c, wire.Event{Kind: wire.Exception, Text: err.Error()})
		}
	})
}

// reporter is a sink that sends a report for each reading.
type reporter struct {
	client    *client
	spec      wire.ROSpec
	selection wire.Selection
	// floor is the least RSSI that is reported.
	floor    float64
	channels map[site.Band]int
	ports    [mostPorts + 1]bool
	// began is the reader's time of the first reading, whose own is first.
	began wire.Stamp

	mu    sync.Mutex
	first float64
	out   wire.Encoder
	epc   [wire.MaxEPC]byte
}

func (r *reporter) Health(readers.Health) {}

func (r *reporter) Readings(batch []site.Reading) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.out.Reset()
	for _, reading := range batch {
		if read, ok := r.read(reading); ok {
			r.out.Message(wire.Report, r.client.newID(), func(e *wire.Encoder) { read.Encode(e, r.selection) })
		}
	}
	if len(r.out.Bytes()) > 0 {
		r.client.write(r.out.Bytes())
	}
}

func (r *reporter) read(reading site.Reading) (wire.Read, bool) {
	read := wire.Read{
		EPC: epcOf(r.epc[:], reading.Tx), Spec: r.spec.ID, Antenna: portOf(reading.Rx), At: r.began,
		Channel: r.channels[reading.Band()], RSSI: reading.RSSI, Phase: reading.Phase, Doppler: reading.Doppler,
	}
	if read.EPC == nil || !r.ports[read.Antenna] || !site.Known(reading.T) || read.RSSI < r.floor {
		return read, false
	}
	if len(r.spec.Filters) > 0 && !slices.ContainsFunc(r.spec.Filters, func(f wire.Filter) bool { return f.Matches(read.EPC) }) {
		return read, false
	}
	if !site.Known(r.first) {
		r.first = reading.T
	}
	read.At.Micros += uint64(math.Round(max(reading.T-r.first, 0) * 1e6))
	return read, true
}
