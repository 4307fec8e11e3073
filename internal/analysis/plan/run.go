package plan

import (
	"math"
	"slices"

	"shadowfix/site"
)

const (
	// straight is the largest bend, in radians, that nobody would take for a corner.
	straight = 2 * math.Pi / 180
	// A curve is drawn as pieces no longer than curvePiece metres, which bend by no more than curveBend.
	curvePiece, curveBend = 1.0, 32 * math.Pi / 180
)

// Run is a wall as an installer sees it, from one corner to the next: pieces
// end to end, along a line or a curve.
type Run []site.Segment

// Length is measured along the wall.
func (r Run) Length() (length float64) {
	for _, piece := range r {
		length += piece.Length()
	}
	return length
}

// Curved reports whether a tape would have to follow the wall.
func (r Run) Curved() bool { return r.Length()-r[0].A.Dist(r[len(r)-1].B) > 0.01 }

// At returns the point that far along the wall, and the unit vector to its right.
func (r Run) At(along float64) (foot, right site.Point) {
	for len(r) > 1 && along > r[0].Length() {
		along, r = along-r[0].Length(), r[1:]
	}
	way := r[0].B.Sub(r[0].A).Scale(1 / r[0].Length())
	return r[0].At(along / r[0].Length()), site.Point{X: way.Y, Y: -way.X}
}

func bend(a, b site.Segment) float64 {
	from, to := a.B.Sub(a.A), b.B.Sub(b.A)
	return math.Abs(math.Atan2(from.Cross(to), from.Dot(to)))
}

func continues(a, b site.Segment) bool {
	return a.B.Dist(b.A) < 1e-3 && (bend(a, b) < straight || bend(a, b) < curveBend && max(a.Length(), b.Length()) <= curvePiece)
}

func joined(pieces []site.Segment) (all []Run) {
	for _, piece := range pieces {
		switch last := len(all) - 1; {
		case piece.Length() == 0:
		case last >= 0 && continues(all[last][len(all[last])-1], piece):
			all[last] = append(all[last], piece)
		default:
			all = append(all, Run{piece})
		}
	}
	// An outline may start in the middle of a wall.
	if last := len(all) - 1; last > 0 && continues(all[last][len(all[last])-1], all[0][0]) {
		all[0], all = append(all[last], all[0]...), all[:last]
	}
	return all
}

// runs returns those of the edge of the floor, and then those of the walls.
func runs(layout site.Layout) []Run {
	return append(joined(sides(layout)[:len(layout.Boundary())]), joined(layout.Walls)...)
}

// RunAt returns the whole of the wall that WallAt finds, from left to right, and how far along it p is.
func RunAt(layout site.Layout, p site.Point) (wall Run, along float64) {
	piece, _ := WallAt(layout, p)
	for _, wall = range runs(layout) {
		if slices.Contains(wall, site.Segment{A: piece.B, B: piece.A}) {
			slices.Reverse(wall)
			for i, s := range wall {
				wall[i] = site.Segment{A: s.B, B: s.A}
			}
		}
		if i := slices.Index(wall, piece); i >= 0 {
			return wall, wall[:i].Length() + piece.Project(p)*piece.Length()
		}
	}
	return Run{piece}, 0
}
