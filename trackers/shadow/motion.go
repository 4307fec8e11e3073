package shadow

import (
	"math"
	"math/rand/v2"

	"shadowfix/site"
)

// particle is one guess at where a person is and how they move.
type particle struct {
	at, velocity site.Point
	// pace is the speed at which one who stands still will walk on, and 0 for one who walks.
	pace float64
}

const (
	topSpeed = 2.5 // m/s
	// What people do each second: one who stands, and one who walks.
	resumes, startsAfresh = 0.4, 0.1
	stops                 = 0.03
	// What a walker does each metre, roughly.
	changesPace, turns = 0.15, 0.75
	// wander is the share of speed by which velocity drifts in a second, and sway the metres by which position does.
	wander, sway = 0.22, 0.03
)

// motion moves particles about a floor.
type motion struct {
	layout site.Layout
	floor  site.Rect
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

// start returns a particle near a place, standing or walking.
func (m *motion) start(at site.Point, spread float64) particle {
	p := particle{at: at, pace: m.anyPace()}
	if m.random.IntN(5) > 0 {
		m.setOff(&p, 0.1+1.2*m.random.Float64())
	}
	m.step(&p, m.normal(spread), &m.layout)
	return p
}

// move carries particles dt seconds on. walls is scratch space, which it returns.
//
// People keep their pace, and now and then turn, stop or set off. In between,
// velocity wanders in proportion to speed, so one model suits a stroll and a hurry.
func (m *motion) move(particles []particle, dt float64, walls []site.Segment) []site.Segment {
	near := site.Layout{Walls: m.wallsNear(particles, topSpeed*dt+1, walls[:0])}
	root := math.Sqrt(dt)
	for i := range particles {
		p := &particles[i]
		before, speed := p.velocity, p.velocity.Norm()
		// Each event takes its rate's share of the range of chance.
		switch chance := m.random.Float64() / min(dt, 0.7); {
		case p.pace > 0 && chance < resumes:
			m.setOff(p, p.pace)
		case p.pace > 0 && chance < resumes+startsAfresh:
			m.setOff(p, m.anyPace())
		case p.pace > 0:
			m.step(p, m.normal(sway/2*root), &near)
			continue
		case chance < stops:
			p.velocity, p.pace = site.Point{}, max(speed, 0.1)
		case chance < stops+changesPace*(0.1+speed):
			p.velocity = before.Add(m.normal(0.5))
		case chance < stops+changesPace*(0.1+speed)+turns*(0.2+speed):
			p.velocity = turned(before, 1.3*m.random.NormFloat64())
		default:
			p.velocity = before.Add(m.normal((0.02 + wander*speed) * root))
		}
		if speed = p.velocity.Norm(); speed > topSpeed {
			p.velocity = p.velocity.Scale(topSpeed / speed)
		}
		m.step(p, before.Add(p.velocity).Scale(dt/2).Add(m.normal(sway*root)), &near)
	}
	return near.Walls
}

// step moves a particle, which turns away if a wall or the edge of the floor is in the way.
func (m *motion) step(p *particle, by site.Point, near *site.Layout) {
	free := p.at.Add(by)
	to := m.floor.Clamp(free)
	if to.X != free.X {
		p.velocity.X *= -0.5
	}
	if to.Y != free.Y {
		p.velocity.Y *= -0.5
	}
	if near.Blocked(p.at, to) {
		p.velocity = turned(p.velocity, math.Pi*(0.5+m.random.Float64()))
		return
	}
	p.at = to
}

// wallsNear appends the walls that any of the particles could reach.
func (m *motion) wallsNear(particles []particle, reach float64, dst []site.Segment) []site.Segment {
	if len(m.layout.Walls) == 0 {
		return dst
	}
	centre, spread := particles[0].at, 0.0
	for _, p := range particles {
		spread = max(spread, p.at.Dist(centre))
	}
	for _, wall := range m.layout.Walls {
		if wall.Dist(centre) < spread+reach {
			dst = append(dst, wall)
		}
	}
	return dst
}
