package sim

import (
	"math"
	"math/cmplx"
	"math/rand/v2"

	"shadowfix/site"
)

const (
	// lightSpeed is in metres times MHz.
	lightSpeed = 299.792458
	// clearOfRay is the Fresnel parameter beyond which a body no longer diffracts a ray.
	clearOfRay = 6.0
	// bodyEcho is the square root of a body's cross-section over 4π, in metres.
	bodyEcho = 0.07
)

// throughWall is the share of its echo that a body outside the floor keeps.
const throughWall = 0.25

// ray is a straight stretch that starts at height z and climbs by rise.
type ray struct {
	site.Segment
	z, rise float64
}

// path is the rays of one link: the direct one, and an echo off each scatterer and surface.
type path struct {
	ray
	echoes []echo
}

type echo struct {
	there, back ray
	gain        complex128 // against the direct ray
	excess      float64
}

func newPath(tx, rx site.Node, scatterers []site.Point, strength float64, random *rand.Rand) path {
	p := path{ray: ray{site.Segment{A: tx.Point(), B: rx.Point()}, tx.Z, rx.Z - tx.Z}}
	total := 0.0
	for _, via := range scatterers {
		excess := p.ExcessPath(via)
		size := (0.3 + random.Float64()) / (p.length() + excess)
		p.addEcho(via, p.z+p.rise/2, cmplx.Rect(size, 2*math.Pi*random.Float64()), excess)
		total += size * size
	}
	for i := range p.echoes {
		p.echoes[i].gain *= complex(strength/math.Sqrt(total), 0)
	}
	return p
}

func (p *path) addEcho(via site.Point, z float64, gain complex128, excess float64) {
	there, back := ray{site.Segment{A: p.A, B: via}, p.z, z - p.z}, ray{site.Segment{A: via, B: p.B}, z, p.z + p.rise - z}
	p.echoes = append(p.echoes, echo{there, back, gain, excess})
}

// reflect adds a ray off each side of a box, by the image of the far end in it.
func (p *path) reflect(floor site.Rect, m Multipath) {
	if m.Reflection == 0 {
		return
	}
	from, to := [3]float64{p.A.X, p.A.Y, p.z}, [3]float64{p.B.X, p.B.Y, p.z + p.rise}
	for axis, sides := range [3][2]float64{{floor.Min.X, floor.Max.X}, {floor.Min.Y, floor.Max.Y}, {0, m.Ceiling}} {
		for _, side := range sides {
			// The surface that a node is mounted on is part of its own pattern.
			const mounted = 0.25 // m
			near, far := from[axis]-side, to[axis]-side
			if near*far <= 0 || min(math.Abs(near), math.Abs(far)) < mounted {
				continue
			}
			image, via, squares := to, from, 0.0
			image[axis] = side - far
			for k := range via {
				via[k] += (image[k] - from[k]) * near / (near + far)
				squares += (image[k] - from[k]) * (image[k] - from[k])
			}
			length := math.Sqrt(squares)
			p.addEcho(site.Point{X: via[0], Y: via[1]}, via[2], complex(-m.Reflection*p.length()/length, 0), length-p.length())
		}
	}
}

// length is never zero, so that two nodes in one place still have an RSSI.
func (p path) length() float64 { return max(math.Hypot(p.Length(), p.rise), 0.1) }

// field returns the one-way field against that of the direct ray in free space.
// Each body diffracts every ray and adds a weak echo of its own.
func (p path) field(bodies []body, wavelength float64) complex128 {
	k := 2 * math.Pi / wavelength
	sum := passage(p.ray, bodies, wavelength)
	for _, e := range p.echoes {
		sum += e.gain * cmplx.Rect(1, -k*e.excess) * passage(e.there, bodies, wavelength) * passage(e.back, bodies, wavelength)
	}
	for _, b := range bodies {
		d1, d2 := max(b.Dist(p.A), 0.5), max(b.Dist(p.B), 0.5)
		sum += cmplx.Rect(b.echo()*p.length()/(d1*d2), math.Pi-k*p.ExcessPath(b.Point))
	}
	return sum
}

// passage returns what the bodies leave of a ray, each taken as an absorbing
// strip across it: 1 - (1+j)/2 ∫ exp(-jπv²/2) dv between the strip's edges,
// with v = h·√(2(d₁+d₂)/(λd₁d₂)) for an edge h off the ray. The top of a body
// that has a height is a third edge.
func passage(ray ray, bodies []body, wavelength float64) complex128 {
	left := complex(1, 0)
	if len(bodies) == 0 {
		return left
	}
	direction, length := ray.B.Sub(ray.A), ray.Length()
	for _, b := range bodies {
		offset := b.Sub(ray.A)
		d1 := offset.Dot(direction) / length
		if !(d1 > 0 && d1 < length) {
			continue
		}
		h := math.Abs(direction.Cross(offset)) / length
		scale := math.Sqrt(2 * length / (wavelength * d1 * (length - d1)))
		near, far := (h-b.walker.Radius)*scale, (h+b.walker.Radius)*scale
		if near > clearOfRay {
			continue
		}
		fade := min(clearOfRay-near, 1) // no step where the ripple is cut off
		diverted := complex(fade/2, fade/2) * (fresnel(far) - fresnel(near))
		if top := b.walker.Height; top > 0 {
			diverted *= 0.5 + (0.5+0.5i)*fresnel((top-ray.z-ray.rise*d1/length)*scale)
		}
		left *= 1 - diverted
	}
	return left
}

// fresnel returns ∫₀ᵛ exp(-jπt²/2) dt = C(v) - jS(v), to 0.002
// (Abramowitz and Stegun 7.3.32 and 7.3.33).
func fresnel(v float64) complex128 {
	x := math.Abs(v)
	f := (1 + 0.926*x) / (2 + x*(1.792+3.104*x))
	g := 1 / (2 + x*(4.142+x*(3.492+6.670*x)))
	sin, cos := math.Sincos(math.Pi / 2 * x * x)
	return complex(math.Copysign(1, v), 0) * complex(0.5+f*sin-g*cos, -(0.5-f*cos-g*sin))
}

func decibels(field complex128) float64 {
	return 10 * math.Log10(real(field)*real(field)+imag(field)*imag(field)+1e-12)
}

// measure returns the RSSI that a receiver reports for a signal, or false if it hears nothing.
func (r Receiver) measure(dBm float64, random *rand.Rand) (float64, bool) {
	dBm += r.NoiseDB * random.NormFloat64()
	return roundTo(min(dBm, -5), r.StepDB), random.Float64() >= r.Loss && dBm >= r.SensitivityDBm
}

func roundTo(v, step float64) float64 {
	if step == 0 {
		return v
	}
	return math.Round(v/step) / (1 / step)
}
