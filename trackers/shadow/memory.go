package shadow

import (
	"bytes"
	"encoding/gob"
	"slices"

	"shadowfix/site"
)

// knowledge is what a run has learned of a room, as it is kept for the next.
type knowledge struct {
	Version int
	Nodes   []knownNode
	Media   [2]knownMedium
	Paths   []knownPath
}

// knowledgeVersion changes with the meaning of any field.
const knowledgeVersion = 1

type knownNode struct {
	ID string
	At site.Point
}

type knownMedium struct {
	Body                             body
	Level, Flipped, Stray, Agreement float64
}

type knownPath struct {
	Own         quirk
	Round, Rate float64
	Channels    []knownChannel
}

type knownChannel struct {
	// Tx and Rx are positions in Nodes.
	Tx, Rx                            int
	Band                              site.Band
	Level, Phase, Doubt, Noise, Heard float32
	HasPhase                          bool
}

// Learned returns the backgrounds that are settled, and the body's terms.
func (t *tracker) Learned() []byte {
	if t.watch.learning || !t.started {
		return nil
	}
	k := knowledge{Version: knowledgeVersion}
	for _, n := range t.layout.Nodes {
		k.Nodes = append(k.Nodes, knownNode{n.ID, n.Point()})
	}
	for i, m := range t.media {
		k.Media[i] = knownMedium{m.body, m.level, m.flipped, m.stray, m.agreement}
	}
	for _, p := range t.paths {
		known := knownPath{Own: p.own, Round: p.round, Rate: p.rate}
		level, phase := t.drift(p)
		for _, c := range p.channels {
			if ch, info := &t.channels[c], t.links.Channels[c]; ch.settled {
				link := t.links.Links[info.Link]
				known.Channels = append(known.Channels, knownChannel{link.Tx, link.Rx, info.Band, ch.level + level, ch.phase + phase, ch.doubt, ch.noise, ch.heard, ch.hasPhase})
			}
		}
		k.Paths = append(k.Paths, known)
	}
	var encoded bytes.Buffer
	if gob.NewEncoder(&encoded).Encode(k) != nil {
		return nil
	}
	return encoded.Bytes()
}

// sound reports whether all of the knowledge could have come from a run.
func (k *knowledge) sound() bool {
	ok := k.Version == knowledgeVersion
	within := func(x, low, high float64) { ok = ok && x >= low && x <= high }
	for _, m := range k.Media {
		for term, x := range m.Body {
			within(x, lowest[term], highest[term])
		}
		within(m.Level+m.Flipped+m.Stray+m.Agreement, -1e3, 1e5)
	}
	for _, p := range k.Paths {
		for term, x := range p.Own {
			within(x, lowestQuirk[term], highestQuirk[term])
		}
		within(p.Round, 0, 1e9)
		within(p.Rate, 0, 1e9)
		for _, c := range p.Channels {
			within(float64(min(c.Tx, c.Rx)), 0, float64(len(k.Nodes)-1))
			within(float64(max(c.Tx, c.Rx)), 0, float64(len(k.Nodes)-1))
			within(float64(c.Level), -30, 10)
			within(float64(c.Phase), -1e6, 1e6)
			within(float64(c.Doubt), 0, 10)
			within(float64(c.Noise), 1e-7, 100)
			within(float64(c.Heard), 0, 1e9)
		}
	}
	return ok
}

// recollect takes what an earlier run learned, in place of the baseline wherever both
// have a channel. It leaves out the links of nodes that have since been moved.
func (r *room) recollect(learned []byte) {
	var k knowledge
	if gob.NewDecoder(bytes.NewReader(learned)).Decode(&k) != nil || !k.sound() {
		return
	}
	const tolerance = 0.05 // m
	index := site.NewIndex(r.layout.Nodes)
	moved := func(node int) bool {
		i := index.Find(k.Nodes[node].ID)
		return i < 0 || !(r.anchors[i].Dist(k.Nodes[node].At) <= tolerance)
	}
	for _, known := range k.Paths {
		for _, c := range slices.DeleteFunc(known.Channels, func(c knownChannel) bool { return moved(c.Tx) || moved(c.Rx) }) {
			reading := site.NewReading(0, k.Nodes[c.Tx].ID, k.Nodes[c.Rx].ID)
			if reading.Channel = int(-min(c.Band, 0)); c.Band > 0 {
				reading.FreqMHz = float64(c.Band) / 1000
			}
			if i, ok := r.channelOf(reading); ok {
				ch := &r.channels[i]
				ch.background = background{level: c.Level, phase: c.Phase, doubt: c.Doubt, noise: c.Noise, heard: c.Heard, hasLevel: true, hasPhase: c.HasPhase, recorded: true, settled: true}
				p := r.paths[ch.path]
				p.own, p.round, p.rate, p.recorded = known.Own, known.Round, known.Rate, true
			}
		}
	}
	for i, known := range k.Media {
		m := &r.media[i]
		m.body, m.strengths = known.Body, known.Body.strengths()
		m.phases = phases{level: known.Level, flipped: known.Flipped, stray: known.Stray, agreement: known.Agreement}
	}
	r.judgeFading()
}
