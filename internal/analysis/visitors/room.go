package visitors

import (
	"crypto/sha256"
	"fmt"

	"shadowfix/site"
)

const (
	// rules changes whenever the same tracks would give another Tally.
	rules = 3

	heatCell     = 0.25
	maxHeatCells = 10_000
	// onEdge is how far outside, in metres, is still on the line: positions are rounded to 1 cm.
	onEdge = 0.0075
	// slack is how far two zones may cut into each other and still be neighbours, in metres.
	slack = 0.15
)

// Room is a floor and its zones, prepared for counting. It is read-only.
type Room struct {
	zones  []site.Zone
	bounds []site.Rect
	// overlap says, for two zones, whether one can be well inside both at once.
	overlap [][]bool
	grid    site.Grid
	doors   []site.Segment
	// edge is the floor's outline.
	edge site.Polygon
}

// NewRoom prepares a layout.
func NewRoom(layout site.Layout) *Room {
	r := &Room{zones: layout.Zones, doors: layout.Doors, edge: layout.Boundary(), grid: site.NewGrid(layout.Floor(), heatCell, maxHeatCells)}
	for _, z := range r.zones {
		r.bounds = append(r.bounds, site.Bounds(z.Outline...))
		r.overlap = append(r.overlap, make([]bool, len(r.zones)))
	}
	for a := range r.zones {
		for b := range a {
			r.overlap[a][b] = r.shareFloor(a, b)
			r.overlap[b][a] = r.overlap[a][b]
		}
	}
	return r
}

// Key differs between rooms that would count the same tracks differently.
func (r *Room) Key() string {
	hash := sha256.New()
	fmt.Fprint(hash, rules, r.grid, r.doors, r.edge)
	for _, z := range r.zones {
		fmt.Fprint(hash, z.Outline)
	}
	return fmt.Sprintf("%x", hash.Sum(nil)[:12])
}

func (r *Room) shareFloor(a, b int) bool {
	common := site.Rect{Min: r.bounds[a].Clamp(r.bounds[b].Min), Max: r.bounds[a].Clamp(r.bounds[b].Max)}
	if common.Empty() {
		return false
	}
	deep := func(zone int, p site.Point) bool {
		return r.zones[zone].Outline.Contains(p) && r.zones[zone].Outline.EdgeDist(p) > slack
	}
	grid := site.NewGrid(common, slack/2, 2500)
	for i := range grid.Len() {
		if p := grid.Centre(i); deep(a, p) && deep(b, p) {
			return true
		}
	}
	return false
}

// neighbours reports whether being in one zone means not being in the other.
func (r *Room) neighbours(a, b int) bool { return a != b && !r.overlap[a][b] }

// within reports whether p is inside a zone or at most margin outside it.
func (r *Room) within(zone int, p site.Point, margin float64) bool {
	return r.near(zone, p, margin) && (r.zones[zone].Outline.Contains(p) || r.zones[zone].Outline.EdgeDist(p) <= margin)
}

// near is within for the zone's bounds. It is small enough to be inlined.
func (r *Room) near(zone int, p site.Point, margin float64) bool {
	b := &r.bounds[zone]
	return p.X >= b.Min.X-margin && p.X <= b.Max.X+margin && p.Y >= b.Min.Y-margin && p.Y <= b.Max.Y+margin
}
