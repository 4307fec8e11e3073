package plan

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"

	"shadowfix/internal/render/words"
	"shadowfix/site"
	"shadowfix/trackers/shadow"
)

const (
	// MaxProposals is the most nodes that can be proposed at once.
	MaxProposals = 200
	// fewestRadios make a layout of their own.
	fewestRadios = 3
	// proposalWork bounds cells times links, over all places.
	proposalWork = 2e7
)

// Propose returns where count more nodes of a kind lower the mean expected error
// most, the most useful first. It tries places along the edge of the floor and
// along the walls, picks greedily, and then moves each pick while that helps.
func Propose(ctx context.Context, layout site.Layout, room Room, kind site.Kind, count int, progress site.Progress) ([]site.Node, error) {
	return propose(ctx, layout, placesToMount(layout), room, kind, count, progress)
}

func propose(ctx context.Context, layout site.Layout, places []site.Point, room Room, kind site.Kind, count int, progress site.Progress) ([]site.Node, error) {
	if count < 1 || count > MaxProposals {
		return nil, fmt.Errorf("the number of nodes to propose must be 1 to %d, not %d", MaxProposals, count)
	}
	s, err := newSelection(ctx, layout, places, room, kind, count, progress)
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
	staggerTags(layout, proposals)
	return proposals, nil
}

// selection is a choice among places, each of which is a node at the end of the network's layout.
type selection struct {
	*network
	floor *floor
	// first is the position of the first place among the nodes.
	first int
	// total is the information of the layout with the picks, and gains what each place would add.
	total []shadow.Information
	gains [][]shadow.Information
	picks []int
}

func newSelection(ctx context.Context, layout site.Layout, places []site.Point, room Room, kind site.Kind, count int, progress site.Progress) (*selection, error) {
	partner := map[site.Kind]site.Kind{site.Tag: site.Antenna, site.Antenna: site.Tag, site.Radio: site.Radio}[kind]
	partners := 0
	for _, n := range layout.Nodes {
		if n.Kind == partner && n.Placed() {
			partners++
		}
	}
	switch {
	case partners > 0:
	case kind != site.Radio:
		return nil, fmt.Errorf("a new %s would have no link: place at least one %s first, or ask for antennas and tags together", kind, partner)
	case count < fewestRadios:
		return nil, fmt.Errorf("%s would cover nothing: place at least one radio first, or ask for %d or more", words.Count(count, "radio"), fewestRadios)
	}
	net, err := room.network(layout, count, kind)
	if err != nil {
		return nil, err
	}
	if len(places) < count {
		return nil, fmt.Errorf("the walls have room for %d more nodes, not %d", len(places), count)
	}
	s := &selection{network: net, first: len(layout.Nodes), gains: make([][]shadow.Information, len(places))}
	s.layout = layout.Clone()
	for _, p := range places {
		s.layout.Nodes, s.keys = append(s.layout.Nodes, plannedAt(kind, p)), append(s.keys, "")
	}
	// Choosing goes over every cell for every place and pick, which costs about as much as two links.
	if s.floor, err = newFloor(s.layout, gridFor(layout.Floor(), len(net.links)+len(places)*(partners+4*count), proposalWork)); err != nil {
		return nil, err
	}
	if s.total, err = s.floor.information(ctx, net, s.links); err != nil {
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
		if s.gains[place], err = s.floor.information(ctx, net, links); err != nil {
			return nil, err
		}
	}
	return s, nil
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
	for _, cell := range s.floor.open {
		sum += s.total[cell].Plus(s.gains[place][cell], 1).Error(s.clarity, worstError)
	}
	return sum / float64(len(s.floor.open))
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
			more, err := s.floor.information(ctx, s.network, [][2]int{link})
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
