package score

import (
	"errors"
	"math"
	"slices"
	"testing"

	"shadowfix/site"
)

var floor = site.Rect{Max: site.Point{X: 6, Y: 8}}

func row(t float64, target string, x, y float64) site.TruthRow {
	return site.TruthRow{T: t, Target: target, Point: site.Point{X: x, Y: y}}
}

func at(target string, x, y float64) site.Estimate {
	return site.Estimate{Target: target, Point: site.Point{X: x, Y: y}, Sigma: 2.5}
}

func update(t float64, people ...site.Estimate) site.Update { return site.Update{T: t, People: people} }

func evaluate(t *testing.T, truth []site.TruthRow, track ...site.Update) Result {
	t.Helper()
	r, err := Evaluate(track, site.NewTruth(truth), floor)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func near(t *testing.T, name string, got, want float64) {
	t.Helper()
	if !(math.Abs(got-want) < 1e-9) {
		t.Errorf("%s is %v, want %v", name, got, want)
	}
}

func TestOnePersonWorkedOnPaper(t *testing.T) {
	// The errors are 1, 2, 3 and 30; one update misses and two are outside the span.
	r := evaluate(t, []site.TruthRow{row(0, "a", 0, 0), row(4, "a", 4, 0)},
		update(-1, at("1", 9, 9)), update(0, at("1", 0, 1)), update(1, at("1", 1, 2)), update(2),
		update(3, at("1", 3, 3)), update(4, at("1", 4, 30)), update(5))
	near(t, "median", r.Median, 2.5)
	near(t, "mean", r.Mean, 9)
	near(t, "rmse", r.RMSE, math.Sqrt(914.0/4))
	near(t, "p90", r.P90, 3+0.7*27)
	near(t, "max", r.Max, 30)
	near(t, "found", r.Found, 0.8)
	near(t, "sigma held", r.SigmaHeld, 0.5)
	near(t, "ospa", r.OSPA, (1+2+10+3+10)/5.0)
	near(t, "centre's median", r.Centre.Median, math.Sqrt(17))
	near(t, "answered", r.Answered, 1)
	if r.Updates != 5 || r.Pairs != 4 || r.Misses != 1 || r.FalseAlarms != 0 {
		t.Errorf("%+v", r)
	}
}

var twoStanding = []site.TruthRow{row(0, "a", 0, 0), row(3, "a", 0, 0), row(0, "b", 3, 0), row(3, "b", 3, 0)}

func TestSeveralPeopleWorkedOnPaper(t *testing.T) {
	r := evaluate(t, twoStanding,
		// Nearest first would give 1 and 5. The best pairs give 2 and 2.
		update(0, at("1", 2, 0), at("2", 5, 0)),
		update(1),
		update(2, at("1", 0, 1), at("2", 3, 1), at("3", 9, 9)),
		update(3, at("2", 3, 0.5)))
	near(t, "mean", r.Mean, (2+2+1+1+0.5)/5)
	near(t, "found", r.Found, 5.0/8)
	near(t, "count exact", r.CountExact, 0.25)
	near(t, "count within one", r.CountWithinOne, 0.75)
	near(t, "ospa", r.OSPA, (2+10+12.0/3+10.5/2)/4)
	if r.Misses != 3 || r.FalseAlarms != 1 {
		t.Errorf("%+v", r)
	}
}

func TestIdentitySwitches(t *testing.T) {
	first := update(0, at("1", 0, 0), at("2", 3, 0))
	for name, c := range map[string]struct {
		last site.Update
		want int
	}{
		"kept":         {update(2, at("2", 3, 0), at("1", 0, 0)), 0},
		"passing near": {update(2, at("1", 1.6, 0), at("2", 1.4, 0)), 0},
		"swapped":      {update(2, at("2", 0, 0), at("1", 3, 0)), 2},
		"reborn":       {update(2, at("1", 0, 0), at("3", 3, 0)), 1},
	} {
		if got := evaluate(t, twoStanding, first, update(1), c.last).Switches; got != c.want {
			t.Errorf("%s: %d switches, want %d", name, got, c.want)
		}
	}
}

func TestSilenceShows(t *testing.T) {
	var track []site.Update
	for _, time := range []float64{10, 11, 12, 14, 15, 50, 51} {
		track = append(track, update(time, at("1", 0, 0)))
	}
	slices.Reverse(track)
	r := evaluate(t, []site.TruthRow{row(0, "a", 0, 0), row(100, "a", 0, 0)}, track...)
	near(t, "silent", r.Silent, 10+34+48)
	near(t, "answered", r.Answered, 0.08)
}

func TestUnseenTruthIsNotScored(t *testing.T) {
	truth := []site.TruthRow{row(0, "a", 0, 0), row(1, "a", site.Unknown, site.Unknown), row(2, "a", 0, 0)}
	r := evaluate(t, truth, update(0, at("1", 1, 0)), update(1, at("1", 50, 0)), update(2, at("1", 1, 0)))
	near(t, "max", r.Max, 1)
	near(t, "answered", r.Answered, 1)
}

func TestFindingNobodyHasNoAccuracy(t *testing.T) {
	r := evaluate(t, twoStanding, update(0), update(1, at("1", site.Unknown, 0)))
	if site.Known(r.Median) || site.Known(r.Mean) || site.Known(r.SigmaHeld) || r.Found != 0 {
		t.Errorf("%+v", r)
	}
	near(t, "nobody", Nobody([]site.Update{update(0), update(1), update(2), update(3, at("1", 0, 0))}), 0.75)
}

func TestWhatCannotBeScored(t *testing.T) {
	truth := site.NewTruth(twoStanding)
	for _, c := range []struct {
		track []site.Update
		truth *site.Truth
		want  error
	}{{[]site.Update{update(0)}, nil, ErrNoTruth}, {nil, truth, errNoUpdates}, {[]site.Update{update(9)}, truth, ErrNoOverlap}} {
		if _, err := Evaluate(c.track, c.truth, floor); !errors.Is(err, c.want) {
			t.Errorf("got %v, want %v", err, c.want)
		}
	}
}
