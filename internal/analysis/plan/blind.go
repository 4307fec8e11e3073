package plan

import (
	"cmp"
	"slices"

	"shadowfix/site"
)

// smallestSpot is the area, in m², below which nobody could hide.
const smallestSpot = 0.15

// blindSpots returns the connected groups of blind cells, largest first.
func blindSpots(field site.Field) []BlindSpot {
	var spots []BlindSpot
	seen, size := make([]bool, field.Len()), field.CellSize()
	for start := range field.Values {
		cells := flood(field, start, seen)
		area := float64(len(cells)) * size.X * size.Y
		if area < smallestSpot {
			continue
		}
		var middle site.Point
		for _, p := range cells {
			middle = middle.Add(p.Scale(1 / float64(len(cells))))
		}
		bounds := site.Bounds(cells...)
		spots = append(spots, BlindSpot{
			At:     slices.MinFunc(cells, func(a, b site.Point) int { return cmp.Compare(a.Dist(middle), b.Dist(middle)) }),
			Bounds: site.Rect{Min: bounds.Min.Sub(size.Scale(0.5)), Max: bounds.Max.Add(size.Scale(0.5))},
			Area:   area,
		})
	}
	slices.SortStableFunc(spots, func(a, b BlindSpot) int { return cmp.Compare(b.Area, a.Area) })
	return spots
}

// flood returns the centres of the unseen blind cells that join start, and marks them seen.
func flood(field site.Field, start int, seen []bool) []site.Point {
	var cells []site.Point
	var visit func(col, row int)
	visit = func(col, row int) {
		i := row*field.Cols + col
		if col < 0 || col >= field.Cols || row < 0 || row >= field.Rows || seen[i] || !(field.Values[i] > BlindError) {
			return
		}
		seen[i], cells = true, append(cells, field.Centre(i))
		visit(col-1, row)
		visit(col+1, row)
		visit(col, row-1)
		visit(col, row+1)
	}
	visit(start%field.Cols, start/field.Cols)
	return cells
}
