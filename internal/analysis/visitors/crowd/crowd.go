// Package crowd makes up a day of visitors to a room, and the tracks that an
// imperfect tracker would report of them. It skips the radio, so a day takes a
// fraction of a second.
package crowd

import (
	"math"
	"math/rand/v2"
	"sort"
	"strconv"

	"shadowfix/site"
)

// Day describes the visitors of one day.
type Day struct {
	Layout site.Layout
	// Door is where people come in and leave.
	Door site.Point
	// Open is when they may arrive. Most come in the middle of it.
	Open     site.Span
	Visitors int
	Seed     uint64
}

// Walk is one visitor's true path, straight from one waypoint to the next.
type Walk struct {
	times  []float64
	points []site.Point
}

// Span returns when the visitor is in the room.
func (w Walk) Span() site.Span { return site.Span{From: w.times[0], To: w.times[len(w.times)-1]} }

// At returns the visitor's place at a time within Span.
func (w Walk) At(t float64) site.Point {
	i := min(max(sort.SearchFloat64s(w.times, t), 1), len(w.times)-1)
	return w.points[i-1].Lerp(w.points[i], (t-w.times[i-1])/max(w.times[i]-w.times[i-1], 1e-9))
}

func (w *Walk) goTo(p site.Point, speed, stay float64) {
	arrival := w.Span().To + w.points[len(w.points)-1].Dist(p)/speed
	w.times, w.points = append(w.times, arrival, arrival+stay), append(w.points, p, p)
}

// Walks returns the day's visitors, in order of arrival. Each looks round at
// the door, and then stops in most zones, and longer in some zones than in others.
func (d Day) Walks() []Walk {
	random := rand.New(rand.NewPCG(d.Seed, 1))
	walks := make([]Walk, d.Visitors)
	for i := range walks {
		arrival := d.Open.From + d.Open.Duration()*(random.Float64()+random.Float64())/2
		w, speed := Walk{[]float64{arrival}, []site.Point{d.Door}}, 0.6+0.4*random.Float64()
		w.goTo(d.Door, speed, 2+8*random.Float64())
		for _, zone := range d.route(random) {
			usual := 20 + 25*float64((zone*2+1)%3)
			w.goTo(spotIn(d.Layout.Zones[zone].Outline, random), speed, max(usual*math.Exp(0.6*random.NormFloat64()), 6))
		}
		w.goTo(d.Layout.Floor().Centre(), speed, 6*random.Float64())
		w.goTo(d.Door, speed, 0)
		walks[i] = w
	}
	sort.Slice(walks, func(a, b int) bool { return walks[a].times[0] < walks[b].times[0] })
	return walks
}

// route follows the zones' order, or for one visitor in four its reverse, and
// leaves out the zone with the door.
func (d Day) route(random *rand.Rand) []int {
	var route []int
	backwards := random.IntN(4) == 0
	for zone := range d.Layout.Zones {
		if backwards {
			zone = len(d.Layout.Zones) - 1 - zone
		}
		if random.Float64() < 0.75 && !d.Layout.Zones[zone].Outline.Contains(d.Door) {
			route = append(route, zone)
		}
	}
	return route
}

// spotIn returns a place in the outline, if it can one not right at its edge.
func spotIn(outline site.Polygon, random *rand.Rand) site.Point {
	bounds := site.Bounds(outline...)
	for range 100 {
		p := site.Point{X: bounds.Min.X + random.Float64()*bounds.Width(), Y: bounds.Min.Y + random.Float64()*bounds.Height()}
		if outline.Contains(p) && outline.EdgeDist(p) > 0.35 {
			return p
		}
	}
	return bounds.Centre()
}

// Tracker describes a tracker's faults.
type Tracker struct {
	// Interval is the time between updates.
	Interval float64
	// Noise is the error along each axis, in metres. It drifts over about two seconds.
	Noise float64
	// Losses is how often a minute each person is lost for up to three seconds,
	// to be found under another name.
	Losses float64
	Seed   uint64
}

type followed struct {
	Walk
	name      string
	offset    site.Point
	lostUntil float64
}

// Track passes to emit the updates over a span, each valid during the call.
func (k Tracker) Track(walks []Walk, span site.Span, emit func(site.Update)) {
	// 68% of a round Gaussian lies within 1.51 standard deviations.
	const drift, radius68 = 2.0, 1.51
	random, keep := rand.New(rand.NewPCG(k.Seed, 2)), math.Exp(-k.Interval/drift)
	noise := func(scale float64) site.Point {
		return site.Point{X: random.NormFloat64(), Y: random.NormFloat64()}.Scale(scale * k.Noise)
	}
	names := 0
	name := func() string { names++; return strconv.Itoa(names) }
	var present []followed
	var people []site.Estimate
	for t := span.From; t <= span.To; t += k.Interval {
		for ; len(walks) > 0 && walks[0].Span().From <= t; walks = walks[1:] {
			present = append(present, followed{walks[0], name(), noise(1), math.Inf(-1)})
		}
		staying := present[:0]
		people = people[:0]
		for _, f := range present {
			if t > f.Span().To {
				continue
			}
			f.offset = f.offset.Scale(keep).Add(noise(math.Sqrt(1 - keep*keep)))
			if random.Float64() < k.Losses*k.Interval/60 {
				f.name, f.lostUntil = name(), t+3*random.Float64()
			}
			if t > f.lostUntil {
				people = append(people, site.Estimate{Target: f.name, Point: f.At(t).Add(f.offset), Sigma: radius68 * k.Noise})
			}
			staying = append(staying, f)
		}
		present = staying
		emit(site.Update{T: t, People: people})
	}
}
