package survey

import (
	"cmp"
	"slices"

	"shadowfix/vision/geom"
	"shadowfix/vision/marker"
)

// vertex is a view or a marker: a pose to be found.
type vertex struct {
	// id is the marker's, and -1 for a view.
	id     int
	pose   geom.Pose
	placed bool
	edges  []*edge
	// block is a marker's place among the unknowns, or -1 if it is held fixed.
	block int
	// twice marks an id that is on two sheets.
	twice bool
	// known counts the placed neighbours, and tried what it was when a view last
	// failed to agree with them.
	known, tried int
}

// edge is a sighting.
type edge struct {
	*marker.Sighting
	view, marker *vertex
	// poses are the marker's two, as the view has them; made when first needed.
	poses *[2]marker.Solution
	// rejected sightings are left out of the adjustment.
	rejected bool
}

func (e *edge) used() bool { return e.view.placed && e.marker.placed && !e.rejected }

type graph struct {
	views, markers []*vertex
	// order is the placed markers, in the order of placing, which keeps
	// neighbours close and so the skyline low.
	order []*vertex
	size  float64
	lens  marker.Correction
	// lensSigma is the prior on lens, and noise the factor by which the
	// residuals exceed what the sightings claim.
	lensSigma marker.Correction
	noise     float64
}

func newGraph(views []View, size float64) *graph {
	g := &graph{size: size, noise: 1}
	byID := map[int]*vertex{}
	for _, sightings := range views {
		view := &vertex{id: -1}
		count := map[int]int{}
		for i := range sightings {
			count[sightings[i].ID]++
		}
		for i := range sightings {
			s := &sightings[i]
			m := byID[s.ID]
			if m == nil {
				m = &vertex{id: s.ID}
				byID[s.ID] = m
				g.markers = append(g.markers, m)
			}
			if count[s.ID] > 1 {
				m.twice = true
				continue
			}
			e := &edge{Sighting: s, view: view, marker: m}
			view.edges, m.edges = append(view.edges, e), append(m.edges, e)
		}
		g.views = append(g.views, view)
	}
	slices.SortFunc(g.markers, func(a, b *vertex) int { return cmp.Compare(a.id, b.id) })
	return g
}

func (g *graph) marker(id int) *vertex {
	if i, ok := slices.BinarySearchFunc(g.markers, id, func(m *vertex, id int) int { return cmp.Compare(m.id, id) }); ok {
		return g.markers[i]
	}
	return nil
}

func (g *graph) poses(e *edge) *[2]marker.Solution {
	if e.poses == nil {
		both := e.Poses(g.size)
		e.poses = &both
	}
	return e.poses
}

// squared returns the sum of a sighting's squared residuals.
func (g *graph) squared(e *edge) float64 {
	r := e.Residuals(&e.view.pose, &e.marker.pose, g.size, &g.lens, nil)
	return r.Squared()
}

// neighbours returns the edges of v whose other end is placed.
func (v *vertex) neighbours() []*edge {
	var edges []*edge
	for _, e := range v.edges {
		if e.view != v && e.view.placed || e.marker != v && e.marker.placed {
			edges = append(edges, e)
		}
	}
	return edges
}

// objective is the robust cost of v's pose, with all else held still.
func (g *graph) objective(v *vertex, edges []*edge, scale float64) geom.Objective {
	var jacobians marker.Jacobians
	return func(p geom.Pose, equations *geom.Equations) (cost float64) {
		wanted := &jacobians
		if equations == nil {
			wanted = nil
		}
		for _, e := range edges {
			camera, sheet, slope := &p, &e.marker.pose, &jacobians.Camera
			if v == e.marker {
				camera, sheet, slope = &e.view.pose, &p, &jacobians.Marker
			}
			r := e.Residuals(camera, sheet, g.size, &g.lens, wanted)
			loss, weight := geom.Cauchy(r.Squared(), scale)
			cost += loss
			for i := 0; equations != nil && i < len(r); i++ {
				equations.Add(r[i], &slope[i], weight)
			}
		}
		return cost
	}
}

// resolve gives v the pose that best fits its placed neighbours. Each sighting
// proposes two; a mirrored one fits its own view but no other.
func (g *graph) resolve(v *vertex, scale float64) {
	const proposers, finalists = 6, 3
	edges := v.neighbours()
	fit := g.objective(v, edges, scale)
	var candidates []marker.Solution
	for i := 0; i < len(edges); i += (len(edges) + proposers - 1) / proposers {
		e := edges[i]
		for _, seen := range g.poses(e) {
			p := e.view.pose.Mul(seen.Pose)
			if v == e.view {
				p = e.marker.pose.Mul(seen.Inverse())
			}
			candidates = append(candidates, marker.Solution{Pose: p, Cost: fit(p, nil)})
		}
	}
	byCost := func(a, b marker.Solution) int { return cmp.Compare(a.Cost, b.Cost) }
	slices.SortFunc(candidates, byCost)
	candidates = candidates[:min(finalists, len(candidates))]
	if v.placed {
		candidates = append(candidates, marker.Solution{Pose: v.pose})
	}
	for i, c := range candidates {
		candidates[i].Pose, candidates[i].Cost = fit.Minimise(c.Pose)
	}
	if len(candidates) > 0 {
		v.pose = slices.MinFunc(candidates, byCost).Pose
	}
}
