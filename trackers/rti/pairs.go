package rti

import (
	"shadowfix/site"
	"shadowfix/trackers"
)

// maxPairs bounds the matrix that imaging factorises, at 70 MB. Pairs heard later are ignored.
const maxPairs = 3000

// pairs joins a link and its reverse, which cross the same floor.
type pairs struct {
	links    *trackers.Links
	byEnds   map[[2]int]int
	ofLink   []int
	segments []site.Segment
}

func newPairs(layout site.Layout) *pairs {
	return &pairs{links: trackers.NewLinks(layout), byEnds: map[[2]int]int{}}
}

// add returns the numbers of a reading's pair and channel, or false if it is of no use.
func (p *pairs) add(r site.Reading) (pair, channel int, ok bool) {
	if !site.Known(r.RSSI) {
		return 0, 0, false
	}
	link, channel, ok := p.links.Add(r)
	if !ok {
		return 0, 0, false
	}
	if link == len(p.ofLink) {
		p.ofLink = append(p.ofLink, p.number(p.links.Links[link]))
	}
	return p.ofLink[link], channel, p.ofLink[link] >= 0
}

func (p *pairs) number(link trackers.LinkInfo) int {
	ends := [2]int{min(link.Tx, link.Rx), max(link.Tx, link.Rx)}
	if n, ok := p.byEnds[ends]; ok {
		return n
	}
	if len(p.segments) == maxPairs {
		return -1
	}
	p.byEnds[ends], p.segments = len(p.segments), append(p.segments, link.Segment)
	return len(p.segments) - 1
}
