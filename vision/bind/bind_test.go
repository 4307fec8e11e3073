package bind

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"shadowfix/readers/sim"
	"shadowfix/site"
	"shadowfix/vision/geom"
	"shadowfix/vision/survey"
)

func TestPlaceAddsTheOffsetAndFindsWhatMoved(t *testing.T) {
	onWall := func(id int, x float64) survey.Marker {
		return survey.Marker{ID: id, Joined: true, ShapeSigma: 0.003, Pose: geom.Pose{R: geom.Turn(r3.Vec{X: math.Pi / 2}), At: r3.Vec{X: x, Y: 2, Z: 1.32}}}
	}
	m := survey.Map{Size: 0.15, Markers: []survey.Marker{onWall(1, 1), onWall(2, 2), onWall(3, 3), {ID: 4}}}
	layout := site.Layout{Nodes: []site.Node{{ID: "still", Kind: site.Tag, X: 1.01, Y: 2, Z: 1.2}, {ID: "moved", Kind: site.Tag, X: 2.2, Y: 2, Z: site.Unknown}}}
	var all Bindings
	for _, b := range []Binding{{Marker: 4, Node: "lost"}, {Marker: 9, Node: "still"}, {Marker: 2, Node: "moved"}, {Marker: 1, Node: "still"}, {Marker: 3, Node: "new", Kind: site.Antenna, Offset: &geom.JSON{Z: 0.1}}} {
		all = all.With(b)
	}
	placed, skipped := all.Place(m, geom.Identity, layout)
	if len(placed) != 3 || len(skipped) != 1 || placed[0].Moved || !placed[1].Moved || placed[2].Moved {
		t.Fatalf("placed %+v, skipped %q", placed, skipped)
	}
	for i, want := range []r3.Vec{{X: 1, Y: 2, Z: 1.2}, {X: 2, Y: 2, Z: 1.2}, {X: 3, Y: 1.9, Z: 1.32}} {
		if n := Apply(layout, placed).Nodes[i]; geom.Dist(r3.Vec{X: n.X, Y: n.Y, Z: n.Z}, want) > 1e-9 || n.Sigma < 0.003 {
			t.Errorf("got %+v, want it at %v", n, want)
		}
	}
}

func TestFadesFindTheCoveredTagAndNotAPasserBy(t *testing.T) {
	scene, err := sim.Load("gallery")
	if err != nil {
		t.Fatal(err)
	}
	tag := scene.Layout().Nodes[20].ID
	for name, c := range map[string]struct {
		loss float64
		want string
	}{"nobody covers": {0, ""}, "weakened": {16, tag}, "silenced": {math.Inf(1), tag}} {
		var fades Fades
		got := ""
		err := scene.Take(15, 1).Readings().Each(func(r site.Reading) {
			if r.Tx == tag && r.T > 6 {
				r.RSSI -= c.loss
			}
			fades.Add(r)
			if fade, sure := fades.Covered(); sure && got == "" {
				got = fade.ID
			}
		})
		if err != nil || got != c.want {
			t.Errorf("%s: got %q, %v; want %q", name, got, err, c.want)
		}
	}
}
