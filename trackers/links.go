package trackers

import "shadowfix/site"

// shortestLink is the length, in metres, below which no body fits between two nodes.
const shortestLink = 0.05

// Links numbers the links between placed nodes as they are first heard, and
// each link's channels, so that a tracker can keep its state in slices. A link
// and its reverse are two links.
type Links struct {
	nodes    []site.Node
	index    *site.Index
	byEnds   map[uint32]int32
	byBand   map[uint64]int32
	Links    []LinkInfo
	Channels []ChannelInfo
}

// LinkInfo describes one link.
type LinkInfo struct {
	// Tx and Rx are positions in the layout's Nodes.
	Tx, Rx int
	// Segment runs from Tx to Rx.
	site.Segment
	// Channels are positions in Links.Channels.
	Channels []int
}

// ChannelInfo describes one link on one band.
type ChannelInfo struct {
	Link int
	Band site.Band
}

// maxBands bounds a link's channels against a reader that reports a new
// frequency with every read.
const maxBands = 256

// NewLinks starts with no link heard.
func NewLinks(layout site.Layout) *Links {
	return &Links{nodes: layout.Nodes, index: site.NewIndex(layout.Nodes), byEnds: map[uint32]int32{}, byBand: map[uint64]int32{}}
}

// Add returns the numbers of a reading's link and channel, giving the next
// free ones to those that are new. It reports false if an end is no placed
// node, or the link has no length.
func (l *Links) Add(r site.Reading) (link, channel int, ok bool) {
	tx, rx := l.index.Find(r.Tx), l.index.Find(r.Rx)
	if tx < 0 || rx < 0 {
		return 0, 0, false
	}
	ends, band := uint32(tx)<<16|uint32(rx), r.Band()
	key := uint64(ends)<<32 | uint64(uint32(band))
	if c, heard := l.byBand[key]; heard {
		return l.Channels[c].Link, int(c), true
	}
	number, heard := l.byEnds[ends]
	if !heard {
		segment := site.Segment{A: l.nodes[tx].Point(), B: l.nodes[rx].Point()}
		if !(segment.Length() >= shortestLink) {
			return 0, 0, false
		}
		number = int32(len(l.Links))
		l.byEnds[ends] = number
		l.Links = append(l.Links, LinkInfo{Tx: tx, Rx: rx, Segment: segment})
	}
	link, channel = int(number), len(l.Channels)
	if len(l.Links[link].Channels) >= maxBands {
		return 0, 0, false
	}
	l.byBand[key] = int32(channel)
	l.Channels = append(l.Channels, ChannelInfo{link, band})
	l.Links[link].Channels = append(l.Links[link].Channels, channel)
	return link, channel, true
}
