package rti

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"shadowfix/internal/analysis/score"
	"shadowfix/internal/testkit/trackertest"
	"shadowfix/site"
	"shadowfix/trackers"
)

var both = []trackers.Method{Attenuation, Variance}

func TestBasement(t *testing.T) {
	run := trackertest.Load(t, "basement", "walk1")
	if r := run.Score(t, Attenuation); r.Median > 0.70 || r.Found < 0.9 {
		t.Errorf("rti: median %.2f m, found in %.0f%%", r.Median, 100*r.Found)
	}
	if r := run.Score(t, Variance); r.Median > r.Centre.Median/2 || r.Found < 0.8 {
		t.Errorf("vrti: median %.2f m, found in %.0f%%", r.Median, 100*r.Found)
	}
}

func TestSimulatedRooms(t *testing.T) {
	for seed, scene := range []string{"sparse", "mesh"} {
		run := trackertest.Simulate(t, trackertest.Scene(t, scene), 40, uint64(20+seed))
		for _, m := range both {
			if r := run.Score(t, m); r.Median > 0.65 || r.Found < 0.9 {
				t.Errorf("%s in %s: median %.2f m, found in %.0f%%", m.Name, scene, r.Median, 100*r.Found)
			}
		}
	}
}

func TestEmptyRooms(t *testing.T) { trackertest.Empty(t, 0.95, both...) }

func TestThePersonIsLetGoAfterLeaving(t *testing.T) {
	scene := trackertest.Scene(t, "mesh")
	scene.People[0].Leave = 10
	run := trackertest.Simulate(t, scene, 30, 5)
	for _, m := range both {
		track := run.Track(t, m)
		if score.Nobody(track[8:38]) > 0 || score.Nobody(track[72:]) < 1 {
			t.Errorf("%s: nobody in %.2f of updates while there, and %.2f after", m.Name, score.Nobody(track[8:38]), score.Nobody(track[72:]))
		}
	}
}

func TestConformance(t *testing.T) {
	for _, m := range both {
		trackertest.Conform(t, m, trackertest.Simulate(t, trackertest.Scene(t, "office"), 20, 1))
	}
}

// The imager never forms W or C. Here they are written out, and the image is
// solved in its other form, (WᵀW + αC⁻¹)⁻¹Wᵀy.
func TestImageMatchesTheDenseSolution(t *testing.T) {
	params, _ := Attenuation.Values("pixel=0.5", "ellipse=0.3")
	m := newImager(site.Rect{Max: site.Point{X: 3, Y: 2}}, params)
	links := []site.Segment{{B: site.Point{X: 3, Y: 2}}, {A: site.Point{Y: 2}, B: site.Point{X: 3}}, {A: site.Point{X: 1}, B: site.Point{X: 1, Y: 2}}}
	y := []float64{4, 1, 2.5}
	m.build(links[:1])
	m.build(links)
	m.solve(y)

	n := m.grid.Len()
	w, c := mat.NewDense(len(links), n, nil), mat.NewDense(n, n, nil)
	for i, pixels := range m.weights {
		for _, p := range pixels {
			w.Set(i, int(p), 1/float64(len(pixels)))
		}
	}
	c.Apply(func(i, j int, _ float64) float64 {
		d := m.grid.Centre(i).Sub(m.grid.Centre(j))
		return math.Exp(-(math.Abs(d.X) + math.Abs(d.Y)) / params.Real("correlation"))
	}, c)
	var k, normal, prior mat.Dense
	k.Product(w, c, w.T())
	if err := prior.Inverse(c); err != nil {
		t.Fatal(err)
	}
	prior.Scale(params.Real("regularisation")*mat.Trace(&k)/3, &prior)
	normal.Mul(w.T(), w)
	normal.Add(&normal, &prior)
	var back, want mat.VecDense
	back.MulVec(w.T(), mat.NewVecDense(3, y))
	if err := want.SolveVec(&normal, &back); err != nil {
		t.Fatal(err)
	}
	if !mat.EqualApprox(&want, mat.NewVecDense(n, m.image), 1e-8) {
		t.Errorf("image %v, want %v", m.image, want.RawVector().Data)
	}
}
