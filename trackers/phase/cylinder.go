package phase

import (
	"context"
	"math"

	"shadowfix/site"
	"shadowfix/trackers"
)

// maxGridWords bounds the grid's memory, at 8 bytes each, and the time to search it.
const maxGridWords = 1 << 19

// cylinders holds, for a body in each cell of the floor, the links that it
// should block: the matrices E of equation 2.
type cylinders struct {
	site.Grid
	words int
	bits  []uint64
}

func newCylinders(ctx context.Context, b *baseline, setup trackers.Setup) (*cylinders, error) {
	c := &cylinders{words: words(len(b.stats.Links))}
	c.Grid = site.NewGrid(setup.Layout.Floor(), setup.Params.Real("cell"), max(maxGridWords/c.words, 1))
	c.bits = make([]uint64, c.Len()*c.words)
	radius, zone := setup.Params.Real("radius"), setup.Params.Real("fresnel")*math.Sqrt(b.wavelength())
	for i := range b.stats.Links {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		c.mark(i, b.Links.Links[i].Segment, radius, zone)
	}
	return c, nil
}

// mark adds a link to the cells from which a body reaches it. Unlike in
// equation 1 the link ends at its nodes, and it has a width: a share of the
// first Fresnel zone, whose radius is √(λ·d₁·d₂/(d₁+d₂)).
func (c *cylinders) mark(link int, s site.Segment, radius, zone float64) {
	length := s.Length()
	box := site.Bounds(s.A, s.B).Grow(radius + zone*math.Sqrt(length)/2)
	first, last := c.Cell(box.Min), c.Cell(box.Max)
	for row := first / c.Cols; row <= last/c.Cols; row++ {
		for cell := row*c.Cols + first%c.Cols; cell <= row*c.Cols+last%c.Cols; cell++ {
			p := c.Centre(cell)
			f := s.Project(p)
			if p.Dist(s.At(f)) <= radius+zone*math.Sqrt(length*f*(1-f)) {
				c.expected(cell).add(link)
			}
		}
	}
}

func (c *cylinders) expected(cell int) set { return c.bits[cell*c.words : (cell+1)*c.words] }

// best returns the cell that matches the states best, and its similarity.
func (c *cylinders) best(m *states) (cell int, similarity float64) {
	above, below := 0, 1
	for i := range c.Len() {
		if hits, misses := m.compare(c.expected(i)); hits > 0 && (hits+1)*below > above*(misses+1) {
			cell, above, below = i, hits+1, misses+1
		}
	}
	return cell, float64(above) / float64(below)
}
