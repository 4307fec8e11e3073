package plan

import (
	"context"
	"errors"
	"math"
	"slices"

	"shadowfix/site"
	"shadowfix/trackers/shadow"
)

// A link tells all that it can of someone within fullReach metres of it, and
// nothing of anyone beyond noReach. Echoes from farther off are too faint to plan on.
const fullReach, noReach = 0.5, 1.0

// floor is the cells in which coverage is worked out.
type floor struct {
	site.Grid
	probe *shadow.Probe
	// open lists the cells that someone can stand in, and centres are their middles.
	open     []int32
	centres  []site.Point
	barriers []site.Segment
	// These are the working memory of near.
	nearCells    []shadow.Near
	nearBarriers []site.Segment
}

func newFloor(layout site.Layout, grid site.Grid) (*floor, error) {
	f := &floor{Grid: grid, probe: shadow.NewProbe(layout.Nodes, grid), barriers: layout.Barriers()}
	for i := range grid.Len() {
		if at := grid.Centre(i); inRoom(layout, at) {
			f.open, f.centres = append(f.open, int32(i)), append(f.centres, at)
		}
	}
	if len(f.open) == 0 {
		return nil, errors.New("the floor is too narrow to map")
	}
	return f, nil
}

// near returns the cells within reach of a link that no wall parts from it. They are valid until the next call.
func (f *floor) near(link site.Segment) []shadow.Near {
	// A node that was surveyed a little way into its wall is still in the room.
	margin := min(0.1/link.Length(), 0.5)
	link = site.Segment{A: link.At(margin), B: link.At(1 - margin)}
	f.nearCells, f.nearBarriers = f.nearCells[:0], f.nearBarriers[:0]
	for _, b := range f.barriers {
		if _, crosses := b.Crossing(link); crosses || min(b.Dist(link.A), b.Dist(link.B), link.Dist(b.A), link.Dist(b.B)) < noReach {
			f.nearBarriers = append(f.nearBarriers, b)
		}
	}
	for i, at := range f.centres {
		way := site.Segment{A: at, B: link.At(link.Project(at))}
		if off := way.Length(); off < noReach && !slices.ContainsFunc(f.nearBarriers, func(b site.Segment) bool {
			share, crosses := way.Crossing(b)
			return crosses && share < 0.999
		}) {
			f.nearCells = append(f.nearCells, shadow.Near{Cell: f.open[i], Weight: float32(min((noReach-off)/(noReach-fullReach), 1))})
		}
	}
	return f.nearCells
}

// information returns what the links tell of a walker in each cell.
func (f *floor) information(ctx context.Context, n *network, links [][2]int) ([]shadow.Information, error) {
	sum := make([]shadow.Information, f.Len())
	for _, link := range links {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		m, way := n.medium(link[0]), site.Segment{A: n.layout.Nodes[link[0]].Point(), B: n.layout.Nodes[link[1]].Point()}
		f.probe.Add(sum, f.near(way), link[0], link[1], m.Conditions, n.reads(link), m.links)
	}
	f.blur(sum)
	return sum, nil
}

// stride is how far, in metres, a walker carries what the last links told of them.
const stride = 0.2

// blur spreads information over a stride, by a Gaussian along rows and then
// along columns. Cells that no link reaches neither give nor take any.
func (f *floor) blur(cells []shadow.Information) {
	line := make([]shadow.Information, max(f.Cols, f.Rows))
	pass := func(lines, lineStep, length, step int, cell float64) {
		weights := make([]float32, min(int(2.5*stride/cell), length)+1)
		for k := range weights {
			weights[k] = float32(math.Exp(-math.Pow(float64(k)*cell/stride, 2) / 2))
		}
		for l := range lines {
			for i := range length {
				line[i] = cells[l*lineStep+i*step]
			}
			for i := range length {
				if line[i] == (shadow.Information{}) {
					continue
				}
				var sum shadow.Information
				var total float32
				for j := max(i-len(weights)+1, 0); j < min(i+len(weights), length); j++ {
					if w := weights[max(i-j, j-i)]; line[j] != (shadow.Information{}) {
						sum, total = sum.Plus(line[j], w), total+w
					}
				}
				cells[l*lineStep+i*step] = shadow.Information{}.Plus(sum, 1/total)
			}
		}
	}
	size := f.CellSize()
	pass(f.Rows, f.Cols, f.Cols, 1, size.X)
	pass(f.Cols, 1, f.Rows, f.Cols, size.Y)
}
