package shadow

import (
	"math"

	"shadowfix/site"
)

// Image returns the chance that someone is within a body's width of each cell,
// counting those who are followed and those who are only suspected.
func (t *tracker) Image() site.Field {
	grid := t.search.grid
	t.image = sized(t.image, grid.Len())
	clear(t.image)
	for _, p := range t.crowd.people {
		belief := sigmoid(p.odds)
		const dabs = 64
		for i := range dabs {
			dab(t.image, grid, p.particles[i*len(p.particles)/dabs].at, belief/dabs)
		}
	}
	for i, v := range t.image {
		t.image[i] = min(v, 1)
	}
	return site.Field{Grid: grid, Values: t.image, Name: "Chance of a person", Low: 0, High: 1}
}

// dab adds a soft disc, the size of a body, to an image.
func dab(image []float64, grid site.Grid, at site.Point, height float64) {
	width := max(0.25, grid.CellSize().X)
	reach := site.Point{X: 2.5 * width, Y: 2.5 * width}
	first, last := grid.Cell(at.Sub(reach)), grid.Cell(at.Add(reach))
	for row := first / grid.Cols; row <= last/grid.Cols; row++ {
		for col := first % grid.Cols; col <= last%grid.Cols; col++ {
			d := grid.Centre(row*grid.Cols + col).Sub(at)
			image[row*grid.Cols+col] += height * math.Exp(-d.Dot(d)/(2*width*width))
		}
	}
}

// Shadows appends every path that has been heard lately.
func (t *tracker) Shadows(dst []site.Shadow) []site.Shadow {
	for _, p := range t.paths {
		if t.crowd.t-p.heardAt < silence {
			dst = append(dst, site.Shadow{Segment: p.Segment, Depth: float64(p.depth)})
		}
	}
	return dst
}
