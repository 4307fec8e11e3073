//go:build !nogui

package sitepage

import (
	"fmt"
	"math"
	"slices"

	"shadowfix/internal/render/mapdraw"
	"shadowfix/site"
)

// Redraw implements kit.SiteEditor.
func (p *page) Redraw() {
	s, shown := &p.view.Scene, p.shown()
	s.Reset()
	s.Layout, s.Plan = shown.layout, shown.plan.Picture
	for _, add := range p.layers {
		add(s)
	}
	p.drawSelection(s)
	p.drawTool(s)
	p.view.Redraw()
}

func (p *page) drawSelection(s *mapdraw.Scene) {
	corners := p.selected.corners(s.Layout)
	if len(corners) > 0 {
		s.Paths = append(s.Paths, mapdraw.Path{Points: append(slices.Clone(corners), corners[0]), Width: 3})
	}
	for i, corner := range corners {
		s.Marks = append(s.Marks, mapdraw.Mark{Point: corner, Size: 5})
		if i == p.corner && p.selected.isShape() {
			s.Marks = append(s.Marks, mapdraw.Mark{Point: corner, Shape: mapdraw.Ring, Size: 11})
		}
	}
	if p.selected.part == nodes {
		for _, i := range p.selected.indexes {
			s.Selected = append(s.Selected, s.Layout.Nodes[i].ID)
		}
	}
}

// drawTool shows what the tool has so far, and what the next click would make of it.
func (p *page) drawTool(s *mapdraw.Scene) {
	if p.tool == selectTool && !p.banding || p.tool == movePlanTool {
		return
	}
	if p.offered != nil {
		s.Regions = append(s.Regions, mapdraw.Region{Outline: p.offered})
		s.Paths = append(s.Paths, mapdraw.Path{Points: append(slices.Clone(p.offered), p.offered[0])})
		return
	}
	for _, click := range p.clicks {
		s.Marks = append(s.Marks, mapdraw.Mark{Point: click, Size: 4})
	}
	next := mapdraw.Mark{Point: p.pointer, Shape: mapdraw.Ring}
	switch {
	case len(p.clicks) == 0:
	case p.tool == areaTool || p.tool == cropTool || p.tool == selectTool || p.tool.drawsShape() && p.banding:
		side := p.pointer.Sub(p.clicks[0])
		s.Regions = append(s.Regions, mapdraw.Region{Outline: site.Bounds(p.clicks[0], p.pointer).Corners()})
		next.Label = fmt.Sprintf("%.2f × %.2f m", math.Abs(side.X), math.Abs(side.Y))
	default:
		s.Paths = append(s.Paths, mapdraw.Path{Points: append(slices.Clone(p.clicks), p.pointer)})
		if p.tool != scaleTool {
			next.Label = fmt.Sprintf("%.2f m", p.pointer.Dist(p.clicks[len(p.clicks)-1]))
		}
	}
	s.Marks = append(s.Marks, next)
}
