package phase

import (
	"context"
	"errors"

	"shadowfix/internal/analysis/linkstat"
	"shadowfix/site"
	"shadowfix/trackers"
)

const (
	// fewestReads is what a link needs in the baseline to be used.
	fewestReads = 3
	// memory is how many reads of a channel its mean follows, once it has had so many.
	memory = 400
	// usualMHz stands in where a reader gives no frequencies.
	usualMHz   = 900.0
	lightSpeed = 299.792458 // m·MHz
)

// baseline is the empty room.
type baseline struct {
	*trackers.Links
	stats linkstat.Table
	// gaps holds each link's, counted in its antenna's reads and not in time,
	// since an antenna that waits for its turn hears nothing.
	gaps []linkstat.Gaps
	// antennaReads is indexed by node.
	antennaReads []float64
	frequency    linkstat.Moments
}

func learn(ctx context.Context, setup trackers.Setup) (*baseline, error) {
	if setup.Baseline == nil {
		return nil, errors.New("phase needs a baseline: record the empty room")
	}
	b := &baseline{Links: trackers.NewLinks(setup.Layout), antennaReads: make([]float64, len(setup.Layout.Nodes))}
	b.stats.Turns = 1 + setup.Params.Real("fold")
	if err := setup.Baseline.EachPossible(ctx, b.add); err != nil {
		return nil, err
	}
	return b, b.check()
}

func (b *baseline) add(r site.Reading) {
	link, channel, ok := b.Add(r)
	if !ok {
		return
	}
	b.stats.Add(link, channel, r)
	count := &b.antennaReads[b.Links.Links[link].Rx]
	if link == len(b.gaps) {
		b.gaps = append(b.gaps, linkstat.Gaps{Last: *count})
	}
	*count++
	b.gaps[link].Read(*count)
	if r.Band() > 0 {
		b.frequency.Add(r.FreqMHz)
	}
}

func (b *baseline) check() error {
	var heard, withPhase bool
	for i, c := range b.stats.Channels {
		if b.stats.Links[b.Channels[i].Link].Reads >= fewestReads {
			heard, withPhase = true, withPhase || c.Phases > 0
		}
	}
	switch {
	case !heard:
		return errors.New("the baseline has no link between placed nodes: place the tags and antennas, or record the empty room for longer")
	case !withPhase:
		return errors.New("the baseline has no phase: track by RSSI, with shadow or rti, or use a reader that reports phase")
	}
	return nil
}

func (b *baseline) wavelength() float64 {
	if b.frequency.N == 0 {
		return lightSpeed / usualMHz
	}
	return lightSpeed / b.frequency.Mean
}
