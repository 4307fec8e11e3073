package visitors

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"shadowfix/internal/render/table"
	"shadowfix/site"
)

// Distances are in metres from a door, and times in seconds.
const (
	// onSill is in the doorway. A track ends within atDoor of the door that it
	// leaves by, and is first seen within pastDoor of the one that it came by.
	onSill, atDoor, pastDoor = 0.5, 1.0, 1.8
	// shortestLook keeps out what flickers by a door, and shortestStray what is never seen at one.
	shortestLook, shortestStray = 5, 20
	// rejoinWithin is how long after one track ends in mid-room another may begin there as the same person.
	rejoinWithin = 60
)

// Passage is one person going through a door.
type Passage struct {
	T int64
	// Door is a position in the layout's doors. A site with none drawn has one, which stands for any.
	Door int
	In   bool
}

// DoorCount is the passages through one door.
type DoorCount struct {
	Name string
	// At is the door's middle, or unknown.
	At                   site.Point
	Arrivals, Departures int
}

// end is where and when a stay in the room began or ended.
type end struct {
	t int64
	site.Point
	// cut is true if the data began or ended there too.
	cut bool
}

// stay is one track's time in the room.
type stay struct {
	from, to end
	// wentIn is true once it has been more than pastDoor inside.
	wentIn bool
}

// nearestDoor returns the floor's edge as door 0 if none is drawn.
func (r *Room) nearestDoor(p site.Point) (door int, dist float64) {
	if len(r.doors) == 0 {
		return 0, r.edge.EdgeDist(p)
	}
	dist = math.Inf(1)
	for i, d := range r.doors {
		if d.Dist(p) < dist {
			door, dist = i, d.Dist(p)
		}
	}
	return door, dist
}

func (r *Room) fromDoor(p site.Point) float64 {
	_, dist := r.nearestDoor(p)
	return dist
}

// join turns tracks' stays into people's. Nobody comes or goes but by a door, so
// one that ends in mid-room is continued by one that begins there at about that
// time. One with no such partner is a person whom a companion hid at the door.
func (r *Room) join(stays []stay) []stay {
	if len(r.doors) == 0 {
		return stays
	}
	slices.SortStableFunc(stays, func(a, b stay) int { return cmp.Compare(a.from.t, b.from.t) })
	midRoom := func(e end) bool { return !e.cut && r.fromDoor(e.Point) > pastDoor }
	var people []stay
	var lost []int // of people, those whose stay ends away from a door, the latest last
	for _, s := range stays {
		lost = slices.DeleteFunc(lost, func(i int) bool { return people[i].to.t+rejoinWithin < s.from.t })
		who := len(people)
		for k, i := range slices.Backward(lost) {
			if midRoom(s.from) && people[i].to.t < s.to.t {
				who, lost = i, slices.Delete(lost, k, k+1)
				break
			}
		}
		if who == len(people) {
			people = append(people, s)
		}
		people[who].to, people[who].wentIn = s.to, people[who].wentIn || s.wentIn
		if !s.to.cut && r.fromDoor(s.to.Point) > atDoor {
			lost = append(lost, who)
		}
	}
	return slices.DeleteFunc(people, func(s stay) bool {
		seconds := s.to.t - s.from.t
		return seconds < shortestLook && (!s.wentIn || midRoom(s.to)) || seconds < shortestStray && midRoom(s.from) && midRoom(s.to)
	})
}

// passages returns a stay's two ends, but for one at which the person was inside when the data began or ended.
func (r *Room) passages(s stay) (both []Passage) {
	for i, e := range []end{s.from, s.to} {
		if door, dist := r.nearestDoor(e.Point); !e.cut || dist <= atDoor {
			both = append(both, Passage{e.t, door, i == 0})
		}
	}
	return both
}

func (r *Room) countDoors(passages []Passage) []DoorCount {
	counts := []DoorCount{{Name: "Any door", At: site.Point{X: site.Unknown, Y: site.Unknown}}}
	for i, d := range r.doors {
		counts = append(counts[:i], DoorCount{Name: fmt.Sprint("Door ", i+1), At: d.At(0.5)})
	}
	for _, p := range passages {
		if p.In {
			counts[p.Door].Arrivals++
		} else {
			counts[p.Door].Departures++
		}
	}
	return counts
}

func (r Report) doorTable() table.Table {
	t := table.Table{Title: "Doors", Columns: []table.Column{
		{Key: "door", Title: "Door"}, {Key: "x", Title: "x (m)", Digits: 1}, {Key: "y", Title: "y (m)", Digits: 1},
		{Key: "arrivals", Title: "Came in"}, {Key: "departures", Title: "Went out"},
	}}
	for _, d := range r.Doors {
		t.Rows = append(t.Rows, []table.Cell{
			table.Text(d.Name), rounded(d.At.X), rounded(d.At.Y), r.Total.measured(float64(d.Arrivals)), r.Total.measured(float64(d.Departures)),
		})
	}
	return t
}

func (r Report) passageTable() table.Table {
	t := table.Table{Title: "Passages", Columns: []table.Column{{Key: "t", Title: "Time"}, {Key: "door", Title: "Door"}, {Key: "direction", Title: "Direction"}}}
	for _, p := range r.Passages {
		direction := "out"
		if p.In {
			direction = "in"
		}
		t.Rows = append(t.Rows, []table.Cell{r.time(p.T), table.Text(r.Doors[p.Door].Name), table.Text(direction)})
	}
	return t
}
