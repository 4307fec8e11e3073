package sweep

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"shadowfix/internal/analysis/score"
	"shadowfix/internal/testkit/trackertest"
	"shadowfix/site"
	"shadowfix/trackers"
)

// probe answers at a distance from a person at the origin that tells what it was given.
type probe struct {
	answer func(p *probe) float64
	setup  trackers.Setup
	heard  map[site.Link]bool
}

func (p *probe) Observe(r site.Reading) { p.heard[r.Link()] = true }

func (p *probe) Update(float64) []site.Estimate {
	return []site.Estimate{{Target: "1", Point: site.Point{X: p.answer(p)}}}
}

func probing(answer func(p *probe) float64) []Method {
	m := trackers.Method{Name: "probe", Params: []trackers.Param{
		trackers.Interval(1), {Name: "gain", Max: 10, Default: 1},
		{Name: "this", Kind: trackers.Switch, Default: 1}, {Name: "that", Kind: trackers.Switch, Default: 1},
	}}
	m.New = func(_ context.Context, setup trackers.Setup) (trackers.Tracker, error) {
		if setup.Params.Real("gain") == 10 {
			return nil, errors.New("too loud")
		}
		return &probe{answer, setup, map[site.Link]bool{}}, nil
	}
	values, _ := m.Values()
	return []Method{{m, values}}
}

// still is two antennas that read five tags in a row.
func still(name string) Recording {
	r := Recording{Name: name, Truth: site.NewTruth([]site.TruthRow{{Target: "a"}, {T: 5, Target: "a"}})}
	nodes := []site.Node{{ID: "a1", Kind: site.Antenna}, {ID: "a2", Kind: site.Antenna, X: 4}}
	var readings []site.Reading
	for i := range 5 {
		nodes = append(nodes, site.Node{ID: fmt.Sprint("t", i), Kind: site.Tag, X: float64(i), Y: 3})
	}
	for i := range 100 {
		readings = append(readings, site.NewReading(float64(i)/20, nodes[2+i%5].ID, nodes[i%2].ID))
	}
	r.Setup.Layout, r.Readings = site.Layout{Nodes: nodes}, site.StreamOf(readings)
	return r
}

func plan(t testing.TB, methods []Method, axes ...string) Plan {
	t.Helper()
	p := Plan{Methods: methods, Seed: 1}
	for _, text := range axes {
		a, err := ParseAxis(text)
		if err != nil {
			t.Fatal(err)
		}
		p.Axes = append(p.Axes, a)
	}
	return p
}

func medians(r *Results) string {
	var all []string
	for _, row := range r.Rows {
		all = append(all, fmt.Sprint(strings.Join(row.Values, "/"), "→", row.Median))
	}
	return strings.Join(all, " ")
}

func TestEachAxisReachesTheTracker(t *testing.T) {
	links := func(p *probe) float64 { return float64(100*len(p.setup.Layout.Nodes) + len(p.heard)) }
	values := func(p *probe) float64 {
		v := p.setup.Params
		return v.Real("gain") + 10*v.Real("this") + 100*v.Real("that") + 1000*float64(p.setup.Seed)
	}
	for _, c := range []struct {
		axes   string
		answer func(*probe) float64
		want   string
	}{
		{"gain=2,3 seed=4:5", values, "2/4→4112 2/5→5112 3/4→4113 3/5→5113"},
		{"off=each", values, "none→1111 this→1101 that→1011"},
		{"off=each that=off", values, "none/off→1011 this/off→1001"},
		{"antennas=25%:100%:25%", links, "1→605 2→710"},
		{"tags=2,100% antennas=1", links, "2/1→302 5/1→605"},
		{"without=none,t1,t1+a2", links, "none→710 t1→608 t1+a2→504"},
		{"links=3,50%", links, "3→703 5→705"},
	} {
		got, err := Run(t.Context(), plan(t, probing(c.answer), strings.Fields(c.axes)...), Subject{Recordings: []Recording{still("one")}}, nil)
		if err != nil {
			t.Fatal(err)
		}
		if medians(got) != c.want {
			t.Errorf("%s: got %s, want %s", c.axes, medians(got), c.want)
		}
	}
}

func gain(p *probe) float64 { return p.setup.Params.Real("gain") * float64(p.setup.Seed) }

func TestSummaryPoolsSeedsAndShowsFailures(t *testing.T) {
	r, err := Run(t.Context(), plan(t, probing(gain), "gain=2,10", "seed=1,2,6"), Subject{Recordings: []Recording{still("x"), still("=y")}}, nil)
	if err != nil {
		t.Fatal(err)
	}
	var csv strings.Builder
	if err := r.Table().WriteCSV(&csv); err != nil || r.Failed() != 6 || !strings.HasSuffix(csv.String(), ",,,too loud,,,\n") || !strings.Contains(csv.String(), "probe,'=y,2,6,12,") {
		t.Errorf("%d failed, %v\n%s", r.Failed(), err, csv.String())
	}
	got := r.Summary().Select("", "run", "gain", "median", "found").Shown()[1:3]
	if want := "[[x 2 4.00 [2.00, 12.00] 100%] [x 10 – –]]"; fmt.Sprint(got) != want {
		t.Errorf("got %v, want %s", got, want)
	}
	if figures := r.Figures("ospa"); len(figures) != 14 || figures[1].Name != "ospa-by-gain" {
		t.Errorf("got %v", figures)
	}
}

func TestMistakesAreRefusedBeforeAnyTracking(t *testing.T) {
	methods := probing(func(*probe) float64 { t.Error("it tracked"); return 0 })
	for axes, want := range map[string]string{
		"gian=1":                  `"gian" cannot be varied; these can: interval, gain`,
		"gain=1,11":               "gain must be 0 to 10, not 11",
		"gain=1 gain=2":           "varied twice",
		"tags=6":                  "from 1 to 5",
		"radios=1":                "none to choose from",
		"without=t9":              `no node "t9"`,
		"training=50%":            "no training recording",
		"walk-speed=1":            "only in a simulated room",
		"off=interval":            "the switches are this, that",
		"seed=1:9999 gain=0:9:.1": "more than 100000",
		"":                        "something to vary",
	} {
		_, err := Run(t.Context(), plan(t, methods, strings.Fields(axes)...), Subject{Recordings: []Recording{still("one")}}, nil)
		if !errors.As(err, new(PlanError)) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", axes, err, want)
		}
	}
}

func TestARunWithoutUsableTruthSaysSo(t *testing.T) {
	for want, truth := range map[error]*site.Truth{score.ErrNoTruth: nil, score.ErrNoOverlap: site.NewTruth([]site.TruthRow{{T: 99}})} {
		r := still("one")
		r.Truth = truth
		if _, err := Run(t.Context(), plan(t, probing(gain), "seed=1:2"), Subject{Recordings: []Recording{r}}, nil); !errors.Is(err, want) {
			t.Errorf("got %v, want %v", err, want)
		}
	}
}

func TestCancellingStopsEarly(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var reached float64
	_, err := Run(ctx, plan(t, probing(gain), "seed=1:5000"), Subject{Recordings: []Recording{still("one")}}, func(_ string, done float64) {
		if reached = done; done > 0.01 {
			cancel()
		}
	})
	if !errors.Is(err, context.Canceled) || reached > 0.5 {
		t.Errorf("got %v at %v", err, reached)
	}
}

func TestParseAxis(t *testing.T) {
	for text, want := range map[string]string{
		"a=0.1:0.4:0.1":           "a=0.1,0.2,0.3,0.4",
		"a = 1:3, 2 ,9":           "a=1,2,3,9",
		"a=50%:100%:25%":          "a=50%,75%,100%",
		"without=10.0.0.1:1,none": "without=10.0.0.1:1,none",
		"a":                       "not of the form",
		"a=1,,2":                  "not of the form",
		"a=3:1":                   "upwards",
		"a=0.1:0.9":               "needs a step",
		"a=0:1:1e-9":              "more than",
	} {
		a, err := ParseAxis(text)
		if err == nil && a.String() != want || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, %v, want %s", text, a, err, want)
		}
	}
}

func FuzzParseAxis(f *testing.F) {
	f.Add("a=0.1:0.9:0.1,5")
	f.Add("tags=25%:100%:25%")
	f.Fuzz(func(t *testing.T, text string) {
		a, err := ParseAxis(text)
		if err != nil {
			return
		}
		if again, err := ParseAxis(a.String()); err != nil || !slices.Equal(again.Values, a.Values) {
			t.Errorf("%v came back as %v, %v", a, again, err)
		}
	})
}

func TestFewerNodesAreSpreadOutAndNested(t *testing.T) {
	var row []site.Point
	for i := range 21 {
		row = append(row, site.Point{X: float64(i)})
	}
	for seed := range uint64(20) {
		few, more := spreadOut(row, 4, rand.New(rand.NewPCG(seed, 0))), spreadOut(row, 9, rand.New(rand.NewPCG(seed, 0)))
		for i := range row {
			if few[i] && (!more[i] || i > 0 && few[i-1]) {
				t.Fatalf("seed %d: %v and %v", seed, few, more)
			}
		}
	}
}

func TestThinningKeepsWholeSpots(t *testing.T) {
	training := simulate(trackertest.Scene(t, "office"), take{room: 1}).Setup.Training
	for share, want := range map[float64]int{0.2: 7, 0.6: 21} {
		stays := map[site.Point]int{}
		for _, row := range thinned(training, share, rand.New(rand.NewPCG(1, 1)))[0].Truth.Rows() {
			if row.Known() {
				stays[row.Point]++
			}
		}
		spots := 0
		for _, rows := range stays {
			if rows >= 10*spotSeconds-1 {
				spots++
			}
		}
		if spots != want {
			t.Errorf("%v of 35 spots came to %d", share, spots)
		}
	}
}

func TestThinningCutsAWalkOfFewRows(t *testing.T) {
	walk := []trackers.Training{{Truth: site.NewTruth([]site.TruthRow{{}, {T: 100, Point: site.Point{X: 50}}})}}
	seen := 0
	rows := thinned(walk, 0.5, rand.New(rand.NewPCG(1, 1)))[0].Truth.Rows()
	for _, row := range rows {
		if row.Known() {
			seen++
		}
	}
	if share := float64(seen) / float64(len(rows)); share < 0.4 || share > 0.6 {
		t.Errorf("%.2f of the walk is left", share)
	}
}

func TestSimulatedPeopleWalkAtTheSpeedAsked(t *testing.T) {
	rows := simulate(trackertest.Scene(t, "corner"), take{room: 1, speed: 1.5}).Truth.Rows()
	if step := rows[0].Dist(rows[1].Point) / (rows[1].T - rows[0].T); step < 1.49 || step > 1.51 {
		t.Errorf("they walk at %v m/s", step)
	}
}
