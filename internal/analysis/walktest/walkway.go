package walktest

import (
	"math"
	"slices"

	"shadowfix/site"
)

// The room, in metres, that someone needs from walls and obstacles.
const (
	walkingRoom  = 0.3
	standingRoom = 0.5
)

// walkway is the floor as cells to find ways over.
type walkway struct {
	site.Grid
	layout site.Layout
	// room is each cell's distance from the nearest barrier, and zero off the floor.
	room []float64
}

func newWalkway(layout site.Layout) *walkway {
	const cell, mostCells = 0.15, 12_000
	w := &walkway{Grid: site.NewGrid(layout.Floor(), cell, mostCells), layout: layout}
	w.room = make([]float64, w.Len())
	barriers, boundary := layout.Barriers(), layout.Boundary()
	for i := range w.room {
		at := w.Centre(i)
		if !layout.OnFloor(at) {
			continue
		}
		w.room[i] = boundary.EdgeDist(at)
		for _, b := range barriers {
			foot := b.At(b.Project(at))
			if d := foot.Dist(at); d < w.room[i] && !slices.ContainsFunc(layout.Doors, func(door site.Segment) bool { return door.Dist(foot) < 0.05 }) {
				w.room[i] = d
			}
		}
	}
	return w
}

// search goes breadth first from a cell. It returns those that it reaches, and
// notes in from the cell that each was reached from, plus one.
func (w *walkway) search(start int, from []int) []int {
	size := w.CellSize()
	reached := []int{start}
	from[start] = start + 1
	for i := 0; i < len(reached); i++ {
		here := reached[i]
		for _, step := range [...][2]int{{1, 0}, {-1, 0}, {0, 1}, {0, -1}} {
			col, row := here%w.Cols+step[0], here/w.Cols+step[1]
			next := row*w.Cols + col
			if col < 0 || col >= w.Cols || row < 0 || row >= w.Rows || from[next] != 0 || w.room[next] < walkingRoom {
				continue
			}
			// Only cells that are wider than their room can have a wall between them.
			if w.room[here]+w.room[next] > max(size.X, size.Y) || !w.layout.Blocked(w.Centre(here), w.Centre(next)) {
				from[next], reached = here+1, append(reached, next)
			}
		}
	}
	return reached
}

// largestPart returns the most cells that can be walked between, in order, and the share of the walkable ones that is left.
func (w *walkway) largestPart() (cells []int, rest float64) {
	from, all := make([]int, w.Len()), 0
	for start, room := range w.room {
		if room >= walkingRoom && from[start] == 0 {
			part := w.search(start, from)
			if all += len(part); len(part) > len(cells) {
				cells = part
			}
		}
	}
	slices.Sort(cells)
	return cells, 1 - float64(len(cells))/float64(max(all, 1))
}

// way returns the corners of a way from a to b, both included.
func (w *walkway) way(a, b site.Point) []site.Point {
	from := make([]int, w.Len())
	w.search(w.Cell(b), from)
	var steps []site.Point
	for cell := w.Cell(a); from[cell] != 0 && cell != w.Cell(b); cell = from[cell] - 1 {
		steps = append(steps, w.Centre(cell))
	}
	steps = append(steps, b)
	corners := []site.Point{a}
	for len(steps) > 0 {
		// The farthest step in plain view is the next corner.
		far := len(steps) - 1
		for far > 0 && !w.clear(corners[len(corners)-1], steps[far]) {
			far--
		}
		corners, steps = append(corners, steps[far]), steps[far+1:]
	}
	return corners
}

func (w *walkway) clear(a, b site.Point) bool {
	steps := math.Ceil(a.Dist(b) / (w.CellSize().X / 2))
	for i := 1.0; i < steps; i++ {
		if w.room[w.Cell(a.Lerp(b, i/steps))] < walkingRoom {
			return false
		}
	}
	return !w.layout.Blocked(a, b)
}
