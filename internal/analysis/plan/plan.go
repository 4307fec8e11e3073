// Package plan says, before anything is mounted, how well the shadow method
// will follow people in a layout, and where further nodes would help most.
package plan

import (
	"context"
	"errors"
	"math"
	"slices"

	"shadowfix/site"
)

const (
	// BlindError is the expected error, in metres, past which a place is a blind spot.
	BlindError = 1.0
	// worstError stands for a place where nobody would be found.
	worstError = 2.0
)

// ErrNoLinks is returned for a layout in which no two nodes hear each other.
var ErrNoLinks = errors.New("the site has no links yet: have a layout proposed, or place an antenna and some tags, or two radios")

// ErrNotHeard is returned in its place for a layout whose nodes the baseline lacks.
var ErrNotHeard = errors.New("the baseline heard no link between these nodes: check their ids, and record the empty room again")

// Coverage is the error to expect over a floor.
type Coverage struct {
	// Error is the median error, in metres, in following one person who walks
	// through each cell. It is unknown off the floor.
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
	sketchWork   = 2e5
)

func gridFor(floor site.Rect, links int, work float64) site.Grid {
	return site.NewGrid(floor, finestCell, int(min(max(work/float64(max(links, 1)), fewestCells), mostCells)))
}

// Cover returns the coverage of a layout. The zero Room assumes the usual conditions.
func Cover(ctx context.Context, layout site.Layout, room Room) (Coverage, error) {
	return cover(ctx, layout, room, coverageWork)
}

// Sketch is Cover on cells as large as it takes to keep up with a dragged node.
func Sketch(ctx context.Context, layout site.Layout, room Room) (Coverage, error) {
	return cover(ctx, layout, room, sketchWork)
}

func cover(ctx context.Context, layout site.Layout, room Room, work float64) (Coverage, error) {
	net, err := room.network(layout, 0, "")
	if err != nil {
		return Coverage{}, err
	}
	if len(net.links) == 0 && room.known != nil && len(room.Unheard(layout)) > 0 {
		return Coverage{}, ErrNotHeard
	} else if len(net.links) == 0 {
		return Coverage{}, ErrNoLinks
	}
	floor, err := newFloor(layout, gridFor(layout.Floor(), len(net.links), work))
	if err != nil {
		return Coverage{}, err
	}
	information, err := floor.information(ctx, net, net.links)
	if err != nil {
		return Coverage{}, err
	}
	c := Coverage{Links: len(net.links), Error: site.Field{
		Grid: floor.Grid, Values: slices.Repeat([]float64{site.Unknown}, floor.Len()), Name: "Expected error", Unit: "m", Low: 0, High: BlindError,
	}}
	errs := make([]float64, len(floor.open))
	for i, cell := range floor.open {
		errs[i] = information[cell].Error(net.clarity, worstError)
		c.Error.Values[cell] = errs[i]
		c.Mean += errs[i] / float64(len(errs))
		if errs[i] > BlindError {
			c.Blind += 1 / float64(len(errs))
		}
	}
	sorted := slices.Sorted(slices.Values(errs))
	c.Median, c.P90, c.Blind = sorted[len(sorted)/2], sorted[len(sorted)*9/10], min(c.Blind, 1)
	// The colour scale is the shortest of three that holds the worst cell, so that a good layout still shows its weak parts.
	for c.Error.High > BlindError/4 && c.Error.High/2 > sorted[len(sorted)-1] {
		c.Error.High /= 2
	}
	c.BlindSpots = blindSpots(c.Error)
	return c, nil
}

// At returns the expected error in the cell of the floor that is nearest p.
func (c Coverage) At(p site.Point) float64 {
	e, nearest := c.Error.Values[c.Error.Cell(p)], math.Inf(1)
	if site.Known(e) {
		return e
	}
	for i, v := range c.Error.Values {
		if d := c.Error.Centre(i).Dist(p); site.Known(v) && d < nearest {
			e, nearest = v, d
		}
	}
	return e
}
