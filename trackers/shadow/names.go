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
