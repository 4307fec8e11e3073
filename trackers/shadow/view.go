package shadow

import (
	"fmt"
	"math"

	"shadowfix/site"
)

// Image returns the chance that someone is within a body's width of each cell,
// counting those who are followed and those who are only suspected.
func (t *tracker) Image() site.Field {
	grid := t.search.grid
	t.image = sized(t.image, grid.Len())
	clear(t.image)
	for _, p := range t.crowd.people {
		belief := 1.0
		if !p.confirmed() {
			belief = 0.5 * clamp(p.evidence/p.needed, 0, 1)
		}
		const dabs = 64
		for i := range dabs {
			dab(t.image, grid, p.particles[i*len(p.particles)/dabs].at, belief/dabs)
		}
	}
	for i, v := range t.image {
		t.image[i] = min(v, 1)
	}
	return site.Field{Grid: grid, Values: t.image, Name: "Chance of a person", Low: 0, High: 1}
}

// dab adds a soft disc, the size of a body, to an image.
func dab(image []float64, grid site.Grid, at site.Point, height float64) {
	width := max(0.25, grid.CellSize().X)
	reach := site.Point{X: 2.5 * width, Y: 2.5 * width}
	first, last := grid.Cell(at.Sub(reach)), grid.Cell(at.Add(reach))
	for row := first / grid.Cols; row <= last/grid.Cols; row++ {
		for col := first % grid.Cols; col <= last%grid.Cols; col++ {
			d := grid.Centre(row*grid.Cols + col).Sub(at)
			image[row*grid.Cols+col] += height * math.Exp(-d.Dot(d)/(2*width*width))
		}
	}
}

// Shadows appends every path that has been heard lately.
func (t *tracker) Shadows(dst []site.Shadow) []site.Shadow {
	for i := range t.paths {
		if p := &t.paths[i]; t.crowd.t-p.heardAt < silence {
			dst = append(dst, site.Shadow{Segment: p.Segment, Depth: float64(p.depth)})
		}
	}
	return dst
}

// silence is the time, in seconds, after which a node that is not heard is missed.
const silence = 10.0

// Notices names the nodes that were knocked, fell silent, or are not in the baseline.
func (t *tracker) Notices() []site.Notice {
	strangers := make([]bool, len(t.nodes))
	for _, link := range t.links.Links {
		strangers[link.Tx], strangers[link.Rx] = len(t.pathsAt[link.Tx]) == 0, len(t.pathsAt[link.Rx]) == 0
	}
	var notices []site.Notice
	for i, n := range t.layout.Nodes {
		var text string
		switch {
		case strangers[i]:
			text = "The %s %s is not in the baseline, so it is not used. Record a new baseline."
		case t.silent(i) && !t.cutOff(i):
			text = "The %s %s has gone silent. Check that it is in place, uncovered and working."
		case t.healer.knocked[i]:
			text = "The %s %s seems to have been moved, and tracking has adapted. Check its position, then record a new baseline."
		default:
			continue
		}
		notices = append(notices, site.Notice{Node: n.ID, Text: fmt.Sprintf(text, n.Kind, n.ID)})
	}
	return notices
}

// silent reports whether a node has missed many reads, with nobody there to hide it.
func (t *tracker) silent(node int) bool {
	expected := 0.0
	for _, i := range t.pathsAt[node] {
		p := &t.paths[i]
		quiet := t.crowd.t - max(p.heardAt, t.resumed)
		if quiet < silence {
			return false
		}
		if !t.hidden(p) {
			expected += quiet * t.rate * p.reads / t.reads
		}
	}
	return expected > 15
}

// hidden reports whether someone stands on a path.
func (t *tracker) hidden(p *path) bool {
	for _, person := range t.crowd.people {
		if p.Dist(person.at) < 0.4 {
			return true
		}
	}
	return false
}

// cutOff reports whether a node is silent only because all that could hear it are.
func (t *tracker) cutOff(node int) bool {
	for _, i := range t.pathsAt[node] {
		other := t.paths[i].a + t.paths[i].b - node
		if len(t.pathsAt[other]) <= len(t.pathsAt[node]) || !t.silent(other) {
			return false
		}
	}
	return true
}
