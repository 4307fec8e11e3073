package plan_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"shadowfix/internal/analysis/plan"
	"shadowfix/internal/testkit/expect"
	"shadowfix/internal/testkit/trackertest"
	"shadowfix/readers/sim"
	"shadowfix/site"
	"shadowfix/trackers/shadow"
)

// gallery returns an L with a pillar and a door, turned by an angle.
func gallery(angle float64) site.Layout {
	sin, cos := math.Sincos(angle)
	corners := func(xy ...float64) (g site.Polygon) {
		for i := 0; i < len(xy); i += 2 {
			g = append(g, site.Point{X: xy[i]*cos - xy[i+1]*sin, Y: xy[i]*sin + xy[i+1]*cos})
		}
		return g
	}
	return site.Layout{
		Outline: corners(0, 0, 8, 0, 8, 3.5, 4.5, 3.5, 4.5, 6, 0, 6), Doors: []site.Segment{corners(1, 0, 2, 0).Edge(0)},
		Obstacles: []site.Polygon{corners(2.5, 2.5, 3, 2.5, 3, 3, 2.5, 3), corners(5, -0.1, 6.5, -0.1, 6.5, 0.6, 5, 0.6)},
	}
}

func TestAWholeLayoutIsProposedOnTheFloor(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, request := range []plan.Request{{site.Antenna: 3, site.Tag: 12}, {site.Radio: 8}} {
		l := gallery(random.Float64())
		p, err := plan.Predict(t.Context(), l, plan.Room{}, request, nil)
		expect.NoError(t, err)
		l.Nodes = p.Proposed
		heights := map[float64]bool{}
		for _, n := range p.Proposed {
			if heights[n.Z] = true; !n.Planned || !l.OnFloor(n.Point()) || l.Doors[0].Dist(n.Point()) < 0.1 || !(n.Z > 0.5 && n.Z < 1.5) {
				t.Errorf("proposed %+v", n)
			}
			request[n.Kind]--
		}
		c := p.Last()
		if request[site.Antenna] != 0 || request[site.Tag] != 0 || request[site.Radio] != 0 || l.Validate() != nil || c.Blind > 0.05 || p.Proposed[0].Kind == site.Antenna && len(heights) < 2 {
			t.Errorf("left of the budget: %v; blind %.2f; heights %v; fault %v", request, c.Blind, heights, l.Validate())
		}
		for i, e := range c.Error.Values {
			if site.Known(e) != l.OnFloor(c.Error.Centre(i)) {
				t.Fatalf("the cell at %v has the error %v", c.Error.Centre(i), e)
			}
		}
	}
}

func TestNothingIsPlannedInsideAWallOfTwoFaces(t *testing.T) {
	l, partition := gallery(0), site.Rect{Min: site.Point{X: 1, Y: 4}, Max: site.Point{X: 3.4, Y: 4.3}}
	for i := range 4 {
		l.Walls = append(l.Walls, partition.Corners().Edge(i))
	}
	// The outline was traced 5 cm behind this face.
	l.Walls = append(l.Walls, site.Segment{A: site.Point{X: 7.95}, B: site.Point{X: 7.95, Y: 3.5}})
	p, err := plan.Predict(t.Context(), l, plan.Room{}, plan.Request{site.Antenna: 4, site.Tag: 24}, nil)
	expect.NoError(t, err)
	for _, n := range p.Proposed {
		if partition.Contains(n.Point()) || n.X > 7.95 {
			t.Errorf("%s is proposed inside a wall, at %v", n.ID, n.Point())
		}
	}
	c := p.Last()
	if e := c.Error.Values[c.Error.Cell(partition.Centre())]; site.Known(e) || len(c.BlindSpots) > 0 {
		t.Errorf("the inside of the wall has the error %v, and the blind spots are %v", e, c.BlindSpots)
	}
}

func TestAPlannedNodeDoesNotSeeThroughItsOwnWall(t *testing.T) {
	l := site.Layout{
		Area: site.Rect{Max: site.Point{X: 6, Y: 4}}, Walls: []site.Segment{{A: site.Point{X: 3}, B: site.Point{X: 3, Y: 4}}},
		Nodes: []site.Node{
			{ID: "1", Kind: site.Antenna, X: 3.02, Y: 2, Z: 1, Planned: true},
			{ID: "before", Kind: site.Tag, X: 6, Y: 2, Z: 1, Planned: true}, {ID: "behind", Kind: site.Tag, Y: 2, Z: 1, Planned: true},
		},
	}
	if links := cover(t, l).Links; links != 1 {
		t.Errorf("it has %d links", links)
	}
}

func TestAnAlcoveThatNoHeardLinkEntersIsBlind(t *testing.T) {
	open := with(room(0.3, 4.7), site.Tag, slices.DeleteFunc(along(16, 0, 1), func(p site.Point) bool { return p.Y == 4 && p.X > 1.2 && p.X < 3.8 })...)
	open.Outline = site.Polygon{{}, {X: 5}, {X: 5, Y: 4}, {X: 3.8, Y: 4}, {X: 3.8, Y: 6}, {X: 1.2, Y: 6}, {X: 1.2, Y: 4}, {Y: 4}}
	whole, inside := with(open, site.Tag, site.Point{X: 1.6, Y: 6}, site.Point{X: 2.2, Y: 6}, site.Point{X: 2.8, Y: 6}, site.Point{X: 3.4, Y: 6}), site.Point{X: 2.5, Y: 5.2}
	heard, err := plan.Measure(t.Context(), whole, sim.SceneOf(open).WithPeople().Take(10, 1).Readings())
	expect.NoError(t, err)
	c, err := plan.Cover(t.Context(), whole, heard)
	expect.NoError(t, err)
	if assumed := cover(t, whole).At(inside); assumed > 0.5 || c.At(inside) < 1.9 || len(c.BlindSpots) == 0 || len(heard.Unheard(whole)) != 4 {
		t.Errorf("the alcove is promised %.2f m with its tags assumed, and %.2f m with them unheard", assumed, c.At(inside))
	}
	for i := range 4 {
		whole.Nodes[len(open.Nodes)+i].Planned = true
	}
	if c, err = plan.Cover(t.Context(), whole, heard); err != nil || c.At(inside) > 0.5 {
		t.Errorf("planned tags leave the alcove at %.2f m: %v", c.At(inside), err)
	}
	for i := range whole.Nodes {
		whole.Nodes[i].ID, whole.Nodes[i].Planned = whole.Nodes[i].ID+"'", false
	}
	if _, err = plan.Cover(t.Context(), whole, heard); !errors.Is(err, plan.ErrNotHeard) {
		t.Errorf("with other ids: %v", err)
	}
}

func TestMeasuredRoomsArePredictedWithinAFactorOfTwo(t *testing.T) {
	for _, set := range []string{"days/museum-1", "days/museum-2", "days/ward-1", "days/ward-2", "cornell-rfid"} {
		run := trackertest.Load(t, set, "one")
		measured, err := plan.Measure(t.Context(), run.Layout, run.Baseline)
		expect.NoError(t, err)
		c, err := plan.Cover(t.Context(), run.Layout, measured)
		expect.NoError(t, err)
		found := run.Score(t, shadow.Method).Median
		t.Logf("%s: predicted %.3f m (%.3f m with no baseline), tracked %.3f m", set, c.Median, cover(t, run.Layout).Median, found)
		if c.Median < found/2 || c.Median > 2*found {
			t.Errorf("%s: predicted %.3f m, tracked %.3f m", set, c.Median, found)
		}
	}
}

func BenchmarkProposeAWholeLayout(b *testing.B) {
	for b.Loop() {
		_, err := plan.Predict(b.Context(), gallery(0), plan.Room{}, plan.Request{site.Antenna: 4, site.Tag: 28}, nil)
		expect.NoError(b, err)
	}
}
