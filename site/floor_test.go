package site_test

import (
	"math/rand/v2"
	"strings"
	"testing"

	"shadowfix/site"
)

func polygon(xy ...float64) (g site.Polygon) {
	for i := 0; i < len(xy); i += 2 {
		g = append(g, site.Point{X: xy[i], Y: xy[i+1]})
	}
	return g
}

// gallery is an L with a pillar, two cases that overlap by a wall, and a door.
func gallery() site.Layout {
	return site.Layout{
		Outline:   polygon(0, 0, 8, 0, 8, 3, 4, 3, 4, 6, 0, 6),
		Obstacles: []site.Polygon{polygon(2, 2, 3, 2, 3, 3, 2, 3), polygon(0, 4, 1, 4, 1, 5, 0, 5), polygon(0.5, 4.5, 1.5, 4.5, 1.5, 6, 0.5, 6)},
		Doors:     []site.Segment{polygon(5, 0, 6, 0).Edge(0)},
	}
}

func TestTheFloorLeavesOutTheNotchAndTheObstacles(t *testing.T) {
	l := gallery()
	if got := l.Floor(); got != (site.Rect{Max: site.Point{X: 8, Y: 6}}) || l.Outline.Area() != 36 {
		t.Errorf("the bounds are %v and the area %g", got, l.Outline.Area())
	}
	for p, want := range map[site.Point]bool{{X: 1, Y: 1}: true, {X: 8, Y: 3}: true, {X: 6, Y: 5}: false, {X: 2.5, Y: 2.5}: false, {X: -1, Y: 1}: false} {
		if l.OnFloor(p) != want {
			t.Errorf("%v on the floor: want %v", p, want)
		}
	}
	if got := l.NearestOnFloor(site.Point{X: 6, Y: 3.5}); got.Dist(site.Point{X: 6, Y: 3}) > 0.002 {
		t.Errorf("the nearest point is %v", got)
	}
	random := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		p := site.Point{X: 12*random.Float64() - 2, Y: 10*random.Float64() - 2}
		if q := l.NearestOnFloor(p); !l.OnFloor(q) || l.OnFloor(p) && q != p {
			t.Fatalf("%v was moved to %v", p, q)
		}
	}
}

func TestOnlyADoorLeadsOut(t *testing.T) {
	for _, c := range []struct {
		step site.Polygon
		want bool
	}{
		{polygon(5.5, 1, 5.5, -1), false}, {polygon(7, 1, 7, -1), true}, {polygon(1, 2.5, 3.5, 2.5), true},
		{polygon(7, 2.5, 3.5, 5), true}, {polygon(1, 1, 7, 1), false},
	} {
		if gallery().Blocked(c.step[0], c.step[1]) != c.want {
			t.Errorf("%v blocked: want %v", c.step, c.want)
		}
	}
}

func TestAFloorThatCannotBeIsRefused(t *testing.T) {
	if err := gallery().Validate(); err != nil {
		t.Fatal(err)
	}
	for want, l := range map[string]site.Layout{
		"the outline crosses itself at 2.00,2.00": {Outline: polygon(0, 0, 4, 4, 4, 0, 0, 4)},
		"the corner 4,0 twice in a row":           {Outline: polygon(0, 0, 4, 0, 4, 0, 4, 4)},
		"lie on one line":                         {Outline: polygon(0, 0, 1, 1, 2, 2)},
		"obstacle 1 needs at least three":         {Obstacles: []site.Polygon{polygon(0, 0, 1, 1)}},
		"door 1 needs two different ends":         {Doors: make([]site.Segment, 1)},
		"cover the whole floor":                   {Outline: polygon(0, 0, 1, 0, 1, 1), Obstacles: []site.Polygon{polygon(-1, -1, 5, -1, 5, 5, -1, 5)}},
		"the limit is 5000":                       {Outline: make(site.Polygon, site.MaxCorners+1)},
	} {
		if err := l.Validate(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
