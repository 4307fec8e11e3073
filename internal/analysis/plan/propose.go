package plan

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"

	"shadowfix/site"
	"shadowfix/trackers/shadow"
)

const (
	// MaxProposals is the most nodes that can be proposed at once.
	MaxProposals = 200
	// mountHeight is where a link meets the trunk of a child and of an adult, in metres.
	mountHeight = 1.0
	// Places to mount are tried every spacing metres along the walls, or as far apart as keeps them to mostPlaces.
	spacing    = 0.2
	mostPlaces = 400
	// clearance is the least distance between two nodes, in metres.
	clearance = 0.15
	// proposalWork bounds cells times links, over all places.
	proposalWork = 2e7
)

// Propose returns where count more nodes of a kind lower the mean expected error
// most, the most useful first. It tries places along the edge of the floor and
// along the walls, picks greedily, and then moves each pick while that helps.
func Propose(ctx context.Context, layout site.Layout, room Room, kind site.Kind, count int, progress site.Progress) ([]site.Node, error) {
	if count < 1 || count > MaxProposals {
		return nil, fmt.Errorf("the number of nodes to propose must be 1 to %d, not %d", MaxProposals, count)
	}
	s, err := newSelection(ctx, layout, room, kind, count, progress)
	if err != nil {
		return nil, err
	}
	for len(s.picks) < count {
		progress.Report("Choosing places", float64(len(s.picks))/float64(count))
		if err := s.pick(ctx, s.best(s.free())); err != nil {
			return nil, err
		}
	}
	if kind != site.Radio {
		if err := s.improve(ctx); err != nil {
			return nil, err
		}
	}
	proposals, next := make([]site.Node, count), 0
	for i, place := range s.picks {
		node := s.layout.Nodes[s.first+place]
		for node.ID = ""; node.ID == "" || layout.Find(node.ID) >= 0; {
			next++
			node.ID = "new-" + string(kind) + "-" + strconv.Itoa(next)
		}
		proposals[i] = node
	}
	return proposals, nil
}

// selection is a choice among places, each of which is a node at the end of the network's layout.
type selection struct {
	*network
	grid  site.Grid
	probe *shadow.Probe
	// first is the position of the first place among the nodes.
	first int
	// total is the information of the layout with the picks, and gains what each place would add.
	total []shadow.Information
	gains [][]shadow.Information
	picks []int
}

func newSelection(ctx context.Context, layout site.Layout, room Room, kind site.Kind, count int, progress site.Progress) (*selection, error) {
	partner := map[site.Kind]site.Kind{site.Tag: site.Antenna, site.Antenna: site.Tag, site.Radio: site.Radio}[kind]
	partners := 0
	for _, n := range layout.Nodes {
		if n.Kind == partner && n.Placed() {
			partners++
		}
	}
	if partners == 0 {
		return nil, fmt.Errorf("a new %s would have no link: place at least one %s first", kind, partner)
	}
	net, err := room.network(layout, count, kind)
	if err != nil {
		return nil, err
	}
	places := placesToMount(layout)
	if len(places) < count {
		return nil, fmt.Errorf("the walls have room for %d more nodes, not %d", len(places), count)
	}
	s := &selection{network: net, first: len(layout.Nodes), gains: make([][]shadow.Information, len(places))}
	floor := layout.Floor()
	s.layout = layout.Clone()
	for _, p := range places {
		s.layout.Nodes, s.keys = append(s.layout.Nodes, site.Node{Kind: kind, X: p.X, Y: p.Y, Z: mountHeight}), append(s.keys, "")
	}
	// Choosing goes over every cell for every place and pick, which costs about as much as two links.
	s.grid = gridFor(floor, len(net.links)+len(places)*(partners+4*count), proposalWork)
	s.probe = shadow.NewProbe(s.layout.Nodes, s.grid)
	if s.total, err = s.information(ctx, s.probe, s.grid, s.links); err != nil {
		return nil, err
	}
	for place := range places {
		progress.Report("Trying places", float64(place)/float64(len(places)))
		var links [][2]int
		for other := range s.first {
			if s.linked(s.first+place, other) {
				links = append(links, [2]int{s.first + place, other})
			}
		}
		if s.gains[place], err = s.information(ctx, s.probe, s.grid, links); err != nil {
			return nil, err
		}
	}
	return s, nil
}

// placesToMount returns points along the edge of the floor and the walls, to the centimetre and clear of other nodes.
func placesToMount(layout site.Layout) []site.Point {
	floor := layout.Floor()
	outline := site.Polygon{floor.Min, {X: floor.Max.X, Y: floor.Min.Y}, floor.Max, {X: floor.Min.X, Y: floor.Max.Y}}
	walls := append([]site.Segment{outline.Edge(0), outline.Edge(1), outline.Edge(2), outline.Edge(3)}, layout.Walls...)
	length := 0.0
	for _, wall := range walls {
		length += wall.Length()
	}
	var taken, places []site.Point
	for _, n := range layout.Nodes {
		taken = append(taken, n.Point())
	}
	// One walk along all the walls keeps the count bounded however many short ones there are.
	step := max(spacing, length/mostPlaces)
	along := step / 2
	for _, wall := range walls {
		for ; along < wall.Length(); along += step {
			p := wall.At(along / wall.Length())
			p = site.Point{X: math.Round(p.X*100) / 100, Y: math.Round(p.Y*100) / 100}
			if floor.Grow(1).Contains(p) && !slices.ContainsFunc(taken, func(q site.Point) bool { return p.Dist(q) < clearance }) {
				taken, places = append(taken, p), append(places, p)
			}
		}
		along -= wall.Length()
	}
	return places
}

// free lists the places that are not picked.
func (s *selection) free() []int {
	var free []int
	for place := range s.gains {
		if !slices.Contains(s.picks, place) {
			free = append(free, place)
		}
	}
	return free
}

// meanWith returns the mean error if a place were picked.
func (s *selection) meanWith(place int) float64 {
	sum := 0.0
	for i, gain := range s.gains[place] {
		sum += s.total[i].Plus(gain, 1).Error(s.clarity, worstError)
	}
	return sum / float64(len(s.total))
}

func (s *selection) best(places []int) int {
	best, least := places[0], math.Inf(1)
	for _, place := range places {
		if mean := s.meanWith(place); mean < least {
			best, least = place, mean
		}
	}
	return best
}

func add(dst, src []shadow.Information, k float32) {
	for i := range dst {
		dst[i] = dst[i].Plus(src[i], k)
	}
}

// pick takes a place. If it is a radio, every other place gains the link to it.
func (s *selection) pick(ctx context.Context, place int) error {
	s.picks = append(s.picks, place)
	add(s.total, s.gains[place], 1)
	for _, other := range s.free() {
		if link := [2]int{s.first + other, s.first + place}; s.linked(link[0], link[1]) {
			more, err := s.information(ctx, s.probe, s.grid, [][2]int{link})
			if err != nil {
				return err
			}
			add(s.gains[other], more, 1)
		}
	}
	return ctx.Err()
}

// improve moves each pick to the best place given the others, since the early
// ones were chosen without knowing the later, and then orders them by usefulness.
func (s *selection) improve(ctx context.Context) error {
	for i, place := range s.picks {
		if err := ctx.Err(); err != nil {
			return err
		}
		add(s.total, s.gains[place], -1)
		s.picks[i] = s.best(append([]int{place}, s.free()...))
		add(s.total, s.gains[s.picks[i]], 1)
	}
	left := s.picks
	for _, place := range left {
		add(s.total, s.gains[place], -1)
	}
	for s.picks = nil; len(left) > 0; {
		place := s.best(left)
		left = slices.DeleteFunc(left, func(p int) bool { return p == place })
		if err := s.pick(ctx, place); err != nil {
			return err
		}
	}
	return nil
}
