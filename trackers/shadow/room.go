package shadow

import (
	"math"

	"shadowfix/site"
	"shadowfix/trackers"
)

// medium is one kind of link in a room: between radios, or from an antenna to a tag and back.
type medium struct {
	backscatter bool
	// body is what has been learned, starting from prior.
	body, prior body
	// information is how much the data so far have said about each term.
	information body
	// period is 2π, or π for a reader that adds half a turn at random.
	period float64
	// agreement is the evidence that reported phase grows with delay, as it does
	// with some readers, or shrinks, as with others.
	agreement float64
	// weakest is the lowest RSSI that was ever read, in dBm.
	weakest float64
	paths   int
}

func (m *medium) table() *fresnelTable {
	if m.backscatter {
		return roundTrip()
	}
	return oneWay()
}

// path is the way between two nodes. A link and its reverse share one, as they
// fade alike.
type path struct {
	a, b int
	site.Segment
	medium       *medium
	channels     []int32
	length       float64
	reach        float64 // the power of length that scales the scattered variance
	overA, overB float64 // heights of the ends above headroom
	wavelength   float64
	// level is the baseline's mean power in dBm, and spread the variance of the channels about it.
	level, spread float64
	// share is what one channel's reading is worth: half if the reverse link repeats it.
	share float64
	// sight is how much more a body on the link matters than on a usual one: a
	// path that is strong for its length has a direct ray to block.
	sight  float64
	phased bool

	// own holds the terms in which this path differs from others like it, taught
	// those that training left, and information how much the data have said of each.
	own, taught, information [ownTerms]float64
	// marks has one for each cell of the imprint's grid, after training.
	marks []mark

	attendance
	health
	// slot is one more than the path's place in the frame being gathered.
	slot int32
}

// channel is one link on one band.
type channel struct {
	path int32
	// level and phase are the baseline, from reads and phaseReads readings.
	level, phase      float32
	reads, phaseReads float32
	// noise is the variance of the empty room's readings, in dB².
	noise float32
	// trust is the inverse of how much more this channel moves than one of the
	// usual strength, as a variance. slope scales its mean change.
	trust, slope float32
	lastUsed     float64
	// What was heard since the last frame.
	count, phaseCount float32
	sum, cos, sin     float32
}

// room is what is known about a site's links.
type room struct {
	layout site.Layout
	floor  site.Rect
	nodes  []site.Point
	links  *trackers.Links
	// radio and rfid are the two media.
	media    [2]medium
	paths    []path
	channels []channel
	// pathOf finds a path by its nodes, the lower first.
	pathOf map[[2]int]int32
	// pathsAt lists each node's paths.
	pathsAt [][]int32
	// reads is the number of readings in the baseline, and rate their number a second.
	reads, rate float64
}

func newRoom(layout site.Layout) *room {
	r := &room{
		layout: layout, floor: layout.Floor(), links: trackers.NewLinks(layout),
		pathOf: map[[2]int]int32{}, pathsAt: make([][]int32, len(layout.Nodes)),
	}
	r.media[1].backscatter = true
	for _, n := range layout.Nodes {
		r.nodes = append(r.nodes, n.Point())
	}
	return r
}

func ends(a, b int) [2]int { return [2]int{min(a, b), max(a, b)} }

// Usual frequencies, in MHz, for readings that state none.
const (
	usualRadio = 2440
	usualRFID  = 900
	lightSpeed = 299.792458 // m·MHz
)

// newPath returns the geometry of the path from node a to node b.
func newPath(a, b int, nodes []site.Node, media *[2]medium) path {
	na, nb := nodes[a], nodes[b]
	p := path{a: a, b: b, Segment: site.Segment{A: na.Point(), B: nb.Point()}, medium: &media[0], share: 1, sight: 1, wavelength: lightSpeed / usualRadio}
	if na.Kind == site.Tag || nb.Kind == site.Tag {
		p.medium, p.wavelength = &media[1], lightSpeed/usualRFID
	}
	p.length = p.Length()
	p.reach = math.Pow(p.length, scatterFall)
	if site.Known(na.Z) && site.Known(nb.Z) {
		p.overA, p.overB = na.Z-headroom, nb.Z-headroom
	}
	return p
}

// addPath returns the path from a to b, making it if need be.
func (r *room) addPath(a, b int) int32 {
	if i, ok := r.pathOf[ends(a, b)]; ok {
		return i
	}
	p := newPath(a, b, r.layout.Nodes, &r.media)
	p.medium.paths++
	i := int32(len(r.paths))
	r.paths, r.pathOf[ends(a, b)] = append(r.paths, p), i
	r.pathsAt[a], r.pathsAt[b] = append(r.pathsAt[a], i), append(r.pathsAt[b], i)
	return i
}

// clarity returns that of the room as a whole, from the baseline alone.
func (r *room) clarity() float64 {
	sum := 0.0
	for _, m := range r.media {
		sum += m.prior[clarity] * float64(m.paths)
	}
	return sum / float64(len(r.paths))
}
