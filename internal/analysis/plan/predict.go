package plan

import (
	"context"
	"errors"

	"shadowfix/internal/render/table"
	"shadowfix/site"
)

// Request is how many more nodes of each kind to propose.
type Request map[site.Kind]int

// Prediction is a site's coverage as it is, and as it would be after each proposed node.
type Prediction struct {
	// Now has no links if the site has none yet.
	Now      Coverage
	Proposed []site.Node
	After    []Coverage
}

// Predict proposes the nodes requested, kind by kind in the order of site.Kinds.
func Predict(ctx context.Context, layout site.Layout, room Room, request Request, progress site.Progress) (Prediction, error) {
	var p Prediction
	grown := layout.Clone()
	for _, kind := range site.Kinds {
		if request[kind] == 0 {
			continue
		}
		nodes, err := Propose(ctx, grown, room, kind, request[kind], progress)
		if err != nil {
			return Prediction{}, err
		}
		p.Proposed, grown.Nodes = append(p.Proposed, nodes...), append(grown.Nodes, nodes...)
	}
	for step := range len(p.Proposed) + 1 {
		progress.Report("Mapping the coverage", float64(step)/float64(len(p.Proposed)+1))
		layout.Nodes = grown.Nodes[:len(grown.Nodes)-len(p.Proposed)+step]
		c, err := Cover(ctx, layout, room)
		if errors.Is(err, ErrNoLinks) && step < len(p.Proposed) {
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
