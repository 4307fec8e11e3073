// Package walktest plans and judges the acceptance test of a room: it is left
// empty, one person stands on a few spots, and then walks a loop through them.
package walktest

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"shadowfix/site"
)

// The number of spots that a test can have.
const (
	FewestSpots = 3
	MostSpots   = 40
)

// Route is where the walker goes. Its ways keep clear of walls and obstacles.
type Route struct {
	Spots []site.Point
	// Entry leads from a door to the first spot, or is only that spot.
	Entry []site.Point
	// Legs holds the way to each spot from the one before, the first from the last.
	Legs [][]site.Point
	// Unreached is the share of the floor that walls cut off from the route.
	Unreached float64
}

// Loop returns the way from the last spot through all the others and back.
func (r Route) Loop() []site.Point { return slices.Compact(slices.Concat(r.Legs...)) }

// Length returns that of a way, in metres.
func Length(way []site.Point) (metres float64) {
	for i := 1; i < len(way); i++ {
		metres += way[i].Dist(way[i-1])
	}
	return metres
}

// Propose returns a route with that many spots. Each is in the middle of its own
// part of the floor, but for one in the remotest corner, where a room is most
// likely to fail. Zero gives about one for every 8 m², from 4 to 12.
func Propose(layout site.Layout, spots int) (Route, error) {
	if spots != 0 && (spots < FewestSpots || spots > MostSpots) {
		return Route{}, fmt.Errorf("a walk test has %d to %d spots, not %d", FewestSpots, MostSpots, spots)
	}
	if !layout.HasExtent() {
		return Route{}, errors.New("the site has no floor yet: draw its outline, or place its nodes")
	}
	floor := newWalkway(layout)
	reached, unreached := floor.largestPart()
	standing := slices.DeleteFunc(reached, func(cell int) bool { return floor.room[cell] < standingRoom })
	if size := floor.CellSize(); spots == 0 {
		spots = min(max(int(float64(len(reached))*size.X*size.Y/8+1.5), 4), 12)
	}
	if len(standing) < 4*spots {
		return Route{}, fmt.Errorf("the floor has no room for %d spots that are %g m from every wall", spots, standingRoom)
	}
	places := make([]site.Point, len(standing))
	for i, cell := range standing {
		places[i] = floor.Centre(cell)
	}
	middles := spread(places, spots-1)
	r := Route{Spots: shortestRound(append(middles, farthest(places, middles))), Unreached: unreached}
	for i, spot := range r.Spots {
		r.Spots[i] = site.Point{X: math.Round(spot.X*20) / 20, Y: math.Round(spot.Y*20) / 20}
	}
	r.Entry = r.Spots[:1]
	if len(layout.Doors) > 0 {
		door := layout.NearestOnFloor(layout.Doors[0].At(0.5))
		first := nearest(r.Spots, door)
		r.Spots = slices.Concat(r.Spots[first:], r.Spots[:first])
		r.Entry = append([]site.Point{door}, floor.way(places[nearest(places, door)], r.Spots[0])...)
	}
	for i, spot := range r.Spots {
		r.Legs = append(r.Legs, floor.way(r.Spots[(i+spots-1)%spots], spot))
	}
	return r, nil
}

func nearest(points []site.Point, to site.Point) (best int) {
	for i, p := range points {
		if p.Dist(to) < points[best].Dist(to) {
			best = i
		}
	}
	return best
}

func farthest(places, from []site.Point) site.Point {
	best, most := places[0], 0.0
	for _, p := range places {
		if d := p.Dist(from[nearest(from, p)]); d > most {
			best, most = p, d
		}
	}
	return best
}

// spread picks k of the places by Lloyd's k-means, started from the farthest points.
func spread(places []site.Point, k int) []site.Point {
	const rounds = 15
	picks := []site.Point{places[0]}
	for len(picks) < k {
		picks = append(picks, farthest(places, picks))
	}
	for range rounds {
		sums, counts := make([]site.Point, k), make([]float64, k)
		for _, p := range places {
			i := nearest(picks, p)
			sums[i], counts[i] = sums[i].Add(p), counts[i]+1
		}
		for i := range picks {
			if middle := places[nearest(places, sums[i].Scale(1/counts[i]))]; !slices.Contains(picks, middle) {
				picks[i] = middle
			}
		}
	}
	return picks
}

// shortestRound orders points into a closed tour that no 2-opt move shortens.
func shortestRound(tour []site.Point) []site.Point {
	for improved := true; improved; {
		improved = false
		for i := range tour {
			for j := i + 2; j < len(tour); j++ {
				a, b, c, d := tour[i], tour[i+1], tour[j], tour[(j+1)%len(tour)]
				if a.Dist(c)+b.Dist(d) < a.Dist(b)+c.Dist(d)-1e-9 {
					slices.Reverse(tour[i+1 : j+1])
					improved = true
				}
			}
		}
	}
	return tour
}
