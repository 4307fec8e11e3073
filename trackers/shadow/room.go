package shadow

import (
	"math"

	"shadowfix/site"
	"shadowfix/trackers"
)

// neper is in dB. Levels are kept in nepers and phases in radians, both for one
// pass of the link, so that radios and tags share one model.
const neper = 20 / math.Ln10

// medium is one kind of link in a room: between radios, or from an antenna to a tag and back.
type medium struct {
	// passes is how often a reading has passed a body.
	passes float64
	// body is what has been learned, starting from prior.
	body, prior body
	strengths   strengths
	// information is how much the data so far have said about each term.
	information body
	phases
	// gain is the drift that all its links share.
	gain drifting
	// lean is a running mean of the signs of their errors.
	lean float32
	// weakest is the lowest level of any channel.
	weakest float64
	// usualNoise is that of a typical channel.
	usualNoise float64
	// levelShare is the level's share of the noise of level and phase.
	levelShare float32
	paths      int
}

func (m *medium) backscatter() bool { return m.passes > 1 }

// clarity runs from 0 where reflections rule to 1 where the direct ray does.
func (m *medium) clarity() float64 { return clamp((m.body[direct]-0.15)/0.6, 0, 1) }

// path is the way between two nodes. A link and its reverse share one, as they
// fade alike.
type path struct {
	a, b int
	site.Segment
	medium   *medium
	channels []int32
	length   float64
	reach    float64 // the power of length that scales the scattered variance
	z, rise  float64 // the height at a, and its change for each metre
	perRoot  float64 // steps of the Fresnel tables for each root of the excess path
	// level is that of the mean power of its channels, and spread their variance about it.
	level, spread float64
	// share is what one channel's reading is worth: half if the reverse link repeats it.
	share float64
	// strength is how far it lies above the path-loss law, in dB. A strong path has
	// a direct ray to block, which sight allows for, and echoes matter less to it, by echo squared.
	strength, sight, echo float64
	// own is how it differs from others like it, taught what training left of that,
	// and information how much the data have said of each term.
	own, taught, information quirk
	// marks has one for each cell of the imprint's grid, after training.
	marks []mark
	beam  beam
	// recorded is true if the baseline has it.
	recorded bool

	attendance
	health
	// slot is one more than the path's place in the frame being gathered.
	slot int32
}

// excess returns how much longer the path would be by way of a point.
func (p *path) excess(at site.Point) float64 {
	a, b := at.Sub(p.A), at.Sub(p.B)
	return math.Sqrt(a.Dot(a)) + math.Sqrt(b.Dot(b)) - p.length
}

// channel is one link on one band.
type channel struct {
	path int32
	background
	// trust is the inverse of how much more this channel moves than one of the
	// usual strength, as a variance. slope scales its mean change.
	trust, slope float32
	lastUsed     float64
	// lastPhase is as the reader sent it.
	lastPhase float32
	// What was heard since the last frame.
	count, phaseCount float32
	sum, cos, sin     float32
}

// room is what is known about a site's links.
type room struct {
	*settings
	layout  site.Layout
	anchors []anchor
	shape   *profiles
	links   *trackers.Links
	// media are radios and tags.
	media    [2]medium
	paths    []*path
	channels []channel
	// pathOf finds a path by its nodes, the lower first.
	pathOf map[[2]int]int32
	// pathsAt lists each node's paths.
	pathsAt [][]*path
	// drifts has one for each node.
	drifts   []nodeDrift
	markGrid site.Grid
	// clear is the clarity by which settings are chosen.
	clear float64
	// bold takes its place for who is counted. With few paths, a ghost can stand in for an error of place.
	bold float64
	// grouped is how much in the thick of a group people have lately been, from 0 to 1.
	grouped float64
}

func newRoom(layout site.Layout, s *settings) *room {
	shape := s.profiles()
	r := &room{
		settings: s, shape: shape, layout: layout, anchors: anchorsOf(layout.Nodes, shape), links: trackers.NewLinks(layout),
		pathOf: map[[2]int]int32{}, pathsAt: make([][]*path, len(layout.Nodes)), drifts: make([]nodeDrift, len(layout.Nodes)),
	}
	for i, b := range [...]body{s.radio, s.rfid} {
		passes := float64(i + 1)
		r.media[i] = medium{passes: passes, levelShare: 0.4, body: b, prior: b, strengths: b.strengths(), usualNoise: firstNoise / square(neper*passes)}
	}
	return r
}

// Usual values, for readings and nodes that state none.
const (
	usualRadio  = 2440 // MHz
	usualRFID   = 900  // MHz
	usualHeight = 1.0  // m
	lightSpeed  = 299.792458
)

// newPath returns the geometry of the path from node a to node b.
func (r *room) newPath(a, b int, band site.Band) *path {
	na, nb := r.layout.Nodes[a], r.layout.Nodes[b]
	p := &path{a: a, b: b, Segment: site.Segment{A: na.Point(), B: nb.Point()}, medium: &r.media[0], share: 1, sight: 1, echo: 1}
	mhz, fall := float64(usualRadio), r.scatterFall[0]
	if na.Kind == site.Tag || nb.Kind == site.Tag {
		p.medium, mhz, fall = &r.media[1], usualRFID, r.scatterFall[1]
	}
	if band > 0 {
		mhz = clamp(float64(band)/1000, 100, 100_000)
	}
	height := func(n site.Node) float64 {
		if site.Known(n.Z) {
			return n.Z
		}
		return usualHeight
	}
	p.length, p.z = p.Length(), height(na)
	p.reach, p.rise, p.perRoot = math.Pow(p.length, fall), (height(nb)-p.z)/p.length, 2*math.Sqrt(mhz/lightSpeed)/fresnelStep
	return p
}

// channelOf returns the number of a reading's channel, and makes the channel and
// its path if they are new. It reports false unless the reading joins two placed nodes.
func (r *room) channelOf(reading site.Reading) (int, bool) {
	link, c, ok := r.links.Add(reading)
	if !ok || c < len(r.channels) {
		return c, ok
	}
	a, b := r.links.Links[link].Tx, r.links.Links[link].Rx
	ends := [2]int{min(a, b), max(a, b)}
	i, known := r.pathOf[ends]
	if !known {
		p := r.newPath(a, b, reading.Band())
		p.medium.paths++
		i = int32(len(r.paths))
		r.paths, r.pathOf[ends] = append(r.paths, p), i
		r.pathsAt[a], r.pathsAt[b] = append(r.pathsAt[a], p), append(r.pathsAt[b], p)
	}
	p := r.paths[i]
	if a != p.a {
		p.share = 0.5
	}
	p.channels = append(p.channels, int32(c))
	r.channels = append(r.channels, channel{path: i, trust: 1, slope: 1, lastUsed: math.Inf(-1), lastPhase: float32(site.Unknown)})
	return c, true
}

// clarity returns that of the room as a whole.
func (r *room) clarity() float64 {
	sum := 0.0
	for i := range r.media {
		sum += r.media[i].clarity() * float64(r.media[i].paths)
	}
	return sum / float64(max(len(r.paths), 1))
}

// vastness is 1 in a room, and grows with the paths of a hall, where work must be spared.
func (r *room) vastness() float64 { return max(float64(len(r.paths))/2000, 1) }

// tempering returns the factor on log-likelihoods in a room of so many paths.
func (s *settings) tempering(paths int) float64 {
	return s.temper / (1 + min(float64(paths)/s.crowdedPaths, 2))
}

// shortestFrame is in seconds.
const shortestFrame = 0.1

// frameLength returns that of a frame, in seconds. Among reflections one reading
// says little, and a longer frame gathers several channels of each path.
func (s *settings) frameLength(clarity float64) float64 {
	return shortestFrame * math.Round(lerp(s.longestFrame, shortestFrame, min(2*clarity, 1))/shortestFrame)
}
