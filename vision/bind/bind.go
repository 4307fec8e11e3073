// Package bind ties markers to the nodes that they stand for, and places those
// nodes from a survey.
package bind

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"shadowfix/site"
	"shadowfix/vision/geom"
	"shadowfix/vision/survey"
)

// Binding says which node a marker stands for.
type Binding struct {
	Marker int       `json:"marker"`
	Node   string    `json:"node"`
	Kind   site.Kind `json:"kind"`
	// Offset leads from the marker's centre to the node, along the marker's own
	// axes: to its right, to its top and out of the paper. Nil means the place
	// that is printed on the sheet.
	Offset *geom.JSON `json:"offset,omitempty"`
}

// PrintedOffset returns where the sheet of a marker of this size has the place for a tag.
func PrintedOffset(size float64) r3.Vec { return r3.Vec{Y: -0.8 * size} }

// Bindings are in order of marker. A marker has one node and a node one marker.
type Bindings []Binding

// With returns the bindings with b in place of any for its marker or its node.
// An empty node only frees the marker.
func (all Bindings) With(b Binding) Bindings {
	key := site.Key(b.Node)
	all = slices.DeleteFunc(slices.Clone(all), func(old Binding) bool { return old.Marker == b.Marker || site.Key(old.Node) == key })
	if key == "" {
		return all
	}
	i, _ := all.search(b.Marker)
	return slices.Insert(all, i, b)
}

func (all Bindings) search(marker int) (int, bool) {
	return slices.BinarySearchFunc(all, marker, func(b Binding, marker int) int { return b.Marker - marker })
}

// Of returns a marker's binding, whose Node is empty if it has none.
func (all Bindings) Of(marker int) Binding {
	if i, ok := all.search(marker); ok {
		return all[i]
	}
	return Binding{Marker: marker}
}

// Placement is where a survey puts a node.
type Placement struct {
	Marker int
	Node   site.Node
	// Before is where the site has the node, and Shift how far that is from
	// here. Both are unknown for a node that is new or has no place yet.
	Before site.Point
	Shift  float64
	// Moved is true if the shift is more than both uncertainties explain.
	Moved bool
	// Planned is the planned node that this one replaces. Its ID is empty if there is none.
	Planned site.Node
}

// OffPlan returns how far the node is from its planned place, which is unknown if it has none.
func (p Placement) OffPlan() float64 {
	if p.Planned.ID == "" {
		return site.Unknown
	}
	return Apart(p.Node, p.Planned)
}

// leastMove is the smallest shift that is worth telling, in metres.
const leastMove = 0.03

// Place works out where each bound node is, and how that differs from the
// layout. It also says why any binding could not be placed.
func (all Bindings) Place(m survey.Map, onPlan geom.Pose, layout site.Layout) (placed []Placement, skipped []string) {
	index := site.NewIndex(layout.Nodes)
	for _, b := range all {
		k, err := m.Find(b.Marker)
		if err != nil {
			skipped = append(skipped, fmt.Sprintf("%s is not placed: %v.", b.Node, err))
			continue
		}
		offset := PrintedOffset(m.SizeOf(k))
		if b.Offset != nil {
			offset = r3.Vec(*b.Offset)
		}
		at := onPlan.Apply(k.Pose.Apply(offset))
		// A sheet's tilt is known to about a hundredth of a radian.
		sigma := math.Hypot(m.Sigma(k), 0.01*r3.Norm(offset))
		p := Placement{Marker: b.Marker, Node: site.Node{ID: b.Node, Kind: b.Kind, X: at.X, Y: at.Y, Z: at.Z, Sigma: sigma},
			Before: site.Point{X: site.Unknown, Y: site.Unknown}, Shift: site.Unknown}
		if i := index.Find(b.Node); i >= 0 {
			old := layout.Nodes[i]
			p.Node.ID, p.Node.Kind, p.Before, p.Shift = old.ID, old.Kind, old.Point(), Apart(old, p.Node)
			if p.Moved = !old.Planned && p.Shift > max(leastMove, 3*math.Hypot(sigma, old.Sigma)); old.Planned && old.Placed() {
				p.Planned = old
			}
		}
		placed = append(placed, p)
	}
	replacePlanned(placed, layout)
	return placed, skipped
}

// Align lays a map on the nodes that the layout has placed already. Nodes that
// disagree with the rest have moved, and are left out. It is not ok unless
// most, and at least three, agree.
func (all Bindings) Align(m survey.Map, layout site.Layout) (a survey.Alignment, agreeing int, ok bool) {
	level, err := m.Align(nil)
	if err != nil {
		return a, 0, false
	}
	placed, _ := all.Place(m, level.Pose, layout)
	placed = slices.DeleteFunc(placed, func(p Placement) bool { return !p.Before.Known() })
	for least := max(3, len(placed)/2+1); len(placed) >= least; {
		from, to := make([]site.Point, len(placed)), make([]site.Point, len(placed))
		for i, p := range placed {
			from[i], to[i] = p.Node.Point(), p.Before
		}
		if a, err = survey.Fit(from, to); err != nil {
			break
		}
		misses := make([]float64, len(placed))
		for i := range placed {
			misses[i] = geom.Below(a.Pose.Apply(geom.Above(from[i], 0))).Dist(to[i])
		}
		worst := floats.MaxIdx(misses)
		if typical := slices.Sorted(slices.Values(misses))[len(misses)/2]; misses[worst] < min(max(leastMove, 2.5*typical), 0.3) {
			a.Pose = a.Pose.Mul(level.Pose)
			return a, len(placed), true
		}
		placed = slices.Delete(placed, worst, worst+1)
	}
	return a, 0, false
}

// Apply returns the layout with the nodes put in their places, added if new, and
// without the planned nodes that they replace.
func Apply(layout site.Layout, placed []Placement) site.Layout {
	layout = layout.Clone()
	index := site.NewIndex(layout.Nodes)
	for _, p := range placed {
		if i := index.Find(p.Node.ID); i >= 0 {
			layout.Nodes[i] = p.Node
		} else {
			layout.Nodes = append(layout.Nodes, p.Node)
		}
	}
	layout.Nodes = slices.DeleteFunc(layout.Nodes, func(n site.Node) bool {
		return n.Planned && slices.ContainsFunc(placed, func(p Placement) bool { return p.Planned.Planned && p.Planned.ID == n.ID })
	})
	return layout
}
