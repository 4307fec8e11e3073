package gp

import (
	"math"
	"math/rand/v2"

	"shadowfix/site"
)

// The walking model: people keep their pace and heading for some seconds, then
// stop, set off or turn a corner.
const (
	paceChanges = 0.08 // a second
	corners     = 0.08 // a second
	standing    = 0.2  // share of new paces that are zero
	paceWander  = 0.08 // m/s in a second
	veer        = 0.15 // rad in a second
	sway        = 0.45 // m in a second
)

// The errors of odometry. Each grows with the root of what it is measured over.
const (
	strideScale  = 0.08 // of a device's distances, for a whole run
	turnScale    = 0.1  // of its turns, likewise
	strideSlip   = 0.1  // m in a metre
	strideVeer   = 0.12 // rad in a metre
	turnError    = 0.2  // rad in a radian
	strideSway   = 0.06 // m in a second
	odometryLife = 3.0  // seconds without a step before the walking model takes over
)

// wallPenalty is the weight left to a particle that walked into a wall.
const wallPenalty = 0.7

type particle struct {
	site.Point
	heading site.Point // a unit vector
	pace    float64    // m/s
	// stride and turn are those of the odometer's distances and of its turns.
	stride, turn shortfall
}

// shortfall is the belief, given one particle's path, in the share by which an odometer falls short.
// Were it drawn once for each particle, resampling would soon leave only a few chance values.
type shortfall struct{ mean, variance float64 }

// draw returns the error of one step of the odometer, whose own noise has that
// deviation, and learns from it as a Kalman filter does (Storvik, 2002).
func (s *shortfall) draw(step, noise float64, r *rand.Rand) float64 {
	variance := s.variance*step*step + noise*noise
	if variance == 0 {
		return 0
	}
	expected, surprise, gain := s.mean*step, math.Sqrt(variance)*r.NormFloat64(), s.variance*step/variance
	s.mean, s.variance = s.mean+gain*surprise, s.variance*(1-gain*step)
	return expected + surprise
}

// odometer is what the latest steps say of a device's motion.
type odometer struct {
	// Span runs from the first to the last of an unbroken series of steps.
	site.Span
	speed float64 // m/s, over about the last second
}

func (o *odometer) note(step site.Odometry) {
	if step.T-o.To > odometryLife {
		o.From = step.T
	}
	if dt := step.T - o.To; dt > 0 {
		o.To, o.speed = step.T, o.speed+min(dt, 1)*(math.Abs(step.Distance)/dt-o.speed)
	}
}

// novelty is the share of its usual weight that a read deserves. A device that
// stands still meets the same fade and the same error of the map again and again.
func (o *odometer) novelty() float32 {
	const still, brisk = 0.25, 0.2 // a share, and m/s
	return float32(min(still+o.speed/brisk, 1))
}

func (f *filter) born(at site.Point) particle {
	return particle{at, f.anyHeading(), f.anyPace(), shortfall{variance: strideScale * strideScale}, shortfall{variance: turnScale * turnScale}}
}

func (f *filter) anyHeading() site.Point {
	sin, cos := math.Sincos(2 * math.Pi * f.rand.Float64())
	return site.Point{X: cos, Y: sin}
}

// anyPace favours slow paces, as indoors people stroll more than they stride.
func (f *filter) anyPace() float64 {
	if f.rand.Float64() < standing {
		return 0
	}
	return f.speed * (1 - math.Sqrt(f.rand.Float64()))
}

// turned returns heading turned by about angle, which must be small, with no
// trigonometry: (1 - t², 2t) / (1 + t²) is a unit vector for any t.
func turned(heading site.Point, angle float64) site.Point {
	t := angle / 2
	k := 1 / (1 + t*t)
	return rotated(heading, 2*t*k, (1-t*t)*k)
}

func rotated(p site.Point, sin, cos float64) site.Point {
	return site.Point{X: p.X*cos - p.Y*sin, Y: p.X*sin + p.Y*cos}
}

func (f *filter) jitter(sigma float64) site.Point {
	return site.Point{X: sigma * f.rand.NormFloat64(), Y: sigma * f.rand.NormFloat64()}
}

// predict moves the particles on by dt, unless odometry has done so.
func (f *filter) predict(t, dt float64) {
	if !f.driven(t) {
		f.walk(dt)
		return
	}
	for i := range f.cloud {
		f.step(i, f.jitter(strideSway*math.Sqrt(dt)))
	}
	f.normalise()
}

// driven reports whether odometry is moving the particles at t.
func (f *filter) driven(t float64) bool { return t-f.odometer.To <= odometryLife }

// walk moves the particles on by the walking model.
func (f *filter) walk(dt float64) {
	root := math.Sqrt(dt)
	newPace, newHeading := 1-math.Exp(-paceChanges*dt), 1-math.Exp(-corners*dt)
	for i := range f.cloud {
		p := &f.cloud[i]
		if f.rand.Float64() < newPace {
			p.pace = f.anyPace()
		}
		if f.rand.Float64() < newHeading {
			p.heading = f.anyHeading()
		}
		p.pace = min(math.Abs(p.pace+paceWander*root*f.rand.NormFloat64()), f.speed)
		p.heading = turned(p.heading, veer*root*f.rand.NormFloat64())
		if !f.step(i, p.heading.Scale(p.pace*dt).Add(f.jitter(sway*root))) {
			p.heading = f.anyHeading()
		}
	}
	f.normalise()
}

// stride moves the particles by one step of odometry: the turn, then the distance.
func (f *filter) stride(step site.Odometry) {
	f.odometer.note(step)
	length := min(math.Abs(step.Distance), f.Grid.Area.Diagonal())
	sin, cos := math.Sincos(step.Turn)
	distance, slip := math.Copysign(length, step.Distance), strideSlip*math.Sqrt(length)
	wobble := math.Sqrt(strideVeer*strideVeer*length + turnError*turnError*min(math.Abs(step.Turn), 2*math.Pi))
	for i := range f.cloud {
		p := &f.cloud[i]
		p.heading = turned(rotated(p.heading, sin, cos), p.turn.draw(step.Turn, wobble, f.rand))
		f.step(i, p.heading.Scale(distance+p.stride.draw(distance, slip, f.rand)))
	}
	f.normalise()
}

// step moves a particle, unless a wall or the floor's edge is in its way.
func (f *filter) step(i int, by site.Point) bool {
	p := &f.cloud[i]
	to := p.Add(by)
	if !f.Grid.Area.Contains(to) || f.walls.blocked(p.Point, to) {
		f.weights[i] *= wallPenalty
		return false
	}
	p.Point = to
	return true
}

func (f *filter) normalise() {
	total := 0.0
	for _, w := range f.weights {
		total += w
	}
	for i := range f.weights {
		f.weights[i] /= total
	}
}
