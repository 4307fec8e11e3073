package study

import (
	"context"
	"fmt"
	"io"

	"shadowfix/app"
	"shadowfix/app/project"
	"shadowfix/internal/analysis/plan"
	"shadowfix/internal/render/mapdraw"
	"shadowfix/site"
)

// AssumedRoom says what planning takes for granted without a baseline.
const AssumedRoom = "Assumes that tags are in clear view of the antennas, and that radios are among reflections."

// PlanningRoom returns what the newest baseline shows of the room, and a
// sentence on where that knowledge comes from. Without a baseline, the
// room is the assumed one.
func PlanningRoom(ctx context.Context, p *project.Project) (room plan.Room, basis string, err error) {
	in, err := p.InputsOf(project.Recording{}, project.TrackOptions{NoTraining: true})
	if err != nil || in.Baseline == nil {
		return room, AssumedRoom, err
	}
	then, err := p.LayoutOf(*in.Baseline)
	if err != nil {
		return room, AssumedRoom, err
	}
	// The baseline may have heard nodes that the site got only later.
	measured, index := in.Layout.Clone(), site.NewIndex(then.Nodes)
	for i, n := range measured.Nodes {
		if j := index.Find(n.ID); j >= 0 && then.Nodes[j].Placed() {
			measured.Nodes[i] = then.Nodes[j]
		}
	}
	if room, err = plan.Measure(ctx, measured, p.Readings(*in.Baseline)); err != nil {
		return room, fmt.Sprintf("Baseline %q gives no link: %v.", in.Baseline.Name, err), ctx.Err()
	}
	basis = fmt.Sprintf("Mounted nodes have only the links that baseline %q (%s) heard, at its read rates and with its reflections.", in.Baseline.Name, project.ShownOrigin(*in.Baseline))
	if ids := room.Unheard(in.Layout); len(ids) > 0 {
		basis += fmt.Sprintf(" It did not hear %s.", app.Listed(ids, 3))
	}
	return room, basis, nil
}

// WriteCoverage draws a prediction of the project's site as a PNG.
func WriteCoverage(p *project.Project, w io.Writer, layout site.Layout, o plan.Prediction) error {
	scene := mapdraw.Scene{Layout: layout, Caption: "Predicted. " + o.Last().Summary()}
	o.Last().Draw(&scene, o.Proposed)
	return p.WriteMap(w, &scene, 1400, 1050)
}
