package visits

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"shadowfix/app/project"
	"shadowfix/internal/analysis/plan"
	"shadowfix/internal/analysis/visitors"
	"shadowfix/site"
)

// lastBlind is the last answer of BlindZones, since views ask again every few seconds.
var lastBlind struct {
	sync.Mutex
	question string
	zones    []bool
}

// BlindZones says of each zone whether most of it lies in a blind spot of the
// mounted nodes, as the newest baseline for that origin shows them. Where
// coverage cannot be predicted, no zone is blind. The result is read-only.
func BlindZones(ctx context.Context, p *project.Project, layout site.Layout, origin site.Origin) ([]bool, error) {
	in, err := p.InputsOf(project.Recording{Origin: origin}, project.TrackOptions{NoTraining: true})
	if err != nil || len(layout.Zones) == 0 {
		return nil, err
	}
	question := fmt.Sprint(p.Path(), layout, in.Digest())
	lastBlind.Lock()
	defer lastBlind.Unlock()
	if question == lastBlind.question {
		return lastBlind.zones, nil
	}
	var room plan.Room
	if in.Baseline != nil {
		then, err := p.LayoutOf(*in.Baseline)
		if err != nil {
			return nil, err
		}
		room, _ = plan.Measure(ctx, then, p.Readings(*in.Baseline)) // one that cannot be used leaves the assumed room
	}
	layout.Area = layout.Floor()
	layout = layout.Mounted()
	zones := make([]bool, len(layout.Zones))
	if coverage, err := plan.Cover(ctx, layout, room); err == nil {
		for i, z := range layout.Zones {
			zones[i] = mostlyBlind(z.Outline, layout, coverage.Error)
		}
	}
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	lastBlind.question, lastBlind.zones = question, zones
	return zones, nil
}

// mostlyBlind judges the part of a zone that is on the floor. One that is all off it is blind.
func mostlyBlind(zone site.Polygon, layout site.Layout, expected site.Field) bool {
	const cell, mostCells = 0.05, 400
	grid, seen, blind := site.NewGrid(site.Bounds(zone...).Grow(cell), cell, mostCells), 0, 0
	for i := range grid.Len() {
		switch at := grid.Centre(i); {
		case !zone.Contains(at) || !layout.OnFloor(at):
		case expected.Values[expected.Cell(at)] > plan.BlindError:
			blind++
		default:
			seen++
		}
	}
	return blind >= seen
}

// markBlind takes a zone with no visits for one with no data, if it is blind.
func markBlind(ctx context.Context, p *project.Project, layout site.Layout, r *visitors.Report) error {
	if r.Total.Known == 0 || !slices.ContainsFunc(r.Zones, func(d visitors.Dwell) bool { return d.Visits == 0 }) {
		return nil
	}
	blind, err := BlindZones(ctx, p, layout, r.Origin)
	for i := range blind {
		r.Zones[i].Blind = blind[i] && r.Zones[i].Visits == 0
	}
	return err
}
