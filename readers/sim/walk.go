package sim

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"sort"
	"strconv"

	"shadowfix/site"
)

const (
	usualSpeed  = 0.6
	usualRadius = 0.2
	usualHeight = 1.72
	// The members of a group walk inFile seconds apart, and stand abreast metres apart.
	inFile, abreast = 1.2, 0.7
	// wanderLegs is how many straight stretches a wanderer walks before retracing them.
	wanderLegs = 400
)

// body is a person at one moment.
type body struct {
	site.Point
	walker *walker
	visit  int
}

// outside reports whether the body has yet to come in by a door, or has gone out.
func (b body) outside() bool { return b.walker.floor != nil && !b.walker.floor.OnFloor(b.Point) }

// echo returns the square root of the body's cross-section over 4π, in metres.
func (b body) echo() float64 {
	size := bodyEcho
	if b.walker.Height > 0 {
		size *= b.walker.Height / usualHeight
	}
	if b.outside() {
		size *= throughWall
	}
	return size
}

// target names the body in truth. Each repeat of a path is a new visitor.
func (b body) target() string {
	if b.visit == 0 || b.walker.Device != "" {
		return b.walker.name
	}
	return b.walker.name + "-" + strconv.Itoa(b.visit+1)
}

// walker is a person whose place is a pure function of time.
type walker struct {
	Person
	name   string
	times  []float64
	points []site.Point
	// floor is nil unless it has doors.
	floor *site.Layout
}

func newWalkers(people []Person, layout site.Layout, seed uint64) []*walker {
	people = members(people, layout)
	walkers := make([]*walker, len(people))
	for i, p := range people {
		p.Speed, p.Radius = cmp.Or(p.Speed, usualSpeed), cmp.Or(p.Radius, usualRadius)
		w := &walker{Person: p, name: cmp.Or(p.Device, strconv.Itoa(i+1))}
		if len(layout.Doors) > 0 {
			w.floor = &layout
		}
		for _, step := range p.Path {
			w.goTo(site.Point{X: step[0], Y: step[1]})
			if len(step) == 3 {
				w.times, w.points = append(w.times, w.end()+step[2]), append(w.points, w.points[len(w.points)-1])
			}
		}
		if len(p.Path) == 0 {
			w.wander(layout, rand.New(rand.NewPCG(seed, uint64(1000+i))))
		}
		walkers[i] = w
	}
	return walkers
}

// members returns the people with each group replaced by its members. At a stop
// they stand on a sunflower's spiral, which is about evenly dense.
func members(people []Person, layout site.Layout) (all []Person) {
	const goldenAngle = 2.39996
	inner := layout.Floor().Grow(-2 * usualRadius)
	for _, leader := range people {
		all = append(all, leader)
		for k := 1; k < leader.Group; k++ {
			member, distance := leader, abreast*math.Sqrt(0.36*float64(k)+0.64)
			member.Path, member.Device, member.Enter = slices.Clone(leader.Path), "", leader.Enter+inFile*float64(k)
			sin, cos := math.Sincos(goldenAngle * float64(k))
			for i, step := range member.Path {
				if len(step) == 3 && inner.Contains(site.Point{X: step[0], Y: step[1]}) {
					at := inner.Clamp(site.Point{X: step[0] + distance*cos, Y: step[1] + distance*sin})
					member.Path[i] = []float64{at.X, at.Y, step[2]}
				}
			}
			all = append(all, member)
		}
	}
	return all
}

func (w *walker) end() float64 { return w.times[len(w.times)-1] }

func (w *walker) goTo(p site.Point) {
	t := 0.0
	if n := len(w.points); n > 0 {
		t = w.end() + w.points[n-1].Dist(p)/w.Speed
	}
	w.times, w.points = append(w.times, t), append(w.points, p)
}

// wander walks straight to one random place after another, never through a wall.
func (w *walker) wander(layout site.Layout, random *rand.Rand) {
	floor := layout.Floor()
	inner := floor.Grow(-min(0.5, floor.Width()/4, floor.Height()/4))
	first := randomPoint(inner, random)
	w.goTo(layout.NearestOnFloor(first))
	for range 10 * wanderLegs {
		if next := randomPoint(inner, random); layout.OnFloor(next) && !layout.Blocked(w.points[len(w.points)-1], next) {
			w.goTo(next)
		}
		if len(w.points) > wanderLegs {
			break
		}
	}
}

func randomPoint(r site.Rect, random *rand.Rand) site.Point {
	return site.Point{X: r.Min.X + random.Float64()*r.Width(), Y: r.Min.Y + random.Float64()*r.Height()}
}

// bodies appends the walker as it is at t: more than once if visits overlap.
func (w *walker) bodies(dst []body, t float64) []body {
	if t < w.Enter || w.Leave > 0 && t > w.Leave {
		return dst
	}
	t -= w.Enter
	switch {
	case len(w.Path) == 0:
		there := max(w.end(), 1)
		return append(dst, body{w.at(there - math.Abs(math.Mod(t, 2*there)-there)), w, 0})
	case w.Every > 0:
		for visit := int(t / w.Every); visit >= 0 && t-float64(visit)*w.Every <= w.end() && len(dst) < MaxPeople; visit-- {
			dst = append(dst, body{w.at(t - float64(visit)*w.Every), w, visit})
		}
	case t <= w.end():
		dst = append(dst, body{w.at(t), w, 0})
	}
	return dst
}

func (w *walker) at(t float64) site.Point {
	i := sort.SearchFloat64s(w.times, t)
	if i == 0 || i == len(w.times) {
		return w.points[min(i, len(w.points)-1)]
	}
	return w.points[i-1].Lerp(w.points[i], (t-w.times[i-1])/(w.times[i]-w.times[i-1]))
}

func bodiesAt(dst []body, walkers []*walker, t float64) []body {
	for _, w := range walkers {
		dst = w.bodies(dst, t)
	}
	return dst
}
