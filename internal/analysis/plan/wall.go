package plan

import (
	"cmp"
	"math"
	"slices"

	"shadowfix/site"
)

// sides returns the edge of the floor, and then the walls.
func sides(layout site.Layout) []site.Segment {
	boundary := layout.Boundary()
	all := make([]site.Segment, 0, len(boundary)+len(layout.Walls))
	for i := range boundary {
		all = append(all, boundary.Edge(i))
	}
	return append(all, layout.Walls...)
}

// WallAt returns the wall or the side of the floor that is nearest p, and the
// unit vector that points from it into the room. Seen from there, the wall runs
// from left to right.
func WallAt(layout site.Layout, p site.Point) (wall site.Segment, out site.Point) {
	// A wall that was traced on the edge of the floor gives way to that edge.
	const traced = 0.05 // m
	nearest, edges := math.Inf(1), len(layout.Boundary())
	for i, side := range sides(layout) {
		d := side.Dist(p)
		if i >= edges {
			d += traced
		}
		if d < nearest-1e-6 && side.Length() > 0 {
			wall, nearest = side, d
		}
	}
	along := wall.B.Sub(wall.A).Scale(1 / wall.Length())
	out = site.Point{X: along.Y, Y: -along.X}
	foot := wall.At(wall.Project(p))
	ahead, behind := inRoom(layout, foot.Add(out.Scale(standOff))), inRoom(layout, foot.Sub(out.Scale(standOff)))
	if behind && !ahead || behind == ahead && p.Sub(foot).Dot(out) < 0 {
		return site.Segment{A: wall.B, B: wall.A}, out.Scale(-1)
	}
	return wall, out
}

// thickestWall is in metres. Nobody fits into a narrower gap.
const thickestWall = 0.5

// inRoom reports whether p is on the floor, and not inside a wall. A CAD plan
// draws a wall as its two faces, and the floor's edge may be traced between them.
func inRoom(layout site.Layout, p site.Point) bool {
	for _, face := range layout.Walls {
		share := face.Project(p)
		foot := face.At(share)
		if off := foot.Dist(p); share > 0 && share < 1 && off > 1e-6 && off < thickestWall {
			onward := site.Segment{A: p, B: foot.Lerp(p, (thickestWall+1e-3)/off)}
			crosses := func(other site.Segment) bool {
				_, ok := onward.Crossing(other)
				return ok
			}
			if !layout.OnFloor(onward.B) || slices.ContainsFunc(layout.Walls, crosses) {
				return false
			}
		}
	}
	return layout.OnFloor(p)
}

// standOff is how far from its wall a node is planned, in metres, which says on which side it is.
const standOff = 0.02

// RoundTheRoom returns the nodes in the order of a walk along the walls, with the wall on the walker's left.
func RoundTheRoom(layout site.Layout, nodes []site.Node) []site.Node {
	all, way := sides(layout), map[site.Point]float64{}
	turning := 0.0
	for _, side := range all[:len(layout.Boundary())] {
		turning += side.A.Cross(side.B)
	}
	for _, n := range nodes {
		wall, _ := WallAt(layout, n.Point())
		i := slices.IndexFunc(all, func(s site.Segment) bool { return s == wall || s == site.Segment{A: wall.B, B: wall.A} })
		if edges := len(layout.Boundary()); i < edges && turning > 0 {
			i = edges - 1 - i
		}
		way[n.Point()] = 2*float64(i) + wall.Project(n.Point())
	}
	return slices.SortedStableFunc(slices.Values(nodes), func(a, b site.Node) int { return cmp.Compare(way[a.Point()], way[b.Point()]) })
}
