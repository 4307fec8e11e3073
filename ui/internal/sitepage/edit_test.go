//go:build !nogui

package sitepage

import (
	"slices"
	"testing"

	"shadowfix/site"
	"shadowfix/ui/internal/mapview"
)

func at(x, y float64) site.Point { return site.Point{X: x, Y: y} }

func TestIDsCountUp(t *testing.T) {
	for id, want := range map[string]string{
		"tag9": "tag10", "T009": "T010", "99": "100", "door": "door2",
		"E28011606000020F000000FF": "E28011606000020F00000100", "aa:bb:cc:dd:ee:09": "AA:BB:CC:DD:EE:0A",
	} {
		if got := nextID(id); got != want {
			t.Errorf("after %s comes %s, want %s", id, got, want)
		}
	}
}

func TestARowPlacesListedTagsBeforeItMakesNewOnes(t *testing.T) {
	l := site.Layout{Nodes: []site.Node{
		{ID: "mast", Kind: site.Antenna, X: site.Unknown, Y: site.Unknown},
		{ID: "heard", Kind: site.Tag, X: site.Unknown, Y: site.Unknown},
	}}
	row{line: site.Segment{A: at(1, 2), B: at(2, 2)}, count: 3, kind: site.Tag, height: 1.2, firstID: "t1", placeListed: true}.layInto(&l)
	want := []site.Node{{ID: "heard", Kind: site.Tag, X: 1, Y: 2, Z: 1.2}, {ID: "t1", Kind: site.Tag, X: 1.5, Y: 2, Z: 1.2}, {ID: "t2", Kind: site.Tag, X: 2, Y: 2, Z: 1.2}}
	if !slices.Equal(l.Nodes[1:], want) || l.Nodes[0].Placed() {
		t.Errorf("the nodes are %+v", l.Nodes)
	}
}

func TestThePointerSnapsToCornersWallsAndRoundNumbers(t *testing.T) {
	l := site.Layout{Walls: []site.Segment{{A: at(0.03, 0.07), B: at(5, 0.07)}}}
	for pointer, want := range map[mapview.Pointer]site.Point{
		{Point: at(0.1, 0.1), Reach: 0.12}:                  at(0.03, 0.07),
		{Point: at(2.02, 0.11), Reach: 0.12}:                at(2, 0.07),
		{Point: at(2.02, 3.27), Reach: 0.12}:                at(2, 3.3),
		{Point: at(2.021, 3.27), Reach: 0.02}:               at(2.02, 3.27),
		{Point: at(2.0214, 0.11), Reach: 0.12, Shift: true}: at(2.021, 0.11),
	} {
		if got := snap(draft{layout: l}, pointer); got != want {
			t.Errorf("%+v snaps to %v, want %v", pointer, got, want)
		}
	}
}

func TestMovingACornerOfTheAreaKeepsTheOppositeOne(t *testing.T) {
	l := site.Layout{Area: site.Rect{Max: at(4, 3)}}
	one(area, 0).move(&l, 1, at(1, -2))
	if want := (site.Rect{Min: at(0, -2), Max: at(5, 3)}); l.Area != want {
		t.Errorf("the area is %v, want %v", l.Area, want)
	}
}

func TestHistoryGoesBackSoFarAndForgetsAnAbandonedFuture(t *testing.T) {
	var h history
	for i := range maxSteps + 5 {
		h.push("widen", draft{layout: site.Layout{Area: site.Rect{Max: at(float64(i+1), 1)}}})
	}
	for ok := true; ok; {
		_, ok = h.undo()
	}
	if h.redo(); h.present.layout.Area.Width() != 6 {
		t.Errorf("all the way back and one forward is %v m wide, want 6", h.present.layout.Area.Width())
	}
	h.push("clear", draft{})
	if _, ok := h.redo(); ok {
		t.Error("a change left something to redo")
	}
}
