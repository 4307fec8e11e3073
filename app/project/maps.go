package project

import (
	"io"

	"shadowfix/internal/render/mapdraw"
)

// DrawablePlan returns the floor plan, decoded, or nil if there is none.
func (p *Project) DrawablePlan() (*mapdraw.Plan, error) {
	stored, err := p.FloorPlan()
	if stored == nil {
		return nil, err
	}
	return mapdraw.DecodePlan(*stored)
}

// WriteMap writes a scene as a PNG, over the project's floor plan.
func (p *Project) WriteMap(w io.Writer, scene *mapdraw.Scene, width, height int) (err error) {
	if scene.Plan, err = p.DrawablePlan(); err != nil {
		return err
	}
	return mapdraw.WritePNG(w, scene, width, height, mapdraw.Light)
}
