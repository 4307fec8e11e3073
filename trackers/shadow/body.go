package shadow

import "math"

// The terms of a body.
const (
	// direct is the share of a link's field that comes by the direct ray, which
	// a body diffracts: 1 in free space, 0 where reflections rule.
	direct = iota
	// keen is the share by which that grows for each 10 dB that a path lies above the path-loss law.
	keen
	// loss is the share of the other rays' amplitude that a body on the link takes.
	loss
	// The others are logarithms of variances: core comes with standing on the link
	// as the map shows it, shade with diverting the direct ray, and scatter from anywhere.
	core
	shade
	scatter
	terms
)

// body holds the terms that say what a person does to one kind of link.
type body [terms]float64

// The terms in which one path differs from others like it.
const (
	// ownDepth is the share by which its shadow is deeper than usual.
	ownDepth = iota
	// ownSkew is the angle, in radians, between its direct ray and the sum of all its rays.
	ownSkew
	// ownShade and ownScatter are added to the logarithms of the variances on it and off it.
	ownShade
	ownScatter
	quirks
)

type quirk [quirks]float64

// effect is what people do to a path on one pass: they multiply its field by
// re + i·im, and add variance to each of its channels.
type effect struct {
	re, im, variance float32
	// doubt is the variance of the product itself, from not knowing where they are.
	doubt float32
}

var noEffect = effect{re: 1}

// and returns the effect of both.
func (e effect) and(o effect) effect {
	return effect{e.re*o.re - e.im*o.im, e.re*o.im + e.im*o.re, e.variance + o.variance, e.doubt + o.doubt}
}

// without undoes and.
func (e effect) without(o effect) effect {
	per := 1 / (o.power() + 1e-20)
	return effect{(e.re*o.re + e.im*o.im) * per, (e.im*o.re - e.re*o.im) * per, positive(e.variance - o.variance), positive(e.doubt - o.doubt)}
}

func (e effect) power() float32 { return e.re*e.re + e.im*e.im }

// level returns the change of a reading's level. Noise keeps it from falling without bound.
func (e effect) level() float32 { return logs().of((e.power()+0.01)/1.01) / 2 }

// change returns the squared distance of the product from 1.
func (e effect) change() float32 { return (e.re-1)*(e.re-1) + e.im*e.im }

// disturbance returns the mean square by which people move a channel.
func (e effect) disturbance() float32 { return e.variance + e.doubt + e.change()/2 }

// scaled returns the effect of a smaller body.
func (e effect) scaled(f float32) effect {
	return effect{1 + f*(e.re-1), f * e.im, f * f * e.variance, f * f * e.doubt}
}

// perhaps returns the effect of someone who is there with that chance.
func (e effect) perhaps(chance float32) effect {
	return effect{1 + chance*(e.re-1), chance * e.im, chance * e.variance, chance * (e.doubt + (1-chance)*e.change())}
}

// blend returns one effect for a person who may be at any of several places.
func blend(effects []effect) effect {
	var mean effect
	var squares float32
	for _, e := range effects {
		mean.re, mean.im, mean.variance, squares = mean.re+e.re, mean.im+e.im, mean.variance+e.variance, squares+e.change()
	}
	per := 1 / float32(len(effects))
	mean.re, mean.im, mean.variance = mean.re*per, mean.im*per, mean.variance*per
	mean.doubt = positive(squares*per - mean.change())
	return mean
}

// shoulders is the height, in metres, above which a node is farther from a body than the map shows.
const shoulders = 1.5

// The steps of the profiles: per metre of excess path, and per root of a metre from a node.
const (
	profileLen = 1024
	coreScale  = 400
	nearScale  = 100
)

type profiles struct {
	// core is how squarely the body stands on a link, by excess path.
	core [profileLen]struct{ variance, loss float32 }
	// near is one end's factor in the power that the body scatters, as in the
	// radar equation, for radios and for tags.
	near [2][profileLen]float32
}

func (s *settings) profiles() *profiles {
	p := new(profiles)
	for i := range profileLen {
		excess, d := (float64(i)+0.5)/coreScale, square((float64(i)+0.5)/nearScale)
		p.core[i].variance, p.core[i].loss = float32(math.Exp(-excess/s.coreReach)), float32(math.Exp(-excess/s.lossReach))
		for kind := range p.near {
			p.near[kind][i] = float32(math.Pow(d+s.nearField[kind], -s.scatterFall[kind]))
		}
	}
	return p
}

// response is a body's terms applied to one path, ready for the inner loop.
type response struct {
	a, b int
	// The link starts at height z and climbs by rise for each metre.
	length, z, rise float32
	// These are the terms, with the logarithms undone.
	direct, skew, loss, core, shade, scatter float32
	// perRoot is the steps of the tables for each root of the excess path.
	perRoot float32
	// marks are training's corrections, if there was any.
	marks []mark
}

// strengths are a body's terms with the logarithms undone.
type strengths body

func (b body) strengths() strengths {
	return strengths{b[direct], b[keen], b[loss], math.Exp(b[core]), math.Exp(b[shade]), math.Exp(b[scatter])}
}

func (s *strengths) respond(p *path) response {
	depth := 1 + p.own[ownDepth]
	share, on, off := min(max(s[direct]*(1+s[keen]*p.strength/10), 0)*depth, 1.3), p.echo*roughExp(p.own[ownShade]), p.echo*p.echo*roughExp(p.own[ownScatter])
	return response{
		a: p.a, b: p.b, marks: p.marks, length: float32(p.length), z: float32(p.z), rise: float32(p.rise),
		direct: float32(share), skew: float32(s[direct] * p.own[ownSkew]), loss: float32(min(s[loss]*p.sight*depth, 0.7)), core: float32(s[core] * on),
		shade: float32(s[shade] * on), scatter: float32(s[scatter] * p.reach * off), perRoot: float32(p.perRoot),
	}
}

// effects fills dst with the effect of each of the cloud's first bodies.
func (r *response) effects(dst []effect, c *cloud) {
	as, bs, figures := c.from(r.a)[:len(dst)], c.from(r.b)[:len(dst)], c.figures[:len(dst)]
	profile, tables := &c.shape.core, fresnel()
	perSize := r.perRoot / math.Sqrt2
	for i := range dst {
		a, b, f := &as[i], &bs[i], &figures[i]
		excess := a.metres + b.metres - r.length
		on := &profile[min(uint(int(excess*coreScale)), profileLen-1)]
		perMetre := sqrt32(a.inverse+b.inverse) * perSize
		u := min(max(int((f.height-r.z-r.rise*a.metres)*perMetre+fresnelUs/2+0.5), 0), fresnelUs-1)
		cover := tables.cover[u]
		gain := 1 - r.loss*on.loss*cover
		e := effect{re: gain, variance: (r.core*on.variance*cover + r.scatter*a.near*b.near) * f.bulk}
		if v := uint(int(sqrt32(excess)*r.perRoot + 0.5)); v < fresnelVs {
			w := min(uint(int(f.radius*perMetre+0.5)), fresnelWs-1)
			across, up := &tables.across[w*fresnelVs+v], &tables.up[u]
			re, im := gain*(across.re*up.re-across.im*up.im), gain*(across.re*up.im+across.im*up.re)
			e.re, e.im = gain-r.direct*re+r.skew*im, -r.direct*im-r.skew*re
			e.variance += (r.shade*across.power + r.direct*r.direct*across.ripple) * up.power
		}
		dst[i] = e
	}
	if r.marks != nil {
		for i, cell := range c.cells()[:len(dst)] {
			m := r.marks[cell]
			dst[i].re, dst[i].variance = dst[i].re+m.gain, dst[i].variance*m.scale
		}
	}
}

// echo returns the effect of the cloud's first body if it is far from the link.
func (r *response) echo(c *cloud) effect {
	return effect{re: 1, variance: r.scatter * c.from(r.a)[0].near * c.from(r.b)[0].near * c.figures[0].bulk}
}
