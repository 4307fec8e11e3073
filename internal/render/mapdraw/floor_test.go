package mapdraw

import (
	"image"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"shadowfix/internal/drawing/linework"
	"shadowfix/internal/testkit/plantest"
	"shadowfix/site"
)

func TestAFieldStaysOnTheFloorAndUnderThePlan(t *testing.T) {
	bare := &Scene{Layout: plantest.GalleryFloor()}
	v := Fit(bare.Bounds(), 800, 600, 1)
	line := linework.Line{Points: []site.Point{pt(0, -1.3), pt(4, -1.3)}}
	bare.Plan = LinesPlan(linework.Sheet{Lines: []linework.Line{line}, Pixel: 1}, image.Pt(4, 2)).Placed(1, pt(0, 6))
	coloured := *bare
	coloured.Field = site.Field{Grid: site.NewGrid(bare.Bounds(), 1, 100), Values: slices.Repeat([]float64{0.5}, 48), High: 1}
	without, with := new(Renderer).Draw(bare, v, Light), new(Renderer).Draw(&coloured, v, Light)
	for place, onFloor := range map[site.Point]bool{pt(1.3, 1.3): true, pt(6.3, 2.3): true, pt(6.3, 5.3): false, pt(2.75, 2.75): false} {
		if painted := colourAt(with, v, place) != colourAt(without, v, place); painted != onFloor {
			t.Errorf("the field is painted at %v: %v", place, painted)
		}
	}
	if colourAt(without, v, pt(6.3, 5.3)) != Light.outside || colourAt(without, v, pt(6.3, 2.3)) != Light.floor {
		t.Error("the room next door looks like the floor")
	}
	if on, beside := colourAt(with, v, pt(1.3, 4.7)), colourAt(with, v, pt(1.3, 4.4)); int(beside.G)-int(on.G) < 50 {
		t.Errorf("a line of the plan is %v, and the field beside it %v", on, beside)
	}
}

// hatched returns a plan, 100 m square, of lines of one length in all directions.
func hatched(count int, length float64) *Plan {
	random, lines := rand.New(rand.NewPCG(1, 1)), make([]linework.Line, count)
	for i := range lines {
		from := pt(100*random.Float64(), -100*random.Float64())
		sin, cos := math.Sincos(float64(i))
		lines[i].Points = []site.Point{from, from.Add(pt(cos, sin).Scale(length))}
	}
	return LinesPlan(linework.Sheet{Lines: lines, Pixel: 1}, image.Pt(100, 100)).Placed(1, pt(0, 100))
}

func TestHairlinesLieWhereStrokesDo(t *testing.T) {
	for _, l := range hatched(40, 70).Lines().Lines {
		var thin, wide canvas
		thin.resize(90, 70)
		wide.resize(90, 70)
		a, b := l.Points[0].Add(pt(0, 85)), l.Points[1].Add(pt(0, 85))
		thin.hairline(a, b)
		wide.stroke(a, b, 3, 1)
		if slices.ContainsFunc(thin.touched, func(i int32) bool { return wide.coverage[i] == 0 }) || len(thin.touched) < len(wide.touched)/4-10 {
			t.Errorf("the hairline from %v to %v strays, or has gaps", a, b)
		}
	}
}

func BenchmarkPanOver100000Lines(b *testing.B) {
	s, r := &Scene{Plan: hatched(100_000, 2)}, new(Renderer)
	for v := Fit(s.Bounds(), 820, 620, 1); b.Loop(); v.Centre.X += 0.01 {
		r.Draw(s, v, Light)
	}
}

func TestLabelsKeepOffOtherMarks(t *testing.T) {
	s := &Scene{Layout: site.Layout{Area: box(0, 0, 8, 6)}}
	for i := range 4 {
		s.Marks = append(s.Marks, Mark{Point: pt(3+0.28*float64(i), 3), Label: "12", Ink: Bad})
	}
	v, r := Fit(s.Bounds(), 800, 600, 1), new(Renderer)
	picture := r.Draw(s, v, Light)
	for _, m := range s.Marks {
		if got := colourAt(picture, v, m.Point); got != Light.Colour(Bad) {
			t.Errorf("the mark at %v is covered: %v", m.Point, got)
		}
	}
	if labels := len(r.taken) - len(s.Marks); labels != 4 {
		t.Errorf("%d of 4 labels are written", labels)
	}
}

func TestAPlannedNodeIsHollow(t *testing.T) {
	for _, kind := range site.Kinds {
		s := &Scene{Layout: site.Layout{Area: box(0, 0, 8, 6), Nodes: []site.Node{{ID: "a", Kind: kind, X: 2, Y: 2}, {ID: "b", Kind: kind, X: 5, Y: 2, Planned: true}}}}
		v := Fit(s.Bounds(), 800, 600, 1)
		picture := new(Renderer).Draw(s, v, Light)
		if mounted, planned := colourAt(picture, v, pt(2, 2)), colourAt(picture, v, pt(5, 2)); mounted != Light.nodes || planned.G < 250 {
			t.Errorf("the middle of a mounted %s is %v, and of a planned one %v", kind, mounted, planned)
		}
	}
}
