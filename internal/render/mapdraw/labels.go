package mapdraw

import (
	"image/color"
	"math"
	"unicode/utf8"

	"shadowfix/internal/render/typeset"
	"shadowfix/site"
)

// maxLabels bounds the search for free room, which is quadratic.
const maxLabels = 600

func (r *Renderer) drawLabels(s *Scene) {
	r.reserveSymbols(s)
	for _, m := range s.Marks {
		r.drawMarkLabel(m)
	}
	for _, region := range s.Regions {
		r.label(r.heavy, r.view.Pixel(middleOf(region.Outline)), 0, site.Point{}, region.Label, r.palette.Colour(Plain), true)
	}
	for _, arrow := range s.Arrows {
		shaft, right := r.arrowShaft(arrow)
		r.label(r.normal, shaft.At(0.55), 6*r.point, right, arrow.Label, r.palette.Colour(Plain), true)
	}
	if !s.HideZoneLabels {
		for _, zone := range s.Layout.Zones {
			r.drawZoneLabel(zone)
		}
	}
	if !s.HideNodes {
		r.drawNodeLabels(s)
	}
}

// reserveSymbols keeps labels off the marks and the nodes.
func (r *Renderer) reserveSymbols(s *Scene) {
	reserve := func(p site.Point, radius float64) {
		if at := r.view.Pixel(p); r.onScreen(at, 0) && len(r.taken) < maxLabels {
			r.taken = append(r.taken, site.Rect{Min: at, Max: at}.Grow(radius))
		}
	}
	for _, m := range s.Marks {
		if m.Shape != NoShape && len(r.taken) < maxLabels/2 {
			reserve(m.Point, r.markRadius(m)+r.point)
		}
	}
	for _, n := range s.Layout.Nodes {
		if !s.HideNodes {
			reserve(n.Point(), 4*r.point)
		}
	}
}

// drawMarkLabel names a mark on the first side that has room, a little farther off if none has.
func (r *Renderer) drawMarkLabel(m Mark) {
	at, col := r.view.Pixel(m.Point), r.palette.Colour(m.Ink)
	if m.Shape == NoShape {
		r.label(r.normal, at, 0, site.Point{}, m.Label, col, true)
		return
	}
	for _, gap := range [...]float64{3, 10} {
		for _, side := range [...]site.Point{{X: 1}, {Y: -1}} {
			if r.label(r.normal, at, r.markRadius(m)+gap*r.point, side, m.Label, col, false) {
				return
			}
		}
	}
}

func middleOf(g site.Polygon) site.Point {
	var sum site.Point
	for _, p := range g {
		sum = sum.Add(p)
	}
	return sum.Scale(1 / float64(len(g)))
}

// drawZoneLabel names a zone at its top, out of the way of those who stand in it.
func (r *Renderer) drawZoneLabel(zone site.Zone) {
	bounds := r.pixelRect(site.Bounds(zone.Outline...))
	at := pt(bounds.Centre().X, min(bounds.Min.Y+17*r.point, bounds.Centre().Y))
	if !zone.Outline.Contains(r.view.Place(at)) {
		at = r.view.Pixel(middleOf(zone.Outline))
	}
	r.label(r.normal, at, 0, site.Point{}, zone.Name, r.palette.zone, false)
}

// drawNodeLabels names the nodes that there is room for, away from the floor's middle.
func (r *Renderer) drawNodeLabels(s *Scene) {
	floor := r.pixelRect(r.drawnFor.floor)
	outwards := func(at site.Point) site.Point {
		d := at.Sub(floor.Centre())
		return pt(d.X/max(floor.Width(), 1), d.Y/max(floor.Height(), 1))
	}
	for _, n := range s.Layout.Nodes {
		if ink, ok := s.emphasis(n.ID); ok {
			at := r.view.Pixel(n.Point())
			r.nodeLabel(r.heavy, at, 15*r.point, outwards(at), n.ID, r.palette.Colour(ink), len(s.Selected) < 4 || ink == Bad)
		}
	}
	for _, n := range s.Layout.Nodes {
		if _, done := s.emphasis(n.ID); !done && !s.HideNodeLabels {
			at := r.view.Pixel(n.Point())
			_, radius := nodeSymbol(n.Kind)
			r.nodeLabel(r.small, at, (radius+3)*r.point, outwards(at), n.ID, r.palette.Colour(Muted), false)
		}
	}
}

// nodeLabel is label with a long id, such as an EPC, cut to its telling end.
func (r *Renderer) nodeLabel(t *typeset.Face, at site.Point, gap float64, towards site.Point, id string, col color.RGBA, always bool) {
	if utf8.RuneCountInString(id) > 14 {
		start := len(id)
		for range 4 {
			_, size := utf8.DecodeLastRuneInString(id[:start])
			start -= size
		}
		r.label(t, at, gap, towards, "…"+id[start:], col, always)
		return
	}
	r.label(t, at, gap, towards, id, col, always)
}

// label writes text gap pixels from at, on the side that towards points to or
// else the opposite one; with no gap it is centred. Where both sides are taken
// it is left out, unless always is set. It reports whether it was written.
func (r *Renderer) label(t *typeset.Face, at site.Point, gap float64, towards site.Point, text string, col color.RGBA, always bool) bool {
	if text == "" || !r.onScreen(at, 0) || len(r.taken) >= maxLabels && !always {
		return false
	}
	pad := 3 * r.point
	half := pt(t.Width(text)/2+pad, t.Size/2+r.point*1.5)
	var offset site.Point
	switch {
	case gap == 0:
	case math.Abs(towards.X) >= math.Abs(towards.Y):
		offset.X = math.Copysign(gap+half.X, towards.X)
	default:
		offset.Y = math.Copysign(gap+half.Y, towards.Y)
	}
	around := func(centre site.Point) site.Rect { return site.Rect{Min: centre.Sub(half), Max: centre.Add(half)} }
	place := around(at.Add(offset))
	if !r.free(place) {
		// Nodes along a wall would otherwise be named on both sides of it in turn.
		if other := around(at.Sub(offset)); t != r.small && r.free(other) {
			place = other
		} else if !always {
			return false
		}
	}
	r.taken = append(r.taken, place)
	if t != r.small || r.drawnFor.plan != nil {
		r.rounded(place, pad, r.palette.floor, 0.8)
	}
	r.text(t, pt(place.Min.X+pad, place.Centre().Y), text, col)
	return true
}

// text writes one line whose left end has its middle at at.
func (r *Renderer) text(t *typeset.Face, at site.Point, text string, col color.RGBA) {
	t.Draw(r.img, at.X, at.Y, text, col)
}

func (r *Renderer) free(place site.Rect) bool {
	for _, other := range r.taken {
		if place.Min.X < other.Max.X && other.Min.X < place.Max.X && place.Min.Y < other.Max.Y && other.Min.Y < place.Max.Y {
			return false
		}
	}
	return r.onScreen(place.Min, 0) && r.onScreen(place.Max, 0)
}
