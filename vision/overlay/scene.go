package overlay

import (
	"fmt"
	"image/color"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"shadowfix/site"
	"shadowfix/vision/follow"
	"shadowfix/vision/geom"
	"shadowfix/vision/lens"
)

// Heights in metres, for a node whose own is unknown and for an estimate's pole.
const (
	nodeHeight = 1.2
	poleHeight = 1.75
)

// Scene is what is drawn in perspective.
type Scene struct {
	Camera lens.Camera
	Pose   geom.Pose
	Nodes  []site.Node
	Links  []site.Shadow
	People []site.Estimate
	Heads  []follow.Head
}

// Errors returns the distance on the floor from each head to the nearest
// estimate, which is unknown if there is none.
func (s *Scene) Errors() []float64 {
	errs := make([]float64, len(s.Heads))
	for i, head := range s.Heads {
		errs[i] = site.Unknown
		for _, e := range s.People {
			if d := e.Dist(geom.Below(head.At)); !(d > errs[i]) {
				errs[i] = d
			}
		}
	}
	return errs
}

func (s *Scene) pixel(v r3.Vec) (site.Point, bool) { return s.Camera.Project(s.Pose.Undo(v)) }

// curve draws through the points that at gives from 0 to 1. The lens bends even straight lines.
func (c *Canvas) curve(s *Scene, steps int, width float64, colour color.NRGBA, at func(float64) r3.Vec) {
	from, seen := s.pixel(at(0))
	for i := range steps {
		to, ok := s.pixel(at(float64(i+1) / float64(steps)))
		if ok && seen {
			c.line(from, to, width, colour)
		}
		from, seen = to, ok
	}
}

func (c *Canvas) straight(s *Scene, a, b r3.Vec, width float64, colour color.NRGBA) {
	c.curve(s, 1+int(min(3*geom.Dist(a, b), 30)), width, colour, func(f float64) r3.Vec { return r3.Add(a, r3.Scale(f, r3.Sub(b, a))) })
}

// Scene draws shadowed links, nodes, estimates as rings, and truth as crosses with their error.
func (c *Canvas) Scene(s *Scene) {
	c.site(s)
	for _, e := range s.People {
		c.curve(s, 32, 3, blue, func(f float64) r3.Vec {
			sin, cos := math.Sincos(2 * math.Pi * f)
			return geom.Above(e.Add(site.Point{X: cos, Y: sin}.Scale(max(e.Sigma, 0.05))), 0)
		})
		c.straight(s, geom.Above(e.Point, 0), geom.Above(e.Point, poleHeight), 3, blue)
		if top, ok := s.pixel(geom.Above(e.Point, poleHeight)); ok {
			c.dot(top, 9, blue)
		}
	}
	for i, miss := range s.Errors() {
		head := s.Heads[i]
		foot, text := geom.Above(geom.Below(head.At), 0), fmt.Sprintf("Truth %d", head.ID)
		for _, arm := range []r3.Vec{{X: 0.15}, {Y: 0.15}} {
			c.straight(s, r3.Sub(foot, arm), r3.Add(foot, arm), 2, white)
		}
		c.straight(s, foot, head.At, 1.5, white)
		if site.Known(miss) {
			text += fmt.Sprintf(" · error %.2f m", miss)
		}
		if top, ok := s.pixel(r3.Add(head.At, r3.Vec{Z: 0.25})); ok {
			c.label(top, text, white)
		}
	}
}

func (c *Canvas) site(s *Scene) {
	heights := make(map[site.Point]float64, len(s.Nodes))
	for _, n := range s.Nodes {
		if site.Known(n.Z) {
			heights[n.Point()] = n.Z
		}
	}
	raised := func(p site.Point) r3.Vec {
		if z, ok := heights[p]; ok {
			return geom.Above(p, z)
		}
		return geom.Above(p, nodeHeight)
	}
	for _, link := range s.Links {
		if link.Depth > 0.25 {
			c.straight(s, raised(link.A), raised(link.B), 1, color.NRGBA{orange.R, orange.G, orange.B, uint8(200 * min(link.Depth, 1))})
		}
	}
	for _, n := range s.Nodes {
		if at, ok := s.pixel(raised(n.Point())); ok && n.Kind == site.Tag {
			c.dot(at, 5, green)
		} else if ok {
			c.dot(at, 10, green)
		}
	}
}
