package camera

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"shadowfix/app/live"
	"shadowfix/app/project"
	"shadowfix/internal/analysis/plan"
	"shadowfix/site"
	"shadowfix/vision/bind"
	"shadowfix/vision/geom"
	"shadowfix/vision/simcam"
)

// simulatedNodes are the project's plan as a simulated installer mounted it.
// They are kept, since placing the surveyed nodes takes the planned ones away.
var simulatedNodes = project.Setting[[]site.Node]{Key: "simulated-nodes"}

// mountPlan has the plan mounted for the simulated camera, if the site has one.
func mountPlan(p *project.Project) error {
	if layout := p.Layout(); len(layout.Planned()) > 0 {
		return simulatedNodes.Set(p, slices.DeleteFunc(live.AsBuilt(layout).Nodes, func(n site.Node) bool { return !n.Placed() || !site.Known(n.Z) }))
	}
	return nil
}

// aimAt has a simulated camera film the project's plan, if it has one.
func (f *Filming) aimAt(p *project.Project) error {
	if f.Camera.Kind != SimulatedCamera {
		return nil
	}
	err := mountPlan(p)
	f.built = mountedPlan(p)
	return err
}

// mountedPlan returns the site as mountPlan left it. It has no nodes if the simulated room is the demo's.
func mountedPlan(p *project.Project) site.Layout {
	layout := p.Layout()
	layout.Nodes, _ = simulatedNodes.Get(p) // what cannot be read leaves the demo's room
	return layout
}

// simulatedRoomOf returns the room of a mounted plan, or the demo's if that has no nodes.
func simulatedRoomOf(m Markers, built site.Layout) (*simulatedRoom, error) {
	if len(built.Nodes) == 0 {
		return newSimulatedRoom(m)
	}
	d, err := m.dictionary()
	if err != nil {
		return nil, err
	}
	r := &simulatedRoom{Room: simcam.Room{Floor: built.Floor()}, dictionary: d, size: m.Size}
	var poses []geom.Pose
	for _, at := range floorSheets(built) {
		poses = append(poses, geom.Pose{R: geom.Unrotated, At: geom.Above(at, 0)})
	}
	for _, n := range plan.RoundTheRoom(built, built.Nodes) {
		_, facing := plan.WallAt(built, n.Point())
		out, up := geom.Above(facing, 0), r3.Vec{Z: 1}
		poses = append(poses, geom.Pose{R: geom.Rotation{r3.Cross(up, out), up, out}, At: geom.Above(n.Point(), n.Z)})
		r.bindings = append(r.bindings, bind.Binding{Marker: len(poses) - 1, Node: n.ID, Kind: n.Kind})
	}
	return r, r.putUp(poses)
}

// floorSheets returns places on the floor, clear of its edges, for the floor markers.
func floorSheets(built site.Layout) (places []site.Point) {
	grid := site.NewGrid(built.Floor(), 0.25, 2000)
	barriers := built.Barriers()
	for id := range simulatedFloor {
		want, best := floorMarker(built.Floor(), id), site.Point{X: math.Inf(1)}
		for cell := range grid.Len() {
			at := grid.Centre(cell)
			if at.Dist(want) < best.Dist(want) && built.OnFloor(at) &&
				!slices.ContainsFunc(barriers, func(s site.Segment) bool { return s.Dist(at) < 0.6 }) &&
				!slices.ContainsFunc(places, func(p site.Point) bool { return p.Dist(at) < 0.6 }) {
				best = at
			}
		}
		if !best.Known() {
			best = built.NearestOnFloor(want)
		}
		places = append(places, best)
	}
	return places
}

// tourOf returns standpoints for a room of any shape: every floor sheet from
// all round with the walls beyond it, and every other sheet from both sides.
func (r *simulatedRoom) tourOf(built site.Layout, seed uint64) (poses []geom.Pose) {
	random := rand.New(rand.NewPCG(seed, 1))
	look := func(at r3.Vec, heading, distance float64) {
		sin, cos := math.Sincos(heading + 0.1*random.NormFloat64())
		away := site.Point{X: cos, Y: sin}
		for distance > 1 && !built.OnFloor(geom.Below(at).Add(away.Scale(distance+0.2))) {
			distance -= 0.2
		}
		poses = append(poses, geom.LookAt(geom.Above(geom.Below(at).Add(away.Scale(distance)), 1.5), at))
	}
	for i, sheet := range r.Sheets {
		at, out := sheet.Pose.At, sheet.Pose.R[2]
		if i >= len(simulatedFloor) {
			side := 0.5 * float64(i%2*2-1)
			look(at, math.Atan2(out.Y, out.X)+side, 3)
			// One with no neighbour is in few of the others' pictures.
			if !slices.ContainsFunc(r.Sheets, func(s simcam.Sheet) bool { return s.ID != sheet.ID && geom.Dist(s.Pose.At, at) < 1 }) {
				look(at, math.Atan2(out.Y, out.X)-side, 3.5)
				look(at, math.Atan2(out.Y, out.X)-1.6*side, 2.5)
			}
			continue
		}
		for k := range 5 {
			look(geom.Above(geom.Below(at), 0.55), float64(i)+2*math.Pi*float64(k)/5, 2)
		}
	}
	return poses
}

// simulatedBindings says which node is on each sheet, if the project's survey is simulated.
func simulatedBindings(p *project.Project) bind.Bindings {
	survey, _ := savedSurvey.Get(p) // what cannot be read is not simulated
	m, _ := MarkersOf(p)
	if !survey.Simulated {
		return nil
	}
	room, err := simulatedRoomOf(m, mountedPlan(p))
	if err != nil {
		return nil
	}
	return room.bindings
}
