package survey

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"shadowfix/vision/geom"
)

// How far a sheet that lies on the floor departs from the floor's plane.
const (
	sheetTilt = 0.007 // radians
	// floorBump is a share of a marker's size: 2 mm at the usual one.
	floorBump = 0.013
)

// floorClue is one equation for the floor z = a·x + b·y + c: a marker's height,
// or its tilt along x or y.
type floorClue struct {
	marker int
	// unknown is the one of the marker's pose that value follows, and sign says how.
	unknown      int
	sign         float64
	row          [3]float64
	value, sigma float64
}

func (c floorClue) miss(plane [3]float64) float64 {
	return (c.value - c.row[0]*plane[0] - c.row[1]*plane[1] - c.row[2]*plane[2]) / c.sigma
}

// floor is the plane that the origin marker lies in. One sheet that curls by
// half a degree would lift the far wall by centimetres, so every marker in that
// plane has a say: by its own tilt, and far more by its height.
type floor struct {
	plane [3]float64
	// clues are those that agree, and information is theirs on plane, factored.
	clues       []floorClue
	information geom.Normal
}

// findFloor takes markers in the origin's coordinates. A sheet on a step or a
// plinth does not count, and nor does the tilt of one that curls.
func findFloor(markers []Marker, origin int, size float64) floor {
	var clues []floorClue
	var heights []int
	for _, k := range markers {
		at, out := k.Pose.At, k.Pose.R[2]
		if out.Z < 0.985 || math.Abs(at.Z) > size/10+0.08*r3.Norm(at) {
			continue
		}
		if k.ID != origin {
			heights = append(heights, len(clues))
		}
		clues = append(clues,
			floorClue{k.ID, 5, 1, [3]float64{at.X, at.Y, 1}, at.Z, math.Hypot(floorBump*size, min(k.ShapeSigma/3, size/30))},
			floorClue{k.ID, 1, -1, [3]float64{1, 0, 0}, -out.X / out.Z, sheetTilt},
			floorClue{k.ID, 0, 1, [3]float64{0, 1, 0}, -out.Y / out.Z, sheetTilt})
	}
	// Each start trusts the heights of the origin and two more markers, or fewer.
	const limit, tried = 3.5, 12
	starts := append([]int{-1}, heights[:min(len(heights), tried)]...)
	best, least := fitFloor(nil), math.Inf(1)
	for n, a := range starts {
		for _, b := range starts[:max(n, 1)] {
			f := fitFloor(chosen(clues, func(i int, c floorClue) bool { return c.row[2] == 0 || c.marker == origin || i == a || i == b }))
			for range 3 {
				f = fitFloor(chosen(clues, func(_ int, c floorClue) bool {
					return math.Abs(c.miss(f.plane)) < limit || c.marker == origin && c.row[2] == 1
				}))
			}
			cost := 0.0
			for _, c := range clues {
				cost += min(geom.Square(c.miss(f.plane)), limit*limit)
			}
			if cost < least {
				best, least = f, cost
			}
		}
	}
	return best
}

func chosen(clues []floorClue, keep func(int, floorClue) bool) (kept []floorClue) {
	for i, c := range clues {
		if keep(i, c) {
			kept = append(kept, c)
		}
	}
	return kept
}

func fitFloor(clues []floorClue) floor {
	f := floor{clues: clues, information: geom.NewNormal(3)}
	for i := range f.plane {
		f.information.From(i, i)[0] = 100 // a tenth of a radian or a metre, where no clue says more
	}
	for _, c := range clues {
		f.information.AddOuter(c.row[:], 1/(c.sigma*c.sigma))
		for i, v := range c.row {
			f.plane[i] += v * c.value / (c.sigma * c.sigma)
		}
	}
	f.information.Factor() // the prior makes it positive definite
	f.information.Solve(f.plane[:])
	return f
}

// level returns the turn about the origin that lays the floor flat.
func (f floor) level() geom.Pose {
	return geom.Pose{R: geom.Between(r3.Unit(r3.Vec{X: -f.plane[0], Y: -f.plane[1], Z: 1}), r3.Vec{Z: 1})}
}

// markers returns the ids of those that lie in the floor.
func (f floor) markers() (ids []int) {
	for _, c := range f.clues {
		if c.row[2] == 1 {
			ids = append(ids, c.marker)
		}
	}
	return ids
}

// lever returns how levelling moves each coordinate of a place, by the floor's two slopes.
func lever(at r3.Vec) [3][3]float64 { return [3][3]float64{{at.Z, 0}, {0, at.Z}, {-at.X, -at.Y}} }

// sigma returns how far a place may be out because sheets and floor are not quite flat.
func (f floor) sigma(at r3.Vec) float64 {
	sum := 0.0
	for _, row := range lever(at) {
		sum += f.information.Variance(row[:])
	}
	return math.Sqrt(sum)
}

// levelledSigma returns the root of the summed variances of a marker's x, y and
// z after levelling, which carries the errors of the floor's markers into them.
func (s *system) levelledSigma(m *vertex, f floor) float64 {
	sum := 0.0
	for axis, row := range lever(m.pose.At) {
		f.information.Solve(row[:])
		weights := map[int]float64{m.column + 3 + axis: 1}
		for _, c := range f.clues {
			weights[s.marker(c.marker).column+c.unknown] += c.sign * (row[0]*c.row[0] + row[1]*c.row[1] + row[2]*c.row[2]) / (c.sigma * c.sigma)
		}
		sum += s.variance(weights)
	}
	return math.Sqrt(sum)
}
