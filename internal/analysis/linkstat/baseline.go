package linkstat

import (
	"context"
	"math"

	"shadowfix/site"
)

// wildDB is how far an RSSI must leap to be suspected of being a fault of the
// radio. Real ones give lone readings that are 20 dB off.
const wildDB = 10.0

// Numbering gives a reading's link and channel, or false if it is not wanted.
type Numbering func(site.Reading) (link, channel int, ok bool)

// Gather fills the table from a baseline, and leaves out wild readings: those more
// than three standard deviations, and half of wildDB, from their channel's mean.
// That takes up to three passes. first, which may be nil, sees each wanted reading once.
func (t *Table) Gather(ctx context.Context, baseline site.Stream, number Numbering, first func(channel int, r site.Reading)) error {
	const passes, rare = 3, 10_000
	var earlier []Channel
	for range passes {
		t.Links, t.Channels = nil, nil
		reads, suspects := 0, 0
		err := baseline.EachPossible(ctx, func(r site.Reading) {
			link, channel, ok := number(r)
			if !ok {
				return
			}
			if earlier == nil && first != nil {
				first(channel, r)
			}
			if channel < len(earlier) {
				if all := earlier[channel].RSSI; math.Abs(r.RSSI-all.Mean) > max(3*all.Deviation(), wildDB/2) {
					return
				}
			}
			if soFar := At(&t.Channels, channel).RSSI; soFar.N > 0 && math.Abs(r.RSSI-soFar.Mean) > wildDB {
				suspects++
			}
			reads++
			t.Add(link, channel, r)
		})
		if earlier = t.Channels; err != nil || suspects <= reads/rare {
			return err
		}
	}
	return nil
}
