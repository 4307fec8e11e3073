package follow

import (
	"errors"
	"math"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"shadowfix/site"
)

func TestOneCameraLeadsAndOnlyAllTogetherLeaveAGap(t *testing.T) {
	// Each letter is a frame, of the two cameras in turn. A capital sees the hat.
	for frames, want := range map[string]string{"ABABAB": "000", "ABaBaB": "011", "AbAbAb": "000", "ABabAB": "0-0", "ABabaB": "0-1", "aBABAb": "11", "aBAbAb": "10"} {
		trail, got := NewTrail(2), ""
		for i, letter := range frames {
			var heads []Head
			if letter < 'a' {
				heads = []Head{{9, r3.Vec{X: float64(i % 2)}}}
			}
			for _, row := range trail.Add(i%2, 0.04*float64(i), heads) {
				switch {
				case !row.Known():
					got += "-"
				case row.X == 0:
					got += "0"
				default:
					got += "1"
				}
			}
		}
		if got != want {
			t.Errorf("%s gives rows from %q, want %q", frames, got, want)
		}
	}
}

func walked(from, to, clock float64, at func(t float64) site.Point) *site.Truth {
	var rows []site.TruthRow
	for t := from; t < to; t += 0.1 {
		rows = append(rows, site.TruthRow{T: t - clock, Target: "9", Point: at(t)})
	}
	return site.NewTruth(rows)
}

func TestClocksAreMatchedOnlyByAWalkThatHappensOnce(t *testing.T) {
	wander := func(t float64) site.Point { return site.Point{X: 0.5 * t, Y: math.Sin(t)} }
	if m, err := FindMatch([]*site.Truth{walked(0, 10, 0, wander)}, walked(8.03, 20, -37.5, wander), 120); err != nil || math.Abs(m.Seconds+37.5) > 0.01 || m.Apart > 0.005 {
		t.Errorf("%+v, %v", m, err)
	}
	stand := func(float64) site.Point { return site.Point{X: 1} }
	circle := func(t float64) site.Point { return site.Point{X: math.Cos(t), Y: math.Sin(t)} }
	for name, pair := range map[string][2]*site.Truth{
		"standing": {walked(0, 10, 0, stand), walked(0, 10, 0, stand)},
		"apart":    {walked(0, 10, 0, wander), walked(12, 20, 0, wander)},
		"circling": {walked(0, 40, 0, circle), walked(10, 20, 0, circle)},
	} {
		if m, err := FindMatch(pair[:1], pair[1], 120); !errors.Is(err, ErrNoOverlap) {
			t.Errorf("%s gives %+v", name, m)
		}
	}
}
