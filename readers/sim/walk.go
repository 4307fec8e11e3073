package sim

import (
	"cmp"
	"math"
	"math/rand/v2"
	"sort"
	"strconv"

	"shadowfix/site"
)

const (
	usualSpeed  = 0.6
	usualRadius = 0.2
	// wanderLegs is how many straight stretches a wanderer walks before retracing them.
	wanderLegs = 400
)

// body is a person at one moment.
type body struct {
	site.Point
	radius float64
	walker *walker
	visit  int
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
}

func newWalkers(people []Person, layout site.Layout, seed uint64) []*walker {
	walkers := make([]*walker, len(people))
	for i, p := range people {
		p.Speed, p.Radius = cmp.Or(p.Speed, usualSpeed), cmp.Or(p.Radius, usualRadius)
		w := &walker{Person: p, name: cmp.Or(p.Device, strconv.Itoa(i+1))}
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
	w.goTo(randomPoint(inner, random))
	for range 10 * wanderLegs {
		if next := randomPoint(inner, random); !layout.Blocked(w.points[len(w.points)-1], next) {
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
		return append(dst, body{w.at(there - math.Abs(math.Mod(t, 2*there)-there)), w.Radius, w, 0})
	case w.Every > 0:
		for visit := int(t / w.Every); visit >= 0 && t-float64(visit)*w.Every <= w.end() && len(dst) < MaxPeople; visit-- {
			dst = append(dst, body{w.at(t - float64(visit)*w.Every), w.Radius, w, visit})
		}
	case t <= w.end():
		dst = append(dst, body{w.at(t), w.Radius, w, 0})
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
