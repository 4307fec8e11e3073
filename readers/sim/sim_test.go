package sim

import (
	"context"
	"fmt"
	"math"
	"math/cmplx"
	"net/url"
	"slices"
	"strings"
	"testing"

	"shadowfix/assets/scenes"
	"shadowfix/readers"
	"shadowfix/site"
)

func load(t testing.TB, name string) Scene {
	t.Helper()
	s, err := Load(name)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestFresnelMatchesNumericalIntegration(t *testing.T) {
	for _, v := range []float64{-2.3, -0.4, 0, 0.5, 1, 1.7, 4} {
		const n = 20000
		var want complex128
		for i := range n {
			x := v * (float64(i) + 0.5) / n
			want += cmplx.Rect(v/n, -math.Pi/2*x*x)
		}
		if got := fresnel(v); cmplx.Abs(got-want) > 0.004 {
			t.Errorf("fresnel(%g) = %v, want %v", v, got, want)
		}
	}
}

func TestAKnifeEdgeOnTheRayCostsSixDecibels(t *testing.T) {
	wall := []body{{Point: site.Point{X: 2, Y: 500}, walker: &walker{Person: Person{Radius: 500}}}}
	if got := decibels(passage(ray{Segment: site.Segment{B: site.Point{X: 4}}}, wall, 0.125)); math.Abs(got+6.02) > 0.05 {
		t.Errorf("%.2f dB, want -6.02", got)
	}
}

func TestScenesAreOrderedAndRepeatable(t *testing.T) {
	for _, name := range scenes.Names() {
		take := load(t, name).Take(3, 1)
		first, _ := take.Readings().All()
		again, _ := take.Readings().All()
		if len(first) < 30 || fmt.Sprint(first) != fmt.Sprint(again) {
			t.Errorf("%s: %d readings, then %d that are not the same", name, len(first), len(again))
		}
		for i, r := range first {
			if !r.Possible() || r.T > 3 || i > 0 && r.T < first[i-1].T {
				t.Fatalf("%s: reading %d is %+v", name, i, r)
			}
		}
	}
}

func TestABodyShadowsTheLinkThatItStandsOn(t *testing.T) {
	s := load(t, "sparse")
	mean := func(s Scene, tx, rx string) float64 {
		sum, n := 0.0, 0.0
		_ = s.Take(10, 1).Readings().Each(func(r site.Reading) {
			if r.Tx == tx && r.Rx == rx {
				sum, n = sum+r.RSSI, n+1
			}
		})
		return sum / n
	}
	empty, occupied := s.WithPeople(), s.WithPeople(Standing(10, site.Point{X: 2.5}))
	if loss := mean(empty, "tx1", "rx1") - mean(occupied, "tx1", "rx1"); loss < 3 {
		t.Errorf("the link through the body lost %.1f dB", loss)
	}
	if loss := mean(empty, "tx4", "rx4") - mean(occupied, "tx4", "rx4"); math.Abs(loss) > 1.5 {
		t.Errorf("the link 5 m away lost %.1f dB", loss)
	}
}

func TestHoppingLossAndRounding(t *testing.T) {
	all, _ := load(t, "corner-hopping").WithPeople().Take(10, 1).Readings().All()
	bands := map[site.Band]bool{}
	for _, r := range all {
		bands[r.Band()] = true
		if math.Mod(r.RSSI, 0.5) != 0 || r.Phase < 0 || r.Phase >= 2*math.Pi {
			t.Fatalf("%+v", r)
		}
	}
	if len(bands) != 50 || len(all) < 3800 || len(all) > 3970 {
		t.Errorf("%d channels and %d of 4000 reads, want 50 and about 98%%", len(bands), len(all))
	}
}

func TestAPathIsWalkedAndRepeatedByNewVisitors(t *testing.T) {
	p := Person{Enter: 2, Speed: 1, Every: 10, Path: [][]float64{{1, 1}, {4, 1, 2}}}
	truth := load(t, "sparse").WithPeople(p).Take(20, 1).Truth()
	for at, want := range map[float64]string{3: "[{3 1 {2 1}}]", 6: "[{6 1 {4 1}}]", 9: "[]", 13: "[{13 1-2 {2 1}}]"} {
		if people, _ := truth.At(nil, at); fmt.Sprint(people) != want {
			t.Errorf("at %g s: %v, want %s", at, people, want)
		}
	}
}

func TestWanderersKeepOutOfWalls(t *testing.T) {
	s := load(t, "beacon")
	rows := s.Take(600, 3).Truth().Rows()
	for i := 1; i < len(rows); i++ {
		if s.Layout().Blocked(rows[i-1].Point, rows[i].Point) {
			t.Fatalf("through a wall at %g s", rows[i].T)
		}
	}
}

func TestBadScenesNameTheCause(t *testing.T) {
	good, _ := scenes.Text("sparse")
	for change, want := range map[[2]string]string{
		{"duration = 120", "durration = 120"}: `line 4: a scene has no setting "durration"`,
		{"duration = 120", "duration = 1,5"}:  "line 4",
		{"duration = 120", `duration = "a"`}:  "line 4",
		{"count = 4", "count = 4000000000"}:   "count must be from 1 to 10000",
		{`"tx4"]`, `"tx9"]`}:                  `"tx9", which is no radio`,
		{"speed = 0.5", "path = [[1]]"}:       "person 1: step 1",
		{"speed = 0.5", "speed = nan"}:        "person 1: speed",
	} {
		if _, err := parse([]byte(strings.Replace(string(good), change[0], change[1], 1))); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v, want %s", change[1], err, want)
		}
	}
}

type sinkFunc func([]site.Reading)

func (f sinkFunc) Readings(batch []site.Reading) { f(batch) }
func (sinkFunc) Health(readers.Health)           {}

func TestTheSourceTakesDirections(t *testing.T) {
	source, err := Open(load(t, "sparse"), &url.URL{RawQuery: "speed=max&people=3"})
	if err != nil {
		t.Fatal(err)
	}
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	spot, batches := site.Point{X: 1, Y: 2}, 0
	var counts []int
	var last []site.TruthRow
	err = source.Run(ctx, sinkFunc(func(batch []site.Reading) {
		if batches++; batches%100 != 0 {
			return
		}
		last = source.TruthAt(batch[len(batch)-1].T)
		counts = append(counts, len(last))
		[]func(){source.Clear, source.Resume, func() { source.Walk(spot) }, stop}[batches/100-1]()
	}))
	if err != nil || !slices.Equal(counts, []int{3, 0, 3, 1}) || last[0].Point != spot {
		t.Errorf("error %v, counts %v, last %v", err, counts, last)
	}
}

func FuzzScene(f *testing.F) {
	for _, name := range scenes.Names() {
		text, _ := scenes.Text(name)
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		s, err := parse(text)
		if err != nil {
			return
		}
		_ = s.Take(0.05, 1).Readings().Each(func(r site.Reading) {
			if !site.Known(r.RSSI) {
				t.Fatalf("%+v", r)
			}
		})
	})
}
