// Package mapdraw draws the map: the one picture of a site that the window,
// the demo and the reports all show. It knows nothing of widgets.
//
// Fill in a Scene, choose a View and a Palette, and hand them to a Renderer,
// or to Picture or WritePNG for a single image.
package mapdraw

import "shadowfix/site"

// Scene is all that a map shows. Every part may be left out. Whatever has an
// unknown position is skipped. Drawing only reads a scene.
type Scene struct {
	Layout site.Layout
	Plan   *Plan

	// Field is drawn with a legend if it has values.
	Field      site.Field
	FieldStyle FieldStyle

	// Links are faint when clear and stand out with the depth of their shadow.
	Links []site.Shadow
	// People have a dot, their name and a circle of radius sigma. Each target
	// keeps its ink: see TargetInk.
	People []site.Estimate
	// Truth is where people really are.
	Truth []site.TruthRow

	Regions []Region
	Paths   []Path
	Arrows  []Arrow
	Marks   []Mark

	// Selected and Flagged are ids of nodes: the ones being worked on, and the
	// ones that need a look. Both are always labelled.
	Selected, Flagged []string

	// Origin is shown as a badge, unless it is empty.
	Origin site.Origin
	// Caption stands beside the badge.
	Caption string

	// HideNodes also hides the grid's numbers, for those who only watch people.
	HideNodes      bool
	HideNodeLabels bool
	HideZoneLabels bool
	// HideClearLinks leaves only the shadowed ones, and HideShadows draws all as clear.
	HideClearLinks, HideShadows bool
	HideSigma                   bool
	// HideScale leaves out the scale bar, for a plan that has no scale yet.
	HideScale bool
}

// FieldStyle chooses the colour scale of a field. Both are even in lightness.
type FieldStyle int

const (
	// Solid colours every known cell, for coverage, fingerprints and errors.
	Solid FieldStyle = iota
	// Glow fades low values away, for tomographic images and heat maps.
	Glow
)

// Path is a line through points. An unknown point breaks it.
type Path struct {
	// Name puts the path in the map's key, unless it is empty.
	Name   string
	Points []site.Point
	// Ink also gives a named path its pattern of dashes, so that paths differ
	// by more than colour.
	Ink Ink
	// Trail fades the path towards its first point.
	Trail  bool
	Dashed bool
	// Width is in points. Zero means two.
	Width float64
}

// Shape is the symbol of a mark.
type Shape int

// The shapes of a mark.
const (
	Dot Shape = iota
	Ring
	Square
	Diamond
	Triangle
	Cross
	// NoShape leaves only the label, centred on the point.
	NoShape
)

// Mark is a labelled place: a marker, a training spot, a proposed tag, or one
// method's answer among several.
type Mark struct {
	site.Point
	Label string
	Shape Shape
	Ink   Ink
	// Sigma is the radius in metres of a circle of uncertainty. Zero draws none.
	Sigma float64
	// Size is the symbol's radius in points. Zero means five.
	Size float64
}

// Arrow is a flow or a move from A to B. It keeps to its right, so that two
// opposite arrows do not cover each other.
type Arrow struct {
	site.Segment
	Label string
	Ink   Ink
	// Weight, from 0 to 1, sets the thickness.
	Weight float64
}

// Region is a tinted outline with a label in its middle.
type Region struct {
	Outline site.Polygon
	Label   string
	Ink     Ink
}

// Reset empties the scene, and keeps for the next frame the memory of the lists
// that are built by appending: Truth, Regions, Paths, Arrows, Marks, Selected
// and Flagged. Append to those; never assign them a slice that is shared.
func (s *Scene) Reset() {
	*s = Scene{
		Truth: s.Truth[:0], Regions: s.Regions[:0], Paths: s.Paths[:0], Arrows: s.Arrows[:0],
		Marks: s.Marks[:0], Selected: s.Selected[:0], Flagged: s.Flagged[:0],
	}
}

// Bounds returns the part of the world that a whole view of the scene shows:
// the site and, until that has a floor, the plan and the marks. With none of
// them it is a room of 8 by 6 m.
func (s *Scene) Bounds() site.Rect {
	var e extent
	if s.Layout.HasFloor() {
		e.addRect(s.Layout.Floor())
	} else if s.Plan != nil {
		e.addRect(s.Plan.Bounds())
	}
	if len(s.Field.Values) > 0 {
		e.addRect(s.Field.Area)
	}
	for _, n := range s.Layout.Nodes {
		e.add(n.Point())
	}
	for _, segments := range [...][]site.Segment{s.Layout.Walls, s.Layout.Doors} {
		for _, segment := range segments {
			e.add(segment.A)
			e.add(segment.B)
		}
	}
	for _, obstacle := range s.Layout.Obstacles {
		e.addRect(site.Bounds(obstacle...))
	}
	for _, zone := range s.Layout.Zones {
		for _, p := range zone.Outline {
			e.add(p)
		}
	}
	if !s.Layout.HasFloor() {
		for _, m := range s.Marks {
			e.add(m.Point)
		}
	}
	switch {
	case !e.any:
		return site.Rect{Max: site.Point{X: 8, Y: 6}}
	case e.Diagonal() < 1:
		return e.Grow(2)
	}
	return e.Rect
}

// extent is the bounds of the known points added to it.
type extent struct {
	site.Rect
	any bool
}

func (e *extent) add(p site.Point) {
	switch {
	case !p.Known():
	case e.any:
		e.Rect = site.Bounds(e.Min, e.Max, p)
	default:
		e.Rect, e.any = site.Rect{Min: p, Max: p}, true
	}
}

func (e *extent) addRect(r site.Rect) {
	e.add(r.Min)
	e.add(r.Max)
}
