package bind

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"shadowfix/internal/analysis/assign"
	"shadowfix/site"
	"shadowfix/vision/geom"
	"shadowfix/vision/survey"
)

const (
	// FloorHeight is the height, in metres, below which a marker lies on the floor.
	FloorHeight = 0.05
	// onPlan is how far from its planned place, in metres, a node can be and still be known by that place alone.
	onPlan = 0.5
	// mostTried bounds the markers that each trial alignment is judged by.
	mostTried = 40
)

// Apart returns the distance between two nodes, on the floor alone if either has no height.
func Apart(a, b site.Node) float64 {
	if rise := a.Z - b.Z; site.Known(rise) {
		return math.Hypot(a.Point().Dist(b.Point()), rise)
	}
	return a.Point().Dist(b.Point())
}

// pairs returns for each node the position in planned of the one that it stands
// for, or assign.None. The root of the distance is summed, so that one node far
// from its place does not push the others along by one.
func pairs(nodes, planned []site.Node) []int {
	var solver assign.Solver
	return solver.Solve(len(nodes), len(planned), func(i, j int) float64 { return math.Sqrt(Apart(nodes[i], planned[j])) })
}

func placedPlan(layout site.Layout) []site.Node {
	return slices.DeleteFunc(layout.Planned(), func(n site.Node) bool { return !n.Placed() })
}

// replacePlanned gives each node that is new to the map a planned one of its kind to replace, while there are any.
func replacePlanned(placed []Placement, layout site.Layout) {
	for _, kind := range site.Kinds {
		planned := slices.DeleteFunc(placedPlan(layout), func(n site.Node) bool {
			return n.Kind != kind || slices.ContainsFunc(placed, func(p Placement) bool { return p.Planned.ID == n.ID })
		})
		var nodes []site.Node
		var which []int
		for i, p := range placed {
			if p.Node.Kind == kind && !p.Before.Known() {
				nodes, which = append(nodes, p.Node), append(which, i)
			}
		}
		for i, j := range pairs(nodes, planned) {
			if j != assign.None {
				placed[which[i]].Planned = planned[j]
			}
		}
	}
}

// crosses returns the markers off the floor, and a node on the cross of each.
func crosses(m survey.Map, pose geom.Pose) (markers []int, nodes []site.Node) {
	for _, k := range m.Placed() {
		if pose.Apply(k.Pose.At).Z >= FloorHeight {
			at := pose.Apply(k.Pose.Apply(PrintedOffset(m.Size)))
			markers, nodes = append(markers, k.ID), append(nodes, site.Node{X: at.X, Y: at.Y, Z: at.Z})
		}
	}
	return markers, nodes
}

// PlannedAt returns, by marker, the planned node whose place the sheet hangs at.
func PlannedAt(m survey.Map, pose geom.Pose, layout site.Layout) map[int]site.Node {
	markers, nodes := crosses(m, pose)
	planned, found := placedPlan(layout), map[int]site.Node{}
	for i, j := range pairs(nodes, planned) {
		if j != assign.None && Apart(nodes[i], planned[j]) < onPlan {
			found[markers[i]] = planned[j]
		}
	}
	return found
}

// AlignToPlan lays a map on the planned nodes by their pattern alone, before
// any marker is bound. It is not ok unless most markers hang at planned places
// and no other way round fits nearly as well, as one does in a symmetric plan.
func AlignToPlan(m survey.Map, layout site.Layout) (a survey.Alignment, agreeing int, ok bool) {
	const fewest = 6
	level, err := m.Align(nil)
	_, all := crosses(m, level.Pose)
	planned := placedPlan(layout)
	if err != nil || min(len(all), len(planned)) < fewest || 2*len(all) < len(planned) {
		return a, 0, false
	}
	var tried []site.Node
	for i := 0; i < len(all); i += (len(all) + mostTried - 1) / mostTried {
		tried = append(tried, all[i])
	}
	fits := trialFits(tried, planned)
	if len(fits) == 0 {
		return a, 0, false
	}
	best := fits[0]
	for _, f := range fits {
		if f.cost < best.cost {
			best = f
		}
	}
	for _, f := range fits {
		elsewhere := slices.ContainsFunc(tried, func(n site.Node) bool { return Apart(moved(n, f.Pose), moved(n, best.Pose)) > onPlan })
		if elsewhere && f.cost < 1.5*best.cost+0.02 {
			return a, 0, false
		}
	}
	best = refit(best.Pose, all, planned)
	best.Pose = best.Pose.Mul(level.Pose)
	return best.Alignment, best.agreeing, 4*best.agreeing >= 3*len(all)
}

// fit is an alignment, the nodes that it brings near a planned place, and their mean distance from one, capped at onPlan.
type fit struct {
	survey.Alignment
	agreeing int
	cost     float64
}

func moved(n site.Node, pose geom.Pose) site.Node {
	at := pose.Apply(r3.Vec{X: n.X, Y: n.Y, Z: n.Z})
	return site.Node{X: at.X, Y: at.Y, Z: at.Z}
}

// trialFits lays a few pairs of distant nodes on every pair of planned ones that is as far apart.
func trialFits(nodes, planned []site.Node) (fits []fit) {
	for _, a := range []site.Node{nodes[0], nodes[len(nodes)/3], nodes[2*len(nodes)/3]} {
		b := a
		for _, n := range nodes {
			if Apart(a, n) > Apart(a, b) {
				b = n
			}
		}
		for _, p := range planned {
			for _, q := range planned {
				if math.Abs(Apart(p, q)-Apart(a, b)) > onPlan/2 {
					continue
				}
				if first, err := survey.Fit([]site.Point{a.Point(), b.Point()}, []site.Point{p.Point(), q.Point()}); err == nil {
					if f := refit(first.Pose, nodes, planned); 2*f.agreeing > len(nodes) {
						fits = append(fits, refit(f.Pose, nodes, planned))
					}
				}
			}
		}
	}
	return fits
}

// refit is one step of iterative closest points. Its counts are of the pose that it was given.
func refit(pose geom.Pose, nodes, planned []site.Node) (f fit) {
	var from, to []site.Point
	for _, n := range nodes {
		there, nearest, least := moved(n, pose), site.Point{}, onPlan
		for _, p := range planned {
			if math.Abs(p.X-there.X) < least && math.Abs(p.Y-there.Y) < least && Apart(p, there) < least {
				nearest, least = p.Point(), Apart(p, there)
			}
		}
		if f.cost += least / float64(len(nodes)); least < 0.6*onPlan {
			from, to = append(from, n.Point()), append(to, nearest)
		}
	}
	if a, err := survey.Fit(from, to); err == nil && len(from) > 1 {
		f.Alignment, f.agreeing = a, len(from)
	}
	return f
}
