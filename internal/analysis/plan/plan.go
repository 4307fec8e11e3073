// Package plan says, before anything is mounted, how well the shadow method
// will follow people in a layout, and where further nodes would help most.
package plan

import (
	"context"
	"errors"
	"math"
	"slices"

	"shadowfix/site"
	"shadowfix/trackers/shadow"
)

const (
	// BlindError is the expected error, in metres, past which a place is a blind spot.
	BlindError = 1.0
	// worstError stands for a place where nobody would be found.
	worstError = 2.0
)

// ErrNoLinks is returned for a layout in which no two nodes hear each other.
var ErrNoLinks = errors.New("the site has no links yet: place an antenna and some tags, or two radios")

// Coverage is the error to expect over a floor.
type Coverage struct {
	// Error is the median error, in metres, in following one person who walks through each cell.
	Error site.Field
	// Median, Mean and P90 are taken over the floor.
	Median, Mean, P90 float64
	// Blind is the share of the floor where the error is past BlindError.
	Blind float64
	// BlindSpots are the connected parts of it, largest first.
	BlindSpots []BlindSpot
	Links      int
}

// BlindSpot is a part of the floor where people would be lost.
type BlindSpot struct {
	// At is a place in it, near its middle.
	At     site.Point
	Bounds site.Rect
	// Area is in m².
	Area float64
}

// The grid has cells of finestCell metres, or larger ones where cells times links would pass the work allowed.
const (
	finestCell   = 0.125
	mostCells    = 6000
	fewestCells  = 150
	coverageWork = 4e6
)

func gridFor(floor site.Rect, links int, work float64) site.Grid {
	return site.NewGrid(floor, finestCell, int(min(max(work/float64(max(links, 1)), fewestCells), mostCells)))
}

// Cover returns the coverage of a layout. The zero Room assumes the usual conditions.
func Cover(ctx context.Context, layout site.Layout, room Room) (Coverage, error) {
	net, err := room.network(layout, 0, "")
	if err != nil {
		return Coverage{}, err
	}
	if len(net.links) == 0 {
		return Coverage{}, ErrNoLinks
	}
	grid := gridFor(layout.Floor(), len(net.links), coverageWork)
	information, err := net.information(ctx, shadow.NewProbe(layout.Nodes, grid), grid, net.links)
	if err != nil {
		return Coverage{}, err
	}
	c := Coverage{Links: len(net.links), Error: site.Field{
		Grid: grid, Values: make([]float64, grid.Len()), Name: "Expected error", Unit: "m", Low: 0, High: BlindError,
	}}
	for i, cell := range information {
		e := cell.Error(net.clarity, worstError)
		c.Error.Values[i] = e
		c.Mean += e / float64(grid.Len())
		if e > BlindError {
			c.Blind += 1 / float64(grid.Len())
		}
	}
	sorted := slices.Sorted(slices.Values(c.Error.Values))
	c.Median, c.P90, c.Blind = sorted[len(sorted)/2], sorted[len(sorted)*9/10], min(c.Blind, 1)
	// The colour scale is the shortest of three that holds the worst cell, so that a good layout still shows its weak parts.
	for c.Error.High > BlindError/4 && c.Error.High/2 > sorted[len(sorted)-1] {
		c.Error.High /= 2
	}
	c.BlindSpots = blindSpots(c.Error)
	return c, nil
}

// information returns what the links tell of a walker in each cell.
func (n *network) information(ctx context.Context, probe *shadow.Probe, grid site.Grid, links [][2]int) ([]shadow.Information, error) {
	sum := make([]shadow.Information, grid.Len())
	for _, link := range links {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		m := n.medium(link[0])
		probe.Add(sum, link[0], link[1], m.Conditions, m.links)
	}
	blur(sum, grid)
	return sum, nil
}

// stride is how far, in metres, a walker carries what the last links told of them.
const stride = 0.2

// blur spreads information over a stride, by a Gaussian along rows and then along columns.
func blur(cells []shadow.Information, grid site.Grid) {
	line := make([]shadow.Information, max(grid.Cols, grid.Rows))
	pass := func(lines, lineStep, length, step int, cell float64) {
		weights := make([]float32, min(int(2.5*stride/cell), length)+1)
		for k := range weights {
			weights[k] = float32(math.Exp(-math.Pow(float64(k)*cell/stride, 2) / 2))
		}
		for l := range lines {
			for i := range length {
				var sum shadow.Information
				var total float32
				for j := max(i-len(weights)+1, 0); j < min(i+len(weights), length); j++ {
					w := weights[max(i-j, j-i)]
					sum, total = sum.Plus(cells[l*lineStep+j*step], w), total+w
				}
				line[i] = shadow.Information{}.Plus(sum, 1/total)
			}
			for i := range length {
				cells[l*lineStep+i*step] = line[i]
			}
		}
	}
	size := grid.CellSize()
	pass(grid.Rows, grid.Cols, grid.Cols, 1, size.X)
	pass(grid.Cols, 1, grid.Rows, grid.Cols, size.Y)
}
