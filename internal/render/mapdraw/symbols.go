package mapdraw

import (
	"image/color"
	"slices"

	"shadowfix/site"
)

// symbol draws a shape of a radius in pixels, with a rim that parts it from what is behind.
func (r *Renderer) symbol(shape Shape, at site.Point, radius float64, col color.RGBA) {
	if shape == NoShape || !r.onScreen(at, 2*radius) {
		return
	}
	r.shape(shape, at, radius, 1.5*r.point, r.palette.floor)
	r.shape(shape, at, radius, 0, col)
}

func (r *Renderer) shape(shape Shape, at site.Point, radius, rim float64, col color.RGBA) {
	switch shape {
	case Dot:
		r.ring(at, 0, radius+rim, col, 1)
	case Ring:
		r.ring(at, radius-2*r.point-rim/2, radius+rim, col, 1)
	case Square:
		r.rounded(site.Rect{Min: at, Max: at}.Grow(0.85*radius+rim), r.point+rim, col, 1)
	case Diamond:
		d := 1.25*radius + 1.4*rim
		r.polygon(site.Polygon{at.Add(pt(d, 0)), at.Add(pt(0, d)), at.Add(pt(-d, 0)), at.Add(pt(0, -d))}, col, 1)
	case Triangle:
		d := 1.35*radius + 2*rim
		r.polygon(site.Polygon{at.Add(pt(0, -d)), at.Add(pt(0.866*d, d/2)), at.Add(pt(-0.866*d, d/2))}, col, 1)
	case Cross:
		d, width := 0.8*radius, 2*r.point+1.4*rim
		r.stroke(at.Add(pt(-d, -d)), at.Add(pt(d, d)), width, 1)
		r.stroke(at.Add(pt(-d, d)), at.Add(pt(d, -d)), width, 1)
		r.ink(col)
	}
}

func (r *Renderer) onScreen(at site.Point, margin float64) bool {
	return box(0, 0, float64(r.w), float64(r.h)).Grow(margin).Contains(at)
}

// uncertainty draws a circle of sigma metres.
func (r *Renderer) uncertainty(at site.Point, sigma float64, col color.RGBA) {
	if radius := sigma * r.view.PixelsPerMetre; radius > 2*r.point && site.Known(radius) && at.Known() {
		r.ring(at, 0, radius, col, 0.14)
		r.ring(at, radius-0.6*r.point, radius+0.6*r.point, col, 0.7)
	}
}

// nodeSymbol returns the shape of a kind of node and its radius in points.
func nodeSymbol(kind site.Kind) (Shape, float64) {
	switch kind {
	case site.Antenna:
		return Triangle, 7
	case site.Tag:
		return Square, 4.2
	}
	return Diamond, 5.5
}

// emphasis returns the ink of a node that is flagged or selected.
func (s *Scene) emphasis(id string) (ink Ink, ok bool) {
	if slices.Contains(s.Flagged, id) {
		return Bad, true
	}
	return Accent, slices.Contains(s.Selected, id)
}

func (r *Renderer) drawNodes(s *Scene) {
	if s.HideNodes {
		return
	}
	for _, n := range s.Layout.Nodes {
		at, col := r.view.Pixel(n.Point()), r.palette.nodes
		shape, radius := nodeSymbol(n.Kind)
		r.uncertainty(at, n.Sigma, col)
		if ink, ok := s.emphasis(n.ID); ok {
			col = r.palette.Colour(ink)
			r.ring(at, 0, 13*r.point, col, 0.18)
			r.ring(at, 11.5*r.point, 13*r.point, col, 1)
		}
		if n.Planned {
			r.hollow(shape, at, radius*r.point, col)
		} else {
			r.symbol(shape, at, radius*r.point, col)
		}
	}
}

// hollow draws the symbol of a node that is only planned.
func (r *Renderer) hollow(shape Shape, at site.Point, radius float64, col color.RGBA) {
	if r.onScreen(at, 2*radius) {
		r.symbol(shape, at, radius+0.6*r.point, col)
		r.shape(shape, at, radius+0.6*r.point, -1.4*r.point, r.palette.floor)
	}
}

func (r *Renderer) markRadius(m Mark) float64 {
	if m.Size > 0 {
		return m.Size * r.point
	}
	return 5 * r.point
}

func (r *Renderer) drawMarks(s *Scene) {
	for _, m := range s.Marks {
		at, col := r.view.Pixel(m.Point), r.palette.Colour(m.Ink)
		r.uncertainty(at, m.Sigma, col)
		r.symbol(m.Shape, at, r.markRadius(m), col)
	}
}

func (r *Renderer) drawPeople(s *Scene) {
	for _, person := range s.People {
		if !s.HideSigma {
			r.uncertainty(r.view.Pixel(person.Point), person.Sigma, r.palette.Colour(TargetInk(person.Target)))
		}
	}
	// The cross is large enough to show from under a person who is found exactly.
	for _, row := range s.Truth {
		r.symbol(Cross, r.view.Pixel(row.Point), 13*r.point, r.palette.Colour(TruthInk))
	}
	for _, person := range s.People {
		at, col := r.view.Pixel(person.Point), r.palette.Colour(TargetInk(person.Target))
		r.symbol(Dot, at, 10*r.point, col)
		if width := r.heavy.Width(person.Target); width < 16*r.point {
			r.text(r.heavy, at.Sub(pt(width/2, 0)), person.Target, r.palette.floor)
		} else {
			r.label(r.heavy, at, 12*r.point, pt(1, 0), person.Target, col, true)
		}
	}
}
