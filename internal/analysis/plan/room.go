package plan

import (
	"cmp"
	"context"
	"fmt"
	"reflect"

	"shadowfix/site"
	"shadowfix/trackers/shadow"
)

// What is assumed of a room that has no baseline.
const (
	// tagRange and radioRange are the longest links, in metres.
	tagRange   = 8.0
	radioRange = 20.0
	// shortestLink has no room for a body.
	shortestLink = 0.3
	// usualReads is one RFID reader's reads a second; it serves up to readerPorts antennas.
	usualReads  = 400
	readerPorts = 4
	// Radios sweep usualChannels channels usualSweeps times a second.
	usualChannels = 4
	usualSweeps   = 2
	// MaxLinks is the most that can be planned.
	MaxLinks = 200_000
)

// Room is what a baseline has shown of a site. The zero value assumes that tags
// are in clear view of their antennas, and that radios are among reflections.
type Room struct {
	radio, rfid shadow.Conditions
	// known holds the places of the nodes that were heard, by key. It is nil without a baseline.
	known map[string]site.Point
	// heard holds the pairs that heard each other, and each one's reads against the mean.
	heard map[[2]string]float64
}

func pair(a, b string) [2]string { return [2]string{min(a, b), max(a, b)} }

// Measure learns a room from a baseline and the layout that it was recorded
// with. With an error, it is a room in which nothing was heard.
func Measure(ctx context.Context, layout site.Layout, baseline site.Stream) (Room, error) {
	radio, rfid, err := shadow.Measure(ctx, layout, baseline)
	r := Room{radio: radio, rfid: rfid, known: map[string]site.Point{}, heard: map[[2]string]float64{}}
	for _, c := range []shadow.Conditions{radio, rfid} {
		for i, link := range c.Links {
			a, b := layout.Nodes[link[0]], layout.Nodes[link[1]]
			r.known[site.Key(a.ID)], r.known[site.Key(b.ID)] = a.Point(), b.Point()
			r.heard[pair(site.Key(a.ID), site.Key(b.ID))] = c.Rates[i] * float64(len(c.Links)) / c.ReadsPerSecond
		}
	}
	return r, err
}

// Equal reports whether two rooms give the same predictions.
func (r Room) Equal(o Room) bool { return reflect.DeepEqual(r, o) }

// Unheard returns the ids of the mounted nodes that the baseline lacks, and that so have no links.
func (r Room) Unheard(layout site.Layout) (ids []string) {
	for _, n := range layout.Nodes {
		if _, heard := r.known[site.Key(n.ID)]; r.known != nil && !heard && !n.Planned && n.Placed() {
			ids = append(ids, n.ID)
		}
	}
	return ids
}

// medium is one kind of link, and how many of them share its reads.
type medium struct {
	shadow.Conditions
	links int
}

// network is the links of a layout in a room.
type network struct {
	Room
	layout      site.Layout
	keys        []string
	links       [][2]int
	radio, rfid medium
	clarity     float64
}

// network finds a layout's links. The reads are shared out as if more nodes of a kind were there too.
func (r Room) network(layout site.Layout, more int, kind site.Kind) (*network, error) {
	n := &network{Room: r, layout: layout}
	count := map[site.Kind]int{}
	for _, node := range layout.Nodes {
		n.keys = append(n.keys, site.Key(node.ID))
		if node.Placed() {
			count[node.Kind]++
		}
	}
	for a := range layout.Nodes {
		for b := range a {
			if n.linked(a, b) {
				n.links = append(n.links, [2]int{a, b})
				n.medium(a).links++
			}
		}
		if len(n.links) > MaxLinks {
			return nil, fmt.Errorf("the site has more than %d links, which is the most that can be planned: split it into rooms", MaxLinks)
		}
	}
	switch kind {
	case site.Tag:
		n.rfid.links += more * count[site.Antenna]
	case site.Antenna:
		n.rfid.links += more * count[site.Tag]
	case site.Radio:
		n.radio.links += more*count[site.Radio] + more*(more-1)/2
	}
	count[kind] += more

	n.rfid.Conditions, n.radio.Conditions = r.rfid, r.radio
	if len(r.rfid.Links) == 0 {
		readers := (count[site.Antenna] + readerPorts - 1) / readerPorts
		n.rfid.Conditions = shadow.Conditions{Clarity: 1, Phase: true, ReadsPerSecond: float64(usualReads * readers)}
	}
	// Hopping over a narrow band gives no independent look at the room.
	n.rfid.Channels = 1
	if len(r.radio.Links) == 0 {
		n.radio.Conditions = shadow.Conditions{Channels: usualChannels, ReadsPerSecond: float64(usualChannels * usualSweeps * n.radio.links)}
	} else {
		n.radio.ReadsPerSecond *= float64(n.radio.links) / float64(len(r.radio.Links))
	}
	n.clarity = (n.rfid.Clarity*float64(n.rfid.links) + n.radio.Clarity*float64(n.radio.links)) / float64(max(n.rfid.links+n.radio.links, 1))
	return n, nil
}

// medium returns that of a node's links.
func (n *network) medium(node int) *medium {
	if n.layout.Nodes[node].Kind == site.Radio {
		return &n.radio
	}
	return &n.rfid
}

// reads returns how often a link is read each second.
func (n *network) reads(link [2]int) float64 {
	m := n.medium(link[0])
	return cmp.Or(n.heard[pair(n.keys[link[0]], n.keys[link[1]])], 1) * m.ReadsPerSecond / float64(m.links)
}

// linked reports whether two nodes hear each other. Once there is a baseline,
// mounted nodes have only the links that it heard, and a tag loses those too
// when it is moved out of sight.
func (n *network) linked(i, j int) bool {
	a, b := &n.layout.Nodes[i], &n.layout.Nodes[j]
	radios := a.Kind == site.Radio && b.Kind == site.Radio
	if !radios && (a.Kind == b.Kind || a.Kind == site.Radio || b.Kind == site.Radio) {
		return false
	}
	length := a.Point().Dist(b.Point())
	if !(length >= shortestLink) {
		return false
	}
	const nudged = 0.3 // m
	wasA, knownA := n.known[n.keys[i]]
	wasB, knownB := n.known[n.keys[j]]
	stayed := knownA && knownB && wasA.Dist(a.Point()) < nudged && wasB.Dist(b.Point()) < nudged
	switch heard := n.heard[pair(n.keys[i], n.keys[j])] > 0; {
	case n.known == nil:
	case !knownA && !a.Planned || !knownB && !b.Planned:
		return false
	case stayed:
		return heard
	case !heard && !a.Planned && !b.Planned:
		return false
	}
	if radios {
		return length <= radioRange
	}
	way := site.Segment{A: a.Point(), B: b.Point()}
	return length <= tagRange && !n.layout.Blocked(way.At(n.inWall(a)/length), way.At(1-n.inWall(b)/length))
}

// inWall returns how far, in metres, a node may seem to be behind the wall that
// it hangs on. A planned one is exactly on its side, and does not see through.
func (n *network) inWall(node *site.Node) float64 {
	if node.Planned && inRoom(n.layout, node.Point()) {
		return standOff / 2
	}
	return 0.1
}
