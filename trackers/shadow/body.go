package shadow

import (
	"math"
	"sync"
)

// A change of d dB is measured as 2·neper·(√amplitude ratio - 1). That equals d
// while d is small, and keeps a deep fade from outweighing everything else.
const (
	neper    = 20 / math.Ln10 // dB
	gainUnit = 2 * neper
)

// headroom is the height, in metres, above which a link passes over people.
const headroom = 1.8

// The terms of a body.
const (
	// radius is in metres.
	radius = iota
	// clarity is the share of a change that diffraction of the direct ray
	// predicts: 1 in free space, 0 where reflections rule.
	clarity
	// shade and scatter are logarithms of variances, in dB²: that which comes
	// with blocking the direct ray, and that which a body causes from anywhere.
	shade
	scatter
	terms
)

// body holds the terms that say what a person does to one kind of link.
type body [terms]float64

// effect is what people do to a path: they multiply the root of its amplitude
// by gain, delay it by phase, and add variance.
type effect struct{ gain, phase, variance float32 }

var noEffect = effect{gain: 1}

// and returns the effect of both.
func (e effect) and(o effect) effect {
	return effect{e.gain * o.gain, e.phase + o.phase, e.variance + o.variance}
}

// scaled returns the effect of a share of a person.
func (e effect) scaled(f float32) effect {
	return effect{1 + f*(e.gain-1), f * e.phase, f * f * e.variance}
}

// The steps of the two profiles: per metre of excess path, and per root of a metre from a node.
const (
	profileLen = 1024
	coreScale  = 400
	nearScale  = 100
)

// A body among reflections.
const (
	// Its loss and its variance on a link fall by e over these excess paths, in metres.
	lossReach     = 0.14
	varianceReach = 0.11
	// usualLoss is the share of the amplitude's root that it takes from a link that it stands on.
	usualLoss = 0.12
	// The variance that it scatters goes as (length / ((d₁+nearField)·(d₂+nearField)))^scatterFall.
	nearField   = 0.3 // m
	scatterFall = 2.25
)

// profiles are the shapes of a body's effect among reflections.
type profiles struct {
	// core is how squarely the body stands on a link, by excess path.
	core [profileLen]struct{ variance, loss float32 }
	// near is one end's factor in the power that the body scatters, as in the radar equation.
	near [profileLen]float32
}

var diffuse = sync.OnceValue(newProfiles)

func newProfiles() *profiles {
	p := new(profiles)
	for i := range profileLen {
		excess := (float64(i) + 0.5) / coreScale
		p.core[i].variance, p.core[i].loss = float32(math.Exp(-excess/varianceReach)), float32(math.Exp(-excess/lossReach))
		p.near[i] = float32(math.Pow(square((float64(i)+0.5)/nearScale)+nearField, -scatterFall))
	}
	return p
}

// response is a body's terms applied to one path, ready for the inner loop.
type response struct {
	a, b   int
	length float32
	// overA and overB are how far the ends are above headroom.
	overA, overB float32
	// Among reflections, a body on the link brings loss and blocked variance, and one anywhere scatter.
	loss, blocked, scatter float32
	// The direct ray's diffraction is scaled by direct, turn and shade. Without a table it is left out.
	table                     *fresnelTable
	direct, turn, shade, skew float32
	// Steps of the table for each root of the excess path, and each √(1/d₁+1/d₂).
	perRoot, perSize float32
	// marks are training's corrections, if there was any.
	marks []mark
}

// faintestClarity is the clarity below which diffraction is not worked out.
const faintestClarity = 0.1

func (b *body) respond(p *path) response {
	shaded := math.Exp(b[shade] + p.own[ownShade])
	r := response{
		a: p.a, b: p.b, marks: p.marks, length: float32(p.length), overA: float32(p.overA), overB: float32(p.overB),
		loss:    float32(min((1-b[clarity])*usualLoss*(1+p.own[ownDepth])*p.sight, 0.5)),
		blocked: float32((1 - b[clarity]) * shaded * p.sight),
		scatter: float32(math.Exp(b[scatter]+p.own[ownScatter]) * p.reach),
	}
	if b[clarity] >= faintestClarity {
		r.table = p.medium.table()
		r.direct = float32(min(b[clarity]*(1+p.own[ownDepth]), 1.15))
		r.skew = float32(b[clarity] * p.own[ownSkew] / 2)
		r.turn = float32(b[clarity])
		r.shade = float32(b[clarity] * shaded)
		r.perRoot = float32(2 / math.Sqrt(p.wavelength) / fresnelStep)
		r.perSize = float32(b[radius] * math.Sqrt(2/p.wavelength) / fresnelStep)
	}
	return r
}

// effects fills dst with the effect of a person at each of the cloud's points.
func (r *response) effects(dst []effect, c *cloud) {
	r.model(dst, c)
	if r.marks != nil {
		for i, cell := range c.cells()[:len(dst)] {
			dst[i].gain += r.marks[cell].gain
			dst[i].variance *= r.marks[cell].scale
		}
	}
}

// model is effects before training's marks.
func (r *response) model(dst []effect, c *cloud) {
	as, bs, core := c.from(r.a)[:len(dst)], c.from(r.b)[:len(dst)], &diffuse().core
	length, loss, blocked, scatter := r.length, r.loss, r.blocked, r.scatter
	high := r.overA > 0 || r.overB > 0
	if r.table == nil && !high {
		for i := range dst {
			a, b, e := &as[i], &bs[i], &dst[i]
			on := &core[min(uint(int((a.metres+b.metres-length)*coreScale)), profileLen-1)]
			e.gain, e.phase, e.variance = 1-loss*on.loss, 0, blocked*on.variance+scatter*a.near*b.near
		}
		return
	}
	for i := range dst {
		a, b, e := &as[i], &bs[i], &dst[i]
		excess, curve := a.metres+b.metres-length, a.inverse+b.inverse
		if high {
			if over := (r.overA*b.metres + r.overB*a.metres) / (a.metres + b.metres); over > 0 {
				excess += over * over * curve / 2
			}
		}
		on := &core[min(uint(int(excess*coreScale)), profileLen-1)]
		gain, phase, variance := 1-loss*on.loss, float32(0), blocked*on.variance+scatter*a.near*b.near
		if r.table != nil {
			v := min(uint(int(sqrt32(excess)*r.perRoot+0.5)), fresnelVs-1)
			w := min(uint(int(sqrt32(curve)*r.perSize+0.5)), fresnelWs-1)
			d := &r.table[w*fresnelVs+v]
			gain, phase, variance = gain+r.direct*d.gain+r.skew*d.phase*(1+d.gain), r.turn*d.phase, variance+r.shade*d.shade
		}
		e.gain, e.phase, e.variance = gain, phase, variance
	}
}
