package plan_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"shadowfix/internal/analysis/plan"
	"shadowfix/internal/analysis/score"
	"shadowfix/internal/testkit/trackertest"
	"shadowfix/readers/sim"
	"shadowfix/site"
	"shadowfix/trackers/shadow"
)

// room returns 5 by 4 m with antennas along the bottom wall.
func room(antennas ...float64) site.Layout {
	l := site.Layout{Area: site.Rect{Max: site.Point{X: 5, Y: 4}}}
	for _, x := range antennas {
		l = with(l, site.Antenna, site.Point{X: x})
	}
	return l
}

func with(l site.Layout, kind site.Kind, points ...site.Point) site.Layout {
	l = l.Clone()
	for _, p := range points {
		l.Nodes = append(l.Nodes, site.Node{ID: fmt.Sprint(kind, len(l.Nodes)), Kind: kind, X: p.X, Y: p.Y, Z: 1})
	}
	return l
}

// along returns n even points on the stretch between two shares of the way up the left wall, along the top and down the right.
func along(n int, from, to float64) []site.Point {
	points := make([]site.Point, n)
	for i := range points {
		d := 13 * (from + (to-from)*(float64(i)+0.5)/float64(n))
		points[i] = site.Point{X: min(max(d-4, 0), 5), Y: min(d, 4, 13-d)}
	}
	return points
}

func cover(t testing.TB, l site.Layout) plan.Coverage {
	t.Helper()
	c, err := plan.Cover(t.Context(), l, plan.Room{})
	if err != nil {
		t.Fatal(err)
	}
	return c
}

// tracked returns the mean error of following a wanderer in simulated rooms.
// Like the prediction it counts a person who is not found, or far off, as 2 m.
func tracked(t *testing.T, l site.Layout, rooms uint64) float64 {
	t.Helper()
	var errs []float64
	for seed := range rooms {
		run := trackertest.Simulate(t, sim.SceneOf(l), 40, seed+1)
		aligned, err := score.Align(run.Track(t, shadow.Method), run.Truth)
		if err != nil {
			t.Fatal(err)
		}
		for _, f := range aligned.Frames {
			e := 2.0
			if len(f.Pairs) > 0 {
				e = min(e, f.Pairs[0].Distance())
			}
			errs = append(errs, e)
		}
	}
	return stat.Mean(errs, nil)
}

func ranks(values []float64) []float64 {
	sorted, r := slices.Sorted(slices.Values(values)), make([]float64, len(values))
	for i, v := range values {
		r[i] = float64(slices.Index(sorted, v))
	}
	return r
}

func TestPredictionRanksLayoutsAsTrackingDoes(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var predicted, found []float64
	for i := range 12 {
		var antennas []float64
		for range 1 + i%4 {
			antennas = append(antennas, 5*random.Float64())
		}
		l := with(room(antennas...), site.Tag, along([]int{4, 10, 24}[i%3], 0.4*random.Float64(), 1-0.4*random.Float64())...)
		predicted, found = append(predicted, cover(t, l).Mean), append(found, tracked(t, l, 2))
		t.Logf("%d antennas, %d tags: predicted %.2f m, tracked %.2f m", len(antennas), len(l.Nodes)-len(antennas), predicted[i], found[i])
	}
	rho := stat.Correlation(ranks(predicted), ranks(found), nil)
	t.Logf("Spearman's rho is %.2f", rho)
	if rho < 0.85 {
		t.Errorf("Spearman's rho is %.2f, want at least 0.85", rho)
	}
}

func TestProposedLayoutBeatsAnEvenOne(t *testing.T) {
	for _, antennas := range [][]float64{{0.5, 1.5}, {0.3, 4.7}} {
		const tags = 8
		proposals, err := plan.Propose(t.Context(), room(antennas...), plan.Room{}, site.Tag, tags, nil)
		if err != nil {
			t.Fatal(err)
		}
		proposed := room(antennas...)
		proposed.Nodes = append(proposed.Nodes, proposals...)
		// The even layout wastes no tag on the antennas' own wall.
		even := with(room(antennas...), site.Tag, along(tags, 0, 1)...)
		got, rival := tracked(t, proposed, 6), tracked(t, even, 6)
		t.Logf("antennas at %v: proposed %.3f m (predicted %.3f), even %.3f m (predicted %.3f)", antennas, got, cover(t, proposed).Mean, rival, cover(t, even).Mean)
		if got >= rival {
			t.Errorf("antennas at %v: the proposal tracks to %.3f m, and the even layout to %.3f m", antennas, got, rival)
		}
	}
}

func TestEveryKindOfProposalLowersTheError(t *testing.T) {
	rfid := with(room(0.5), site.Tag, along(8, 0.3, 0.7)...)
	for kind, l := range map[site.Kind]site.Layout{site.Tag: rfid, site.Antenna: rfid, site.Radio: with(room(), site.Radio, along(3, 0, 0.4)...)} {
		proposals, err := plan.Propose(t.Context(), l, plan.Room{}, kind, 3, nil)
		if err != nil || len(proposals) != 3 {
			t.Fatalf("%s: %d proposals, %v", kind, len(proposals), err)
		}
		before := cover(t, l).Mean
		l = l.Clone()
		for _, p := range proposals {
			l.Nodes = append(l.Nodes, p)
			after := cover(t, l).Mean
			if after >= before || l.Validate() != nil {
				t.Errorf("%s takes the mean from %.3f to %.3f m; the layout's fault: %v", p.ID, before, after, l.Validate())
			}
			before = after
		}
	}
}

func TestAWallMakesABlindSpot(t *testing.T) {
	l := with(room(0.3, 1.5), site.Tag, along(26, 0, 1)...)
	open := cover(t, l)
	l.Walls = []site.Segment{{A: site.Point{X: 2.5}, B: site.Point{X: 2.5, Y: 4}}}
	c := cover(t, l)
	if c.Blind < open.Blind+0.2 || len(c.BlindSpots) == 0 || c.BlindSpots[0].At.X < 2.5 {
		t.Errorf("blind share %.2f, from %.2f without the wall; spots %+v", c.Blind, open.Blind, c.BlindSpots)
	}
}

func TestLinksOverheadSeeNobody(t *testing.T) {
	l := with(room(0.3, 4.7), site.Tag, along(20, 0, 1)...)
	low := cover(t, l).Median
	for i := range l.Nodes {
		l.Nodes[i].Z = 3
	}
	if high := cover(t, l).Median; high < 3*low {
		t.Errorf("median %.2f m under the ceiling, and %.2f m at waist height", high, low)
	}
}

func TestABaselineSaysWhichLinksExist(t *testing.T) {
	run := trackertest.Load(t, "synthetic/sparse", "one")
	measured, err := plan.Measure(t.Context(), run.Layout, run.Baseline)
	if err != nil {
		t.Fatal(err)
	}
	c, err := plan.Cover(t.Context(), run.Layout, measured)
	if assumed := cover(t, run.Layout); err != nil || c.Links != 16 || assumed.Links != 28 {
		t.Errorf("%d links measured and %d assumed, want 16 and 28; %v", c.Links, assumed.Links, err)
	}
}

func TestRealRoomsArePredictedWithinAFactorOfTwo(t *testing.T) {
	for set, name := range map[string]string{"basement": "walk1", "office": "two"} {
		run := trackertest.Load(t, set, name)
		predicted, found := cover(t, run.Layout).Median, run.Score(t, shadow.Method).Median
		t.Logf("%s: predicted %.2f m, tracked %.2f m", set, predicted, found)
		if predicted < found/2 || predicted > 2*found {
			t.Errorf("%s: predicted %.2f m, tracked %.2f m", set, predicted, found)
		}
	}
}

func TestRefusals(t *testing.T) {
	unplaced := with(room(1), site.Tag, site.Point{X: site.Unknown, Y: site.Unknown}, site.Point{X: 1})
	if _, err := plan.Cover(t.Context(), unplaced, plan.Room{}); !errors.Is(err, plan.ErrNoLinks) {
		t.Errorf("an unplaced tag and one on the antenna: %v", err)
	}
	for count, want := range map[int]string{0: "1 to 200", 201: "1 to 200", 200: "have room for"} {
		if _, err := plan.Propose(t.Context(), room(1), plan.Room{}, site.Tag, count, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%d tags: %v", count, err)
		}
	}
	if _, err := plan.Propose(t.Context(), room(), plan.Room{}, site.Tag, 1, nil); err == nil || !strings.Contains(err.Error(), "antenna first") {
		t.Errorf("no antenna: %v", err)
	}
	if _, err := plan.Cover(t.Context(), with(room(), site.Radio, along(900, 0, 1)...), plan.Room{}); err == nil || !strings.Contains(err.Error(), "split it") {
		t.Errorf("900 radios: %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := plan.Propose(ctx, room(1), plan.Room{}, site.Tag, 4, nil); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: %v", err)
	}
}

func BenchmarkCoverGallery(b *testing.B) {
	l := with(room(0.3, 1.8, 3.2, 4.7), site.Tag, along(48, 0, 1)...)
	for b.Loop() {
		cover(b, l)
	}
	b.ReportMetric(b.Elapsed().Seconds()*1000/float64(b.N), "ms/map")
}

func BenchmarkProposeTenTags(b *testing.B) {
	l := with(room(0.3, 1.8, 3.2, 4.7), site.Tag, along(12, 0, 1)...)
	for b.Loop() {
		if _, err := plan.Propose(b.Context(), l, plan.Room{}, site.Tag, 10, nil); err != nil {
			b.Fatal(err)
		}
	}
}
