package site

import (
	"fmt"
	"math"
	"strings"
	"testing"
)

func TestKey(t *testing.T) {
	for id, want := range map[string]string{
		"e280 1170 0000 020c cc68 870e": "E28011700000020CCC68870E", "0xe2801170-0000020c": "E28011700000020C",
		"aa:bb:cc:00:11:22": "AABBCC001122", "aabb.cc00.1122": "AABBCC001122",
		" Tx1 ": "Tx1", "abc": "abc", "a-long-name-of-a-radio": "a-long-name-of-a-radio",
		"192.168.100.101:1": "192.168.100.101:1", "192.168.100.11:1": "192.168.100.11:1", "192.168.10.111:1": "192.168.10.111:1",
	} {
		if got := Key(id); got != want {
			t.Errorf("Key(%q) = %q, want %q", id, got, want)
		}
	}
	if i := NewIndex([]Node{{ID: "a"}, {ID: "AA-BB-CC-00-11-22"}}).Find("aa:bb:cc:00:11:22"); i != 1 {
		t.Errorf("found node %d", i)
	}
}

func TestSegments(t *testing.T) {
	s := Segment{Point{0, 0}, Point{4, 0}}
	if f, ok := s.Crossing(Segment{Point{1, -1}, Point{1, 3}}); !ok || f != 0.25 {
		t.Errorf("crossing at %g, %t", f, ok)
	}
	for _, other := range []Segment{{Point{0, 1}, Point{4, 1}}, {Point{5, -1}, Point{5, 1}}, {Point{2, 0}, Point{2, 0}}} {
		if _, ok := s.Crossing(other); ok {
			t.Errorf("%v crosses", other)
		}
	}
	if got := fmt.Sprint(s.Dist(Point{7, 4}), s.Dist(Point{2, -3}), s.ExcessPath(Point{0, 3}), Segment{}.Dist(Point{3, 4})); got != "5 3 4 5" {
		t.Error(got)
	}
}

func TestAConcavePolygon(t *testing.T) {
	ell := Polygon{{0, 0}, {2, 0}, {2, 1}, {1, 1}, {1, 2}, {0, 2}}
	if !ell.Contains(Point{0.5, 1}) || ell.Contains(Point{1.5, 1.5}) || ell.EdgeDist(Point{1.5, 1.25}) != 0.25 {
		t.Error("the notch is misjudged")
	}
}

func TestGridCellsHoldTheirCentres(t *testing.T) {
	g := NewGrid(Rect{Point{-1, 2}, Point{30, 9}}, 0.01, 1000)
	for i := range g.Len() {
		if g.Cell(g.Centre(i)) != i {
			t.Fatalf("cell %d", i)
		}
	}
	if math.Abs(float64(g.Len())-1000) > 60 || g.Cell(Point{99, 99}) != g.Len()-1 {
		t.Errorf("%d cells", g.Len())
	}
}

func TestTruthWithAGap(t *testing.T) {
	truth := NewTruth([]TruthRow{
		{6, "a", Point{6, 0}}, {0, "a", Point{0, 0}}, {2, "a", Point{2, 0}}, {3, "a", Point{Unknown, Unknown}},
		{8, "b", Point{1, 1}}, {9, "b", Point{1, 1}},
	})
	for at, want := range map[float64]string{
		-1: "[] false", 1: "[{1 a {1 0}}] true", 2: "[{2 a {2 0}}] true", 2.5: "[] false", 5: "[] false", 7: "[] true", 9: "[{9 b {1 1}}] true", 10: "[] false",
	} {
		if got := fmt.Sprint(truth.At(nil, at)); got != want {
			t.Errorf("at %g: %s, want %s", at, got, want)
		}
	}
}

func TestClock(t *testing.T) {
	if got := (Clock{}).Format(0.1+0.2) + " " + (Clock{true, 3600}).Format(1.7e9+0.25); got != "0.3 2023-11-14T23:13:20.25+01:00" {
		t.Error(got)
	}
}

func TestValidate(t *testing.T) {
	for want, l := range map[string]Layout{
		"same id":       {Nodes: []Node{{ID: "aabbccddeeff", Kind: Tag}, {ID: "AA:BB:CC:DD:EE:FF", Kind: Tag}}},
		"of kind":       {Nodes: []Node{{ID: "a", Kind: "mast"}}},
		"in metres?":    {Nodes: []Node{{ID: "a", Kind: Tag}, {ID: "b", Kind: Tag, X: 8200}}},
		"lower left":    {Area: Rect{Point{1, 1}, Point{0, 2}}},
		"three corners": {Zones: []Zone{{Name: "z"}}},
		"the limit is":  {Nodes: make([]Node, MaxNodes+1)},
	} {
		if err := l.Validate(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v, want %q", err, want)
		}
	}
}
