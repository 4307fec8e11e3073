package fingerprint

import (
	"math"

	"shadowfix/site"
)

const (
	// clearance is the room, in metres, that a person needs from walls and nodes.
	clearance = 0.4
	// maxProposed is the most spots that Propose returns.
	maxProposed = 1000
)

// DefaultSpacing returns a spacing of spots, in metres, that covers a floor in
// about a quarter of an hour. A body's shadow is narrower than the features of
// a radio map, so links need closer spots than a carried device does.
func DefaultSpacing(floor site.Rect, carried bool) float64 {
	const spots = 36
	spacing, least := math.Sqrt(floor.Width()*floor.Height()/spots), 1.0
	if carried {
		least = 1.5
	}
	return math.Round(max(spacing, least)*10) / 10
}

// Propose returns spots about spacing metres apart that are clear of walls and
// nodes, in an order that is short to walk.
func Propose(layout site.Layout, spacing float64) []site.Point {
	floor := layout.Floor()
	grid := site.NewGrid(floor, spacing, maxProposed)
	var spots []site.Point
	for cell := range grid.Len() {
		if row, col := cell/grid.Cols, cell%grid.Cols; row%2 == 1 {
			cell = row*grid.Cols + grid.Cols - 1 - col // every other row is walked backwards
		}
		if spot, ok := clearNear(layout, grid.Centre(cell), min(grid.CellSize().X, grid.CellSize().Y)*0.4); ok && len(spots) < maxProposed {
			spots = append(spots, spot)
		}
	}
	return route(layout, spots, grid.CellSize().Norm())
}

// clearNear returns p, or the nearest place within reach of it where a person can stand.
func clearNear(layout site.Layout, p site.Point, reach float64) (site.Point, bool) {
	const rings, directions = 4, 8
	for k := range 1 + rings*directions {
		sin, cos := math.Sincos(2 * math.Pi * float64(k) / directions)
		q := p.Add(site.Point{X: cos, Y: sin}.Scale(reach * float64((k+directions-1)/directions) / rings))
		if q = (site.Point{X: math.Round(q.X*20) / 20, Y: math.Round(q.Y*20) / 20}); Clear(layout, q) {
			return q, true
		}
	}
	return p, false
}

// Clear reports whether a person can stand at p, on the floor and without touching a wall, an obstacle or a node.
func Clear(layout site.Layout, p site.Point) bool {
	if !layout.OnFloor(p) {
		return false
	}
	for _, wall := range layout.Barriers() {
		if wall.Dist(p) < clearance {
			return false
		}
	}
	const overhead = 2.1 // metres
	for _, n := range layout.Nodes {
		if n.Point().Dist(p) < clearance && !(n.Z > overhead) {
			return false
		}
	}
	return true
}

// route keeps the order of the spots until a wall is in the way, and then goes
// to the nearest one in sight, so that one room is finished before the next.
func route(layout site.Layout, spots []site.Point, stride float64) []site.Point {
	for i := 1; i < len(spots); i++ {
		from, best := spots[i-1], i
		if from.Dist(spots[i]) <= stride && !layout.Blocked(from, spots[i]) {
			continue
		}
		least := math.Inf(1)
		for j := i; j < len(spots); j++ {
			cost := from.Dist(spots[j])
			if cost < least && layout.Blocked(from, spots[j]) {
				cost += site.MaxSide
			}
			if cost < least-1e-6 {
				best, least = j, cost
			}
		}
		next := spots[best]
		copy(spots[i+1:best+1], spots[i:best])
		spots[i] = next
	}
	return spots
}
