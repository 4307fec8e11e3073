package shadow

import (
	"math"
	"math/rand/v2"

	"shadowfix/site"
)

// particle is one guess at where a person is, how they move and how big they are.
type particle struct {
	at, velocity site.Point
	// pace is the speed at which one who stands still will walk on, and 0 for one who walks.
	pace float32
	// stood is for how long, in seconds.
	stood float32
	figure
	// left is true once it has gone out.
	left bool
}

const topSpeed = 2.5 // m/s

// The sizes of people, in metres.
const (
	adultHeight, adultSpread = 1.72, 0.1
	shortest, tallest        = 1.1, 2.0
	// children is their share of newcomers.
	children = 0.2
	// radiusSpread is a share of the radius. A body is wider than it is deep, so its shadow changes as it turns.
	radiusSpread = 0.2
)

// motion moves one person's particles about a floor.
type motion struct {
	*settings
	floor *floor
	// around is the part of it that they can reach.
	around floor
	radius float64
	random *rand.Rand
}

func (m *motion) normal(scale float64) site.Point {
	return site.Point{X: scale * m.random.NormFloat64(), Y: scale * m.random.NormFloat64()}
}

// anyPace returns a speed between an amble and a brisk walk, in m/s.
func (m *motion) anyPace() float64 { return 0.1 + 1.3*m.random.Float64()*m.random.Float64() }

// turned returns v rotated by an angle.
func turned(v site.Point, angle float64) site.Point {
	sin, cos := math.Sincos(angle)
	return site.Point{X: v.X*cos - v.Y*sin, Y: v.X*sin + v.Y*cos}
}

// setOff has a particle walk at a speed, in any direction.
func (m *motion) setOff(p *particle, speed float64) {
	p.velocity, p.pace = turned(site.Point{X: speed}, 2*math.Pi*m.random.Float64()), 0
}

func figureOf(height, radius float64) figure {
	height = clamp(height, shortest, tallest)
	return figure{float32(height), float32(radius), float32(square(height / adultHeight))}
}

// anyFigure returns the size of someone new.
func (m *motion) anyFigure() figure { return m.figureWith(children) }

// figureWith returns that of a child with some chance, and else of an adult.
func (m *motion) figureWith(child float64) figure {
	height := adultHeight + adultSpread*m.random.NormFloat64()
	if m.random.Float64() < child {
		height = lerp(shortest, adultHeight-2*adultSpread, m.random.Float64())
	}
	return figureOf(height, m.radius*height/adultHeight*math.Exp(radiusSpread*m.random.NormFloat64()))
}

// start returns a particle near a place on the floor, standing or walking.
func (m *motion) start(at site.Point, spread float64) particle {
	p := particle{at: at, pace: float32(m.anyPace()), figure: m.anyFigure()}
	if m.random.IntN(5) > 0 {
		m.setOff(&p, 0.1+1.2*m.random.Float64())
	}
	m.step(&p, m.normal(spread))
	if door, near := m.around.doorNear(p.at, m.threshold); near && m.random.IntN(10) > 0 {
		// Someone new at a door is on their way in.
		along := door.B.Sub(door.A)
		inward := turned(along, math.Copysign(math.Pi/2, along.Cross(at.Sub(door.A)))+0.5*m.random.NormFloat64())
		p.velocity, p.pace = inward.Scale((0.5+0.8*m.random.Float64())/inward.Norm()), 0
	}
	p.left = false
	return p
}

// resizes is how often, each second, a particle tries a size that is a little different.
const resizes = 2

// move carries particles dt seconds on. They lie within reach of the centre.
//
// People keep their pace, and now and then turn, stop or set off. In between,
// velocity wanders in proportion to speed, so one model suits a stroll and a hurry.
func (m *motion) move(particles []particle, dt float64, centre site.Point, reach float64) {
	m.floor.within(&m.around, centre, reach+topSpeed*dt+0.5)
	root := math.Sqrt(dt)
	for i := range particles {
		p := &particles[i]
		m.resize(p, dt)
		if m.random.Float64() < m.hops*dt {
			left := p.left
			m.step(p, m.normal(m.hop))
			p.left = left
		}
		before, speed := p.velocity, math.Sqrt(p.velocity.Dot(p.velocity))
		// Each event takes its rate's share of the range of chance.
		chance := m.random.Float64() / min(dt, 0.7)
		if _, near := m.around.doorNear(p.at, m.threshold); near && speed > 0.3 {
			chance *= m.purpose
		} else if near {
			m.setOff(p, 0.4+0.6*m.random.Float64())
			speed, before = 0.5, p.velocity
		}
		if p.stood += float32(dt); p.pace > 0 {
			chance *= 1 + min(float64(p.stood)/m.settles, 5)
		} else {
			p.stood = 0
		}
		switch {
		case p.pace > 0 && chance < m.resumes:
			m.setOff(p, float64(p.pace))
		case p.pace > 0 && chance < m.resumes+m.startsAfresh:
			m.setOff(p, m.anyPace())
		case p.pace > 0:
			m.step(p, m.normal(m.shuffle/2*root))
			continue
		case chance < m.stops:
			p.velocity, p.pace = site.Point{}, float32(max(speed, 0.1))
		case chance < m.stops+m.changesPace*(0.1+speed):
			p.velocity = before.Add(m.normal(0.1)).Scale(math.Exp(m.paceStep * m.random.NormFloat64()))
		case chance < m.stops+m.changesPace*(0.1+speed)+m.turns*(0.2+speed):
			p.velocity = turned(before, m.turnAngle*m.random.NormFloat64())
		default:
			p.velocity = before.Add(m.normal((0.02 + m.wander*speed) * root))
		}
		if squared := p.velocity.Dot(p.velocity); squared > topSpeed*topSpeed {
			p.velocity = p.velocity.Scale(topSpeed / math.Sqrt(squared))
		}
		m.step(p, before.Add(p.velocity).Scale(dt/2).Add(m.normal(m.shuffle*root)))
	}
}

// resize keeps the particles' sizes from all becoming one.
func (m *motion) resize(p *particle, dt float64) {
	switch chance := m.random.Float64() / min(dt, 0.4); {
	case chance < m.reshapes:
		p.figure = m.anyFigure()
	case chance < resizes:
		keep := m.keepRadius
		height := float64(p.height) + m.heightStep*m.random.NormFloat64()
		usual := m.radius * height / adultHeight
		p.figure = figureOf(height, max(lerp(usual, float64(p.radius), keep)+usual*m.radiusStep*m.random.NormFloat64(), 0.6*usual))
	}
}

// step moves a particle. It glances off walls, and goes out by a door or, where
// there is none, perhaps over the edge.
func (m *motion) step(p *particle, by site.Point) {
	step := site.Segment{A: p.at, B: p.at.Add(by)}
	side, met, atDoor := m.around.meets(m.around.barriers, step)
	if !met || atDoor {
		if side, met, atDoor = m.around.meets(m.around.edge, step); !met {
			p.at = step.B
			return
		}
		p.left = p.left || atDoor || !m.floor.hasDoors() && m.random.Float64() < m.edgeExit
	}
	along := side.B.Sub(side.A)
	along = along.Scale(along.Dot(p.velocity) / along.Dot(along))
	p.velocity = along.Sub(p.velocity.Sub(along).Scale(0.5))
}
