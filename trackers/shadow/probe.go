package shadow

import (
	"context"
	"math"

	"shadowfix/site"
)

// Conditions is how one kind of link behaves in a room.
type Conditions struct {
	// Clarity is 1 where the direct ray rules and 0 where reflections do.
	Clarity float64
	// Channels is how many frequencies each link is read on.
	Channels float64
	// ReadsPerSecond is that of all links together.
	ReadsPerSecond float64
	// Phase is true if the readings have one.
	Phase bool
	// Links are the pairs of nodes that hear each other, as positions in the layout's Nodes.
	Links [][2]int
	// Rates are their reads a second.
	Rates []float64
}

// Measure returns the conditions that a baseline shows, between radios and between antennas and tags.
func Measure(ctx context.Context, layout site.Layout, baseline site.Stream) (radio, rfid Conditions, err error) {
	r := newRoom(layout, &defaults)
	if err := r.learnBaseline(ctx, baseline); err != nil {
		return radio, rfid, err
	}
	for i, c := range []*Conditions{&radio, &rfid} {
		var overPaths float64
		for _, p := range r.paths {
			if p.medium != &r.media[i] {
				continue
			}
			channels := float64(len(p.channels)) * p.share
			c.Phase = p.medium.phased()
			c.Channels += channels / float64(p.medium.paths)
			c.ReadsPerSecond += p.rate * p.share
			c.Links, c.Rates = append(c.Links, [2]int{p.a, p.b}), append(c.Rates, p.rate*p.share)
			overPaths += square(p.strength) + neper*neper*p.spread
		}
		// Fading shows best between the channels of one link. Between links, the antennas' patterns add to it.
		if clarity, ok := r.clarityOverChannels(&r.media[i]); ok {
			c.Clarity = clarity
		} else if len(c.Links) > 0 {
			c.Clarity = clarityAt(overPaths/float64(len(c.Links)) - square(patternDB))
		}
	}
	return radio, rfid, nil
}

// Information is what links tell the tracker, each second, about a person at
// one place. It adds up over links.
type Information struct {
	// XX, XY and YY are the Fisher information of position, in 1/(m²·s).
	XX, XY, YY float32
	// Presence is the evidence that someone is there, in nats a second.
	Presence float32
}

// Plus returns i + k·o.
func (i Information) Plus(o Information, k float32) Information {
	return Information{i.XX + k*o.XX, i.XY + k*o.XY, i.YY + k*o.YY, i.Presence + k*o.Presence}
}

// probeStep is half the step, in metres, of a numerical gradient: about the finest detail of a shadow that holds in a real room.
const probeStep = 0.05

// Probe works out the information of links that need not exist yet, at every cell of a grid.
type Probe struct {
	room    *room
	cloud   *cloud
	effects []effect
}

// NewProbe prepares for links between the nodes.
func NewProbe(nodes []site.Node, grid site.Grid) *Probe {
	// A plan does not count on faint echoes from afar, which a wall or a case may screen.
	s := defaults
	s.scatterFall, s.nearField = byMedium{2.25, 2.25}, byMedium{0.3, 0.3}
	r := newRoom(site.Layout{Nodes: nodes}, &s)
	p := &Probe{room: r, cloud: r.newCloud(), effects: make([]effect, 4*grid.Len())}
	for i := range p.effects {
		p.cloud.add(grid.Centre(i/4).Add(probeSteps[i%4]), trunk)
	}
	return p
}

// trunk is the body that a plan counts on: an adult's, up to the chest. What a link sees
// of a head and shoulders depends too much on whose they are, and on how they are held.
var trunk = figure{height: 1.3, radius: usualRadius, bulk: 1}

// The bodies that a plan expects where reflections rule, and where the direct ray does.
var (
	diffuseBody = body{loss: 0.24, core: -2.6, shade: -4, scatter: -2.5}
	clearBody   = body{direct: 1, core: -6, shade: -3, scatter: -3.6}
)

// plannedError is the error, in metres, that no number of links removes.
var plannedError = byClarity{0.3, 0.006}

// probeMemory bounds the distances that a probe keeps.
const probeMemory = 2 << 20

// Near is a cell that a link passes, and the share of the link's information that counts there.
type Near struct {
	Cell   int32
	Weight float32
}

// Add adds to the cells near it the information of the link between two nodes,
// which is read so often each second and is one of that many links.
func (p *Probe) Add(dst []Information, near []Near, a, b int, c Conditions, reads float64, links int) {
	if len(p.cloud.ranges) > probeMemory {
		p.cloud.reset(len(p.effects))
	}
	way, s := p.room.newPath(a, b, 0), p.room.settings
	var person body
	for term := range person {
		person[term] = lerp(diffuseBody[term], clearBody[term], c.Clarity)
	}
	strengths := person.strengths()
	response := strengths.respond(way)
	response.effects(p.effects, p.cloud)

	reads = min(reads, c.Channels/s.errorMemory)
	if step := s.frameLength(c.Clarity); reads*step > 2 {
		reads = independent(reads*step) / step
	}
	// Heavy tails cost a share of a normal distribution's information.
	rate := float32(reads * s.tempering(links) * (s.tails + 1) / (s.tails + 3))
	noise := float32(firstNoise / (neper * neper))
	for _, n := range near {
		dst[n.Cell] = dst[n.Cell].Plus(informationOf(p.effects[4*n.Cell:][:4], noise, c.Phase), rate*n.Weight)
	}
}

// Error returns the median error, in metres, to expect in following a walker
// with this much information, in a room of that clarity. It is at most worst.
//
// Along each principal axis the variance is that at which a Kalman filter of
// constant velocity settles: √2·q^¼·I^-¾ for an acceleration of density q.
func (i Information) Error(clarity, worst float64) float64 {
	const agility = 0.3 // m²/s³
	mean, half := float64(i.XX+i.YY)/2, math.Sqrt(square(float64(i.XX-i.YY)/2)+square(float64(i.XY)))
	deviation := func(information float64) float64 {
		information = max(information, 1e-6)
		return math.Sqrt(math.Sqrt2 * math.Sqrt(math.Sqrt(agility/information)/information))
	}
	// 0.59 times the sum of a normal distribution's two deviations is close to its median radius.
	followed := min(math.Sqrt(square(0.59*(deviation(mean+half)+deviation(mean-half)))+square(plannedError.at(clarity))), worst)
	// Someone who gives less evidence than this, in nats a second, does not pass a trial.
	least := defaults.inside / longestTrial
	seen := square(float64(i.Presence)) / (square(float64(i.Presence)) + square(least))
	return lerp(worst, followed, seen)
}
