package plan_test

import (
	"math"
	"testing"

	"shadowfix/internal/analysis/plan"
	"shadowfix/internal/testkit/expect"
	"shadowfix/site"
)

func onCircle(centre site.Point, radius, degrees float64) site.Point {
	sin, cos := math.Sincos(degrees * math.Pi / 180)
	return centre.Add(site.Point{X: cos, Y: sin}.Scale(radius))
}

func TestAWallIsMeasuredFromACornerThatCanBeSeen(t *testing.T) {
	// The outline starts at a door's jamb, and the east wall is a half circle that was also traced as walls.
	apse := site.Point{X: 6, Y: 2}
	l := site.Layout{Outline: site.Polygon{{X: 2}, {X: 3}}}
	for degrees := -90.0; degrees <= 90; degrees += 10 {
		l.Outline = append(l.Outline, onCircle(apse, 2, degrees))
	}
	for degrees := -90.0; degrees < 90; degrees += 20 {
		l.Walls = append(l.Walls, site.Segment{A: onCircle(apse, 2, degrees), B: onCircle(apse, 2, degrees+20)})
	}
	l.Outline = append(l.Outline, site.Point{Y: 4}, site.Point{})
	for _, c := range []struct {
		at            site.Point
		along, length float64
		curved        bool
	}{
		{site.Point{X: 1, Y: 0.02}, 5, 6, false},
		{site.Point{X: 2.5, Y: 0.02}, 3.5, 6, false},
		{site.Point{X: 1, Y: 3.98}, 1, 6, false},
		{onCircle(apse, 1.98, 0), math.Pi, 2 * math.Pi, true},
		{onCircle(apse, 1.98, 45), math.Pi / 2, 2 * math.Pi, true},
	} {
		wall, along := plan.RunAt(l, c.at)
		if math.Abs(along-c.along) > 0.02 || math.Abs(wall.Length()-c.length) > 0.02 || wall.Curved() != c.curved {
			t.Errorf("%v is %.2f m along a wall of %.2f m, want %+v", c.at, along, wall.Length(), c)
		}
	}
}

func TestNodesAreProposedInARoundRoom(t *testing.T) {
	var l site.Layout
	for degrees := 0.0; degrees < 360; degrees += 5 {
		l.Outline = append(l.Outline, onCircle(site.Point{}, 2.5, degrees))
	}
	p, err := plan.Predict(t.Context(), l, plan.Room{}, plan.Request{site.Antenna: 3, site.Tag: 10}, nil)
	expect.NoError(t, err)
	if len(p.Proposed) != 13 || p.Last().Blind > 0.05 {
		t.Errorf("%d nodes leave %.2f of the floor blind", len(p.Proposed), p.Last().Blind)
	}
}
