package shadow

import (
	"context"
	"errors"
	"math"
	"math/cmplx"

	"shadowfix/internal/analysis/linkstat"
	"shadowfix/site"
)

var errNoLinks = errors.New("the baseline has no repeated RSSI readings of links between placed nodes: check that the site's node ids are those that the reader sends, place the nodes, and record the empty room again")

// Noise, in dB².
const (
	// firstNoise is assumed of a path until its readings say otherwise.
	firstNoise = 0.5
	// leastNoise covers the steps in which RSSI is reported.
	leastNoise = 0.05
)

// learnBaseline fills the room with the links of the empty room.
func (r *room) learnBaseline(ctx context.Context, baseline site.Stream) error {
	// Doubled phases are the same whether or not π was added. The plain ones then say which half is meant.
	table, plain := linkstat.Table{Turns: 2}, []complex128{}
	span, reads := site.NoSpan(), 0
	number := func(reading site.Reading) (path, channel int, ok bool) {
		if !site.Known(reading.RSSI) {
			return 0, 0, false
		}
		if channel, ok = r.channelOf(reading); ok {
			path = int(r.channels[channel].path)
		}
		return path, channel, ok
	}
	err := table.Gather(ctx, baseline, number, func(c int, reading site.Reading) {
		if ch, sum := &r.channels[c], linkstat.At(&plain, c); site.Known(reading.Phase) {
			r.paths[ch.path].medium.note(reading.Phase, float64(ch.lastPhase))
			*sum, ch.lastPhase = *sum+cmplx.Rect(1, reading.Phase), float32(reading.Phase)
		}
		span, reads = span.Including(reading.T), reads+1
	})
	if err != nil {
		return err
	}
	if reads <= len(r.paths) {
		return errNoLinks
	}
	served := make([]float64, len(r.anchors))
	for i, p := range r.paths {
		r.learnPath(i, &table, plain)
		served[p.b] += float64(table.Links[i].Reads)
	}
	for i, p := range r.paths {
		p.attendance = attendance{round: served[p.b] / float64(table.Links[i].Reads), rate: float64(table.Links[i].Reads) / max(span.Duration(), 0.1)}
	}
	r.judgeFading()
	r.expectByFading()
	return nil
}

// learnPath sets the background of a path's channels. A channel that was read
// only a few times borrows the noise of the others.
func (r *room) learnPath(i int, table *linkstat.Table, plain []complex128) {
	p := r.paths[i]
	m, unit := p.medium, neper*p.medium.passes
	rssi, angle := table.Noise(i)
	pooled := (rssi.Squares + 2*firstNoise) / (rssi.Freedom + 2)
	phaseNoise := (angle.Squares/4*neper*neper + 2*firstNoise) / (angle.Freedom + 2)
	p.recorded = true
	for _, c := range p.channels {
		t, ch := &table.Channels[c], &r.channels[c]
		noise := (t.RSSI.Squares + 6*pooled) / (t.RSSI.N + 5)
		ch.background = background{level: float32(t.RSSI.Mean / unit), hasLevel: true, recorded: true, settled: true, heard: float32(t.RSSI.N)}
		if m.phased() && t.Phases > 0 {
			phase := cmplx.Phase(t.Phasor) / 2
			if real(plain[c]*cmplx.Rect(1, -phase)) < 0 {
				phase += math.Pi
			}
			ch.phase, ch.hasPhase, noise = float32(phase/m.passes), true, (noise+phaseNoise)/2
		}
		ch.noise = float32((noise + leastNoise) / (unit * unit))
		ch.doubt = ch.noise / float32(t.RSSI.N)
	}
}
