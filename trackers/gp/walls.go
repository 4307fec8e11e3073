package gp

import (
	"math"

	"shadowfix/site"
)

// wallReach is the longest step, in metres, that is tested only against nearby walls.
const wallReach = 1.5

// mapError is the error, in metres, that the particles' spread does not show, as all are weighed by the same maps.
const mapError = 0.4

// walls tests steps against a site's walls, outline and obstacles.
type walls struct {
	// floor has no nodes, and its area is the maps'.
	floor site.Layout
	all   []site.Segment
	grid  site.Grid
	near  [][]site.Segment // for each cell
}

func newWalls(layout site.Layout, area site.Rect) *walls {
	all := layout.Barriers()
	layout.Area, layout.Nodes = area, nil
	w := &walls{floor: layout, all: all, grid: site.NewGrid(area, 1, 2500)}
	w.near = make([][]site.Segment, w.grid.Len())
	reach := wallReach + w.grid.CellSize().Norm()/2
	for cell := range w.near {
		for _, wall := range all {
			if wall.Dist(w.grid.Centre(cell)) <= reach {
				w.near[cell] = append(w.near[cell], wall)
			}
		}
	}
	return w
}

func (w *walls) blocked(from, to site.Point) bool {
	if len(w.all) == 0 {
		return false
	}
	candidates := w.all
	if step := to.Sub(from); step.Dot(step) <= wallReach*wallReach {
		candidates = w.near[w.grid.Cell(from)]
	}
	// A door opens a wall, but does not lead off the floor.
	return site.Layout{Walls: candidates}.Blocked(from, to) &&
		(site.Layout{Walls: candidates, Doors: w.floor.Doors}.Blocked(from, to) || !w.floor.OnFloor(to))
}

// centre returns the weighted mean of points, and the radius about it that holds
// 68% of them if they are Gaussian. When they have split round a pillar or lie
// on both sides of a wall, the mean is somewhere that none of them could reach,
// and the nearest likely point stands in for it.
func (w *walls) centre(weights []float64, point func(i int) site.Point) (at site.Point, sigma float64) {
	for i, weight := range weights {
		at = at.Add(point(i).Scale(weight))
	}
	nearest, least, squares := at, math.Inf(1), 0.0
	for i, weight := range weights {
		d := point(i).Sub(at)
		dd := d.Dot(d)
		squares += weight * dd
		if dd < least && weight*float64(len(weights)) > 0.1 {
			nearest, least = point(i), dd
		}
	}
	if w.blocked(nearest, at) {
		at, squares = nearest, squares+least
	}
	const radius68 = 1.07 // √(-ln 0.32), in RMS distances
	return at, radius68 * math.Sqrt(squares+mapError*mapError)
}
