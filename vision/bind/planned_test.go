package bind

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"shadowfix/site"
	"shadowfix/vision/geom"
	"shadowfix/vision/survey"
)

// mounted returns a plan of tags at the places, and a survey of their sheets, up
// to 4 cm off and in a frame of its own that toPlan undoes.
func mounted(places []site.Point) (layout site.Layout, m survey.Map, toPlan geom.Pose) {
	random := rand.New(rand.NewPCG(1, 2))
	toPlan = geom.Pose{R: geom.Turn(r3.Vec{Z: 2}), At: r3.Vec{X: 3, Y: 1}}
	m = survey.Map{Size: 0.15, Markers: []survey.Marker{{Joined: true, ShapeSigma: 0.003, Pose: geom.Identity}}}
	for i, p := range places {
		layout.Nodes = append(layout.Nodes, site.Node{ID: fmt.Sprint("new-tag-", i+1), Kind: site.Tag, X: p.X, Y: p.Y, Z: 1, Planned: true})
		at := toPlan.Undo(r3.Vec{X: p.X + 0.08*(random.Float64()-0.5), Y: p.Y, Z: 1.12})
		m.Markers = append(m.Markers, survey.Marker{ID: i + 1, Joined: true, ShapeSigma: 0.003, Pose: geom.Pose{R: geom.Turn(r3.Vec{X: math.Pi / 2}), At: at}})
	}
	return layout, m, toPlan
}

var uneven = []site.Point{{X: 0.5}, {X: 1.4}, {X: 4}, {X: 6, Y: 1}, {X: 6, Y: 3.3}, {X: 5, Y: 4}, {X: 2.2, Y: 4}, {Y: 2.5}}

func TestASurveyFindsAPlanUnlessItIsSymmetric(t *testing.T) {
	layout, m, toPlan := mounted(uneven)
	a, near, ok := AlignToPlan(m, layout)
	if far := (r3.Vec{X: 5}); !ok || near != 8 || geom.Dist(a.Pose.Apply(far), toPlan.Apply(far)) > 0.04 {
		t.Fatalf("aligned %v to %d nodes: %+v", ok, near, a)
	}
	if at := PlannedAt(m, a.Pose, layout); len(at) != 8 || at[3].ID != "new-tag-3" {
		t.Errorf("the markers hang at %v", at)
	}
	symmetric, other, _ := mounted([]site.Point{{X: 1}, {X: 3}, {X: 5}, {X: 6, Y: 2}, {X: 5, Y: 4}, {X: 3, Y: 4}, {X: 1, Y: 4}, {Y: 2}})
	if _, _, ok := AlignToPlan(other, symmetric); ok {
		t.Error("a plan that fits both ways round was taken to fit one")
	}
	if _, _, ok := AlignToPlan(other, layout); ok {
		t.Error("another room's markers were laid on the plan")
	}
}

func TestSurveyedNodesReplacePlannedOnes(t *testing.T) {
	layout, m, toPlan := mounted(uneven)
	layout.Nodes[1].X += 0.6
	layout.Nodes[7].Kind = site.Antenna
	var all Bindings
	for marker := 1; marker <= 8; marker++ {
		all = all.With(Binding{Marker: marker, Node: fmt.Sprint("epc", marker), Kind: site.Tag})
	}
	placed, _ := all.Place(m, toPlan, layout)
	for i, p := range placed[:7] {
		if p.Planned.ID != layout.Nodes[i].ID || p.Moved || (p.OffPlan() > 0.05) != (i == 1) {
			t.Errorf("%s replaces %q, %.2f m off", p.Node.ID, p.Planned.ID, p.OffPlan())
		}
	}
	built := Apply(layout, placed)
	if left := built.Planned(); len(built.Mounted().Nodes) != 8 || len(left) != 1 || left[0].Kind != site.Antenna {
		t.Errorf("the site is %+v", built.Nodes)
	}
	if again, _ := all.Place(m, toPlan, built); len(Apply(built, again).Nodes) != 9 {
		t.Error("placing the nodes again changed their number")
	}
}
