package radiomap

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"shadowfix/site"
)

// maxVarianceCells bounds the places at which the variance, which costs n² each, is worked out.
const maxVarianceCells = 1200

// Render returns the mean and the variance, as At gives them, in each cell of grid.
func (p *Process) Render(grid site.Grid) (mean, variance []float64) {
	return p.means(grid), p.variances(grid)
}

// means uses the kernel's being a product of a part in x and a part in y.
func (p *Process) means(grid site.Grid) []float64 {
	means, across := make([]float64, grid.Len()), make([]float64, grid.Cols)
	for cell := range means {
		means[cell] = p.Trend.At(grid.Centre(cell))
	}
	if p.Bearing > 0 {
		p.addByBearing(means, grid)
	}
	for i, s := range p.samples {
		for col := range across {
			across[col] = p.between(s.Point, site.Point{X: grid.Centre(col).X, Y: s.Y})
		}
		for row := range grid.Rows {
			if up := p.between(s.Point, site.Point{X: s.X, Y: grid.Centre(row * grid.Cols).Y}); up > 0 {
				floats.AddScaled(means[row*grid.Cols:][:grid.Cols], (1-p.Bearing)*p.weights[i]*up/(p.Signal*p.Signal), across)
			}
		}
	}
	return means
}

// addByBearing adds the part of the means that goes by bearing, interpolated from a table.
func (p *Process) addByBearing(means []float64, grid site.Grid) {
	const steps = 720
	var table [steps + 2]float64
	for step := range table {
		sin, cos := math.Sincos(2*math.Pi*float64(step)/steps - math.Pi)
		for i, bearing := range p.bearings {
			table[step] += p.Bearing * p.weights[i] * p.alongBearing(site.Point{X: cos, Y: sin}, bearing)
		}
	}
	for cell := range means {
		bearing := p.Trend.bearing(grid.Centre(cell))
		step, f := math.Modf((math.Atan2(bearing.Y, bearing.X) + math.Pi) / (2 * math.Pi) * steps)
		means[cell] += (1-f)*table[int(step)] + f*table[int(step)+1]
	}
}

// variances interpolates from a coarser grid, as the variance changes only over the kernel's length.
func (p *Process) variances(grid site.Grid) []float64 {
	coarse := site.NewGrid(grid.Area, max(p.Length/3, grid.CellSize().X), maxVarianceCells)
	size, cols := coarse.CellSize(), coarse.Cols+1
	corners := make([]float64, cols*(coarse.Rows+1))
	for i := range corners {
		_, corners[i] = p.At(grid.Area.Min.Add(site.Point{X: float64(i%cols) * size.X, Y: float64(i/cols) * size.Y}))
	}
	variances := make([]float64, grid.Len())
	for cell := range variances {
		at := grid.Centre(cell).Sub(grid.Area.Min)
		col, fx := math.Modf(at.X / size.X)
		row, fy := math.Modf(at.Y / size.Y)
		c := corners[int(row)*cols+int(col):]
		variances[cell] = (1-fy)*((1-fx)*c[0]+fx*c[1]) + fy*((1-fx)*c[cols]+fx*c[cols+1])
	}
	return variances
}
