package llrp

import (
	"fmt"
	"math"
	"time"

	"shadowfix/readers"
	"shadowfix/readers/internal/rfid"
	"shadowfix/readers/llrp/internal/wire"
	"shadowfix/site"
)

// maxRemembered bounds the ids kept for reuse, as passing tags never end.
const maxRemembered = 1 << 14

// reads turns a connection's reports into readings.
type reads struct {
	options options
	// kHz is the reader's table of channels.
	kHz []int
	// epoch is the start of the steady clock that stamps are mapped to, and
	// origin is that moment in seconds since 1970.
	epoch  time.Time
	origin float64
	clock  readers.DeviceClock
	// connected is the reader's own time of the connection.
	connected wire.Stamp

	count, withPhase int
	tags             map[string]string
	antennas         map[int]string
	decoded          []wire.Read
	batch            []site.Reading
}

func newReads(o options) reads {
	return reads{options: o, epoch: time.Now(), tags: map[string]string{}, antennas: map[int]string{}}
}

// begin takes the stamp of the event that accepted the connection.
func (r *reads) begin(at wire.Stamp) {
	r.connected = at
	r.clock.Restamp([]site.Reading{{T: r.seconds(at)}}, r.now())
}

// seconds counts a stamp from the connection, where a float64 keeps every microsecond.
func (r *reads) seconds(at wire.Stamp) float64 {
	if at.Micros == 0 {
		return site.Unknown
	}
	return float64(int64(at.Micros-r.connected.Micros)) / 1e6
}

// now reads the steady clock. It moves the origin only if this machine's
// calendar clock was set, since any jitter in it would put reads out of order.
func (r *reads) now() float64 {
	const wasSet = 0.1
	now := time.Now()
	steady := now.Sub(r.epoch).Seconds()
	if origin := site.Seconds(now) - steady; math.Abs(origin-r.origin) > wasSet {
		r.origin = origin
	}
	return steady
}

// add gathers the reads of a report. An error means that some were malformed.
func (r *reads) add(report []byte) (err error) {
	r.decoded, err = wire.DecodeReport(r.decoded[:0], report)
	first := len(r.batch)
	for _, read := range r.decoded {
		if r.stale(read) {
			continue
		}
		r.batch = append(r.batch, r.reading(read))
		r.count++
		if site.Known(read.Phase) {
			r.withPhase++
		}
	}
	r.clock.Restamp(r.batch[first:], r.now())
	for i := first; i < len(r.batch); i++ {
		r.batch[i].T += r.origin
	}
	return err
}

// staleFor is how long after connecting a read from before may still turn up.
// Later, such a stamp means that the reader's clock was set.
const staleFor = 5 * time.Second

// stale reports whether the reader kept a read from an earlier client.
func (r *reads) stale(read wire.Read) bool {
	if read.Spec != 0 && read.Spec != ourSpec {
		return true
	}
	earlier := read.At.Micros != 0 && read.At.Uptime == r.connected.Uptime && read.At.Micros < r.connected.Micros
	return earlier && r.count == 0 && time.Since(r.epoch) < staleFor
}

func (r *reads) reading(read wire.Read) site.Reading {
	reading := site.NewReading(r.seconds(read.At), r.tag(read.EPC), r.antenna(read.Antenna))
	reading.RSSI, reading.Phase, reading.Doppler = read.RSSI, read.Phase, read.Doppler
	if read.Channel >= 1 && read.Channel <= len(r.kHz) {
		reading.FreqMHz = float64(r.kHz[read.Channel-1]) / 1000
	} else {
		reading.Channel = read.Channel
	}
	return reading
}

func (r *reads) tag(epc []byte) string {
	id, ok := r.tags[string(epc)]
	if !ok {
		if len(r.tags) >= maxRemembered {
			clear(r.tags)
		}
		id = fmt.Sprintf("%X", epc)
		r.tags[string(epc)] = id
	}
	return id
}

func (r *reads) antenna(port int) string {
	id, ok := r.antennas[port]
	if !ok {
		id = rfid.AntennaID(r.options.name, port)
		r.antennas[port] = id
	}
	return id
}

// take returns the readings gathered, which are valid until the next add.
func (r *reads) take() []site.Reading {
	batch := r.batch
	r.batch = r.batch[:0]
	return batch
}
