package visitors

import (
	"slices"

	"shadowfix/site"
)

// hysteresis is how far outside a zone, in metres, someone who was in it still counts.
const hysteresis = 0.3

// Occupancy counts who is in each zone right now, without flickering at edges.
type Occupancy struct {
	room       *Room
	held, next map[string][]int
}

// NewOccupancy starts with every zone empty.
func (r *Room) NewOccupancy() *Occupancy {
	return &Occupancy{r, map[string][]int{}, map[string][]int{}}
}

// Update returns the number of people in each zone, in the layout's order.
func (o *Occupancy) Update(people []site.Estimate) []int {
	counts := make([]int, len(o.room.zones))
	clear(o.next)
	for _, p := range people {
		zones := slices.DeleteFunc(o.held[p.Target], func(zone int) bool { return !o.room.within(zone, p.Point, hysteresis) })
		for zone := range counts {
			excludes := func(held int) bool { return held == zone || o.room.neighbours(held, zone) }
			if o.room.within(zone, p.Point, onEdge) && !slices.ContainsFunc(zones, excludes) {
				zones = append(zones, zone)
			}
		}
		for _, zone := range zones {
			counts[zone]++
		}
		delete(o.held, p.Target)
		o.next[p.Target] = zones
	}
	o.held, o.next = o.next, o.held
	return counts
}

// Holds reports whether the last Update counted a target in a zone.
func (o *Occupancy) Holds(zone int, target string) bool { return slices.Contains(o.held[target], zone) }
