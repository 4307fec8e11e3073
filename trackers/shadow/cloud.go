package shadow

import "shadowfix/site"

// nearestNode is how close, in metres, the middle of a body can come to a node.
const nearestNode = 0.12

// ranging is the distance from a point to a node, in the forms that a response needs.
type ranging struct{ metres, inverse, near float32 }

// figure is the size of a body. Height and radius are in metres, and bulk scales the variance that it brings.
type figure struct{ height, radius, bulk float32 }

// anchor is a node as a cloud needs it.
type anchor struct {
	site.Point
	// over is the square of its height above a person's shoulders.
	over float32
	near *[profileLen]float32
}

func anchorsOf(nodes []site.Node, shape *profiles) []anchor {
	anchors := make([]anchor, len(nodes))
	for i, n := range nodes {
		anchors[i] = anchor{Point: n.Point(), near: &shape.near[0]}
		if n.Kind == site.Tag || n.Kind == site.Antenna {
			anchors[i].near = &shape.near[1]
		}
		if n.Z > shoulders {
			anchors[i].over = float32(square(n.Z - shoulders))
		}
	}
	return anchors
}

// cloud is a set of bodies that a person might be. Many paths share each node,
// so it keeps the distances to a node from the first time that they are asked for.
type cloud struct {
	anchors []anchor
	shape   *profiles
	points  []site.Point
	figures []figure
	// row holds, for each node, one more than the start of its distances in
	// ranges, or 0 if they are not worked out.
	row    []int32
	ranges []ranging
	// grid is that of the paths' marks, and in holds each point's cell of it once asked for.
	grid site.Grid
	in   []int32
}

func (r *room) newCloud() *cloud {
	return &cloud{anchors: r.anchors, shape: r.shape, row: make([]int32, len(r.anchors)), grid: r.markGrid}
}

// reset makes room for n bodies, whose points and figures the caller then sets.
func (c *cloud) reset(n int) {
	c.points, c.figures, c.ranges, c.in = sized(c.points, n), sized(c.figures, n), c.ranges[:0], c.in[:0]
	clear(c.row)
}

// add adds a body, before any distance is asked for.
func (c *cloud) add(at site.Point, f figure) {
	c.points, c.figures = append(c.points, at), append(c.figures, f)
}

// sample fills the cloud with n of the particles, evenly spaced.
func (c *cloud) sample(particles []particle, n int) {
	c.reset(n)
	for i := range n {
		p := &particles[(2*i+1)*len(particles)/(2*n)]
		c.points[i], c.figures[i] = p.at, p.figure
	}
}

// cells returns the cell of each point.
func (c *cloud) cells() []int32 {
	for _, p := range c.points[len(c.in):] {
		c.in = append(c.in, int32(c.grid.Cell(p)))
	}
	return c.in
}

// from returns the distance of each point from a node.
func (c *cloud) from(node int) []ranging {
	if c.row[node] == 0 {
		c.row[node] = int32(len(c.ranges)) + 1
		at := &c.anchors[node]
		for _, p := range c.points {
			dx, dy := float32(p.X-at.X), float32(p.Y-at.Y)
			// A little is added, so that rounding never makes an excess path negative.
			d := sqrt32(dx*dx+dy*dy)*(1+1e-6) + 1e-6
			slant := d
			if at.over > 0 {
				slant = sqrt32(d*d + at.over)
			}
			r := ranging{d, 1 / nearestNode, at.near[min(uint(int(sqrt32(slant)*nearScale)), profileLen-1)]}
			if d > nearestNode {
				r.inverse = 1 / d
			}
			c.ranges = append(c.ranges, r)
		}
	}
	return c.ranges[c.row[node]-1:][:len(c.points)]
}
