package shadow

import (
	"math"
	"slices"
	"strconv"

	"shadowfix/site"
)

// strayed returns the counted person, if any, whose track explains nothing and
// who is more likely where the newcomer is.
func (c *crowd) strayed(newcomer *person) (best *person) {
	most := 0.0
	for _, q := range c.people {
		lead := newcomer.support - q.support - c.relocation - 2*q.at.Dist(newcomer.at)
		if q.confirmed() && q.support < c.unsupported && lead > most {
			best, most = q, lead
		}
	}
	return best
}

// name gives a newcomer the target of someone lost nearby, or a new one.
func (c *crowd) name(p *person) {
	if i := c.lostNear(p.at); i >= 0 && !(c.floor.hasDoors() && c.floor.wayOut(p.origin) < c.lost[i].at.Dist(p.origin)) {
		p.target = c.lost[i].target
		c.lost = slices.Delete(c.lost, i, i+1)
		return
	}
	p.target = c.newTarget()
}

func (c *crowd) newTarget() string {
	c.targets++
	return strconv.Itoa(c.targets)
}

// lostNear returns the nearest of the lost who could have walked to a place, or -1.
func (c *crowd) lostNear(at site.Point) int {
	best, nearest := -1, math.Inf(1)
	for i, q := range c.lost {
		if d := q.at.Dist(at); d < nearest && d < 1.5+math.Sqrt(q.spread)+0.5*(c.t-q.born) {
			best, nearest = i, d
		}
	}
	return best
}

// turnedAtDoor reports whether a track has gone all the way to a door and come back in.
// That is one person who left just as another came.
func (c *crowd) turnedAtDoor(p *person) bool {
	if !c.floor.hasDoors() || !p.confirmed() || !p.entered {
		return false
	}
	const sill = 0.55 // m
	way := c.floor.wayOut(p.at)
	turned := p.leaving && way > c.threshold
	p.leaving = way < sill || p.leaving && !turned
	return turned
}

// The links cannot tell two people apart, so the posterior is the same with their
// names exchanged, but for how they moved. Separate filters lose that mode when
// two people pass: each explains its own side of the one shadow, and they seem
// to bounce. People seldom bounce, so two who seem to get each other's names.

// meeting is two people who are close.
type meeting struct {
	a, b *person
	// closing is a's velocity less b's when they came close.
	closing site.Point
	// nearestAt is when they were least apart.
	nearest, nearestAt float64
	// over is true once they have begun to part.
	over bool
}

const (
	// meets is the distance at which a meeting begins, and parting what it must grow by to end, in metres.
	meets, parting = 1.8, 0.2
	// brisk is the least speed at which two people close if they are to pass, in m/s.
	brisk = 0.4
	// longestPass is in seconds. Two who are together for longer have stopped to talk.
	longestPass = 2.0
	// headingMemory is in seconds.
	headingMemory = 0.7
)

// bounced reports whether two who have begun to part are going back the way they came.
func (c *crowd) bounced(m *meeting) bool {
	apart, speed := m.a.at.Sub(m.b.at), m.closing.Norm()
	mingled := m.nearest < c.mingles.at(c.clear)+m.a.radius+m.b.radius
	return mingled && speed > brisk && c.t-m.nearestAt < longestPass && apart.Dot(m.closing) < -0.5*apart.Norm()*speed
}

// reviewMeetings notes who has met, and exchanges the names of two who seem to bounce.
func (c *crowd) reviewMeetings(dt float64) {
	for _, p := range c.people {
		p.heading = p.heading.Lerp(p.velocity, fading(dt, headingMemory))
	}
	c.meetings = slices.DeleteFunc(c.meetings, func(m meeting) bool {
		return !slices.Contains(c.people, m.a) || !slices.Contains(c.people, m.b) || m.a.at.Dist(m.b.at) > meets+parting
	})
	for i := range c.meetings {
		m := &c.meetings[i]
		switch apart := m.a.at.Dist(m.b.at); {
		case m.over:
		case apart < m.nearest:
			m.nearest, m.nearestAt = apart, c.t
		case apart > m.nearest+parting:
			if m.over = true; c.bounced(m) {
				c.exchangeNames(*m)
			}
		}
	}
	for i, a := range c.people {
		for _, b := range c.people[i+1:] {
			known := func(m meeting) bool { return m.a == a && m.b == b }
			if a.confirmed() && b.confirmed() && a.at.Dist(b.at) < meets && !slices.ContainsFunc(c.meetings, known) {
				c.meetings = append(c.meetings, meeting{a: a, b: b, closing: a.heading.Sub(b.heading), nearest: meets})
			}
		}
	}
}

// exchangeNames gives each of the two the other's name and past.
func (c *crowd) exchangeNames(m meeting) {
	m.a.target, m.b.target = m.b.target, m.a.target
	m.a.diary.exchangePast(m.b.diary, m.nearestAt)
}
