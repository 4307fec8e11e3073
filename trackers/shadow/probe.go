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
}

// Measure returns the conditions that a baseline shows, between radios and between antennas and tags.
func Measure(ctx context.Context, layout site.Layout, baseline site.Stream) (radio, rfid Conditions, err error) {
	r := newRoom(layout)
	if err := r.learnBaseline(ctx, baseline, usualRadius); err != nil {
		return radio, rfid, err
	}
	for _, p := range r.paths {
		c := &radio
		if p.medium.backscatter {
			c = &rfid
		}
		c.Clarity, c.Phase = p.medium.prior[clarity], c.Phase || p.phased
		c.Channels += float64(len(p.channels)) * p.share / float64(p.medium.paths)
		c.ReadsPerSecond += r.rate * p.reads * p.share / r.reads
		c.Links = append(c.Links, [2]int{p.a, p.b})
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
	nodes   []site.Node
	cloud   *cloud
	effects []effect
}

// NewProbe prepares for links between the nodes.
func NewProbe(nodes []site.Node, grid site.Grid) *Probe {
	p := &Probe{nodes: nodes, cloud: newCloud(newRoom(site.Layout{Nodes: nodes}).nodes), effects: make([]effect, 4*grid.Len())}
	around := [4]site.Point{{X: -probeStep}, {X: probeStep}, {Y: -probeStep}, {Y: probeStep}}
	for i := range p.cloud.reset(len(p.effects)) {
		p.cloud.points[i] = grid.Centre(i / 4).Add(around[i%4])
	}
	return p
}

// probeMemory bounds the distances that a probe keeps.
const probeMemory = 2 << 20

// Add adds to each cell the information of the link between two nodes, as one
// of that many links that share the conditions' reads.
func (p *Probe) Add(dst []Information, a, b int, c Conditions, links int) {
	if len(p.cloud.ranges) > probeMemory {
		p.cloud.reset(len(p.effects))
	}
	var media [2]medium
	media[1].backscatter = true
	way := newPath(a, b, p.nodes, &media)
	person := priorBody(c.Clarity, usualRadius)
	response := person.respond(&way)
	response.effects(p.effects, p.cloud)

	reads := min(c.ReadsPerSecond/float64(links), c.Channels/errorMemory)
	if step := stepFor(c.Clarity); reads*step > 2 {
		reads = independent(reads*step) / step
	}
	// Heavy tails cost a share of a normal distribution's information.
	nu := tailWeight.at(c.Clarity)
	rate := float32(reads * temperFor(c.Clarity, links) * (nu + 1) / (nu + 3))
	turn, numbers := float32(0), float32(1)
	if c.Phase {
		turn, numbers = neper, 2
	}
	log := logs()
	for i := range dst {
		e := p.effects[4*i:][:4]
		v := usualNoise + (e[0].variance+e[1].variance+e[2].variance+e[3].variance)/4
		gain := (e[0].gain + e[1].gain + e[2].gain + e[3].gain) / 4
		add := func(dx, dy, weight float32) {
			weight *= rate / (4 * probeStep * probeStep)
			dst[i].XX, dst[i].XY, dst[i].YY = dst[i].XX+weight*dx*dx, dst[i].XY+weight*dx*dy, dst[i].YY+weight*dy*dy
		}
		add(e[1].gain-e[0].gain, e[3].gain-e[2].gain, gainUnit*gainUnit/v)
		add(e[1].phase-e[0].phase, e[3].phase-e[2].phase, turn*turn*gain*gain/v)
		add(e[1].variance-e[0].variance, e[3].variance-e[2].variance, numbers/(4*v*v))
		// The gain in log-likelihood over an empty room, which heavy tails make grow slowly.
		rise := log.of((v + gainUnit*gainUnit*(gain-1)*(gain-1)) / usualNoise)
		dst[i].Presence += rate * numbers * rise * rise / (4 + rise)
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
	followed := min(math.Sqrt(square(0.59*(deviation(mean+half)+deviation(mean-half)))+square(sharedError.at(clarity))), worst)
	// Someone who gives less evidence than leaks away is not counted at all.
	seen := square(float64(i.Presence)) / (square(float64(i.Presence)) + square(leakInside))
	return lerp(worst, followed, seen)
}
