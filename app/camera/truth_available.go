package camera

import (
	"cmp"
	"fmt"

	"shadowfix/internal/render/mapdraw"
	"shadowfix/site"
	"shadowfix/vision/follow"
	"shadowfix/vision/geom"
)

// Availability is where on the floor the cameras give truth.
type Availability struct {
	// Scene is the map of it.
	Scene mapdraw.Scene
	// Share is the part of the floor from which some camera would see a hat.
	Share float64
}

// String says it in a sentence.
func (a Availability) String() string {
	return fmt.Sprintf("Truth is available on %d%% of the floor.", int(100*a.Share))
}

// Availability maps what the views see. A layout with no extent takes that of the surveyed markers.
func (r Rig) Availability(layout site.Layout, views []follow.View) (a Availability) {
	if !layout.HasFloor() && len(layout.Nodes)-len(layout.Unplaced()) < 2 {
		var points []site.Point
		for _, at := range r.Landmarks {
			points = append(points, geom.Below(at))
		}
		layout.Area = site.Bounds(points...).Grow(0.25)
	}
	a.Scene = mapdraw.Scene{Layout: layout, HideNodeLabels: true}
	a.Scene.Field, a.Share = follow.Available(views, layout, cmp.Or(r.HatSize, r.Markers.Size))
	a.Scene.Caption = a.String()
	for i, v := range views {
		a.Scene.Marks = append(a.Scene.Marks, mapdraw.Mark{Point: geom.Below(v.Pose.At), Label: fmt.Sprint("Camera ", i+1), Ink: mapdraw.Bad})
	}
	return a
}

// Views keeps where each of a rig's cameras stands, or nil while it does not know.
type Views [MaxCameras]*follow.View

// Note takes a camera's latest frame.
func (v *Views) Note(w Watched) {
	if v[w.Number] = nil; w.Problem == nil {
		v[w.Number] = new(w.View())
	}
}

// Placed returns the cameras that know their place.
func (v *Views) Placed() (views []follow.View) {
	for _, view := range v {
		if view != nil {
			views = append(views, *view)
		}
	}
	return views
}
