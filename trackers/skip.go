package trackers

import "math"

// Skip gives up the updates that are due before the last one ahead of t, so that
// a tracker which has fallen behind live readings can catch up.
func (d *Driver) Skip(t float64) {
	if d.started && math.Abs(t) < latestTime {
		d.tick = max(d.tick, math.Ceil((t+d.shift)/d.interval)-1)
	}
}
