//go:build !nogui

package kit

import (
	"bytes"
	"sync"

	"shadowfix/app/project"
	"shadowfix/internal/render/mapdraw"
	"shadowfix/site"
)

// planCache keeps a project's floor plan decoded, once for all its pages.
type planCache struct {
	mu      sync.Mutex
	plan    *site.FloorPlan
	picture *mapdraw.Plan
}

// FloorPlan reads the project's floor plan and its picture, which are both nil
// if there is none or it cannot be shown. While the plan is unchanged the same
// pointers are returned. It is slow: call it in the background, or use OnPlan.
func (e *Env) FloorPlan() (*site.FloorPlan, *mapdraw.Plan, error) {
	c := e.plans
	c.mu.Lock()
	defer c.mu.Unlock()
	switch plan, err := e.Project.FloorPlan(); {
	case err != nil:
		return nil, nil, err
	case plan == nil:
		c.plan, c.picture = nil, nil
	case c.plan == nil || !bytes.Equal(plan.Picture, c.plan.Picture):
		// Pictures are checked on their way in, and one that is damaged since must not hide the site.
		if c.picture, _ = mapdraw.DecodePlan(*plan); c.picture == nil {
			plan = nil
		}
		c.plan = plan
	case plan.MetresPerPixel != c.plan.MetresPerPixel || plan.TopLeft != c.plan.TopLeft:
		c.plan, c.picture = plan, c.picture.Placed(plan.MetresPerPixel, plan.TopLeft)
	}
	return c.plan, c.picture, nil
}

// OnPlan calls f with the floor plan for a map's scene, or nil, soon after the
// page is shown and whenever the project has changed.
func (e *Env) OnPlan(f func(*mapdraw.Plan)) {
	Watch(e, func(*project.Project) (*mapdraw.Plan, error) {
		_, picture, err := e.FloorPlan()
		return picture, err
	}, func(picture *mapdraw.Plan, err error) {
		if err == nil {
			f(picture)
		}
	})
}
