package site

import (
	"fmt"
	"slices"
	"strings"
)

// Limits of a layout, far above any one room.
const (
	MaxNodes = 10_000
	// MaxSide is the longest side of an area, in metres.
	MaxSide = 2_000
	// MaxIDLength is in bytes. The longest EPC has 124 hex digits.
	MaxIDLength = 256
)

// Kind says what a node is.
type Kind string

// The kinds of node.
const (
	Antenna Kind = "antenna"
	Tag     Kind = "tag"
	Radio   Kind = "radio"
)

// Kinds lists every kind of node.
var Kinds = []Kind{Antenna, Tag, Radio}

// Node is one fixed end of links. X and Y are unknown until it is placed, and Z
// may stay so.
type Node struct {
	ID      string
	Kind    Kind
	X, Y, Z float64
	// Sigma is the uncertainty of a surveyed position, and 0 for any other.
	Sigma float64
	// Planned is true of a node that is on the map and not yet on the wall.
	Planned bool
}

// Point returns the node's place on the floor.
func (n Node) Point() Point { return Point{n.X, n.Y} }

// Placed reports whether the node has a position.
func (n Node) Placed() bool { return n.Point().Known() }

// Zone is a named part of the floor in which visits are counted.
type Zone struct {
	Name    string  `json:"name"`
	Outline Polygon `json:"outline"`
}

// Layout is a room at one time. Treat one that you were handed as read-only,
// and Clone it to edit.
type Layout struct {
	// Area is where people can be, unless there is an Outline. Empty means the
	// bounds of the nodes: see Floor.
	Area Rect
	// Outline is the edge of a floor of any shape, or nil.
	Outline Polygon
	// Doors are where people come and go. With none, they may do so anywhere.
	Doors []Segment
	// Obstacles are pillars, cases and the like, inside which nobody can be.
	Obstacles []Polygon
	Nodes     []Node
	Walls     []Segment
	Zones     []Zone
}

// Clone returns a copy that shares nothing with l.
func (l Layout) Clone() Layout {
	c := Layout{
		Area: l.Area, Outline: slices.Clone(l.Outline), Doors: slices.Clone(l.Doors), Obstacles: slices.Clone(l.Obstacles),
		Nodes: slices.Clone(l.Nodes), Walls: slices.Clone(l.Walls), Zones: slices.Clone(l.Zones),
	}
	for i, g := range c.Obstacles {
		c.Obstacles[i] = slices.Clone(g)
	}
	for i := range c.Zones {
		c.Zones[i].Outline = slices.Clone(c.Zones[i].Outline)
	}
	return c
}

// Find returns the position in Nodes of the node that id names, or -1. Use an
// Index to look up many.
func (l Layout) Find(id string) int {
	key := Key(id)
	return slices.IndexFunc(l.Nodes, func(n Node) bool { return Key(n.ID) == key })
}

// Unplaced returns the ids of the nodes that have no position.
func (l Layout) Unplaced() []string {
	var ids []string
	for _, n := range l.Nodes {
		if !n.Placed() {
			ids = append(ids, n.ID)
		}
	}
	return ids
}

// Validate returns the first reason why l cannot be stored.
func (l Layout) Validate() error {
	if err := l.validateNodes(); err != nil {
		return err
	}
	if !l.Area.Min.Known() || !l.Area.Max.Known() || (l.Area != Rect{} && l.Area.Empty()) {
		return fmt.Errorf("the area must run from its lower left corner to its upper right, not from %v to %v", l.Area.Min, l.Area.Max)
	}
	if err := l.validateFloor(); err != nil {
		return err
	}
	if floor := l.Floor(); max(floor.Width(), floor.Height()) > MaxSide {
		return fmt.Errorf("the site is %.0f by %.0f m, and the limit is %d m a side: are its positions in metres?", floor.Width(), floor.Height(), MaxSide)
	}
	for i, wall := range l.Walls {
		if !wall.A.Known() || !wall.B.Known() {
			return fmt.Errorf("wall %d has an end without a position", i+1)
		}
	}
	names := map[string]bool{}
	for _, z := range l.Zones {
		switch {
		case strings.TrimSpace(z.Name) == "":
			return fmt.Errorf("a zone has no name")
		case names[z.Name]:
			return fmt.Errorf("two zones are named %q", z.Name)
		case len(z.Outline) < 3 || slices.ContainsFunc(z.Outline, func(p Point) bool { return !p.Known() }):
			return fmt.Errorf("zone %q needs at least three corners", z.Name)
		}
		names[z.Name] = true
	}
	return nil
}

func (l Layout) validateNodes() error {
	if len(l.Nodes) > MaxNodes {
		return fmt.Errorf("the site has %d nodes, and the limit is %d", len(l.Nodes), MaxNodes)
	}
	seen := make(map[string]string, len(l.Nodes))
	for _, n := range l.Nodes {
		key := Key(n.ID)
		switch first, twice := seen[key]; {
		case key == "":
			return fmt.Errorf("a node has no id")
		case len(n.ID) > MaxIDLength:
			return fmt.Errorf("the id of node %.20q… is longer than %d bytes", n.ID, MaxIDLength)
		case twice:
			return fmt.Errorf("nodes %q and %q have the same id", first, n.ID)
		case !slices.Contains(Kinds, n.Kind):
			return fmt.Errorf("node %q is of kind %q; the kinds are antenna, tag and radio", n.ID, n.Kind)
		}
		seen[key] = n.ID
	}
	return nil
}

// FloorPlan is a picture of the floor and where it lies on the map.
type FloorPlan struct {
	// Name is the name of the file that it came from.
	Name string
	// Picture is a PNG or JPEG file: the one given, or one made from a PDF or a DXF.
	Picture        []byte
	MetresPerPixel float64
	// TopLeft is the place of the picture's top left corner.
	TopLeft Point
}
