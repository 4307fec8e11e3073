package fingerprint

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"shadowfix/internal/analysis/linkstat"
	"shadowfix/site"
	"shadowfix/trackers"
)

const (
	// fewChannels is the most channels of a link that each get a stream of
	// their own. A hopping reader returns to a channel too seldom for that.
	fewChannels = 8
	// maxRest bounds the samples kept of each stream's empty room.
	maxRest = 2000
	// maxStreams is far above any one room.
	maxStreams = 5000
)

// Links numbers the streams between a site's nodes, and turns their readings
// into dB from the empty room, which takes out each channel's own level.
type Links struct {
	Streams []Stream
	// Rest holds each stream's filtered samples of the empty room.
	Rest [][]float32

	links  *trackers.Links
	stream []int // for each channel; -1 if it has none
	empty  linkstat.Table
	filter Trim
}

// NewLinks learns the streams from the baseline.
func NewLinks(ctx context.Context, setup trackers.Setup, filter Trim) (*Links, error) {
	if setup.Baseline == nil {
		return nil, errors.New("there is no baseline: record the empty room on the Calibrate page, or import a recording with --role baseline")
	}
	l := &Links{links: trackers.NewLinks(setup.Layout), filter: filter}
	err := setup.Baseline.EachPossible(ctx, func(r site.Reading) {
		if !site.Known(r.RSSI) {
			return
		}
		if link, channel, ok := l.links.Add(r); ok {
			l.empty.Add(link, channel, r)
		}
	})
	if err != nil {
		return nil, fmt.Errorf("reading the baseline: %w", err)
	}
	l.number(setup.Layout)
	if len(l.Streams) == 0 {
		return nil, errors.New("the baseline has no RSSI between placed nodes of this site: place the nodes, and record the empty room again")
	}
	l.Rest = make([][]float32, len(l.Streams))
	windows := l.Windows()
	err = setup.Baseline.EachPossible(ctx, func(r site.Reading) {
		if !site.Known(r.RSSI) {
			return
		}
		if stream, change, ok := l.Change(r); ok && len(l.Rest[stream]) < maxRest {
			windows[stream].Add(r.T, change)
			l.Rest[stream] = append(l.Rest[stream], float32(windows[stream].Mean()))
		}
	})
	if err != nil {
		return nil, fmt.Errorf("reading the baseline: %w", err)
	}
	return l, nil
}

// number gives streams to the channels that the baseline read often enough to know.
func (l *Links) number(layout site.Layout) {
	const fewestReads = 5
	l.stream = slices.Repeat([]int{-1}, len(l.empty.Channels))
	for _, link := range l.links.Links {
		name := layout.Nodes[link.Tx].ID + " > " + layout.Nodes[link.Rx].ID
		open := func(name string, channels ...int) {
			total := 0
			for _, c := range channels {
				total += l.empty.Channels[c].Reads
			}
			if total < fewestReads || len(l.Streams) >= maxStreams {
				return
			}
			for _, c := range channels {
				l.stream[c] = len(l.Streams)
			}
			l.Streams = append(l.Streams, Stream{name, link.Segment})
		}
		if len(link.Channels) == 1 || len(link.Channels) > fewChannels {
			open(name, link.Channels...)
			continue
		}
		for _, c := range link.Channels {
			open(name+bandName(l.links.Channels[c].Band), c)
		}
	}
}

func bandName(b site.Band) string {
	if b > 0 {
		return fmt.Sprintf(" at %g MHz", float64(b)/1000)
	}
	return fmt.Sprintf(" on channel %d", -b)
}

// Change returns a reading's stream and its dB from the empty room. It reports
// false if the baseline does not know the link or channel.
func (l *Links) Change(r site.Reading) (stream int, change float64, ok bool) {
	_, channel, ok := l.links.Add(r)
	if !ok || channel >= len(l.stream) || l.stream[channel] < 0 || !site.Known(r.RSSI) {
		return 0, 0, false
	}
	return l.stream[channel], r.RSSI - l.empty.Channels[channel].RSSI.Mean, true
}

// Windows returns an empty filter for each stream.
func (l *Links) Windows() []Window { return slices.Repeat([]Window{{Trim: l.filter}}, len(l.Streams)) }

// Gather collects the fingerprints of one person among the links. Times at
// which the truth shows nobody, or several people, are left out.
func (l *Links) Gather(ctx context.Context, setup trackers.Setup) (Set, error) {
	recordings, err := usable(setup.Training)
	if err != nil {
		return Set{}, err
	}
	g, check, known := newGatherer(), newLayoutCheck(setup.Layout), false
	var people []site.TruthRow
	for i, training := range recordings {
		setup.Progress.Report("Reading the training", float64(i)/float64(len(recordings)))
		stale, ok := check.stale(training)
		if !ok {
			continue
		}
		windows, moved := l.Windows(), slices.Contains(stale, true)
		err := g.read(ctx, training, func(r site.Reading) {
			stream, change, ok := l.Change(r)
			if !ok || moved && (stale[check.index.Find(r.Tx)] || stale[check.index.Find(r.Rx)]) {
				return
			}
			known = true
			w := &windows[stream]
			w.Add(r.T, change)
			// A window tells of its middle, which on a walk is a step behind.
			if people, ok = training.Truth.At(people[:0], w.Middle()); ok && len(people) == 1 {
				g.add(r.T, people[0].Point, stream, w.Mean())
			}
		})
		if err != nil {
			return Set{}, err
		}
	}
	if g.notices, err = check.verdict(len(recordings)); err != nil {
		return Set{}, err
	}
	if !known {
		return Set{}, errors.New("the training has no link in common with the baseline, so one of them is from another layout: record the empty room, then the spots or the walk, with the same nodes")
	}
	set, err := g.set(l.Streams, setup.Layout.Floor())
	if err == nil {
		set.recentre()
	}
	return set, err
}

// recentre takes out what a stream has drifted between the training and the
// baseline, so that a new baseline does not call for new training. A person
// far from a link leaves it as in the empty room, and so shows that level.
func (s Set) recentre() {
	const far, fewest, leastDrift = 1.0, 5, 1.5 // m, places, dB
	for stream, link := range s.Streams {
		var means []float64
		for _, p := range s.Places {
			if link.Dist(p.Point) > far && len(p.Values[stream]) > 0 {
				means = append(means, p.Mean(stream))
			}
		}
		if slices.Sort(means); len(means) < fewest || math.Abs(means[len(means)/2]) < leastDrift {
			continue
		}
		for _, p := range s.Places {
			for i := range p.Values[stream] {
				p.Values[stream][i] -= float32(means[len(means)/2])
			}
		}
	}
}
