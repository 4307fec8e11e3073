package mapdraw

import (
	"math"
	"slices"

	"shadowfix/site"
)

// card is the backing of what stands in the map's corners.
func (r *Renderer) card(at site.Rect) {
	r.rounded(at.Grow(r.point), 7*r.point, r.palette.border, 0.45)
	r.rounded(at, 6*r.point, r.palette.panel, 0.95)
}

func (r *Renderer) drawScaleBar() {
	metres := roundUp(40 * r.point / r.view.PixelsPerMetre)
	var digits [32]byte
	text := string(append(appendNumber(digits[:0], metres, 3), " m"...))
	length, col := metres*r.view.PixelsPerMetre, r.palette.Colour(Plain)
	card := box(10*r.point, float64(r.h)-42*r.point, length+r.small.Width(text)+24*r.point, 24*r.point)
	r.card(card)
	left := pt(math.Floor(card.Min.X+9*r.point)+0.5, math.Floor(card.Centre().Y)+0.5)
	right, tick := left.Add(pt(length, 0)), pt(0, 3.5*r.point)
	r.stroke(left, right, r.point, 1)
	r.stroke(left.Sub(tick), left.Add(tick), r.point, 1)
	r.stroke(right.Sub(tick), right.Add(tick), r.point, 1)
	r.ink(col)
	r.text(r.small, right.Add(pt(7*r.point, 0)), text, col)
}

// drawBadge says in the top left corner where the readings come from.
func (r *Renderer) drawBadge(s *Scene) {
	at := pt(10*r.point, 22*r.point)
	if s.Origin != "" {
		ink := Warning
		switch s.Origin {
		case site.Live:
			ink = Good
		case site.Replay:
			ink = Accent
		}
		width := r.heavy.Width(string(s.Origin)) + 22*r.point
		r.rounded(box(at.X, at.Y-12*r.point, width, 24*r.point), 12*r.point, r.palette.Colour(ink), 1)
		r.text(r.heavy, at.Add(pt(11*r.point, 0)), string(s.Origin), r.palette.floor)
		at.X += width + 6*r.point
	}
	if s.Caption != "" {
		r.card(box(at.X, at.Y-11*r.point, r.normal.Width(s.Caption)+16*r.point, 22*r.point))
		r.text(r.normal, at.Add(pt(8*r.point, 0)), s.Caption, r.palette.Colour(Plain))
	}
}

// drawKey lists the named paths, the truth's cross and the symbol of planned nodes in the top right corner.
func (r *Renderer) drawKey(s *Scene) {
	const truthName, plannedName = "truth", "planned"
	rows, width, cross := 0, 0.0, len(s.Truth) > 0
	for i, p := range s.Paths {
		if s.inKey(i) {
			rows, width = rows+1, max(width, r.normal.Width(p.Name))
			cross = cross && p.Ink != TruthInk
		}
	}
	if cross {
		rows, width = rows+1, max(width, r.normal.Width(truthName))
	}
	planned := !s.HideNodes && slices.ContainsFunc(s.Layout.Nodes, func(n site.Node) bool { return n.Planned })
	if planned {
		rows, width = rows+1, max(width, r.normal.Width(plannedName))
	}
	if rows == 0 {
		return
	}
	width += 54 * r.point
	card := box(float64(r.w)-width-10*r.point, 11*r.point, width, (float64(rows)*18+5)*r.point)
	r.card(card)
	at := card.Min.Add(pt(9*r.point, 11.5*r.point))
	entry := func(name string, ink Ink) {
		if ink == TruthInk && len(s.Truth) > 0 {
			r.symbol(Cross, at.Add(pt(14*r.point, 0)), 5*r.point, r.palette.Colour(ink))
		}
		r.text(r.normal, at.Add(pt(36*r.point, 0)), name, r.palette.Colour(Plain))
		at.Y += 18 * r.point
	}
	for i, p := range s.Paths {
		if s.inKey(i) {
			r.dash(at, at.Add(pt(28*r.point, 0)), 2*r.point, 1, r.patternOf(p), 0)
			r.ink(r.palette.Colour(p.Ink))
			entry(p.Name, p.Ink)
		}
	}
	if cross {
		entry(truthName, TruthInk)
	}
	if shape, radius := nodeSymbol(site.Tag); planned {
		r.hollow(shape, at.Add(pt(14*r.point, 0)), radius*r.point, r.palette.nodes)
		entry(plannedName, Plain)
	}
}

// inKey reports whether path i is the first of its name.
func (s *Scene) inKey(i int) bool {
	name := s.Paths[i].Name
	for _, earlier := range s.Paths[:i] {
		if name == "" || earlier.Name == name {
			return false
		}
	}
	return name != ""
}
