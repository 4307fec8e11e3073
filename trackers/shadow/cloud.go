package shadow

import "shadowfix/site"

// nearestNode is how close, in metres, the middle of a body can come to a node.
const nearestNode = 0.12

// ranging is the distance from a point to a node, in the forms that a response needs.
type ranging struct{ metres, inverse, near float32 }

// cloud is a set of places where a person might be. Many paths share each node,
// so it keeps the distances to a node from the first time that they are asked for.
type cloud struct {
	nodes  []site.Point
	points []site.Point
	// row holds, for each node, one more than the start of its distances in
	// ranges, or 0 if they are not worked out.
	row    []int32
	ranges []ranging
	// grid is that of the paths' marks, and in holds each point's cell of it once asked for.
	grid site.Grid
	in   []int32
}

func newCloud(nodes []site.Point) *cloud {
	return &cloud{nodes: nodes, row: make([]int32, len(nodes))}
}

// reset makes room for n points, which the caller then sets.
func (c *cloud) reset(n int) []site.Point {
	c.points, c.ranges, c.in = sized(c.points, n), c.ranges[:0], c.in[:0]
	clear(c.row)
	return c.points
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
		at, near := c.nodes[node], &diffuse().near
		for _, p := range c.points {
			// A little is added, so that rounding never makes an excess path negative.
			d := float32(p.Dist(at)*(1+1e-6) + 1e-6)
			r := ranging{d, 1 / nearestNode, near[min(uint(int(sqrt32(d)*nearScale)), profileLen-1)]}
			if d > nearestNode {
				r.inverse = 1 / d
			}
			c.ranges = append(c.ranges, r)
		}
	}
	return c.ranges[c.row[node]-1:][:len(c.points)]
}
