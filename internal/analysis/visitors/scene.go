package visitors

import (
	"strconv"

	"shadowfix/internal/render/mapdraw"
	"shadowfix/site"
)

// mostArrows keeps a room with many zones readable.
const mostArrows = 8

// DrawHeat puts the heat map in a scene, unless nobody came.
func (r Report) DrawHeat(scene *mapdraw.Scene) {
	if r.Heat.High > 0 {
		scene.Field, scene.FieldStyle = r.Heat, mapdraw.Glow
	}
}

// DrawFlows adds an arrow for each of the most common moves. The scene must
// have the layout that the report was counted with.
func (r Report) DrawFlows(scene *mapdraw.Scene) {
	middle := func(zone int) site.Point { return site.Bounds(scene.Layout.Zones[zone].Outline...).Centre() }
	for _, f := range r.Flows[:min(len(r.Flows), mostArrows)] {
		way := site.Segment{A: middle(f.From), B: middle(f.To)}
		scene.Arrows = append(scene.Arrows, mapdraw.Arrow{
			Segment: site.Segment{A: way.At(0.15), B: way.At(0.85)},
			Label:   strconv.Itoa(f.Moves), Weight: float64(f.Moves) / float64(r.Flows[0].Moves),
		})
	}
}
