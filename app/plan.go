package app

import (
	"context"
	"fmt"
	"io"

	"shadowfix/internal/analysis/plan"
	"shadowfix/internal/render/mapdraw"
	"shadowfix/site"
)

// AssumedRoom says what planning takes for granted without a baseline.
const AssumedRoom = "Assumes that tags are in clear view of the antennas, and that radios are among reflections."

// PlanningRoom returns what the newest baseline shows of the room, and a
// sentence on where that knowledge comes from. Without a baseline that can be
// used, the room is the assumed one.
func (p *Project) PlanningRoom(ctx context.Context) (room plan.Room, basis string, err error) {
	in, err := p.inputsOf(Recording{}, TrackOptions{NoTraining: true})
	if err != nil || in.baseline == nil {
		return room, AssumedRoom, err
	}
	then, err := p.LayoutOf(*in.baseline)
	if err != nil {
		return room, AssumedRoom, err
	}
	if room, err = plan.Measure(ctx, then, p.Readings(*in.baseline)); err != nil {
		return room, fmt.Sprintf("%s Baseline %q is not used: %v.", AssumedRoom, in.baseline.Name, err), ctx.Err()
	}
	return room, fmt.Sprintf("Links, read rate and reflections are those of baseline %q (%s).", in.baseline.Name, ShownOrigin(*in.baseline)), nil
}

// WriteCoverage draws an outlook of the project's site as a PNG.
func (p *Project) WriteCoverage(w io.Writer, layout site.Layout, o plan.Outlook) error {
	scene := mapdraw.Scene{Layout: layout, Caption: "Predicted. " + o.Last().Summary()}
	o.Last().Draw(&scene, o.Proposed)
	return p.writeMap(w, &scene, 1400, 1050)
}
