package study

import (
	"context"
	"fmt"
	"io"

	"shadowfix/app/project"
	"shadowfix/internal/analysis/plan"
	"shadowfix/internal/render/mapdraw"
	"shadowfix/site"
)

// AssumedRoom says what planning takes for granted without a baseline.
const AssumedRoom = "Assumes that tags are in clear view of the antennas, and that radios are among reflections."

// PlanningRoom returns what the newest baseline shows of the room, and a
// sentence on where that knowledge comes from. Without a baseline that can be
// used, the room is the assumed one.
func PlanningRoom(ctx context.Context, p *project.Project) (room plan.Room, basis string, err error) {
	in, err := p.InputsOf(project.Recording{}, project.TrackOptions{NoTraining: true})
	if err != nil || in.Baseline == nil {
		return room, AssumedRoom, err
	}
	then, err := p.LayoutOf(*in.Baseline)
	if err != nil {
		return room, AssumedRoom, err
	}
	if room, err = plan.Measure(ctx, then, p.Readings(*in.Baseline)); err != nil {
		return room, fmt.Sprintf("%s Baseline %q is not used: %v.", AssumedRoom, in.Baseline.Name, err), ctx.Err()
	}
	return room, fmt.Sprintf("Links, read rate and reflections are those of baseline %q (%s).", in.Baseline.Name, project.ShownOrigin(*in.Baseline)), nil
}

// WriteCoverage draws a prediction of the project's site as a PNG.
func WriteCoverage(p *project.Project, w io.Writer, layout site.Layout, o plan.Prediction) error {
	scene := mapdraw.Scene{Layout: layout, Caption: "Predicted. " + o.Last().Summary()}
	o.Last().Draw(&scene, o.Proposed)
	return p.WriteMap(w, &scene, 1400, 1050)
}
