package plan

import (
	"context"
	"errors"
	"slices"

	"shadowfix/internal/render/table"
	"shadowfix/site"
)

// Request is how many more nodes of each kind to propose.
type Request map[site.Kind]int

// UsualRequest returns a budget to start from: a few more of what a site has,
// or for a bare floor one reader's antennas and a tag for each metre of its edge.
func UsualRequest(layout site.Layout) Request {
	has := func(kind site.Kind) bool {
		return slices.ContainsFunc(layout.Nodes, func(n site.Node) bool { return n.Kind == kind && n.Placed() })
	}
	request := Request{site.Antenna: 0, site.Tag: 0, site.Radio: 0}
	switch {
	case has(site.Antenna):
		request[site.Tag] = 4
	case has(site.Tag):
		request[site.Antenna] = readerPorts
	case has(site.Radio):
		request[site.Radio] = 2
	default:
		edge, boundary := 0.0, layout.Boundary()
		for i := range boundary {
			edge += boundary.Edge(i).Length()
		}
		request[site.Antenna], request[site.Tag] = readerPorts, min(max(int(edge+0.5), 12), MaxProposals)
	}
	return request
}

// Prediction is a site's coverage as it is, and as it would be after each proposed node.
type Prediction struct {
	// Now has no links if the site has none yet.
	Now      Coverage
	Proposed []site.Node
	After    []Coverage
}

// Predict proposes the nodes requested, kind by kind in the order of site.Kinds.
// Antennas and tags that are asked for together are chosen together.
func Predict(ctx context.Context, layout site.Layout, room Room, request Request, progress site.Progress) (p Prediction, err error) {
	if request[site.Antenna]+request[site.Tag]+request[site.Radio] > 0 && !layout.HasExtent() {
		return p, errors.New("the site has no floor yet: draw its outline first")
	}
	kinds := site.Kinds
	if request[site.Antenna] > 0 && request[site.Tag] > 0 {
		if p.Proposed, err = proposeRFID(ctx, layout, room, request[site.Antenna], request[site.Tag], progress); err != nil {
			return Prediction{}, err
		}
		kinds = []site.Kind{site.Radio}
	}
	for _, kind := range kinds {
		if request[kind] == 0 {
			continue
		}
		nodes, err := Propose(ctx, grow(layout, p.Proposed), room, kind, request[kind], progress)
		if err != nil {
			return Prediction{}, err
		}
		p.Proposed = append(p.Proposed, nodes...)
	}
	grown := grow(layout, p.Proposed)
	for step := range len(p.Proposed) + 1 {
		progress.Report("Mapping the coverage", float64(step)/float64(len(p.Proposed)+1))
		layout.Nodes = grown.Nodes[:len(grown.Nodes)-len(p.Proposed)+step]
		c, err := Cover(ctx, layout, room)
		if (errors.Is(err, ErrNoLinks) || errors.Is(err, ErrNotHeard)) && step < len(p.Proposed) {
			c, err = Coverage{Median: site.Unknown, Mean: site.Unknown, P90: site.Unknown, Blind: 1}, nil
		}
		switch {
		case err != nil:
			return Prediction{}, err
		case step == 0:
			p.Now = c
		default:
			p.After = append(p.After, c)
		}
	}
	return p, nil
}

func grow(layout site.Layout, nodes []site.Node) site.Layout {
	layout.Nodes = slices.Concat(layout.Nodes, nodes)
	return layout
}

// proposeRFID chooses antennas for tags that are spread evenly along the walls,
// then tags for those antennas, and then each once more for the other.
func proposeRFID(ctx context.Context, layout site.Layout, room Room, antennaCount, tagCount int, progress site.Progress) (_ []site.Node, err error) {
	const rounds, mostSpread = 2, 40
	var antennas, tags []site.Node
	places := placesToMount(layout)
	spread := min(tagCount, mostSpread, len(places)/4)
	for i := range spread {
		tags = append(tags, plannedAt(site.Tag, places[(2*i+1)*len(places)/(2*spread)]))
	}
	for round := range rounds {
		part := func(half float64) site.Progress {
			return func(doing string, done float64) { progress.Report(doing, (float64(round)+(half+done)/2)/rounds) }
		}
		// The tags are only there to be aimed at, so they keep no antenna from its place.
		if antennas, err = propose(ctx, grow(layout, tags), places, room, site.Antenna, antennaCount, part(0)); err != nil {
			return nil, err
		}
		if tags, err = Propose(ctx, grow(layout, antennas), room, site.Tag, tagCount, part(1)); err != nil {
			return nil, err
		}
	}
	return append(antennas, tags...), nil
}

// Last returns the coverage with every proposed node.
func (p Prediction) Last() Coverage {
	if len(p.After) == 0 {
		return p.Now
	}
	return p.After[len(p.After)-1]
}

// Table has a row for the site as it is, and one for each node as it is added.
func (p Prediction) Table() table.Table {
	t := table.Table{Title: "Expected error over the floor", Columns: []table.Column{
		{Key: "id", Title: "Add"}, {Key: "kind", Title: "Kind"},
		{Key: "x", Title: "x (m)", Digits: 2}, {Key: "y", Title: "y (m)", Digits: 2}, {Key: "z", Title: "z (m)", Digits: 2},
		{Key: "links", Title: "Links"}, {Key: "median", Title: "Median (m)", Digits: 2}, {Key: "mean", Title: "Mean (m)", Digits: 2},
		{Key: "p90", Title: "90% (m)", Digits: 2}, {Key: "blind", Title: "Blind", Percent: true},
	}}
	row := func(n site.Node, c Coverage) {
		t.Rows = append(t.Rows, []table.Cell{
			table.Text(n.ID), table.Text(string(n.Kind)), table.Number(n.X), table.Number(n.Y), table.Number(n.Z),
			table.Number(c.Links), table.Number(c.Median), table.Number(c.Mean), table.Number(c.P90), table.Number(c.Blind),
		})
	}
	row(site.Node{X: site.Unknown, Y: site.Unknown, Z: site.Unknown}, p.Now)
	for i, n := range p.Proposed {
		row(n, p.After[i])
	}
	return t
}
