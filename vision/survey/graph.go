package survey

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"shadowfix/site"
	"shadowfix/vision/geom"
	"shadowfix/vision/marker"
)

// vertex is a view or a marker: a pose to be found.
type vertex struct {
	// id is the marker's, and -1 for a view.
	id int
	state
	// sigma is the prior on state.more. The views through one lens share theirs.
	sigma  *extras
	placed bool
	edges  []*edge
	// known counts the placed neighbours, and tried what it was when a view last
	// failed to agree with them.
	known, tried int
	// optic is a view's lens, and name its photo's.
	optic *optic
	name  string
	// over is true for a view that was measured upside down.
	over bool

	// stated is the size that a marker is said to have, and resized is true if
	// the views show another.
	stated  float64
	resized bool
	// column is where a marker's unknowns start.
	column int
	// twice marks an id that is on two sheets.
	twice bool
}

func (v *vertex) size() float64 { return v.stated * math.Exp(v.more[growth]) }

// edge is a sighting.
type edge struct {
	*marker.Sighting
	view, marker *vertex
	// pixels are the corners, and weights turns their errors into standard deviations.
	pixels  [4]site.Point
	weights [8]marker.Residuals
	// solved holds the two poses at the stated size, from when they are first needed.
	solved *[2]marker.Solution
	// rejected sightings are left out of the adjustment.
	rejected bool
}

func (e *edge) used() bool { return e.view.placed && e.marker.placed && !e.rejected }

type graph struct {
	views, markers []*vertex
	optics         []*optic
	// order is the placed markers, in the order of placing, which keeps
	// neighbours close and so the skyline low.
	order []*vertex
	// noise is the factor by which the residuals exceed what the sightings claim.
	noise float64
	// absorbed is how many degrees of freedom the views' further unknowns take.
	absorbed float64
}

func newGraph(views []View, o Options) *graph {
	g := &graph{noise: roughNoise}
	for _, l := range o.Lenses {
		g.optics = append(g.optics, newOptic(l, o.Size))
	}
	byID := map[int]*vertex{}
	for _, v := range views {
		optic := g.optics[v.Lens]
		view := &vertex{id: -1, optic: optic, name: v.Name, sigma: &optic.shake}
		count := map[int]int{}
		for i := range v.Seen {
			count[v.Seen[i].ID]++
		}
		for i := range v.Seen {
			s := &v.Seen[i]
			if o.Ignore[s.ID] {
				continue
			}
			m := byID[s.ID]
			if m == nil {
				m = &vertex{id: s.ID, stated: cmp.Or(o.Sizes[s.ID], o.Size), sigma: &extras{growth: openSize, twist: twistSigma, stretch: printedSize, shear: printedSize}}
				byID[s.ID] = m
				g.markers = append(g.markers, m)
			}
			if count[s.ID] > 1 {
				m.twice = true
				continue
			}
			e := &edge{Sighting: s, view: view, marker: m}
			e.measure(&optic.Camera)
			view.edges, m.edges = append(view.edges, e), append(m.edges, e)
		}
		g.views, optic.views = append(g.views, view), append(optic.views, view)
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

// save returns a function that puts every state and lens back as it is now.
func (g *graph) save() (restore func()) {
	all := slices.Concat(g.order, g.views)
	states, optics := make([]state, len(all)), make([]optic, len(g.optics))
	for i, v := range all {
		states[i] = v.state
	}
	for i, o := range g.optics {
		optics[i] = *o
	}
	return func() {
		for i, v := range all {
			v.state = states[i]
		}
		for i, o := range g.optics {
			*o = optics[i]
		}
	}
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

// used returns the edges of v that are in the adjustment.
func (v *vertex) used() []*edge {
	return slices.DeleteFunc(slices.Clone(v.edges), func(e *edge) bool { return !e.used() })
}

// objective is the robust cost of v's pose, with all else held still.
func (v *vertex) objective(edges []*edge, scale float64) geom.Objective {
	var j jacobian
	return func(p geom.Pose, equations *geom.Equations) (cost float64) {
		wanted, moved := &j, state{p, v.more}
		if equations == nil {
			wanted = nil
		}
		for _, e := range edges {
			view, sheet, slopes := &moved, &e.marker.state, j[byView:][:6]
			if v == e.marker {
				view, sheet, slopes = &e.view.state, &moved, j[byMarker:][:6]
			}
			r := e.errors(view, sheet, wanted)
			e.whiten(&r)
			loss, weight := geom.Cauchy(r.Squared(), scale)
			if cost += loss; equations == nil {
				continue
			}
			for k := range slopes {
				e.whiten(&slopes[k])
			}
			for i := range r {
				equations.Add(r[i], &[6]float64{slopes[0][i], slopes[1][i], slopes[2][i], slopes[3][i], slopes[4][i], slopes[5][i]}, weight)
			}
		}
		return cost
	}
}

// resolve gives v the pose that best fits its placed neighbours, and a marker
// another size if that fits them far better.
func (v *vertex) resolve(scale float64) {
	edges := v.neighbours()
	if len(edges) == 0 {
		return
	}
	best := v.bestPose(edges, scale)
	if v.pose = best.Pose; v.id < 0 {
		return
	}
	if size, ok := triangulatedSize(edges); ok && math.Abs(math.Log(size/v.size())) > 0.03 {
		before := v.state
		v.more[growth] = math.Log(size / v.stated)
		if other := v.bestPose(edges, scale); other.Cost < best.Cost/2 {
			v.pose = other.Pose
		} else {
			v.state = before
		}
	}
}

// bestPose tries the two poses that each of some sightings proposes. A mirrored
// one fits its own view but no other.
func (v *vertex) bestPose(edges []*edge, scale float64) marker.Solution {
	const proposers, finalists = 6, 3
	fit := v.objective(edges, scale)
	var candidates []marker.Solution
	for i := 0; i < len(edges); i += (len(edges) + proposers - 1) / proposers {
		e := edges[i]
		for _, seen := range e.poses(e.marker.size()) {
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
	return slices.MinFunc(candidates, byCost)
}

// triangulatedSize returns the size at which a marker's sightings put it most
// nearly in one place. Each puts it at eye + size·ray.
func triangulatedSize(edges []*edge) (size float64, ok bool) {
	eyes, rays := make([]r3.Vec, len(edges)), make([]r3.Vec, len(edges))
	for i, e := range edges {
		eyes[i], rays[i] = e.view.pose.At, e.view.pose.R.Apply(e.poses(1)[0].At)
	}
	eye, ray := geom.Mean(eyes), geom.Mean(rays)
	var along, squares float64
	for i := range edges {
		d := r3.Sub(rays[i], ray)
		along, squares = along-r3.Dot(d, r3.Sub(eyes[i], eye)), squares+r3.Norm2(d)
	}
	size = along / squares
	// Standpoints that are close together leave the size open.
	return size, squares > 0.002*float64(len(edges))*r3.Norm2(ray) && math.Abs(math.Log(size/edges[0].marker.stated)) < math.Log(maxResize)
}
