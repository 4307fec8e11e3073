package mapdraw

import (
	"math"
	"math/bits"

	"shadowfix/site"
)

// clearDepth is the depth of shadow below which a link is drawn as clear.
const clearDepth = 0.2

// maxClearLinks is the most links that are drawn when clear. More would be a flat tint.
const maxClearLinks = 1000

// clearLinks returns the links that lie faintly in the background, and a hash of where they run.
func (s *Scene) clearLinks() (links []site.Shadow, hash uint64) {
	if s.HideClearLinks || len(s.Links) > maxClearLinks {
		return nil, 0
	}
	for _, link := range s.Links {
		hash = hashed(hash, link.A, link.B)
	}
	return s.Links, hash
}

// hashed returns hash with the points mixed into it.
func hashed(hash uint64, points ...site.Point) uint64 {
	for _, p := range points {
		for _, v := range [...]float64{p.X, p.Y} {
			hash = bits.RotateLeft64((hash^math.Float64bits(v))*0x9e3779b97f4a7c15, 29) + 1
		}
	}
	return hash
}

func (r *Renderer) drawClearLinks(links []site.Shadow) {
	// The more links there are, the fainter each.
	faint := min(0.22, 2/math.Sqrt(float64(len(links))))
	for _, link := range links {
		r.stroke(r.view.Pixel(link.A), r.view.Pixel(link.B), r.point, faint)
	}
	r.ink(r.palette.link)
}

func (r *Renderer) drawShadows(links []site.Shadow) {
	for _, link := range links {
		if depth := unit(link.Depth); depth >= clearDepth {
			r.stroke(r.view.Pixel(link.A), r.view.Pixel(link.B), (1+0.8*depth*depth)*r.point, 0.08+0.62*depth*depth)
		}
	}
	r.ink(r.palette.shadow)
}

// seriesDashes are in points, for a line two points wide.
var seriesDashes = [seriesCount]dashes{{}, {9, 5}, {0.1, 5}, {16, 6}, {4, 5}, {}, {9, 9}, {0.1, 9}}

func (r *Renderer) patternOf(p Path) dashes {
	var pattern dashes
	switch {
	case p.Dashed || p.Ink == TruthInk:
		pattern = dashes{3, 5}
	case p.Name != "" && p.Ink >= firstSeries:
		pattern = seriesDashes[(p.Ink-firstSeries)%seriesCount]
	}
	return dashes{pattern.on * r.point, pattern.gap * r.point}
}

func (r *Renderer) drawPath(p Path) {
	width, pattern, travelled := 2*r.point, r.patternOf(p), 0.0
	if p.Width > 0 {
		width = p.Width * r.point
	}
	for i := 1; i < len(p.Points); i++ {
		a, b := r.view.Pixel(p.Points[i-1]), r.view.Pixel(p.Points[i])
		if !a.Known() || !b.Known() {
			continue
		}
		opacity := 0.9
		if p.Trail {
			opacity *= float64(i) / float64(len(p.Points)-1)
		}
		r.dash(a, b, width, opacity, pattern, travelled)
		travelled += a.Dist(b)
	}
	r.ink(r.palette.Colour(p.Ink))
}

// arrowShaft returns an arrow's line in pixels, and its unit vector to the right.
func (r *Renderer) arrowShaft(arrow Arrow) (shaft site.Segment, right site.Point) {
	a, b := r.view.Pixel(arrow.A), r.view.Pixel(arrow.B)
	along := b.Sub(a).Scale(1 / a.Dist(b))
	right = pt(-along.Y, along.X)
	aside := right.Scale((3 + 5*unit(arrow.Weight)) * r.point)
	return site.Segment{A: a.Add(aside), B: b.Add(aside)}, right
}

func (r *Renderer) drawArrow(arrow Arrow) {
	shaft, right := r.arrowShaft(arrow)
	half := (0.75 + 3.25*unit(arrow.Weight)) * r.point
	head := min(7*r.point+2*half, shaft.Length()/2)
	neck := shaft.At(1 - head/shaft.Length())
	side, barb := right.Scale(half), right.Scale(max(head*0.55, half))
	corners := [...]site.Point{shaft.A.Add(side), neck.Add(side), neck.Add(barb), shaft.B, neck.Sub(barb), neck.Sub(side), shaft.A.Sub(side)}
	r.polygon(corners[:], r.palette.Colour(arrow.Ink), 0.85)
}
