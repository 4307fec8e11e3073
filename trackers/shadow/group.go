package shadow

import "shadowfix/site"

// packed is thick in a clear room. In a group there, one body more does little
// but make the room rougher, so that must count for them.
func (c *crowd) packed(p *person, at site.Point) float64 { return c.clear * c.thick(p, at) }

// noteGroups keeps grouped up to date. It falls slowly, since a group's count comes and goes.
func (c *crowd) noteGroups(dt float64) {
	const memory = 10 // s
	now := 0.0
	for _, q := range c.places {
		now += c.thick(q.person, q.at) / float64(len(c.places))
	}
	c.grouped = max(now, lerp(c.grouped, now, fading(dt, memory)))
}

// thick runs from 0 to 1 as a person is more in the thick of a group.
func (c *crowd) thick(p *person, at site.Point) float64 {
	const reach = 3 // m
	neighbours := 0.0
	for _, q := range c.places {
		if q.person != p && q.at.Dist(at) < reach {
			neighbours++
		}
	}
	return clamp((neighbours-c.fewNeighbours)/2, 0, 1)
}

// company is how near, in metres, people keep who came together.
const company = 1.8

// companion returns the nearest counted person but p within a distance of a place, or nil.
func (c *crowd) companion(p *person, at site.Point, within float64) (nearest *place) {
	for i, q := range c.places {
		if d := q.at.Dist(at); q.person != p && d < within {
			nearest, within = &c.places[i], d
		}
	}
	return nearest
}

// allowForGroup raises the variances that were learned towards their priors, in a group. Lone walkers
// teach a body's usual variance, but a group's comes near the sum of its members' means,
// which is more. A model that expects too little makes up the rest with false people.
func (r *room) allowForGroup() {
	for i := range r.media {
		m := &r.media[i]
		raised := m.body
		for k := core; k <= scatter; k++ {
			raised[k] += r.grouped * max(m.prior[k]-m.body[k], 0)
		}
		m.strengths = raised.strengths()
	}
}
