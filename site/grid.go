package site

import "math"

// Grid cuts a rectangle into equal cells, numbered row by row from the
// bottom left.
type Grid struct {
	Area       Rect
	Cols, Rows int
}

// NewGrid covers area with cells whose sides are about cell metres, or larger
// where that would take more than about maxCells.
func NewGrid(area Rect, cell float64, maxCells int) Grid {
	cell = max(cell, math.Sqrt(area.Width()*area.Height()/float64(maxCells)))
	count := func(side float64) int { return min(max(int(math.Round(side/cell)), 1), maxCells) }
	return Grid{Area: area, Cols: count(area.Width()), Rows: count(area.Height())}
}

// Len returns the number of cells.
func (g Grid) Len() int { return g.Cols * g.Rows }

// CellSize returns the width and height of a cell.
func (g Grid) CellSize() Point {
	return Point{g.Area.Width() / float64(g.Cols), g.Area.Height() / float64(g.Rows)}
}

// Centre returns the middle of cell i.
func (g Grid) Centre(i int) Point {
	size := g.CellSize()
	return Point{g.Area.Min.X + (float64(i%g.Cols)+0.5)*size.X, g.Area.Min.Y + (float64(i/g.Cols)+0.5)*size.Y}
}

// Cell returns the cell that holds p, or the nearest one if p is outside.
func (g Grid) Cell(p Point) int {
	col := int((p.X - g.Area.Min.X) / g.Area.Width() * float64(g.Cols))
	row := int((p.Y - g.Area.Min.Y) / g.Area.Height() * float64(g.Rows))
	return min(max(row, 0), g.Rows-1)*g.Cols + min(max(col, 0), g.Cols-1)
}

// Field is a value for each cell of a grid: a tomographic image, a coverage
// map, a heat map. An unknown value is not drawn.
type Field struct {
	Grid
	Values []float64
	// Name and Unit label the legend.
	Name, Unit string
	// Low and High are the ends of the colour scale. When they are equal the
	// values' own range is used.
	Low, High float64
}
