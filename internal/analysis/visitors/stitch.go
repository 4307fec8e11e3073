package visitors

import (
	"slices"

	"shadowfix/site"
)

// Trackers lose people and find them again, often under another name. Times
// are in seconds, and distances in metres.
const (
	// lostLimit is how long a visitor is waited for, not counting time without data.
	lostLimit = 10
	// One who was walking when lost is looked for further along their way, and
	// only for walkingLostLimit: the next to appear at a door is somebody else.
	walkingLostLimit = 5
	// longestOutage is the longest time without data that a visit outlasts.
	longestOutage = 30
	// A new name is the lost visitor if it appears within reach of them, plus its sigma.
	reach = 1.5
	// Someone who moved less than stride in strideSeconds is standing.
	stride        = 1.0
	strideSeconds = 3
	// maxUnsettled bounds the visits held for one who is never clear of every zone.
	maxUnsettled = 32
)

// visitor is one person, followed through changes of name.
type visitor struct {
	Person
	stay
	turn       *turn
	seen, lost int
	trail      [strideSeconds + 1]site.Point
	approaches []approach
	unsettled  []scoredVisit
	// visited holds the zones visited, the latest last.
	visited []int
}

// expected returns where a lost visitor would be by now, and false if there is no telling.
func (v *visitor) expected() (site.Point, bool) {
	if v.seen <= strideSeconds {
		return v.Point, v.lost < walkingLostLimit
	}
	moved := v.lastStride()
	if moved.Norm() < stride {
		return v.Point, true
	}
	return v.Add(moved.Scale(float64(v.lost+1) / strideSeconds)), v.lost < walkingLostLimit
}

// stitcher joins the pieces of broken tracks, and turns seconds into visits.
type stitcher struct {
	room      *Room
	emit      func(Visit)
	present   []*visitor
	unmatched []Person
	// stays are those that have ended.
	stays []stay
	// resumed is when the data last began, and last its latest second.
	resumed, last int64
}

// add takes the next second. Times must rise.
func (f *stitcher) add(s Second) {
	if s.T-f.last > longestOutage {
		f.finish()
		f.resumed = s.T
	}
	f.last, f.unmatched = s.T, f.unmatched[:0]
	for _, p := range s.People {
		if v := f.named(p.ID, s.T); v != nil {
			f.move(v, p, s.T)
		} else {
			f.unmatched = append(f.unmatched, p)
		}
	}
	for _, p := range f.unmatched {
		v := f.lostNear(p, s.T)
		if v == nil {
			v = &visitor{stay: stay{from: end{s.T, p.Point, s.T < f.resumed+shortestVisit}}, approaches: make([]approach, len(f.room.zones))}
			f.present = append(f.present, v)
		}
		f.move(v, p, s.T)
	}
	f.present = slices.DeleteFunc(f.present, func(v *visitor) bool {
		if v.to.t < s.T {
			v.lost++
		}
		gone := v.lost > lostLimit || v.lost > 0 && len(f.room.doors) > 0 && f.walkingOut(v)
		if gone {
			f.leave(v)
		}
		return gone
	})
}

func (f *stitcher) named(id uint32, t int64) *visitor {
	for _, v := range f.present {
		if v.ID == id && v.to.t < t {
			return v
		}
	}
	return nil
}

func (f *stitcher) lostNear(p Person, t int64) (nearest *visitor) {
	least := reach + min(p.Sigma, reach)
	for _, v := range f.present {
		if at, ok := v.expected(); ok && v.to.t < t && at.Dist(p.Point) < least {
			nearest, least = v, at.Dist(p.Point)
		}
	}
	return nearest
}

func (f *stitcher) move(v *visitor, p Person, t int64) {
	now := end{t: t, Point: p.Point}
	f.watchDoor(v, now, p.ID != v.ID)
	v.trail[v.seen%len(v.trail)] = p.Point
	v.Person, v.to, v.lost = p, now, 0
	v.seen++
	free := true
	for zone := range v.approaches {
		a := &v.approaches[zone]
		if !a.open && !f.room.near(zone, p.Point, onEdge) {
			continue
		}
		if f.room.within(zone, p.Point, onEdge) {
			a.inside(t)
		} else if a.open && a.outside(t, f.room.within(zone, p.Point, margin(p.Sigma))) {
			v.end(zone)
		}
		free = free && !a.open
	}
	if free && len(v.unsettled) > 0 || len(v.unsettled) > maxUnsettled {
		f.report(v)
	}
}

func (v *visitor) end(zone int) {
	if visit, ok := v.approaches[zone].end(zone); ok {
		v.unsettled = append(v.unsettled, visit)
	}
}

func (f *stitcher) report(v *visitor) {
	for _, visit := range f.room.settle(v.unsettled) {
		// Going from a hall to a case that stands in it is no move between zones.
		visit.Previous = wholeRoom
		for _, zone := range v.visited {
			if !f.room.overlap[zone][visit.Zone] {
				visit.Previous = zone
			}
		}
		v.visited = append(slices.DeleteFunc(v.visited, func(zone int) bool { return zone == visit.Zone }), visit.Zone)
		f.emit(visit.Visit)
	}
	v.unsettled = v.unsettled[:0]
}

func (f *stitcher) leave(v *visitor) {
	for zone := range v.approaches {
		v.end(zone)
	}
	f.report(v)
	if v.seen >= shortestVisit {
		f.stays = append(f.stays, v.stay)
	}
}

// finish ends every visit at the last second in which it was seen.
func (f *stitcher) finish() {
	for _, v := range f.present {
		v.to.cut = v.lost == 0
		f.leave(v)
	}
	f.present = f.present[:0]
}
