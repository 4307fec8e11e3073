package readers

import "shadowfix/site"

const (
	// fastestDrift, in seconds a second, is several times what two quartz clocks differ by.
	fastestDrift = 500e-6
	// setBack is how far, in seconds, a stamp must lie before the last to show
	// that the device's clock was set, and not that readings came out of order.
	setBack = 0.5
	// standstill is how long, in seconds, after a stamp the same one must come
	// again to show a coarse or stopped clock, and not the rest of a sweep.
	standstill = 0.25
	// longestDelay is the oldest, in seconds, that a reading is believed to be on arrival.
	longestDelay = 10
)

// DeviceClock moves readings from a device's clock to ours and keeps their
// spacing. A reading arrives only after it was made, so the offset between the
// clocks is the least difference seen between arrival and stamp. The zero value is ready.
type DeviceClock struct {
	set    bool
	offset float64
	// newest is the last batch's latest stamp, and arrived the time when that stamp set the offset.
	newest, arrived float64
}

// Restamp changes the times of a batch that arrived at now. An unknown time becomes now.
func (c *DeviceClock) Restamp(batch []site.Reading, now float64) {
	newest := site.Unknown
	for _, r := range batch {
		if site.Known(r.T) && !(r.T <= newest) {
			newest = r.T
		}
	}
	if site.Known(newest) {
		offset := c.offset + fastestDrift*max(newest-c.newest, 0)
		still := newest == c.newest && now-c.arrived > standstill
		if !c.set || still || newest < c.newest-setBack || now-newest > offset+longestDelay {
			offset = now - newest
		}
		if !c.set || still || newest != c.newest {
			c.arrived = now
		}
		c.set, c.offset, c.newest = true, min(offset, now-newest), newest
	}
	for i := range batch {
		if t := batch[i].T + c.offset; site.Known(t) {
			batch[i].T = min(max(t, now-longestDelay), now)
		} else {
			batch[i].T = now
		}
	}
}
