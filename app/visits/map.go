package visits

import (
	"io"

	"shadowfix/app/project"
	"shadowfix/internal/analysis/visitors"
	"shadowfix/internal/render/mapdraw"
	"shadowfix/site"
)

// DrawMap writes a PNG of a report's heat map and flows, on the floor plan.
func DrawMap(p *project.Project, w io.Writer, layout site.Layout, report visitors.Report, caption string) error {
	scene := mapdraw.Scene{Layout: layout, Origin: report.Origin, Caption: caption, HideNodes: true}
	report.DrawHeat(&scene)
	report.DrawFlows(&scene)
	return p.WriteMap(w, &scene, 1600, 1200)
}
