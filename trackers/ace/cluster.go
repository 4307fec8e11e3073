package ace

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"shadowfix/site"
)

// maxCandidates bounds clustering, whose cost grows with their cube.
const maxCandidates = 100

// cluster is some active places, by their centre of mass.
type cluster struct {
	site.Point
	mass float64
	// squares is the sum of mass times squared distance from the centre.
	squares float64
}

func (c cluster) merged(o cluster) cluster {
	mass, gap := c.mass+o.mass, c.Sub(o.Point)
	return cluster{c.Lerp(o.Point, o.mass/mass), mass, c.squares + o.squares + gap.Dot(gap)*c.mass*o.mass/mass}
}

func heaviestFirst(a, b cluster) int { return cmp.Compare(b.mass, a.mass) }

// agglomerate merges the two clusters with the nearest centres, again and again,
// until all are further apart than separation or only fewest are left. It works
// in place, and sorts by mass.
func agglomerate(clusters []cluster, separation float64, fewest int) []cluster {
	clusters = heaviest(clusters)
	for {
		a, b := nearest(clusters, separation)
		if a < 0 || len(clusters) <= fewest {
			slices.SortStableFunc(clusters, heaviestFirst)
			return clusters
		}
		clusters[a] = clusters[a].merged(clusters[b])
		clusters = slices.Delete(clusters, b, b+1)
	}
}

func heaviest(clusters []cluster) []cluster {
	slices.SortStableFunc(clusters, heaviestFirst)
	return clusters[:min(len(clusters), maxCandidates)]
}

// nearest returns the two clusters whose centres are nearest, the lower first,
// or -1 if no two are within reach.
func nearest(clusters []cluster, reach float64) (a, b int) {
	a, b, least := -1, -1, reach*reach
	for i := range clusters {
		for j := range i {
			if gap := clusters[i].Sub(clusters[j].Point); gap.Dot(gap) < least {
				a, b, least = j, i, gap.Dot(gap)
			}
		}
	}
	return a, b
}

// consistent is section 4.1. It builds the whole tree, and from its root splits
// each cluster whose two children are inconsistent: the wider one's RMS radius is
// less than r times the distance between their centres. The paper gives no
// formula. This one runs, as its figure 12 does, from one cluster at r = 0 to many at 1.
func consistent(clusters []cluster, r, spacing float64) []cluster {
	// A spot stands for a square of floor, which has a radius of its own.
	radius := func(c cluster) float64 { return math.Sqrt(c.squares/c.mass + spacing*spacing/6) }
	clusters = heaviest(clusters)
	parts := make([][]cluster, len(clusters)) // what each is split into, should all above it be split
	for i, c := range clusters {
		parts[i] = []cluster{c}
	}
	for len(clusters) > 1 {
		a, b := nearest(clusters, math.Inf(1))
		split := max(radius(clusters[a]), radius(clusters[b])) < r*clusters[a].Dist(clusters[b].Point)
		if clusters[a] = clusters[a].merged(clusters[b]); split {
			parts[a] = append(parts[a], parts[b]...)
		} else {
			parts[a] = append(parts[a][:0], clusters[a])
		}
		clusters, parts = slices.Delete(clusters, b, b+1), slices.Delete(parts, b, b+1)
	}
	return heaviest(slices.Concat(parts...))
}

// window merges the last few environment maps.
type window struct {
	maps   [][]float64 // a ring; each place's weight, 0 if inactive
	newest int
	// recency lets newer maps count for more, which shortens the lag behind a walker.
	recency  bool
	clusters []cluster
}

func newWindow(maps, places int, recency bool) *window {
	w := &window{maps: make([][]float64, maps), recency: recency}
	for i := range w.maps {
		w.maps[i] = make([]float64, places)
	}
	return w
}

// add takes a map, and the counter's weight for each place or nil. A place that
// the counter finds likely counts as active, so that nobody who was counted is
// lost when the cut leaves them out.
func (w *window) add(active []bool, weights []float64) {
	const likely = 0.06
	w.newest = (w.newest + 1) % len(w.maps)
	latest := w.maps[w.newest]
	for i, on := range active {
		latest[i] = float64(bit(on))
	}
	if weights == nil {
		return
	}
	enough := min(likely, floats.Max(weights)/4)
	for i, weight := range weights {
		if active[i] || weight > enough {
			latest[i] = weight + 1e-9
		}
	}
}

// candidates returns a cluster for each place that was active in the window.
func (w *window) candidates(points []site.Point) []cluster {
	n := len(w.maps)
	w.clusters = w.clusters[:0]
	for i, p := range points {
		mass := 0.0
		for age := range n {
			weight := float64(n+1) / 2
			if w.recency {
				weight = float64(n - age)
			}
			mass += w.maps[(w.newest-age+n)%n][i] * weight
		}
		if mass > 0 {
			w.clusters = append(w.clusters, cluster{Point: p, mass: mass * 2 / float64(n*(n+1))})
		}
	}
	return w.clusters
}
