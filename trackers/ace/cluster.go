package ace

import (
	"cmp"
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
// until all are further apart than separation or only fewest are left. That is
// section 4.1's tree, cut where its children are inconsistent. It works in
// place, and sorts by mass.
func agglomerate(clusters []cluster, separation float64, fewest int) []cluster {
	slices.SortStableFunc(clusters, heaviestFirst)
	clusters = clusters[:min(len(clusters), maxCandidates)]
	for {
		a, b, least := -1, -1, separation*separation
		for i := range clusters {
			for j := range i {
				if gap := clusters[i].Sub(clusters[j].Point); gap.Dot(gap) < least {
					a, b, least = j, i, gap.Dot(gap)
				}
			}
		}
		if a < 0 || len(clusters) <= fewest {
			slices.SortStableFunc(clusters, heaviestFirst)
			return clusters
		}
		clusters[a] = clusters[a].merged(clusters[b])
		clusters = slices.Delete(clusters, b, b+1)
	}
}

// window merges the last few environment maps.
type window struct {
	maps     [][]float64 // a ring; each place's weight, 0 if inactive
	newest   int
	clusters []cluster
}

func newWindow(maps, places int) *window {
	w := &window{maps: make([][]float64, maps)}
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
// Newer maps count for more, which shortens the lag behind a walker.
func (w *window) candidates(points []site.Point) []cluster {
	n := len(w.maps)
	w.clusters = w.clusters[:0]
	for i, p := range points {
		mass := 0.0
		for age := range n {
			mass += w.maps[(w.newest-age+n)%n][i] * float64(n-age)
		}
		if mass > 0 {
			w.clusters = append(w.clusters, cluster{Point: p, mass: mass * 2 / float64(n*(n+1))})
		}
	}
	return w.clusters
}
